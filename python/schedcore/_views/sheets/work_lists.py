"""The work lists as sheets that print each machine, or each person, on pages of its own."""

import numpy as np

from ..._formats.tables.writing.sheets import Sheet, with_extra
from ..facts.timeline import Timeline
from ..work_lists import DUE, LATE, WorkLists, machine_lists, resource_lists
from .cells import moments
from .plan import Table

_MOST_ROWS = 20_000
_WIDEST = 16
_FORMATS = {
    "day": "ddd dd mmm",
    DUE: "dd mmm hh:mm",
    **dict.fromkeys(("set up at", "start", "end"), "hh:mm"),
}


def machine_lists_sheet(timeline: Timeline) -> Sheet | None:
    return _sheet("work lists", timeline, machine_lists(timeline, _MOST_ROWS))


def resource_lists_sheet(timeline: Timeline) -> Sheet | None:
    return _sheet("people and tools", timeline, resource_lists(timeline, _MOST_ROWS))


def _sheet(name: str, timeline: Timeline, lists: WorkLists) -> Sheet | None:
    if not lists.owners:
        return None
    table: Table = {lists.noun: lists.owners, **({"day": lists.days} if lists.days else {})}
    for title, cells in lists.columns.items():
        table[title] = moments(timeline.columns, cells) if isinstance(cells, np.ndarray) else cells
    with_extra(table, dict(lists.own))
    if not lists.is_complete:
        cut = {lists.noun: "The lists end here. The sheet 'plan' has all the work."}
        table = {title: [*cells, cut.get(title, "")] for title, cells in table.items()}
    return Sheet(
        name,
        table,
        alert=LATE,
        page_by=lists.noun,
        rule_by="day" if lists.days else None,
        formats=_FORMATS,
        wrap_at=_WIDEST,
    )
