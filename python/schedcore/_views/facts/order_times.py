"""When each order runs, and how late it is."""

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


def order_times(timeline: Timeline) -> OrderTimes:
    assert timeline.orders is not None
    rows = timeline.rows
    of_row, dues = timeline.orders.of_job[rows.jobs], timeline.columns.dues[rows.jobs]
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
    )
