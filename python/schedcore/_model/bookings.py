"""What a schedule says beyond its jobs' places: who does what, and the services."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, Self, TypeGuard

import numpy as np

from .columns import Columns
from .numbers import Ints
from .plan import NamedUnits, Plan, RowTable, named_units, numbered
from .routes import Needs

JOB, SETUP, SERVICE = range(3)  # what holds a resource
_LATEST = 2**53  # as in the core


class Placements(NamedTuple):
    """Indices and scaled times, by machine in running order. A job without a row is left out."""

    jobs: Ints
    machines: Ints
    starts: Ints
    ends: Ints
    setups: Ints


class Uses(NamedTuple):
    """The members that meet needs for groups. An owner is a job, or an index into the services."""

    owners: Ints
    groups: Ints
    resources: Ints
    units: Ints

    @classmethod
    def of_names(cls, units: NamedUnits, owner_of: Ints, columns: Columns) -> Self:
        """Left out: owners that become -1, and what the instance has as no group or resource."""
        first_group = len(columns.resource_names)
        groups, resources = (numbered(names, columns.need_index) for names in units[1:])
        owners, groups = owner_of[units[0]], groups - first_group
        known = (owners >= 0) & (groups >= 0) & (resources >= 0) & (resources < first_group)
        shape = (owners.max(initial=0) + 1, len(columns.group_names) + 1, first_group + 1)
        keys = np.ravel_multi_index((owners[known], groups[known], resources[known]), shape)
        keys, counts = np.unique(keys, return_counts=True)
        return cls(*np.array([*np.unravel_index(keys, shape), counts], np.int64))

    def named(self, row_of: Ints, columns: Columns) -> NamedUnits:
        owners, groups, resources = (np.repeat(column, self.units) for column in self[:3])
        return (
            row_of[owners],
            list(map(columns.group_names.__getitem__, groups.tolist())),
            list(map(columns.resource_names.__getitem__, resources.tolist())),
        )

    def names(self, columns: Columns) -> Mapping[int, dict[str, tuple[str, ...]]]:
        """By owner and group, a name for each unit."""
        named: dict[int, dict[str, tuple[str, ...]]] = defaultdict(dict)
        for owner, group, resource, units in sorted(np.transpose(self).tolist()):
            members, name = named[owner], columns.group_names[group]
            members[name] = members.get(name, ()) + (columns.resource_names[resource],) * units
        return dict(named)


class Services(NamedTuple):
    rules: Ints  # into `Columns.maintenance`
    starts: Ints
    ends: Ints


NO_USES = Uses(*np.zeros((4, 0), np.int64))
NO_SERVICES = Services(*np.zeros((3, 0), np.int64))


class Bookings(NamedTuple):
    setup_starts: Ints | None = None  # beside the placements; None if no changeover pauses
    uses: Uses = NO_USES
    setup_uses: Uses = NO_USES
    services: Services = NO_SERVICES
    service_uses: Uses = NO_USES

    @classmethod
    def of_plan(cls, plan: Plan, columns: Columns, placements: Placements | None = None) -> Self:
        """As far as the instance knows the names, and the times are on its scale."""
        if not columns.special_rules:
            return cls()
        table, begins = RowTable.of(plan.rows), None
        jobs, rows = table.known(columns)
        job_of, row_of = np.full(len(table), -1), np.full(len(columns.job_names), -1)
        job_of[rows], row_of[jobs] = jobs, rows
        if placements and any(columns.resumable_setups):
            begins, stated = placements.starts - placements.setups, table[:]
            may_pause = np.array(columns.resumable_setups)[placements.machines]
            for at in np.flatnonzero(may_pause & (placements.setups > 0)).tolist():
                begin = stated[row_of[placements.jobs[at]]].setup_start
                if _is_time(begin):
                    begins[at] = begin
        known = [
            (rule, service)
            for service in plan.maintenance
            if (rule := columns.maintenance_index.get((service.machine, service.name))) is not None
            and _is_time(service.start)
        ]
        spans = [
            (rule, one.start, one.start + columns.maintenance[rule].length) for rule, one in known
        ]
        of_services = named_units(service.uses for _, service in known)
        return cls(
            begins,
            Uses.of_names(table.members("uses"), job_of, columns),
            Uses.of_names(table.members("setup_uses"), job_of, columns),
            Services(*_columns(spans, len(Services._fields))),
            Uses.of_names(of_services, np.arange(len(known)), columns),
        )

    def begins(self, placements: Placements) -> Ints:
        """When each row's changeover begins: its start, if it has none."""
        if self.setup_starts is None:
            return placements.starts - placements.setups
        return self.setup_starts


NO_BOOKINGS = Bookings()


class Holdings(NamedTuple):
    """Every span of some length in which units of a resource are held."""

    kinds: Ints  # JOB, SETUP or SERVICE
    owners: Ints  # a job, or an index into the services
    resources: Ints
    units: Ints
    starts: Ints
    ends: Ints


def holdings(columns: Columns, placements: Placements, bookings: Bookings) -> Holdings:
    times = np.zeros((3, len(columns.job_names)), np.int64)
    times[:, placements.jobs] = bookings.begins(placements), placements.starts, placements.ends
    services = bookings.services

    def parts() -> Iterator[Ints]:
        for kind, needs, uses, starts, ends in (
            (JOB, columns.needs, bookings.uses, times[1], times[2]),
            (SETUP, columns.setup_needs, bookings.setup_uses, times[0], times[1]),
            (SERVICE, service_needs(columns, services), bookings.service_uses, *services[1:]),
        ):
            named = np.array(needs.arrays())[:, needs.resources < len(columns.resource_names)]
            owners, *rest = np.hstack([named, [uses.owners, uses.resources, uses.units]])
            yield np.array(
                [np.full_like(owners, kind), owners, *rest, starts[owners], ends[owners]]
            )

    table = np.hstack(list(parts()))
    return Holdings(*table[:, table[-2] < table[-1]])


def service_needs(columns: Columns, services: Services) -> Needs:
    """With indices into the services in place of jobs."""
    rules = map(columns.maintenance.__getitem__, services.rules.tolist())
    rows = [(service, *need) for service, rule in enumerate(rules) for need in rule.needs]
    return Needs(*_columns(rows, 3))


def _is_time(time: object) -> TypeGuard[int]:
    return isinstance(time, int) and 0 <= time <= _LATEST


def _columns(rows: Iterable[object], width: int) -> Ints:
    return np.ascontiguousarray(np.array(rows, np.int64).reshape(-1, width).T)
