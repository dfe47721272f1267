"""What each job waited for last. Followed backwards, that is the chain that held an order up."""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

import numpy as np

from ..._model.columns import NOT_PINNED
from ..._model.numbers import Ints
from .loads import Load
from .timeline import Timeline

NO_ROW = -1
# A cause is an index into these. The resources follow them, in the instance's order.
CAUSES = ("release", "pin", "begun", "freeze", "link", "machine")
_RELEASE, _PIN, _BEGUN, _FREEZE, _LINK, _MACHINE = range(len(CAUSES))


class Waits(NamedTuple):
    """A column each, by row. From `ready` to its start, only downtime is in a job's way."""

    causes: Ints
    blockers: Ints  # the row whose end it waited for, or NO_ROW
    ready: Ints

    def raise_to(self, rows: Ints, times: Ints, cause: int, blockers: Ints) -> None:
        """Of two causes that end together, the earlier call's stays. No row may come twice."""
        later = times > self.ready[rows]
        rows = rows[later]
        self.causes[rows], self.blockers[rows] = cause, blockers[later]
        self.ready[rows] = times[later]


def waits_of(timeline: Timeline, loads: list[Load]) -> Waits:
    columns, placed = timeline.columns, timeline.rows
    every = np.arange(len(placed.jobs))
    nobody = np.full(len(every), NO_ROW)
    waits = Waits(np.full(len(every), _RELEASE), nobody.copy(), columns.releases[placed.jobs])
    until = ceil(timeline.frozen_until or 0)
    waits.raise_to(every, np.full(len(every), until), _FREEZE, nobody)
    rows, times, blockers = _last_links(timeline)
    waits.raise_to(rows, times, _LINK, blockers)
    previous = np.where(np.diff(placed.machines, prepend=-1) == 0, every - 1, NO_ROW)
    free = np.where(previous == NO_ROW, 0, placed.ends[previous])
    waits.raise_to(every, free + placed.setups, _MACHINE, previous)
    for cause, load in enumerate(loads, len(CAUSES)):
        for rows, times, blockers in _last_shortages(timeline, load):
            waits.raise_to(rows, times, cause, blockers)
    pinned = columns.pinned_machines[placed.jobs] != NOT_PINNED
    for cause, fixed in ((_BEGUN, placed.starts < until), (_PIN, pinned)):
        waits.causes[fixed], waits.blockers[fixed] = cause, NO_ROW
        waits.ready[fixed] = placed.starts[fixed]
    return waits._replace(ready=np.minimum(waits.ready, placed.starts))


def _last_links(timeline: Timeline) -> tuple[Ints, Ints, Ints]:
    """The rows that follow others, when their last link lets them start, and its other row."""
    before, after, lags = timeline.links
    times = timeline.rows.ends[before] + lags
    ranked = np.lexsort((-times, after))
    last = ranked[np.unique(after[ranked], return_index=True)[1]]
    return after[last], times[last], before[last]


def _last_shortages(timeline: Timeline, load: Load) -> Iterator[tuple[Ints, Ints, Ints]]:
    """The rows that were short of the resource, until when, and a row that gave some back then."""
    starts, ends = timeline.rows.starts[load.rows], timeline.rows.ends[load.rows]
    by_end = np.argsort(ends, kind="stable")
    for units in np.unique(load.units).tolist():
        short = load.levels[:-1] + units > load.capacity
        reliefs = load.times[1:][short & np.isin(load.times[1:], ends)]
        last = np.searchsorted(reliefs, starts, side="right") - 1
        waited = (load.units == units) & (last >= 0)
        times = reliefs[last[waited]]
        yield load.rows[waited], times, load.rows[by_end[np.searchsorted(ends[by_end], times)]]
