"""The report's work lists. The screen shows one at a time, and each prints on pages of its own."""

from itertools import groupby

import numpy as np

from ..._model.columns import NEVER
from .. import words
from ..facts.timeline import Timeline
from ..markup import Markup, section, tag
from ..work_lists import DUE, LATE, WorkLists, machine_lists, resource_lists

_MOST_ROWS = 3_000  # for the machines, and again for the resources
_LONGEST_UNBROKEN = 16  # characters


def work_lists(timeline: Timeline) -> str:
    parts = machine_lists(timeline, _MOST_ROWS), resource_lists(timeline, _MOST_ROWS)
    pages = [
        (owner, _table(timeline, lists, owner, list(rows)))
        for lists in parts
        for owner, rows in groupby(range(len(lists.owners)), lists.owners.__getitem__)
    ]
    if not pages:
        return ""
    note = "Work that lasts for several days is listed on each of them." * bool(timeline.clock)
    if not all(lists.is_complete for lists in parts):
        note += " These lists end before the plan does; a .xlsx plan has more."
    choice = tag("select", *(tag("option", owner) for owner, _ in pages), id="work-list")
    controls = tag(
        "div",
        tag("label", "Work list of ", choice),
        tag("button", "Print this list", data_print="list"),
        tag("button", "Print all lists", data_print="lists"),
        class_="toolbar",
    )
    sheets = (
        tag("div", table, class_="work-list scroll" + " chosen" * (index == 0))
        for index, (_, table) in enumerate(pages)
    )
    return tag("div", section("Work lists", note, controls, *sheets), id="work-lists")


def _table(timeline: Timeline, lists: WorkLists, owner: str, rows: list[int]) -> Markup:
    titles = [*(title.capitalize() for title in lists.columns), *lists.own]

    def line(row: int) -> Markup:
        today, cells = lists.days[row] if lists.days else None, []
        for title, column in lists.columns.items():
            if not isinstance(column, np.ndarray):
                text = column[row]
            elif (time := column.item(row)) == NEVER:
                text = ""
            else:
                text = words.short_moment(timeline, time, None if title == DUE else today)
            cells.append(cell(text, is_late=title == LATE))
        return tag("tr", *cells, *(cell(own[row]) for own in lists.own.values()))

    def cell(text: str, *, is_late: bool = False) -> Markup:
        kind = "late" if is_late else "long" if len(text) > _LONGEST_UNBROKEN else ""
        return tag("td", text, class_=kind) if kind and text else tag("td", text)

    def across(text: str, kind: str) -> Markup:
        return tag("tr", tag("th", text, colspan=len(titles)), class_=kind)

    days = (
        tag("tbody", across(words.day(day), "day") if day else "", *map(line, own))
        for day, own in groupby(rows, lambda row: lists.days[row] if lists.days else None)
    )
    head = tag("thead", across(owner, "owner"), tag("tr", *(tag("th", title) for title in titles)))
    return tag("table", head, *days)
