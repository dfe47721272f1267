"""A checked instance as immutable columns of whole numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.errors import InputError, located, shown
from .._base.lazy import LazySequence
from .._base.limits import MAX_SETUP_FAMILIES, require_at_most
from .clock import Clock, datetime_at, datetime_text
from .notation import Notation
from .numbers import Exact, Flags, Ints, exact, unscaled

OBJECTIVES = ("weighted_completion", "makespan", "weighted_late", "weighted_tardiness")
NEVER = _core.NEVER
CANNOT_RUN = -1
NOT_PINNED = -1
NO_FAMILY = -1


class Calendar(NamedTuple):
    """One machine's downtime as it was given."""

    stops: tuple[tuple[int, int], ...]  # (start, end); the end may be NEVER
    rules: tuple[tuple[int, int, int], ...]  # (first, every, length)

    def simplified(self) -> "Calendar":
        """With the stops sorted and merged, and only rules that come and go."""
        endless = [(first, NEVER) for first, every, length in self.rules if length >= every]
        merged: list[tuple[int, int]] = []
        for start, end in sorted([*self.stops, *endless]):
            if merged and start <= merged[-1][1]:
                merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
            elif start < end:
                merged.append((start, end))
        return Calendar(tuple(merged), tuple(rule for rule in self.rules if 0 < rule[2] < rule[1]))


class NumberedNames(LazySequence[str]):
    """J1, J2, ... without a string per job."""

    def __init__(self, count: int) -> None:
        super().__init__(count, lambda part: [f"J{job + 1}" for job in range(count)[part]])

    def __reduce__(self) -> tuple[Any, ...]:
        return NumberedNames, (len(self),)


@dataclass(frozen=True, eq=False)
class Columns:
    """Times are users' times x `time_scale`, and weights are users' weights x `weight_scale`."""

    objective: str
    machine_names: tuple[str, ...]
    calendars: tuple[Calendar, ...]
    job_names: Sequence[str]
    durations: Ints  # (jobs, 1) or (jobs, machines), with CANNOT_RUN
    weights: Ints
    releases: Ints
    dues: Ints  # or NEVER
    deadlines: Ints  # or NEVER
    resumable: Flags
    families: Ints  # into family_names, or NO_FAMILY
    family_names: tuple[str, ...]
    setups: Mapping[tuple[str, str], int]
    pinned_machines: Ints  # or NOT_PINNED
    pinned_starts: Ints
    extra: Mapping[str, tuple[str, ...]]  # users' own text: one cell per job in each column
    time_scale: int
    weight_scale: int
    clock: Clock | None
    notation: Notation = field(default=Notation(), compare=False)

    def __post_init__(self) -> None:
        for value in self._values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        return Columns, self._values()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Columns) and all(
            np.array_equal(a, b) if isinstance(a, np.ndarray) else a == b
            for part, a, b in zip(fields(self), self._values(), other._values(), strict=True)
            if part.compare
        )

    def _values(self) -> tuple[Any, ...]:
        return tuple(getattr(self, part.name) for part in fields(self))

    @cached_property
    def job_index(self) -> dict[str, int]:
        return {name: job for job, name in enumerate(self.job_names)}

    @cached_property
    def machine_index(self) -> dict[str, int]:
        return {name: machine for machine, name in enumerate(self.machine_names)}

    @property
    def objective_scale(self) -> int:
        time = 1 if self.objective == "weighted_late" else self.time_scale
        return time * (1 if self.objective == "makespan" else self.weight_scale)

    def duration(self, job: int, machine: int) -> int:
        return self.durations.item(job, machine if self.durations.shape[1] > 1 else 0)

    def scaled_time(self, value: object, what: str) -> Exact:
        """A user's number or date-time on this scale: a Fraction if it falls between two steps."""
        if isinstance(value, str | date) and self.clock:
            with located(what):
                value = self.clock.to_time(value)  # type: ignore[arg-type]
        elif isinstance(value, date):
            raise InputError(f"{what} is a date-time, but the instance has no origin")
        return exact(exact(value, what) * self.time_scale, what)

    def length_text(self, length: Exact) -> str:
        """A length of time for a message."""
        number = unscaled(length, self.time_scale)
        return f"{number} {self.clock.unit}" if self.clock else str(number)

    def time_text(self, time: Exact) -> str:
        """A moment for a message."""
        number = unscaled(time, self.time_scale)
        moment = datetime_at(self.clock, number)
        return f"{number} ({datetime_text(moment)})" if moment else str(number)

    @cached_property
    def problem(self) -> _core.Problem:
        """The core's copy. Building it decides overflow and the size of the calendars."""
        families, setups = self._setup_matrix()
        try:
            return _core.Problem(
                goals=[[(self.objective, 1)]],
                calendars=[calendar.simplified() for calendar in self.calendars],
                durations=self.durations,
                weights=self.weights,
                releases=self.releases,
                dues=self.dues,
                deadlines=self.deadlines,
                resumable=self.resumable,
                families=families,
                setups=setups[None],
                setup_tables=np.zeros(0, np.int64),
                starts_as=np.zeros(0, np.int64),
                pinned_machines=self.pinned_machines,
                pinned_starts=self.pinned_starts,
            )
        except _core.RefusedError as refusal:
            raise self.refused(refusal) from None

    def refused(self, refusal: _core.RefusedError) -> InputError:
        cause, machine = refusal.args
        if machine is None:
            return InputError(cause)
        return InputError(f"machine {shown(self.machine_names[machine])}: {cause}")

    def _setup_matrix(self) -> tuple[Ints, Ints]:
        """Each job's row, and the matrix. Families with no changeover all share row 0."""
        used = set(self.family_names)
        needed = {pair: time for pair, time in self.setups.items() if time and used >= set(pair)}
        names = sorted({name for pair in needed for name in pair})
        require_at_most(len(names), MAX_SETUP_FAMILIES, "families with setups")
        row = {name: index for index, name in enumerate(names, 1)}
        matrix = np.zeros((len(row) + 1, len(row) + 1), np.int64)
        for (before, after), time in needed.items():
            matrix[row[before], row[after]] = time
        # NO_FAMILY is -1, so it picks the last entry.
        rows = np.array([*(row.get(name, 0) for name in self.family_names), 0], np.int64)
        return rows[self.families], matrix
