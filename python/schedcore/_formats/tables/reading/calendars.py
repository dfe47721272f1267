"""The downtime, holidays and shifts tables, as each machine's stops."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from ...._base.errors import InputError, located
from ...._base.limits import MAX_STOPS, require_at_most
from ...._model.numbers import Exact
from ..cells.dates import date_in, time_of_day, weekdays
from ..cells.durations import DAY, WEEK, seconds_of
from ..cells.grid import Cell, cell_text, folded
from .shop import Shop
from .table import Table
from .timeline import FIRST_YEAR, ORIGIN_ADVICE, Timeline

_PERIODS = {"daily": "1 d", "day": "1 d", "weekly": "1 w", "week": "1 w", "fortnightly": "2 w"}
Span = tuple[Exact, Exact]


class Rule(NamedTuple):
    """A stop that recurs. One `on_the_wall` keeps its time of day, and is in seconds."""

    first: Exact
    every: Exact
    length: Exact
    on_the_wall: bool = False


@dataclass
class Stops:
    listed: list[tuple[Exact, Exact | None]] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    shifts: set[Span] = field(default_factory=set)  # in seconds from Monday 00:00

    def between_shifts(self) -> list[Span]:
        if not self.shifts:
            return []
        spans = sorted(self.shifts)
        gaps, reached = [], max(spans[0][0], max(end for _, end in spans) - WEEK)
        for start, end in [*spans, (spans[0][0] + WEEK, 0)]:
            if start > reached:
                gaps.append((reached, start))
            reached = max(reached, end)
        return gaps


class Calendars:
    def __init__(self, shop: Shop, timeline: Timeline) -> None:
        self._shop, self._timeline = shop, timeline
        self.machines = [Stops() for _ in shop.names]
        self._entries = 0

    def add_downtime(self, table: Table) -> None:
        timeline, columns = self._timeline, table.columns
        until, length = columns.get("end"), columns.get("duration")
        if not (last := until or length):
            raise InputError(f"{table.grid.name}: the header has no 'end' or 'duration' column")
        starts = timeline.moments(table, columns["start"], self._checked, required=True)
        ends = timeline.moments(table, until, self._checked, role="end")
        lengths = timeline.lengths(table, length, self._checked)
        periods = table.read(columns.get("every"), lambda cell: self._period(table, cell))
        for row, machines in self._rows(table):
            start, end, lasts, period = starts[row] or 0, ends[row], lengths[row], periods[row]
            if length and lasts is not None:
                if end is not None and end != start + lasts:
                    table.refuse(row, length, "is not the time from start to end; give only one")
                end = start + lasts
            if end is not None and end < start:
                table.refuse(row, last, "is before the start")
            elif period is None:
                if end is None and folded(cell_text(last.cells[row])) != "never":
                    table.warn(row, last, "gives no end, so it is down for good; write 'never'")
                for stops in machines if end is None or end > 0 or start >= 0 else ():
                    stops.listed.append((max(start, 0), end))
            elif end is None:
                table.refuse(row, last, "gives no end, which a stop that repeats needs")
            elif end - start >= period[0]:
                table.refuse(row, columns["every"], "is no longer than the stop, which never ends")
            else:
                with located(table.place(row)):
                    rule = self._rule(start, end, *period)
                for stops in machines:
                    stops.rules.append(rule)

    def _checked(self, time: Exact) -> Exact:
        self._timeline.stored(time)
        return time

    def _period(self, table: Table, cell: Cell) -> tuple[Exact, bool]:
        """Its length, and whether it is given in days or weeks."""
        column = table.columns["every"]
        if isinstance(cell, str):
            text = folded(cell).removeprefix("every ")
            cell = _PERIODS.get(text, text)
        period = self._timeline.length(table, column, cell)
        if period is None or period <= 0:
            raise InputError("is not a period above 0 like 480, 8 h, 1 day or weekly")
        in_days = (column.unit or 0) >= DAY or not {"d", "w"}.isdisjoint(cell_text(cell))
        return self._checked(period), in_days and period * self._timeline.unit_seconds % DAY == 0

    def _rule(self, start: Exact, end: Exact, period: Exact, in_days: bool) -> Rule:
        timeline = self._timeline
        if not (in_days and timeline.clock and timeline.clock.timezone):
            return Rule(start, period, end - start)
        try:
            first, last = timeline.wall_seconds(start), timeline.wall_seconds(end)
        except OverflowError:
            raise InputError("the stop is outside the years 1 to 9999") from None
        return Rule(first, period * timeline.unit_seconds, max(last - first, 0), True)

    def add_holidays(self, table: Table) -> None:
        """Whole days, from midnight to midnight."""

        def day(cell: Cell) -> date:
            found = date_in(cell, table.date_order)
            if found is None or found.year < FIRST_YEAR:
                raise InputError("is not a date like 2027-12-24")
            if isinstance(found, datetime) and found.time() != time():
                raise InputError("has a time of day; put parts of days in the downtime table")
            return found.date() if isinstance(found, datetime) else found

        self._require_origin(table)
        firsts = table.read(table.columns["date"], day, required=True)
        lasts = table.read(table.columns.get("to"), day)
        for row, machines in self._rows(table):
            first = firsts[row] or date.min
            last = lasts[row] or first
            start = self._timeline.on_day(first)
            end = self._timeline.on_day(last, timedelta(days=1))
            if last < first:
                table.refuse(row, table.columns["to"], "is before the first day")
            for stops in machines if end > 0 else ():
                stops.listed.append((max(start, 0), end))

    def add_shifts(self, table: Table) -> None:
        """A shift belongs to the day on which it starts."""
        self._require_origin(table)
        days = table.read(table.columns["days"], weekdays, required=True)
        starts = table.read(table.columns["from"], time_of_day, required=True)
        ends = table.read(table.columns["to"], time_of_day, required=True)
        for row, machines in self._rows(table):
            start, end = (seconds_of(edge[row] or timedelta()) for edge in (starts, ends))
            if start == end:
                table.warn(row, table.columns["to"], "is also its start, so the shift is 24 hours")
            elif end < start <= DAY // 2 and 0 < end < 8 * 3_600:
                table.warn(row, table.columns["to"], "is the next morning; write 17:00 for 5 pm")
            length = (end - start) % DAY or DAY
            begins = [(day * DAY + start) % WEEK for day in days[row] or ()]
            for stops in machines:
                stops.shifts.update((begin, begin + length) for begin in begins)
        pairs = zip(self._shop.names, self.machines, strict=True)
        for name in [name for name, stops in pairs if len(table) and not stops.shifts][:3]:
            table.problems.warn(
                f"{table.grid.name}: {name!r} has no shifts, so it works day and night; "
                "confirm it with a row for Mon-Sun, 00:00 to 24:00"
            )

    def _require_origin(self, table: Table) -> None:
        if len(table) and not self._timeline.clock:
            raise InputError(f"{table.grid.name}: {table.kind.name} need a date: {ORIGIN_ADVICE}")

    def _rows(self, table: Table) -> Iterable[tuple[int, list[Stops]]]:
        """The rows without a fault, each with the machines that it is for."""
        choices = self._shop.read_choices(table, "machine")
        self._entries += sum(len(choice or self.machines) for choice in choices)
        with located(table.grid.name):
            require_at_most(self._entries, MAX_STOPS, "stops and shifts (rows x machines)")
        for row, choice in enumerate(choices):
            if row not in table.faulty:
                yield row, [self.machines[m] for m in choice] if choice else self.machines
