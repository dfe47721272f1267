"""Rows of a project's outline that only sum up the rows beneath them."""

from ..table import Table, and_more
from ..timeline import Timeline
from ..values import read_values


def read_outline(table: Table, timeline: Timeline) -> dict[int, range]:
    """By summary, the outermost first: its rows. Without levels, those up to the next summary."""
    if table.offered.keys().isdisjoint(("summary", "outline level")):
        return {}
    flags, levels = (read_values(table, name, timeline) for name in ("summary", "outline level"))
    if None in levels:
        levels = [int(not flag) for flag in flags]
    ends, pending = {}, list[int]()
    for row, level in enumerate([*levels, -1]):
        while pending and levels[pending[-1]] >= level:
            ends[pending.pop()] = row
        pending.append(row)
    outline = {
        row: range(row + 1, ends[row])
        for row, flag in enumerate(flags)
        if flag or (flag is None and ends[row] > row + 1)
    }
    for row in list(outline)[:1]:
        text = f"only sums up the rows beneath it, and is no job{and_more(len(outline))}"
        table.note(row, table.columns["job"], text)
    return outline
