"""Ctrl-C as a request to stop, so that it cannot land between a search and its result."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

_PRESSES_TO_INSIST = 3


@dataclass
class CtrlC:
    presses: int = 0

    def press(self, *_: object) -> None:
        self.presses += 1
        if self.presses >= _PRESSES_TO_INSIST:
            raise KeyboardInterrupt


@contextmanager
def held_interrupts() -> Iterator[CtrlC]:
    """Count Ctrl-C instead of raising it. A handler that the program has set is left alone."""
    ctrl_c = CtrlC()
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield ctrl_c
        return
    signal.signal(signal.SIGINT, ctrl_c.press)
    try:
        yield ctrl_c
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
