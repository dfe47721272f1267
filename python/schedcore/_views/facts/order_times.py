"""When each order runs, and how late it is."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._model.columns import NEVER
from ..._model.numbers import Ints
from .timeline import Timeline


class OrderTimes(NamedTuple):
    """A column each, over the orders that have a job on the chart."""

    orders: Ints
    rows: Ints  # the job that decides it: the latest against its due date, or else the last
    steps: Ints
    starts: Ints
    ends: Ints
    dues: Ints  # of that job, or NEVER
    lateness: Ints
    work: Ints
    waiting: Ints  # between its steps


def order_times(timeline: Timeline) -> OrderTimes:
    """Without links, each job is an order."""
    rows, of_row = timeline.rows, order_of_rows(timeline)
    dues = timeline.columns.dues[rows.jobs]
    ranked = np.lexsort((-rows.ends, dues == NEVER, -timeline.lateness, of_row))
    orders, firsts, steps = np.unique(of_row[ranked], return_index=True, return_counts=True)
    deciding = ranked[firsts]
    return OrderTimes(
        orders,
        deciding,
        steps,
        starts=np.minimum.reduceat(rows.starts[ranked], firsts),
        ends=np.maximum.reduceat(rows.ends[ranked], firsts),
        dues=dues[deciding],
        lateness=timeline.lateness[deciding],
        work=np.add.reduceat(timeline.work[ranked], firsts),
        waiting=np.add.reduceat(_gaps(timeline, of_row), firsts),
    )


def order_of_rows(timeline: Timeline) -> Ints:
    jobs = timeline.rows.jobs
    return jobs if timeline.orders is None else timeline.orders.of_job[jobs]


def order_names(timeline: Timeline) -> Sequence[str]:
    return timeline.columns.job_names if timeline.orders is None else timeline.orders.names


def whole_orders(timeline: Timeline) -> OrderTimes:
    """For each row, the times of its order."""
    times = order_times(timeline)
    places = np.searchsorted(times.orders, order_of_rows(timeline))
    return OrderTimes(*(column[places] for column in times))


def _gaps(timeline: Timeline, of_row: Ints) -> Ints:
    """By order and start: the time before each step in which none of its order is under way."""
    rows = np.lexsort((timeline.rows.starts, of_row))
    orders, starts = of_row[rows], timeline.rows.starts[rows]
    ends, ranks = np.unique(timeline.rows.ends[rows], return_inverse=True)
    reached = ends[np.maximum.accumulate(orders * len(ends) + ranks) - orders * len(ends)]
    gaps: Ints = (starts - np.roll(reached, 1)).clip(0) * (np.diff(orders, prepend=-1) == 0)
    return gaps
