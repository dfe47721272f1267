"""Breaks within a shift's row: from and to, from and a length, or spans such as 12:00-12:30."""

import re
from collections.abc import Sequence
from functools import partial

from ....._base.errors import InputError
from ....._model.numbers import Exact
from ...cells.durations import DAY
from ...cells.grid import Cell, cell_text
from ...cells.numerals import plain
from ..adoption import adopt, set_aside
from ..column import Column
from ..table import Table
from ..timeline import Timeline
from .times_of_day import doubt_times, seconds_into_day
from .weekly import Span

Breaks = list[list[Span]]  # by row, in seconds from the midnight before the shift


def read_breaks(table: Table, shifts: Sequence[Span], timeline: Timeline) -> Breaks:
    breaks: Breaks = [[] for _ in shifts]
    for columns in _column_sets(table):
        found = adopt(table, columns, partial(_read, table, columns, shifts, timeline))
        for row, spans in enumerate(found or ()):
            breaks[row] += spans
    return breaks


def _column_sets(table: Table) -> list[dict[str, Column]]:
    """The first start goes with the first end or length, and so on."""

    def found(*names: str) -> list[tuple[str, Column]]:
        pairs = [(name, column) for name in names for column in table.offered.get(name, ())]
        return sorted(pairs, key=lambda pair: pair[1].index)

    starts, ends, spans = found("break from"), found("break to", "break length"), found("break")
    while spans and len(ends) < len(starts):  # as with "Break start" and "Break (min)"
        ends.append(("break length", spans.pop(0)[1]))
    for _, column in (*starts[len(ends) :], *ends[len(starts) :]):
        set_aside(column, "a break needs a start and an end")
    return [*map(dict, zip(starts, ends, strict=False)), *(dict([span]) for span in spans)]


def _read(
    table: Table, columns: dict[str, Column], shifts: Sequence[Span], timeline: Timeline
) -> Breaks:
    first, last = next(iter(columns.values())), [*columns.values()][-1]
    if "break" in columns:
        spans = [found or [] for found in table.read(first, _spans)]
    else:
        starts = table.read(first, seconds_into_day)
        if is_length := "break length" in columns:
            ends = timeline.lengths(table, last, lambda length: length * timeline.unit_seconds)
        else:
            ends = table.read(last, seconds_into_day)
        doubt_times(table, [first] if is_length else [first, last])
        spans = [[] for _ in shifts]
        for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
            if start is not None and end is not None:
                spans[row] = [(start, end if is_length else (end - start) % DAY)]
            elif (start is not None or end) and row not in table.faulty:
                table.refuse(
                    row,
                    first if start is None else last,
                    "is empty, but the break has its other end",
                )
    breaks: Breaks = []
    for row, (begins, ends_at) in enumerate(shifts):
        placed = [
            (begins + (start - begins) % DAY, length) for start, length in spans[row] if length
        ]
        breaks.append([(start, start + length) for start, length in placed])
        if (
            any(end > ends_at or end - start == ends_at - begins for start, end in breaks[-1])
            and row not in table.faulty
        ):
            table.refuse(row, first, "is not a break within its shift")
    return breaks


def _spans(cell: Cell) -> list[tuple[Exact, Exact]]:
    """Starts and lengths."""
    spans = []
    for part in re.split(r"[;|&+\r\n]|,(?!\d\d\b(?![:.]))|\band\b", plain(cell_text(cell))):
        edges = re.split(r"-|\bto\b", part)
        if len(edges) != 2:
            raise InputError("does not say when the break is, as 12:00-12:30 does")
        start, end = (seconds_into_day(edge.strip()) for edge in edges)
        spans.append((start, (end - start) % DAY))
    return spans
