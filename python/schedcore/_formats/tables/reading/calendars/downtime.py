"""The downtime table."""

from contextlib import suppress

from ....._base.errors import InputError, located
from ....._model.numbers import Exact
from ...cells.dates import weekdays
from ...cells.durations import DAY, WEEK
from ...cells.grid import Cell, cell_text, folded
from ..table import Table
from .daily_stops import NO_END, TWO_ENDS, DailyStops, Period, overwritten
from .stops import Calendars, Rule, Stops

_PERIODS = {"daily": "1 d", "day": "1 d", "weekly": "1 w", "week": "1 w", "fortnightly": "2 w"}


def add_downtime(calendars: Calendars, table: Table) -> None:
    _Downtime(calendars, table).add()


class _Downtime:
    def __init__(self, calendars: Calendars, table: Table) -> None:
        self._calendars, self._table, self._timeline = calendars, table, calendars.timeline
        self._start, self._until = table.columns["start"], table.columns.get("end")
        self._length = table.columns.get("duration")
        if not (last := self._until or self._length):
            raise InputError(f"{table.grid.name}: the header has no 'end' or 'duration' column")
        self._last = last

    def add(self) -> None:
        table, timeline = self._table, self._timeline
        periods = table.read(table.columns.get("every"), self._period)
        daily = DailyStops(table, timeline, periods)
        start = overwritten(self._start, daily.days, 0)
        until = self._until and overwritten(self._until, daily.days, "")
        starts = timeline.moments(table, start, self._checked, required=True)
        ends = timeline.moments(table, until, self._checked, role="end")
        lengths = timeline.lengths(table, self._length, self._checked)
        for row, machines in self._calendars.rows(table):
            if row in daily.days:
                rules = daily.rules(row, lengths[row])
                for stops in machines:
                    stops.rules += rules
            else:
                self._add_dated(
                    row, machines, starts[row] or 0, ends[row], lengths[row], periods[row]
                )

    def _checked(self, time: Exact) -> Exact:
        self._timeline.stored(time)
        return time

    def _period(self, cell: Cell) -> Period:
        table, timeline, column = self._table, self._timeline, self._table.columns["every"]
        if isinstance(cell, str):
            text = folded(cell).removeprefix("every ").removeprefix("each ")
            cell = _PERIODS.get(text, text)
            with suppress(InputError):
                return Period(timeline.in_units(WEEK), True, weekdays(cell))
        period = timeline.length(table, column, cell)
        if period is None or period <= 0:
            raise InputError("is not a period above 0 like 480, 8 h, 1 day, weekly or Mon-Fri")
        in_days = (column.unit or 0) >= DAY or not {"d", "w"}.isdisjoint(cell_text(cell))
        return Period(self._checked(period), in_days and period * timeline.unit_seconds % DAY == 0)

    def _add_dated(
        self,
        row: int,
        machines: list[Stops],
        start: Exact,
        end: Exact | None,
        lasts: Exact | None,
        period: Period | None,
    ) -> None:
        table, last = self._table, self._last
        if self._length and lasts is not None:
            slack = self._timeline.in_units(60) * ("23:59" in cell_text(last.cells[row]))
            if end is not None and not 0 <= end - start - lasts <= slack:
                table.refuse(row, self._length, TWO_ENDS)
            end = start + lasts
        may_wrap = ":" in cell_text(last.cells[row]) and not self._timeline.clock
        if may_wrap and period and end is not None and end < start:
            end += period.length  # as from 22:00 to 06:00
        if end is not None and end < start:
            table.refuse(row, last, "is before the start")
        elif period is None:
            if end is None and folded(cell_text(last.cells[row])) != "never":
                table.warn(row, last, "gives no end, so it is down for good; write 'never'")
            for stops in machines if end is None or end > 0 or start >= 0 else ():
                stops.listed.append((max(start, 0), end))
        elif period.days:
            table.refuse(row, table.columns["every"], "goes with times of day and an origin")
        elif end is None:
            table.refuse(row, last, NO_END)
        elif end - start >= period.length:
            table.refuse(
                row, table.columns["every"], "is no longer than the stop, which never ends"
            )
        else:
            with located(table.place(row)):
                rule = self._rule(start, end, period.length, period.in_days)
            for stops in machines:
                stops.rules.append(rule)

    def _rule(self, start: Exact, end: Exact, period: Exact, in_days: bool) -> Rule:
        timeline = self._timeline
        if not (in_days and timeline.clock and timeline.clock.timezone):
            return Rule(start, period, end - start)
        try:
            first, last = timeline.wall_seconds(start), timeline.wall_seconds(end)
        except OverflowError:
            raise InputError("the stop is outside the years 1 to 9999") from None
        return Rule(first, period * timeline.unit_seconds, max(last - first, 0), True)
