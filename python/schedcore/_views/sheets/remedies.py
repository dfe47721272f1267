"""The sheets that say what would help: the load by day, the late orders and their waiting."""

import numpy as np

from ..._formats.tables.writing.sheets import Sheet, with_extra
from ..._model.columns import NEVER
from .. import words
from ..facts import own_columns
from ..facts.loads import load_table, resource_loads
from ..facts.order_times import order_names, order_times
from ..facts.prospects import prospects
from ..facts.timeline import Timeline
from ..facts.waits import bottlenecks, waits_of
from .cells import lengths, moments, with_unit
from .plan import Table


def load_sheet(timeline: Timeline) -> Sheet | None:
    if not (load := load_table(timeline, resource_loads(timeline))):
        return None
    table: Table = {"load (%)": load.names}
    for title, shares in zip(words.periods(timeline, load.periods), load.shares.T, strict=True):
        table[title] = ["" if np.isnan(share) else round(100 * share) for share in shares.tolist()]
    return Sheet("load", table, wrap_at=30, shaded=True)


def late_orders_sheet(timeline: Timeline) -> Sheet | None:
    if not timeline.late.any():
        return None
    columns, times, alone = timeline.columns, order_times(timeline), prospects(timeline)
    late = np.argsort(-times.lateness, kind="stable")[: np.count_nonzero(times.lateness)]
    names, rows = order_names(timeline), times.rows[late].tolist()
    table: Table = {
        "order": [names[order] for order in times.orders[late].tolist()],
        "due": moments(columns, times.dues[late]),
        "end": moments(columns, timeline.rows.ends[rows]),
        with_unit(columns, "lateness"): lengths(columns, times.lateness[late]),
        "earliest end alone": moments(
            columns, np.array([alone[row].end if row in alone else NEVER for row in rows])
        ),
        "outlook": [alone[row].outlook if row in alone else "" for row in rows],
    }
    for title, cells in own_columns.of_orders(timeline).items():
        with_extra(table, {title: [cells[order] for order in times.orders[late].tolist()]})
    return Sheet("late orders", table)


def waiting_sheet(timeline: Timeline) -> Sheet | None:
    if not timeline.late.any():
        return None
    if not (found := bottlenecks(timeline, waits_of(timeline, resource_loads(timeline)))):
        return None
    names, kinds, orders, taken, down = zip(*found, strict=True)
    table: Table = {"waited for": names, "kind": kinds, "late orders": orders}
    for title, times in (("while taken", taken), ("while out of action", down)):
        table[with_unit(timeline.columns, title)] = lengths(timeline.columns, np.array(times))
    return Sheet("waiting", table)
