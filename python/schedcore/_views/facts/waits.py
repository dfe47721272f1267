"""What the steps on the way to a late job waited for.

A step waits from when its release and links let it start. That time is divided by what its machine
was doing; while the machine was free, by whether something that the step needs was short.
"""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

import numpy as np

from ..._model.columns import NOT_PINNED
from ..._model.numbers import Flags, Ints
from .loads import Load
from .timeline import Timeline
from .totals import Measure, Steps, outside, union

NO_ROW = NO_NEED = -1
# Why a step was not ready sooner.
ORIGINS = ("release", "freeze", "link", "pin", "begun")
_RELEASE, _FREEZE, _LINK, _PIN, _BEGUN = range(len(ORIGINS))


class Waits(NamedTuple):
    """A column each. The times from `busy` on add up to the step's start less `ready`."""

    rows: Ints
    origins: Ints
    before: Ints  # the row whose link made it ready last, or NO_ROW
    ready: Ints
    needs: Ints  # the resource or group that it was short of for longest, or NO_NEED
    for_setup: Ints  # 1 if its changeover needed that
    busy: Ints  # the machine had other jobs
    service: Ints
    down: Ints
    changeover: Ints  # its own
    short: Ints
    idle: Ints  # the rest: it did not fit, or was held back


class Bottleneck(NamedTuple):
    """What the late orders waited for one machine, resource or group."""

    name: str
    kind: str
    orders: int
    taken: int  # while it was in use, or off duty
    down: int  # while the machine was down, in maintenance, or free for too short a time


def waits_of(timeline: Timeline, loads: list[Load]) -> Waits:
    origins, before, ready = _readiness(timeline)
    rows = np.flatnonzero(_on_the_way(timeline.late, before))
    parts = np.zeros((len(Waits._fields) - 4, len(rows)), np.int64)
    waits = Waits(rows, origins[rows], before[rows], ready[rows], *parts)
    waits.needs[:] = NO_NEED
    edges = np.searchsorted(rows, timeline.lane_starts)
    shortages = _Shortages(timeline, loads)
    for machine in np.flatnonzero(np.diff(edges)).tolist():
        own = slice(*edges[machine : machine + 2])
        _divide(timeline, machine, Waits(*(column[own] for column in waits)), shortages)
    return waits


def bottlenecks(timeline: Timeline, waits: Waits) -> list[Bottleneck]:
    """The longest waiting first."""
    columns, jobs = timeline.columns, timeline.rows.jobs[waits.rows]
    machines, groups = len(columns.machine_names), len(columns.group_names)
    names = (*columns.machine_names, *columns.need_names)
    kinds = ["machine"] * machines + ["resource"] * len(columns.resource_names) + ["group"] * groups
    places = np.concatenate([timeline.rows.machines[waits.rows], machines + waits.needs.clip(0)])
    taken = np.concatenate([waits.busy + waits.changeover, waits.short])
    down = np.concatenate([waits.down + waits.service + waits.idle, np.zeros_like(jobs)])
    orders = np.tile(jobs if timeline.orders is None else timeline.orders.of_job[jobs], 2)
    waiting = np.unique(np.stack([places, orders])[:, taken + down > 0], axis=1)[0]
    counts, taken_by, down_by = (
        np.bincount(*columns).tolist() for columns in ([waiting], [places, taken], [places, down])
    )
    found = [
        Bottleneck(names[place], kinds[place], count, round(taken_by[place]), round(down_by[place]))
        for place, count in enumerate(counts)
        if count
    ]
    return sorted(found, key=lambda one: (-one.taken, -one.down))


def _readiness(timeline: Timeline) -> tuple[Ints, Ints, Ints]:
    """For every row: why and when it was ready, and the row that it follows."""
    columns, placed = timeline.columns, timeline.rows
    until, releases = ceil(timeline.frozen_until or 0), columns.releases[placed.jobs]
    origins, ready = np.where(until > releases, _FREEZE, _RELEASE), np.maximum(releases, until)
    before = np.full(len(ready), NO_ROW)
    earlier, later, lags = timeline.links
    times = placed.ends[earlier] + lags
    ranked = np.lexsort((-times, later))
    last = ranked[np.unique(later[ranked], return_index=True)[1]]
    last = last[times[last] >= ready[later[last]]]
    origins[later[last]], before[later[last]], ready[later[last]] = (
        _LINK,
        earlier[last],
        times[last],
    )
    pinned = (columns.pinned_machines[placed.jobs] != NOT_PINNED) | timeline.held
    for origin, fixed in ((_BEGUN, placed.starts < until), (_PIN, pinned)):
        origins[fixed], before[fixed], ready[fixed] = origin, NO_ROW, placed.starts[fixed]
    return origins, before, np.minimum(ready, placed.starts)


def _on_the_way(late: Flags, before: Ints) -> Flags:
    """The late rows, and all those that `before` leads to from them."""
    marked, earlier = late.tolist(), before.tolist()
    for row in np.flatnonzero(late).tolist():
        while (row := earlier[row]) != NO_ROW and not marked[row]:
            marked[row] = True
    return np.array(marked, bool)


class _Shortages:
    """When each need could not have been met."""

    def __init__(self, timeline: Timeline, loads: list[Load]) -> None:
        self._timeline, self._loads = timeline, loads
        self._spans: dict[tuple[int, int], Ints] = {}

    def of(self, rows: Ints) -> Iterator[tuple[Ints, int, bool, Ints]]:
        """Positions in `rows` with one need; that need; if it is for a setup; its spans."""
        columns, placed = self._timeline.columns, self._timeline.rows
        for for_setup, needs in ((False, columns.needs), (True, columns.setup_needs)):
            firsts, lasts = np.searchsorted(needs.jobs, [placed.jobs[rows], placed.jobs[rows] + 1])
            counts = (lasts - firsts) * (placed.setups[rows] > 0 if for_setup else 1)
            owners = np.repeat(np.arange(len(rows)), counts)
            listed = np.arange(len(owners)) + np.repeat(firsts - counts.cumsum() + counts, counts)
            wanted = np.stack([needs.resources[listed], needs.units[listed]], axis=1)
            for need, units in np.unique(wanted, axis=0).tolist():
                own = owners[(wanted == (need, units)).all(axis=1)]
                yield own, need, for_setup, self._short(need, units)

    def _short(self, need: int, units: int) -> Ints:
        if (need, units) not in self._spans:
            group = need - len(self._loads)
            members = [need] if group < 0 else self._timeline.columns.group_members[group]
            parts = [self._unavailable(member) for member in members]
            steps = Steps.of(*map(np.concatenate, zip(*parts, strict=True)))
            capacity = sum(self._loads[member].capacity for member in members)
            self._spans[need, units] = steps.above(capacity - units)
        return self._spans[need, units]

    def _unavailable(self, resource: int) -> tuple[Ints, Ints, Ints]:
        """Spans with the units that are in use or off duty."""
        load, stops = self._loads[resource], self._timeline.resource_stops(resource)
        times, levels = Steps.of(
            np.concatenate([load.held.starts, stops[:, 0]]),
            np.concatenate([load.held.ends, stops[:, 1]]),
            np.concatenate([load.held.units, np.full(len(stops), load.capacity)]),
        ).at_most(load.capacity)
        return times[:-1], times[1:], levels[:-1]


def _divide(timeline: Timeline, machine: int, waits: Waits, shortages: _Shortages) -> None:
    """Fills in the times of one machine's steps."""
    placed, rows, stops = timeline.rows, waits.rows, timeline.stops(machine)
    ready, starts = waits.ready, placed.starts[rows]
    begins = np.maximum(timeline.begins[rows], ready)
    is_unlimited, services = timeline.columns.unlimited[machine], timeline.service_spans(machine)
    up = timeline.uptime(machine)
    in_order = outside(union(stops, services)) if len(services) else up
    free = up if is_unlimited else outside(union(stops, timeline.busy(machine)))

    def between(measure: Measure, firsts: Ints, lasts: Ints) -> Ints:
        return np.rint(measure(lasts) - measure(firsts)).astype(np.int64)

    waits.down[:] = starts - ready - between(up, ready, starts)
    waits.changeover[:] = between(up, begins, starts)
    waits.service[:] = between(up, ready, begins) - between(in_order, ready, begins)
    waits.idle[:] = between(free, ready, begins)
    waits.busy[:] = between(in_order, ready, begins) - waits.idle
    is_first = (rows == timeline.lane_starts[machine]) | is_unlimited
    last_gap = np.where(is_first, 0, placed.ends[rows - 1]).clip(ready, begins)
    for own, need, for_setup, spans in shortages.of(rows):
        # In the machine's last gap, the step could not begin until the last shortage was over.
        reliefs = np.concatenate([[0], spans[:, 1]])[np.searchsorted(spans[:, 0], begins[own])]
        over = reliefs.clip(last_gap[own], begins[own])
        short = between(Steps.of(*spans.T).total(free), ready[own], last_gap[own])
        short += between(free, last_gap[own], over)
        longer = short > waits.short[own]
        own = own[longer]
        waits.short[own], waits.needs[own], waits.for_setup[own] = short[longer], need, for_setup
    waits.idle[:] -= waits.short
