"""Runs the caller's function as a method."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ..._base.errors import located
from ..._model.findings import Findings
from ..._model.instance import Instance
from ..._model.rows import Placements
from ..blocks.starts import before_search
from ..task import Task
from .control import Control
from .function import Function


def run_own(function: Function, task: Task) -> Findings:
    """An exception of the function passes through. Ctrl-C keeps what it has offered."""
    began = time.perf_counter()
    bound = before_search(task.columns)
    if bound.status == "infeasible":
        return bound
    no_rows = Placements(*(column[:0] for column in bound.placements))
    instance = Instance._of(task.columns)
    control = Control(task, instance, replace(bound, placements=no_rows), began)
    try:
        with _interruptible(control):
            answer: Any = function(instance, control, **task.settings.parameters)
    except KeyboardInterrupt:
        control._ending, answer = "interrupted", None
    if answer is not None:
        with located("what the method returned"):
            control.offer(answer)
    control._ending = control._ending or "completed"
    control._report()
    return control._findings()


@contextmanager
def _interruptible(control: Control) -> Iterator[None]:
    """`solve` only counts Ctrl-C, which goes unnoticed without a loop over `control`."""
    counting = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(counting):
        yield
        return

    def pressed(*arguments: Any) -> None:
        counting(*arguments)
        control._next_report = 0
        if not control._is_looping:
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, pressed)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, counting)
