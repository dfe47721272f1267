"""What a program hears of a running search, and how it ends one."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .._base.errors import InputError, shown
from .._base.warnings import warn_caller
from .._model.result import Result


@dataclass(frozen=True, slots=True)
class Progress:
    """The state of a running search. `objective` and `gap` are None until it has a schedule."""

    seconds: float
    objective: float | None
    lower_bound: float
    gap: float | None
    iterations: int
    budget_used: float  # from 0 to 1


class StopSignal(Protocol):
    """An `Event` of threading, asyncio or multiprocessing."""

    def is_set(self) -> bool: ...


class Callbacks:
    """The caller's, checked."""

    def __init__(
        self,
        on_progress: Callable[[Progress], object] | None,
        on_result: Callable[[Result], object] | None,
        stop: StopSignal | None,
    ) -> None:
        for name, callback in (("on_progress", on_progress), ("on_result", on_result)):
            if callback is not None and not callable(callback):
                raise InputError(f"{name} must be a function, not {shown(callback)}")
            if inspect.iscoroutinefunction(callback):
                raise _never_awaited(name)
        if stop is not None and not callable(getattr(stop, "is_set", None)):
            raise InputError(f"stop must be a threading.Event, not {shown(stop)}")
        self._on_progress, self._on_result, self._stop = on_progress, on_result, stop
        self._ending_answer: object = None

    def progress(self, progress: Progress) -> bool:
        """Whether the search is to end."""
        if self._on_progress:
            answer = _settled(self._on_progress(progress), "on_progress")
            if self._ending_answer is None and answer:
                self._ending_answer = answer
        return self._ending_answer is not None or (self._stop is not None and self._stop.is_set())

    def result(self, result: Result) -> None:
        if self._on_result and result.objective is not None:
            _settled(self._on_result(result), "on_result")

    def finish(self, result: Result) -> None:
        answer = self._ending_answer
        if result.stopped_by == "cancelled" and not isinstance(answer, bool | np.bool_ | None):
            warn_caller(
                f"on_progress returned {shown(answer)}, which ended the search as True does; "
                "return None to go on"
            )
        self.result(result)


def _settled(answer: object, name: str) -> object:
    if inspect.iscoroutine(answer):  # from a lambda or an object that wraps an async def
        answer.close()
        raise _never_awaited(name)
    return answer


def _never_awaited(name: str) -> InputError:
    return InputError(
        f"{name} is a coroutine function, which nothing would await; use a plain function, "
        "or the on_result of solve_async"
    )
