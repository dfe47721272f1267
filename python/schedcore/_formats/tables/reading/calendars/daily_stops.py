"""Rows of the downtime table that give times of day, for every day or for days of the week."""

import re
from collections.abc import Sequence
from datetime import time, timedelta

from ....._base.errors import InputError
from ....._model.numbers import Exact
from ...cells.dates import weekdays
from ...cells.durations import DAY, WEEK
from ...cells.grid import cell_text
from ..adoption import adopt, offered, set_aside
from ..table import Table
from ..timeline import Timeline
from .periods import Period
from .stops import Rule
from .times_of_day import doubt_times, seconds_into_day

NO_END = "gives no end, which a stop that repeats needs"
TWO_ENDS = "is not the time from start to end; give only one"
_LONG_AGO = 1_000 * WEEK  # it has always come, also for work that began before the origin
_EVERY_DAY = frozenset(range(7))
_CLOCK_TIME = re.compile(
    r"\d\d?(?::\d\d.*|(?:\.\d\d)? ?(?:[ap]\.?m\.?|uhr))|noon|midnight", re.IGNORECASE
)
_CLOCK_NUMBER = re.compile(r"(?:[01]\d|2[0-4])[0-5][05]|\d\d?[.,](?:[0-5][05]|3)")
_NUMBER = re.compile(r"[\d.,]{1,5}")


class DailyStops:
    """`days` has the days of the week for each such row."""

    def __init__(self, table: Table, timeline: Timeline, periods: Sequence[Period | None]) -> None:
        self._table, self._timeline = table, timeline
        self._start, self._until = table.columns["start"], table.columns.get("end")
        self.days = self._days_of_clock_times(periods)
        others = set(range(len(table))) - self.days.keys()
        columns = [c and c.overwritten(others) for c in (self._start, self._until)]
        self._starts, self._ends = (table.read(column, seconds_into_day) for column in columns)
        doubt_times(table, list(filter(None, columns)))

    def _days_of_clock_times(self, periods: Sequence[Period | None]) -> dict[int, frozenset[int]]:
        """By row, for the stops that are given as times of day."""
        table, day = self._table, self._timeline.in_units(DAY)
        rows = [row for row, period in enumerate(periods) if self._has_clock_times(row, period)]
        listed: Sequence[frozenset[int] | None] = [None] * len(table)
        if column := offered(table, "days"):
            if rows:
                listed = (
                    adopt(
                        table, {"days": column}, lambda: table.read(column, weekdays), needed=True
                    )
                    or listed
                )
            else:
                set_aside(column, "days of the week go with times of day and an origin")
        days = {}
        for row in rows:
            period = periods[row]
            is_daily = period is not None and period.length == day
            if period is None or is_daily or period.length == 7 * day:
                own = period.days if period else None
                if found := listed[row] or own or (_EVERY_DAY if is_daily else None):
                    days[row] = found
        return days

    def _has_clock_times(self, row: int, period: Period | None) -> bool:
        table, start = self._table, self._start.cells[row]
        if not self._timeline.clock:
            return False
        if isinstance(start, time | timedelta) or _CLOCK_TIME.fullmatch(cell_text(start)):
            return True
        if period is None or period.days:
            return bool(period) and bool(_NUMBER.fullmatch(cell_text(start)))
        is_daily = period.in_days and period.length * self._timeline.unit_seconds == DAY
        if not is_daily or self._start.unit or not _NUMBER.fullmatch(cell_text(start)):
            return False
        # Bare numbers also count from the origin.
        edges = [cell_text(column.cells[row]) for column in (self._start, self._until) if column]
        clear = [edge for edge in edges if _CLOCK_NUMBER.fullmatch(edge)]
        if clear and table.knows(2) and all(map(_is_time_of_day, edges)):
            advice = f"add ({self._timeline.unit}) to the title if it counts from the origin"
            table.note(row, self._start, f"is read as a time of day; {advice}")
            return True
        if all(map(_is_time_of_day, edges)):
            table.warn(row, self._start, "counts from the origin; write a time of day like 12:00")
        return False

    def rules(self, row: int, lasts: Exact | None) -> list[Rule]:
        """`lasts` is the row's duration, if it has one."""
        table, timeline, days = self._table, self._timeline, self.days[row]
        start, end = self._starts[row] or 0, self._ends[row]
        last = self._until or table.columns["duration"]
        length = None if lasts is None else lasts * timeline.unit_seconds
        if end is not None:
            if DAY - 60 <= end < DAY:
                table.note(row, last, "is read as 24:00")
                end = DAY
            between = end - start + DAY * (end < start)
            if length not in (None, between):
                table.refuse(row, table.columns["duration"], TWO_ENDS)
            length = between
        every = DAY if days == _EVERY_DAY else WEEK
        if length is None or length >= every:
            table.refuse(row, last, NO_END if length is None else "leaves no time between stops")
            return []
        monday = start - timeline.seconds_into_week() - _LONG_AGO
        try:
            for seconds in (monday % DAY, length):
                timeline.stored(timeline.in_units(seconds))
        except InputError as error:
            table.refuse_row(row, f"counted from the origin, a time in it {error}")
        firsts = [0] if every == DAY else sorted(days)
        return [Rule(monday + day * DAY, every, length, on_the_wall=True) for day in firsts]


def _is_time_of_day(text: str) -> bool:
    try:
        seconds_into_day(text or "0")
    except InputError:
        return False
    return True
