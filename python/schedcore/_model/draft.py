"""An instance in users' units, on its way to whole-number columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from .._base.errors import InputError, shown
from .clock import Clock
from .columns import CANNOT_RUN, NEVER, NO_FAMILY, NOT_PINNED, Columns
from .goals import goals_text, read_goals
from .machines import MachineDraft
from .numbers import Flags, Ints, NumberColumn, common_scale
from .resources import ResourceDraft
from .routes import NO_LIMITS, NO_LINKS, LinkDraft
from .setups import SetupDraft


@dataclass
class Draft:
    """A column that is None has its default for every job."""

    objective: object  # what `read_goals` takes
    machines: MachineDraft
    job_names: Sequence[str]
    durations: NumberColumn  # by job: one cell each, or one per machine
    weights: NumberColumn | None = None
    releases: NumberColumn | None = None
    dues: NumberColumn | None = None
    deadlines: NumberColumn | None = None
    resumable: Flags | None = None
    families: Sequence[str | None] | None = None
    setups: SetupDraft | Mapping[tuple[str, str], object] = field(default_factory=dict)
    pinned_machines: Ints | None = None
    pinned_starts: NumberColumn | None = None
    extra: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    clock: Clock | None = None
    links: LinkDraft | None = None
    resources: ResourceDraft | Mapping[str, object] = field(default_factory=dict)  # or counts
    needs: Sequence[tuple[int, str, object]] = ()  # (job, resource or group, units)
    setup_needs: Sequence[tuple[int, str, object]] = ()
    own_setups: NumberColumn | None = None
    named_durations: bool = False

    def finish(self) -> Columns:
        """Check the ranges, and scale times and weights to whole numbers."""
        objective = goals_text(read_goals(self.objective))
        if not isinstance(self.clock, Clock | None):
            raise InputError(f"clock must be a Clock, not {shown(self.clock)}")
        count, setups = len(self.job_names), self.setups
        if not isinstance(setups, SetupDraft):
            setups = SetupDraft.of_pairs(setups)
        resources = self.resources
        if not isinstance(resources, ResourceDraft):
            resources = ResourceDraft.of_counts(resources)
        lags = [self.links.lags, self.links.max_lags] if self.links else []
        from_zero = [self.durations, self.releases, self.pinned_starts, setups.times, *lags]
        from_zero += [self.own_setups, *resources.calendars.times]
        for column in filter(None, [*from_zero, self.weights]):
            column.not_negative()
        times = [*from_zero, self.dues, self.deadlines, *self.machines.times]
        time_scale = common_scale(filter(None, times))
        weight_scale = common_scale([self.weights]) if self.weights else 1

        def filled(column: NumberColumn | None, default: int, scale: int = time_scale) -> Ints:
            return column.scaled(scale, default) if column else np.full(count, default, np.int64)

        family_names, families = self._numbered_families()
        pins = filled(None, NOT_PINNED) if self.pinned_machines is None else self.pinned_machines
        links, limits = NO_LINKS, NO_LIMITS
        if self.links:
            links, limits = self.links.scaled(time_scale, self.job_names)
        return Columns(
            objective=objective,
            machine_names=self.machines.names,
            calendars=self.machines.calendars.scaled(time_scale),
            job_names=self.job_names,
            durations=_narrowest(self.durations.scaled(time_scale, CANNOT_RUN), count),
            weights=filled(self.weights, weight_scale, weight_scale),
            releases=filled(self.releases, 0),
            dues=filled(self.dues, NEVER),
            deadlines=filled(self.deadlines, NEVER),
            resumable=np.zeros(count, np.bool_) if self.resumable is None else self.resumable,
            families=families,
            family_names=family_names,
            setups=setups.scaled(time_scale),
            machine_setups=self.machines.setups(time_scale),
            starts_as=self.machines.starts_as,
            resumable_setups=self.machines.resumable_setups,
            unlimited=self.machines.unlimited,
            maintenance=self.machines.maintenance.scaled(time_scale, resources),
            own_setups=filled(self.own_setups, 0),
            pinned_machines=pins,
            pinned_starts=filled(self.pinned_starts, 0),
            links=links,
            link_limits=limits,
            resource_names=resources.names,
            resource_counts=resources.counts,
            resource_calendars=resources.calendars.scaled(time_scale),
            resource_groups=resources.groups,
            needs=resources.checked(self.needs, self._job_place, "needs"),
            setup_needs=resources.checked(self.setup_needs, self._job_place, "setup_needs"),
            extra=self.extra,
            time_scale=time_scale,
            weight_scale=weight_scale,
            clock=self.clock,
            named_durations=self.named_durations or bool(links),
        )

    def _job_place(self, job: int) -> str:
        return f"job {shown(self.job_names[job])}"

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
