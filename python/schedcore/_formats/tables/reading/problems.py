"""Faults are gathered, so that one run reports several; doubts become warnings."""

import gc
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from ...._base.errors import InputError

MOST_PROBLEMS = 20
_MOST_WARNINGS = 20


class AmbiguousError(InputError):
    """One option or change settles it for a whole column, so it is reported once."""


class _TooManyError(Exception):
    pass


class Problems:
    def __init__(self) -> None:
        self._faults: dict[str, None] = {}
        self._warnings: dict[str, None] = {}

    def __bool__(self) -> bool:
        return bool(self._faults)

    def add(self, message: str) -> None:
        if len(self._faults) == MOST_PROBLEMS:
            raise _TooManyError
        self._faults[message] = None

    def warn(self, message: str) -> None:
        if len(self._warnings) < _MOST_WARNINGS:
            self._warnings[message] = None
        else:
            self._warnings["there are more warnings than these"] = None

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Note an `InputError`, and go on after the block."""
        try:
            yield
        except InputError as error:
            self.add(str(error))

    def stop_if_any(self) -> None:
        """Give up where what follows would only report the same faults again."""
        if self._faults:
            raise InputError(next(iter(self._faults)))


@contextmanager
def gathering(source: object) -> Iterator[Problems]:
    """Ends with one `InputError` for all the faults, or else with the warnings."""
    problems, more, collects = Problems(), False, gc.isenabled()
    gc.disable()  # it would search a large table's rows for cycles again and again
    try:
        with problems.noting():
            try:
                yield problems
            except MemoryError:
                raise InputError(f"{source}: there is not enough memory to read it") from None
    except _TooManyError:
        more = True
    finally:
        if collects:
            gc.enable()
    faults = list(problems._faults)
    if len(faults) > 1:
        heading = f"the first {len(faults)} problems" if more else f"{len(faults)} problems"
        raise InputError("\n- ".join([f"{heading}:", *faults]))
    if faults:
        raise InputError(faults[0])
    for message in problems._warnings:
        warnings.warn(message, stacklevel=5)
