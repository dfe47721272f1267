"""On which days the rows of the shifts table hold: each week, for a time, or on one date."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from ...cells.dates import weekdays
from ...cells.vocabulary import WEEKDAYS
from ..adoption import adopt, offered
from ..column import Column
from ..table import Table
from ..timeline import Timeline
from ..values import parsed, read_values

_MOST_YEARS = 10  # a limit that is further away is none
_FARTHEST = 366 * _MOST_YEARS


class Days(NamedTuple):
    """`first` and `last` count from the Monday of the origin's week."""

    weekdays: frozenset[int]
    first: int | None = None
    last: int | None = None
    on: date | None = None


def read_days(table: Table, timeline: Timeline) -> list[Days]:
    named = _weekdays(table, timeline)
    dates = _dates(table, timeline, named)
    firsts, lasts = (read_values(table, name, timeline) for name in ("valid from", "valid until"))
    origin = timeline.clock.origin.date() if timeline.clock else date.min

    def number(day: date | None) -> int | None:
        return None if day is None else (day - origin).days + origin.weekday()

    rows = []
    for row, (days, on) in enumerate(zip(named, dates, strict=True)):
        first, last = number(on or firsts[row]), number(on or lasts[row])
        if days is None and on is None and row not in table.faulty:
            column = table.columns.get("days") or table.offered["date"][0]
            table.refuse(row, column, "is empty")
        elif first is not None and first > _FARTHEST:
            table.refuse_row(row, f"it begins more than {_MOST_YEARS} years after the origin")
        elif first is not None and last is not None and last < first:
            table.refuse(row, table.offered["valid until"][0], "is before the first day")
        days = frozenset([on.weekday()]) if on else days or frozenset()
        rows.append(Days(days, first, None if last and last > _FARTHEST else last, on))
    return rows


def _weekdays(table: Table, timeline: Timeline) -> Sequence[frozenset[int] | None]:
    """From the column of days, or else from a column for each."""
    if "days" in table.columns or table.offered.keys().isdisjoint(WEEKDAYS):
        return table.read(table.columns.get("days"), weekdays)
    flags = [read_values(table, day, timeline, needed=True) for day in WEEKDAYS]
    return [
        frozenset(day for day, flag in enumerate(own) if flag) for own in zip(*flags, strict=True)
    ]


def _dates(
    table: Table, timeline: Timeline, named: Sequence[frozenset[int] | None]
) -> Sequence[date | None]:
    def read(column: Column) -> Sequence[date | None]:
        dates = parsed(table, column, timeline)
        for row, (on, days) in enumerate(zip(dates, named, strict=True)):
            if on and days and days != {on.weekday()}:
                cause = (
                    f"is a {on:%A}, but the row has other days; for a first day, use 'valid from'"
                )
                table.refuse(row, column, cause)
        return dates

    column = offered(table, "date")
    dates = column and adopt(table, {"date": column}, partial(read, column), needed=None in named)
    return dates or [None] * len(table)
