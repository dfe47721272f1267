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
from .clock import Clock, datetime_at, datetime_text
from .goals import DUE_TERMS, TERMS, Goal, ScaledGoal, read_goals
from .notation import Notation
from .numbers import Exact, Flags, Ints, exact, unscaled
from .reported import Reported
from .routes import NO_MAX_LAG, LinkLimits, Links, Needs
from .setup_matrices import setup_matrices
from .setups import SetupTable

OBJECTIVES = TERMS[:4]  # those that the papers' methods and the recipes know
NEVER = _core.NEVER
CANNOT_RUN = -1
NOT_PINNED = -1
NO_FAMILY = -1


class Calendar(NamedTuple):
    """One machine's or resource's downtime as it was given."""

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


class MaintenanceRule(NamedTuple):
    """It has a window or a limit of work, never both."""

    machine: int
    name: str
    length: int
    window: tuple[int, int, int] | None  # (earliest, latest, every or 0)
    wear: tuple[int, int] | None  # (after_work, worked)
    needs: tuple[tuple[int, int], ...]  # (index into `Columns.need_names`, units)

    def windows_due(self, last_end: Exact) -> int:
        """How many of its windows need a service if the machine's last job ends then."""
        if self.window is None:
            return 0
        earliest, _, every = self.window
        return max(-((earliest - last_end) // every), 0) if every else 1


class NumberedNames(LazySequence[str]):
    """J1, J2, ... without a string per job."""

    def __init__(self, count: int) -> None:
        super().__init__(count, lambda part: [f"J{job + 1}" for job in range(count)[part]])

    def __reduce__(self) -> tuple[Any, ...]:
        return NumberedNames, (len(self),)


@dataclass(frozen=True, eq=False)
class Columns:
    """Times are users' times x `time_scale`, and weights are users' weights x `weight_scale`."""

    objective: str  # the goals as text; one plain goal is just its name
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
    setups: SetupTable
    machine_setups: tuple[SetupTable, ...]  # a pair listed here wins over `setups`
    starts_as: tuple[str | None, ...]  # for each machine, as are the next two
    resumable_setups: tuple[bool, ...]
    unlimited: tuple[bool, ...]
    maintenance: tuple[MaintenanceRule, ...]  # by machine
    own_setups: Ints  # for each job
    pinned_machines: Ints  # or NOT_PINNED
    pinned_starts: Ints
    links: Links
    link_limits: LinkLimits
    resource_names: tuple[str, ...]
    resource_counts: Ints
    resource_calendars: tuple[Calendar, ...]
    resource_groups: tuple[tuple[str, ...], ...]  # for each resource
    needs: Needs
    setup_needs: Needs
    extra: Mapping[str, tuple[str, ...]]  # users' own text: one cell per job in each column
    time_scale: int
    weight_scale: int
    clock: Clock | None
    notation: Notation = field(default=Notation(), compare=False)
    named_durations: bool = field(default=False, compare=False)  # how to write them
    generated: Mapping[str, Any] | None = field(default=None, compare=False)  # recipe and seed
    reported: Reported | None = field(default=None, compare=False)  # a table's work in progress
    # Set for one solve only, when replanning:
    leaves_as: Mapping[int, str | None] = field(default_factory=dict)  # a family after that job
    earlier: tuple[Ints, Ints] | None = field(default=None, compare=False)  # for changed_jobs
    earlier_bookings: tuple[Any, ...] | None = field(default=None, compare=False)  # see Bookings
    services_from: int = 0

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

    @cached_property
    def maintenance_index(self) -> dict[tuple[str, str], int]:
        """By the machine's name and the rule's."""
        names = self.machine_names
        return {(names[rule.machine], rule.name): at for at, rule in enumerate(self.maintenance)}

    @cached_property
    def group_names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for names in self.resource_groups for name in names))

    @cached_property
    def group_members(self) -> tuple[tuple[int, ...], ...]:
        members: dict[str, list[int]] = {name: [] for name in self.group_names}
        for resource, names in enumerate(self.resource_groups):
            for name in names:
                members[name].append(resource)
        return tuple(map(tuple, members.values()))

    @cached_property
    def need_names(self) -> tuple[str, ...]:
        """What a need may name: the resources, and then the groups."""
        return self.resource_names + self.group_names

    @cached_property
    def need_counts(self) -> list[int]:
        """Beside `need_names`, the units that there are."""
        counts = self.resource_counts.tolist()
        return [*counts, *(sum(counts[one] for one in members) for members in self.group_members)]

    @cached_property
    def need_index(self) -> dict[str, int]:
        return {name: need for need, name in enumerate(self.need_names)}

    @cached_property
    def special_rules(self) -> tuple[str, ...]:
        """The rules in use that only the method "auto" knows, in words."""
        limits = self.link_limits
        in_use = {
            "maintenance": self.maintenance,
            "resources with calendars": any(map(any, self.resource_calendars)),
            "groups of resources": self.group_names,
            "jobs' own setups": self.own_setups.any(),
            "setup_needs": self.setup_needs,
            "changeovers that pause": any(self.resumable_setups),
            "unlimited machines": any(self.unlimited),
            "maximum waits": (limits.max_lags != NO_MAX_LAG).any(),
            "overlapping steps": (limits.shares < 1).any(),
        }
        return tuple(words for words, used in in_use.items() if used)

    @cached_property
    def goals(self) -> tuple[Goal, ...]:
        return read_goals(self.objective)

    @cached_property
    def terms(self) -> frozenset[str]:
        """The names that occur in the goals."""
        return frozenset(name for goal in self.goals for name, _ in goal.terms)

    @cached_property
    def scaled_goals(self) -> list[ScaledGoal]:
        return [goal.scaled(self.time_scale, self.weight_scale) for goal in self.goals]

    @property
    def goal_scales(self) -> list[Exact]:
        return [goal.scale for goal in self.scaled_goals]

    @property
    def objective_scale(self) -> Exact:
        return self.scaled_goals[0].scale

    @cached_property
    def ignores_dues(self) -> bool:
        return self.terms.isdisjoint(DUE_TERMS) and bool((self.dues != NEVER).any())

    @cached_property
    def has_setups(self) -> bool:
        return any([self.setups, *self.machine_setups, self.own_setups.any()])

    def changeover(self, machine: int, before: str | None, after: str | None) -> int:
        if before is None or after is None:
            return 0
        own = self.machine_setups[machine].get((before, after))
        return self.setups.get((before, after), 0) if own is None else own

    def family(self, job: int) -> str | None:
        number = self.families.item(job)
        return None if number == NO_FAMILY else self.family_names[number]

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
        matrices = setup_matrices(
            self.setups,
            self.machine_setups,
            self.family_names,
            self.families,
            self.starts_as,
            self.leaves_as,
            self.durations,
        )
        try:
            return _core.Problem(
                goals=[goal.terms for goal in self.scaled_goals],
                calendars=[calendar.simplified() for calendar in self.calendars],
                durations=self.durations,
                weights=self.weights,
                releases=self.releases,
                dues=self.dues,
                deadlines=self.deadlines,
                resumable=self.resumable,
                pinned_machines=self.pinned_machines,
                pinned_starts=self.pinned_starts,
                earlier=self.earlier,
                links=self.links.arrays() if self.links else None,
                resource_counts=self.resource_counts,
                needs=self.needs.arrays() if self.needs else None,
                **matrices._asdict(),
                **self._special_arguments(),
            )
        except _core.RefusedError as refusal:
            raise self.refused(refusal) from None

    def _special_arguments(self) -> dict[str, Any]:
        if not self.special_rules:
            return {}
        return {
            "link_limits": self.link_limits.as_fractions() if self.link_limits else None,
            "resource_calendars": [calendar.simplified() for calendar in self.resource_calendars],
            "groups": self.group_members,
            "setup_needs": self.setup_needs.arrays() if self.setup_needs else None,
            "own_setups": self.own_setups,
            "resumable_setups": np.flatnonzero(self.resumable_setups).tolist(),
            "unlimited": np.flatnonzero(self.unlimited).tolist(),
            "maintenance": [(rule.machine, *rule[2:]) for rule in self.maintenance],
            "services_from": self.services_from,
            "earlier_bookings": self.earlier_bookings,
        }

    def refused(self, refusal: _core.RefusedError) -> InputError:
        cause, machine = refusal.args
        if machine is None:
            return InputError(cause)
        kind = "machine" if machine < len(self.machine_names) else "resource"
        name = (*self.machine_names, *self.resource_names)[machine]
        return InputError(f"{kind} {shown(name)}: {cause}")
