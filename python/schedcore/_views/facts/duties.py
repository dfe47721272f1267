"""What each machine and each resource has to do, day by day."""

from datetime import date
from typing import NamedTuple

import numpy as np

from ..._model.bookings import JOB, SERVICE
from ..._model.columns import NEVER
from ..._model.numbers import Ints
from .periods import days_of
from .timeline import Timeline
from .totals import outside

_MOST_DAYS = 366


class Duties(NamedTuple):
    """A column each, by owner, day and time. Work that lasts for days is listed on each of them."""

    owners: Ints  # machines or resources
    kinds: Ints  # JOB, SETUP or SERVICE
    items: Ints  # rows, or services
    begins: Ints
    ends: Ints
    day_begins: Ints
    day_ends: Ints
    days: list[date]  # none without a clock
    is_complete: bool  # False: only the first so many are here


def machine_duties(timeline: Timeline, most: int) -> Duties:
    """A job's duty begins with its changeover."""
    placed, services = timeline.rows, timeline.services
    counts = len(placed.jobs), len(services.rules)
    machines = np.concatenate([placed.machines, timeline.service_machines])
    return _by_day(
        timeline,
        most,
        owners=machines,
        machines=machines,
        kinds=np.repeat([JOB, SERVICE], counts),
        items=np.concatenate([np.arange(count) for count in counts]),
        begins=np.concatenate([timeline.begins, services.starts]),
        ends=np.concatenate([placed.ends, services.ends]),
    )


def resource_duties(timeline: Timeline, most: int) -> Duties:
    held = timeline.holdings
    return _by_day(
        timeline,
        most,
        owners=held.resources,
        machines=timeline.machines_of(held),
        kinds=held.kinds,
        items=held.owners,
        begins=held.starts,
        ends=held.ends,
    )


def _by_day(
    timeline: Timeline,
    most: int,
    *,
    owners: Ints,
    machines: Ints,
    kinds: Ints,
    items: Ints,
    begins: Ints,
    ends: Ints,
) -> Duties:
    listed = np.argsort(begins, kind="stable")[: most + 1]
    days, edges = np.zeros_like(listed), np.array([0, NEVER])
    dates: list[date] = []
    is_complete = True
    if timeline.clock and len(listed):
        edges, dates, _ = days_of(timeline, int(ends.max()), _MOST_DAYS)
        lasts = np.maximum(ends - 1, begins)[listed]
        firsts, lasts = np.searchsorted(edges, [begins[listed], lasts], "right") - 1
        is_complete = bool((lasts < len(dates)).all())
        counts = (lasts.clip(max=len(dates) - 1) - firsts + 1).clip(0)
        listed, firsts = np.repeat(listed, counts), np.repeat(firsts, counts)
        days = firsts + np.arange(len(listed)) - np.repeat(counts.cumsum() - counts, counts)
        is_open = np.array([np.diff(outside(one.spans)(edges)) > 0 for one in timeline.outages])
        works = is_open[np.array(timeline.calendar_of)[machines[listed]], days] | (days == firsts)
        listed, days = listed[works], days[works]
    kept = np.argsort(days, kind="stable")[:most]
    kept = kept[np.argsort(owners[listed[kept]], kind="stable")]
    own = listed[kept]
    return Duties(
        owners[own],
        kinds[own],
        items[own],
        begins[own],
        ends[own],
        day_begins=edges[days[kept]],
        day_ends=edges[days[kept] + 1],
        days=[dates[day] for day in days[kept].tolist()] if dates else [],
        is_complete=is_complete and len(kept) == len(listed),
    )
