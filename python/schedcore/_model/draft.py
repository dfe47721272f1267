"""An instance in users' units, on its way to whole-number columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from .._base.errors import InputError, shown, unknown
from .clock import Clock
from .columns import CANNOT_RUN, NEVER, NO_FAMILY, NOT_PINNED, OBJECTIVES, Columns
from .machines import MachineDraft
from .numbers import Flags, Ints, NumberColumn, common_scale


@dataclass
class Draft:
    """A column that is None has its default for every job."""

    objective: str
    machines: MachineDraft
    job_names: Sequence[str]
    durations: NumberColumn  # by job: one cell each, or one per machine
    weights: NumberColumn | None = None
    releases: NumberColumn | None = None
    dues: NumberColumn | None = None
    deadlines: NumberColumn | None = None
    resumable: Flags | None = None
    families: Sequence[str | None] | None = None
    setups: Mapping[tuple[str, str], object] = field(default_factory=dict)
    pinned_machines: Ints | None = None
    pinned_starts: NumberColumn | None = None
    extra: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    clock: Clock | None = None

    def finish(self) -> Columns:
        """Check the ranges, and scale times and weights to whole numbers."""
        if not isinstance(self.objective, str) or self.objective not in OBJECTIVES:
            raise unknown("objective", self.objective, OBJECTIVES)
        if not isinstance(self.clock, Clock | None):
            raise InputError(f"clock must be a Clock, not {shown(self.clock)}")
        count, setups = len(self.job_names), self._setup_times()
        from_zero = [self.durations, self.releases, self.pinned_starts, setups]
        for column in filter(None, [*from_zero, self.weights]):
            column.not_negative()
        times = [*from_zero, self.dues, self.deadlines, *self.machines.times]
        time_scale = common_scale(filter(None, times))
        weight_scale = common_scale([self.weights]) if self.weights else 1

        def filled(column: NumberColumn | None, default: int, scale: int = time_scale) -> Ints:
            return column.scaled(scale, default) if column else np.full(count, default, np.int64)

        family_names, families = self._numbered_families()
        pins = filled(None, NOT_PINNED) if self.pinned_machines is None else self.pinned_machines
        return Columns(
            objective=self.objective,
            machine_names=self.machines.names,
            calendars=self.machines.calendars(time_scale),
            job_names=self.job_names,
            durations=_narrowest(self.durations.scaled(time_scale, CANNOT_RUN), count),
            weights=filled(self.weights, weight_scale, weight_scale),
            releases=filled(self.releases, 0),
            dues=filled(self.dues, NEVER),
            deadlines=filled(self.deadlines, NEVER),
            resumable=np.zeros(count, np.bool_) if self.resumable is None else self.resumable,
            families=families,
            family_names=family_names,
            setups=dict(zip(self.setups, setups.scaled(time_scale).tolist(), strict=True)),
            pinned_machines=pins,
            pinned_starts=filled(self.pinned_starts, 0),
            extra=self.extra,
            time_scale=time_scale,
            weight_scale=weight_scale,
            clock=self.clock,
        )

    def _setup_times(self) -> NumberColumn:
        pairs = list(self.setups)
        return NumberColumn.of(
            list(self.setups.values()),
            lambda cell: f"setups: {shown(pairs[cell][0])} to {shown(pairs[cell][1])}: time",
            optional=False,
        )

    def _numbered_families(self) -> tuple[tuple[str, ...], Ints]:
        if self.families is None:
            return (), np.full(len(self.job_names), NO_FAMILY, np.int64)
        names = tuple(name for name in dict.fromkeys(self.families) if name is not None)
        number = {None: NO_FAMILY} | {name: index for index, name in enumerate(names)}
        return names, np.array([number[name] for name in self.families], np.int64)


def _narrowest(durations: Ints, jobs: int) -> Ints:
    """One column where the machines are identical, however that was written."""
    table = durations.reshape(jobs, -1 if jobs else 1)
    if table.shape[1] > 1 and (table == table[:, :1]).all():
        return table[:, :1].copy()
    return table
