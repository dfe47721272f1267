"""How much of each machine and resource is in use over time."""

from typing import NamedTuple

import numpy as np

from ..._model.bookings import SERVICE, Holdings
from ..._model.numbers import Ints
from .periods import Periods, load_periods
from .timeline import Timeline
from .totals import Floats, Measure, Steps, outside, union


class Load(NamedTuple):
    """Of one resource."""

    name: str
    capacity: int
    held: Holdings  # by start
    steps: Steps  # the units in use
    closed: Ints  # the spans in which it is down, or all the machines that it serves are

    @property
    def jobs(self) -> int:
        return len(np.unique(self.held.owners[self.held.kinds != SERVICE]))

    @property
    def peak(self) -> int:
        return int(self.steps.levels.max(initial=0))

    @property
    def time_full(self) -> int:
        """Outside the spans in which it is closed."""
        full = self.steps.above(self.capacity - 1)
        return round(float(np.diff(outside(self.closed)(full)).sum()))

    def share(self, end: int) -> float:
        """Of all its units, from time 0 to `end`."""
        return float(np.nan_to_num(self.shares(np.array([0, end]))[0]))

    def shares(self, edges: Ints) -> Floats:
        return _shares(self.steps, outside(self.closed), edges) / self.capacity


class LoadTable(NamedTuple):
    periods: Periods
    names: list[str]  # the machines, then the resources
    shares: Floats  # (names, periods), of the available time; NaN where there is none


def resource_loads(timeline: Timeline) -> list[Load]:
    columns, held = timeline.columns, timeline.holdings
    order = np.lexsort((held.starts, held.resources))
    edges = np.searchsorted(held.resources[order], np.arange(len(columns.resource_names) + 1))
    machines, calendar_of = timeline.machines_of(held), np.array(timeline.calendar_of)
    loads = []
    for resource, name in enumerate(columns.resource_names):
        rows = order[edges[resource] : edges[resource + 1]]
        own = Holdings(*(column[rows] for column in held))
        closed = timeline.resource_stops(resource)
        if served := np.unique(calendar_of[machines[rows]]).tolist():
            stops = np.concatenate([timeline.outages[calendar].spans for calendar in served])
            closed = union(closed, Steps.of(*stops.T).above(len(served) - 1))
        steps = Steps.of(own.starts, own.ends, own.units)
        loads.append(Load(name, columns.resource_counts.item(resource), own, steps, closed))
    return loads


def load_table(timeline: Timeline, loads: list[Load]) -> LoadTable | None:
    """None if nothing takes time, or if downtime repeats too often to be listed."""
    if timeline.end == timeline.begin or not timeline.has_all_stops:
        return None
    periods, machines = load_periods(timeline), timeline.columns.machine_names
    edges = periods.edges.clip(max=timeline.end)
    shares = [
        _shares(Steps.of(*timeline.busy(machine).T), timeline.uptime(machine), edges)
        for machine in range(len(machines))
    ]
    shares += [load.shares(edges) for load in loads]
    return LoadTable(periods, [*machines, *(load.name for load in loads)], np.array(shares))


def _shares(steps: Steps, uptime: Measure, edges: Ints) -> Floats:
    used, available = np.diff(steps.total(uptime)(edges)), np.diff(uptime(edges))
    shares: Floats = used / np.where(available > 0, available, np.nan)
    return shares
