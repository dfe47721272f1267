"""The report's sections that say what would help: the load by day, and the late orders' waiting."""

import numpy as np

from ..._base.errors import counted
from .. import words
from ..facts.loads import Load, load_table
from ..facts.timeline import Timeline
from ..facts.waits import Bottleneck, Waits, bottlenecks
from ..markup import joined, section, tag
from .tables import listing

_MOST_LOADS = 200
_MOST_BOTTLENECKS = 12
_FULL = 0.95


def load(timeline: Timeline, loads: list[Load]) -> str:
    if not (found := load_table(timeline, loads)):
        return ""

    def cell(share: float) -> str:
        if np.isnan(share):
            return tag("td", class_="down")
        look = {"class_": "full"} if share >= _FULL else {"style": f"--share:{100 * share:.0f}%"}
        return tag("td", f"{100 * share:.0f}" if share else "", **look)

    busiest = np.argsort(-np.nansum(found.shares, axis=1), kind="stable")[:_MOST_LOADS]
    titles = (tag("th", title) for title in ["", *words.periods(timeline, found.periods)])
    rows = (
        tag("tr", tag("th", found.names[lane]), *map(cell, found.shares[lane].tolist()))
        for lane in sorted(busiest.tolist())
    )
    period = {0: "period", 1: "day", 7: "week"}.get(found.periods.days, "period")
    note = (
        f"The percentage of each {period}'s available time that is booked, until the plan ends. "
        "A resource counts as available while it and a machine that it serves are up."
    )
    if len(busiest) < len(found.names):
        note += f" The {_MOST_LOADS} busiest are shown; a .xlsx plan has them all."
    picture = tag("table", tag("thead", tag("tr", *titles)), tag("tbody", *rows), id="load")
    return section(f"Load by {period}", note, tag("div", picture, class_="scroll"))


def waiting(timeline: Timeline, waits: Waits | None) -> str:
    if waits is None or not (found := bottlenecks(timeline, waits)):
        return ""
    noun, longest = "job" if timeline.orders is None else "order", max(map(_total, found))

    def cells(one: Bottleneck) -> list[str]:
        parts = (
            tag("i", class_=kind, style=f"width:{100 * time / longest:.2f}%")
            for kind, time in (("chain", one.taken), ("down", one.down))
        )
        times = (words.length(timeline, time) for time in (one.taken, one.down))
        return [one.name, tag("span", *parts, class_="use"), f"{one.orders:,}", *times]

    first = found[0]
    note = (
        f"The late {noun}s waited longest for {first.name}: {counted(first.orders, noun)}, for "
        f"{words.length(timeline, _total(first))} in all. Where a machine or resource was taken, "
        "more of it would help. Where a machine was out of action, or free for too short a time, "
        "longer hours would."
    )
    keyed = (("chain", "While taken"), ("down", "While out of action"))
    titles = ["Waited for", "Time", f"Late {noun}s"]
    titles += [joined([tag("i", class_=f"key {kind}"), title]) for kind, title in keyed]
    return listing("Waiting", note, titles, map(cells, found), _MOST_BOTTLENECKS)


def _total(one: Bottleneck) -> int:
    return one.taken + one.down
