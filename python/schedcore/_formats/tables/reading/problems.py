"""Faults are gathered, so that one run reports several; doubts become warnings."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from warnings import warn

from ...._base.errors import Fault, InputError, error_of
from ...._base.flags import in_callers_words
from ...._base.garbage import collector_paused
from .. import Note

MOST_PROBLEMS = 20
_MOST_WARNINGS = 20


class AmbiguousError(InputError):
    """One option or change settles it for a whole column, so it is reported once."""


class _TooManyError(Exception):
    pass


@dataclass
class Trial:
    """What went wrong in a block whose faults may yet be forgiven."""

    warnings_before: dict[str, type[UserWarning]]
    faults: dict[str, Fault] = field(default_factory=dict)
    is_cut_short: bool = False  # by too many faults
    is_broken: bool = False  # by a fault of the whole


class Problems:
    def __init__(self) -> None:
        self._faults: dict[str, Fault] = {}
        self.warnings: dict[str, type[UserWarning]] = {}
        self.hint = ""  # a possible cause of any fault

    def __bool__(self) -> bool:
        return bool(self._faults)

    def add(self, fault: Fault | str) -> None:
        fault = Fault(fault) if isinstance(fault, str) else fault
        if len(self._faults) == MOST_PROBLEMS and fault.message not in self._faults:
            raise _TooManyError
        self._faults[fault.message] = fault

    def add_all(self, faults: Iterable[Fault]) -> None:
        for fault in faults:
            self.add(fault)

    def warn(self, message: str) -> None:
        is_room = len(self.warnings) < _MOST_WARNINGS
        self.warnings[message if is_room else "there are more warnings than these"] = UserWarning

    def note(self, message: str, *, always: bool = False) -> None:
        if always or len(self.warnings) < 2 * _MOST_WARNINGS:  # warnings never crowd out the notes
            self.warnings[message] = Note

    @contextmanager
    def on_trial(self) -> Iterator[Trial]:
        """The block's faults are kept apart, until `uphold` or `forgive`."""
        trial = Trial(dict(self.warnings))
        outer, self._faults = self._faults, trial.faults
        try:
            yield trial
        except _TooManyError:
            trial.is_cut_short = True
        except InputError as error:
            trial.faults[str(error)], trial.is_broken = error.faults[0], True
        finally:
            self._faults = outer

    def uphold(self, trial: Trial) -> None:
        self.add_all(trial.faults.values())
        if trial.is_cut_short:
            raise _TooManyError

    def forgive(self, trial: Trial) -> None:
        self.warnings = trial.warnings_before

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Note an `InputError`, and go on after the block."""
        try:
            yield
        except InputError as error:
            self.add_all(error._faults or [Fault(*error.args)])

    def stop_if_any(self) -> None:
        """Give up where what follows would only report the same faults again."""
        if self._faults:
            raise error_of([next(iter(self._faults.values()))])


@contextmanager
def gathering(source: object, problems: Problems) -> Iterator[None]:
    """Ends with one `InputError` for all the faults, or else with the warnings."""
    more = False
    try:
        with collector_paused(), problems.noting():
            try:
                yield
            except MemoryError:
                raise InputError(f"{source}: there is not enough memory to read it") from None
    except _TooManyError:
        more = True
    lines = list(problems._faults)
    if len(lines) > 1:
        heading = f"the first {len(lines)} problems" if more else f"{len(lines)} problems"
        lines.insert(0, f"{heading}:")
    if lines:
        message = "\n".join(filter(None, ["\n- ".join(lines), problems.hint]))
        raise error_of(list(problems._faults.values()), message)
    for message, category in problems.warnings.items():
        warn(in_callers_words(message), category, stacklevel=5)
