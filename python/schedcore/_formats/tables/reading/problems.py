"""Faults are gathered, so that one run reports several; doubts become warnings."""

import gc
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from ...._base.errors import InputError
from ...._base.flags import in_callers_words
from .. import Note

MOST_PROBLEMS = 20
_MOST_WARNINGS = 20


class AmbiguousError(InputError):
    """One option or change settles it for a whole column, so it is reported once."""


class _TooManyError(Exception):
    pass


class Problems:
    def __init__(self) -> None:
        self._faults: dict[str, None] = {}
        self.warnings: dict[str, type[UserWarning]] = {}
        self.hint = ""  # a possible cause of any fault
        self._on_trial = False

    def __bool__(self) -> bool:
        return bool(self._faults)

    def add(self, message: str) -> None:
        if self._on_trial:
            raise InputError(message)
        if len(self._faults) == MOST_PROBLEMS:
            raise _TooManyError
        self._faults[message] = None

    def warn(self, message: str) -> None:
        is_room = len(self.warnings) < _MOST_WARNINGS
        self.warnings[message if is_room else "there are more warnings than these"] = UserWarning

    def note(self, message: str) -> None:
        if len(self.warnings) < 2 * _MOST_WARNINGS:  # warnings never crowd out the notes
            self.warnings[message] = Note

    @contextmanager
    def on_trial(self) -> Iterator[None]:
        """The first fault is raised and not noted, and takes the block's warnings with it."""
        before, self._on_trial = dict(self.warnings), True
        try:
            yield
        except InputError:
            self.warnings = before
            raise
        finally:
            self._on_trial = False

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
def gathering(source: object, problems: Problems) -> Iterator[None]:
    """Ends with one `InputError` for all the faults, or else with the warnings."""
    more, collects = False, gc.isenabled()
    gc.disable()  # it would search a large table's rows for cycles again and again
    try:
        with problems.noting():
            try:
                yield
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
        faults.insert(0, f"{heading}:")
    if faults:
        raise InputError("\n".join(filter(None, ["\n- ".join(faults), problems.hint])))
    for message, category in problems.warnings.items():
        warnings.warn(in_callers_words(message), category, stacklevel=5)
