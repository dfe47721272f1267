"""When each late order could end with the plant to itself: a hopeless date, or a crowded one."""

from dataclasses import replace
from math import ceil
from typing import NamedTuple

import numpy as np

from ..._model.columns import NOT_PINNED, Columns
from ..._solving.week.alone import earliest_end
from .order_times import order_times
from .timeline import Timeline

_MOST_ORDERS = 200
# Each order takes a solve, which lays out the plant's stops and changeovers and picks out its jobs.
_MOST_ENTRIES_IN_ALL = 3_000_000


class Prospect(NamedTuple):
    end: int
    outlook: str  # "crowded", "hopeless", or "" if neither is proven


def prospects(timeline: Timeline) -> dict[int, Prospect]:
    """By the row that decides each late order, for the latest ones."""
    if not timeline.late.any():
        return {}
    times, columns = order_times(timeline), _as_frozen(timeline)
    most = min(_MOST_ORDERS, _MOST_ENTRIES_IN_ALL // _entries(timeline))
    latest = np.argsort(-times.lateness, kind="stable")[: min(most, (times.lateness > 0).sum())]
    found = {}
    for order, row, due in np.array([times.orders, times.rows, times.dues]).T[latest].tolist():
        job = timeline.rows.jobs.item(row)
        jobs = [job] if timeline.orders is None else np.flatnonzero(timeline.orders.of_job == order)
        if reached := earliest_end(columns, np.array(jobs), job):
            end, bound = reached
            found[row] = Prospect(end, "crowded" if end <= due else "hopeless" * (bound > due))
    return found


def _entries(timeline: Timeline) -> int:
    columns = timeline.columns
    stops = sum(len(own.stops) + len(own.rules) + 1 for own in columns.calendars)
    changeovers = len(columns.setups) + sum(map(len, columns.machine_setups))
    return 10 * stops + changeovers + len(columns.job_names) + len(columns.family_names) ** 2


def _as_frozen(timeline: Timeline) -> Columns:
    """What had begun stays, and nothing else starts before the plan was frozen."""
    columns, placed = timeline.columns, timeline.rows
    if timeline.frozen_until is None:
        return columns
    machines, starts = columns.pinned_machines.copy(), columns.pinned_starts.copy()
    begun = placed.starts < (until := ceil(timeline.frozen_until))
    machines[placed.jobs[begun]] = placed.machines[begun]
    starts[placed.jobs[begun]] = placed.starts[begun]
    releases = np.where(machines == NOT_PINNED, columns.releases.clip(until), columns.releases)
    return replace(columns, releases=releases, pinned_machines=machines, pinned_starts=starts)
