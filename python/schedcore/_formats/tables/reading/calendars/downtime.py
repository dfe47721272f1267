"""The downtime table."""

from functools import partial

from ....._base.errors import InputError, located
from ....._model.numbers import Exact
from ...cells.grid import cell_text, folded
from ..table import Table
from .daily_stops import NO_END, TWO_ENDS, DailyStops
from .owners import Calendars
from .periods import Period, period_in
from .stops import Rule, Stops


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
        every = table.columns.get("every")
        periods = table.read(every, partial(period_in, every or self._start, timeline))
        daily = DailyStops(table, timeline, periods)
        start = self._start.overwritten(daily.days, 0)
        until = self._until and self._until.overwritten(daily.days)
        starts = timeline.moments(table, start, timeline.checked, required=True)
        ends = timeline.moments(table, until, timeline.checked, role="end")
        lengths = timeline.lengths(table, self._length, timeline.checked)
        for row, machines in self._calendars.rows(table):
            if row in daily.days:
                rules = daily.rules(row, lengths[row])
                for stops in machines:
                    stops.rules += rules
            else:
                self._add_dated(
                    row, machines, starts[row] or 0, ends[row], lengths[row], periods[row]
                )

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
            for stops in machines:
                stops.listed.append((start, end))
                stops.breakdowns.append((start, end))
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
