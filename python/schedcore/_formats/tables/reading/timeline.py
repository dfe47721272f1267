"""Reads lengths of time and moments into exact numbers of the instance's unit."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import partial
from typing import TypeVar

from ...._base.errors import InputError
from ...._base.limits import MAX_DECIMALS
from ...._model.clock import UNIT_SECONDS, Clock
from ...._model.numbers import Exact
from ..cells.dates import date_in, time_of_day
from ..cells.durations import DAY, seconds_in, seconds_of
from ..cells.grid import Cell, cell_text
from ..cells.numerals import storable
from .column import Column
from .problems import AmbiguousError
from .table import Table

Value = TypeVar("Value")
ORIGIN_ADVICE = "say when the plan begins, as in --origin 2027-01-08T08:00"
FIRST_YEAR = 1905  # a spreadsheet shows small numbers as dates before it
_NOT_APPLICABLE = ("n/a", "N/A", "NA", "n.a.", "none", "None", "never", "Never")
_STEPS_PER_UNIT = {"s": 1, "min": 10, "h": 100, "d": 1_000}
_SERIAL_ZERO = date(1899, 12, 30)
_SERIALS = range(43_831, 54_789)  # the years 2020 to 2049
_CLOCK_TEXT = re.compile(r"\d+:\d\d")
_MINUTES_AND_SECONDS = re.compile(r"(\d{1,9}):([0-5]\d(?:[.,]\d+)?)", re.ASCII)
_SLASHED = re.compile(r"\d\d?/\d\d?/\d\d")


class Timeline:
    def __init__(self, clock: Clock | None, unit: str | None, due_time: timedelta | None) -> None:
        self.clock, self.unit = clock, unit or "min"
        self.unit_seconds = UNIT_SECONDS[self.unit]
        self.step = Fraction(1, _STEPS_PER_UNIT[self.unit])
        self._unit_is_given, self._due_time = unit is not None, due_time
        self._zone = clock.origin.tzinfo if clock else None
        self._wall = clock.origin.replace(tzinfo=None) if clock else datetime.min
        self._offset = (clock and clock.origin.utcoffset()) or timedelta()
        smaller = "s" if self.unit == "min" else "min"
        self._advice = "round it"
        if self.unit != "s":
            self._advice = (
                f"round it, or give --unit {smaller} and add ({self.unit}) to the titles of "
                "columns with bare numbers"
            )

    def in_units(self, seconds: Exact) -> Exact:
        whole, rest = divmod(seconds, self.unit_seconds)
        return Fraction(seconds, self.unit_seconds) if rest else whole

    def stored(self, time: Exact) -> float:
        return storable(time, self._advice)

    def checked(self, time: Exact) -> Exact:
        self.stored(time)
        return time

    def rounded_up(self, time: Exact) -> Exact:
        """To the next `step`, unless it has an exact decimal."""
        if 10**MAX_DECIMALS % time.denominator == 0:
            return time
        return -(-time // self.step) * self.step

    def since_origin(self, moment: datetime, *, strict: bool = True) -> Exact:
        """Unless `strict`, a time that a clock change skips or repeats has the earlier offset."""
        if self.clock is None:
            raise AmbiguousError(f"is a date, so {ORIGIN_ADVICE}")
        if moment.tzinfo is not None:
            if self._zone is None:
                raise AmbiguousError("has a UTC offset, so name the plant's zone with --timezone")
            offset, moment = moment.utcoffset(), moment.replace(tzinfo=None)
        elif self._zone is None:
            return self.in_units(seconds_of(moment - self._wall))
        else:
            offset = self._zone.utcoffset(moment)
            if strict and offset != self._zone.utcoffset(moment.replace(fold=1)):
                try:
                    self.clock.to_time(moment)
                except InputError as error:
                    raise InputError(f"is not one moment: {error}") from None
        passed = moment - self._wall - (offset or timedelta()) + self._offset
        return self.in_units(seconds_of(passed))

    def on_day(self, day: date, since_midnight: timedelta = timedelta()) -> Exact:
        moment = datetime.combine(min(day, date(9999, 12, 30)), time()) + since_midnight
        return self.since_origin(moment, strict=False)

    def length(self, column: Column, cell: Cell) -> Exact | None:
        """None if the cell holds none."""
        number = column.source.number(cell)
        if number is not None:
            return self.in_units(number * column.unit) if column.unit else number
        if column.meaning.has_seconds:
            cell = _with_hours(cell)
        elif column.unit and column.unit <= 60 and _CLOCK_TEXT.fullmatch(cell_text(cell)):
            raise AmbiguousError(
                "may be h:mm or m:ss under this title; write h:mm:ss, or take the unit out of it"
            )
        seconds = seconds_in(cell, column.source.decimal_mark)
        return None if seconds is None else self.in_units(seconds)

    def lengths(
        self,
        table: Table,
        column: Column | None,
        finish: Callable[[Exact], Value],
        *,
        required: bool = False,
    ) -> list[Value | None]:
        if column is None:
            return [None] * len(table)

        def parse(cell: Cell) -> Value | None:
            if not required and cell in _NOT_APPLICABLE:
                return None
            length = self.length(column, cell)
            if length is None:
                raise InputError("is not a length of time like 90, 1.5, 1:30 or 90 min")
            if length < 0:
                raise InputError("is negative")
            return finish(length)

        lengths = table.read(column, parse, required=required)
        if not (self._unit_is_given or column.unit):
            self._doubt_bare_numbers(table, column)
        return lengths

    def moments(
        self,
        table: Table,
        column: Column | None,
        finish: Callable[[Exact], Value],
        *,
        role: str = "start",
        required: bool = False,
        may_be_past: bool = False,
    ) -> list[Value | None]:
        """The `role` is "start", "end", "due" or "plan". It places a date that has no time."""
        if column is None:
            return [None] * len(table)
        whole_days: list[Cell] = []
        last_minutes: list[Cell] = []
        dates: dict[Cell, date] = {}
        numbers: dict[Cell, Exact] = {}
        is_due = role == "due"
        coded = (
            f"looks like a date stored as a number; write it as a date, or add ({self.unit}) to "
            "the title if it counts from time 0"
        )
        day_ends = self._due_time if is_due and self._due_time is not None else timedelta(days=1)

        def parse(cell: Cell) -> Value | None:
            if not required and cell in _NOT_APPLICABLE:
                return None
            if (
                isinstance(cell, date)
                and cell.year < FIRST_YEAR + column.source.grid.days_behind // 365
            ):
                raise InputError("is a number or a length of time formatted as a date")
            if (moment := date_in(cell, column.source.date_order)) is None:
                numbers[cell] = number = self._bare_moment(table, column, cell)
                if number < 0 and role in ("start", "end") and not may_be_past:
                    raise InputError("is negative")
                is_serial = number * 1000 % 1 and self.may_be_coded_dates(column, [number])
                if self.clock and is_serial and not column.unit:
                    raise AmbiguousError(coded)
                return finish(numbers[cell])
            dates[cell] = moment
            if isinstance(moment, datetime):
                at = self.since_origin(moment)
                if role in ("end", "due") and self.ends_the_day(table, moment.time(), role):
                    last_minutes.append(cell)
                    at += self.in_units(DAY - seconds_of(time_of_day(moment.time())))
                return finish(at)
            whole_days.append(cell)
            return finish(self.on_day(moment, day_ends if role in ("end", "due") else timedelta()))

        moments = table.read(column, parse, required=required)
        # Exports and data frames give every date the time 00:00.
        all_midnight = is_due and bool(dates) and all(map(_is_midnight, dates.values()))
        if all_midnight and self._due_time is not None:
            days = {cell: date.fromordinal(moment.toordinal()) for cell, moment in dates.items()}
            dated = replace(column, cells=[days.get(cell, cell) for cell in column.cells])
            return self.moments(table, dated, finish, role=role, required=required)
        warn = partial(_warn_about, table, column)
        if self.clock and whole_days and role == "end":
            warn(whole_days[0], "has no time, so all of that day is included; add a time if not")
        elif self.clock and whole_days and is_due and self._due_time is None:
            warn(whole_days[0], "has no time, so it is due by 24:00; settle it with --due-time")
        elif all_midnight:
            warn(next(iter(dates)), "is the start of that day; --due-time 24:00 makes it the end")
        if last_minutes:
            table.note(
                column.cells.index(last_minutes[0]), column, "is read as the end of that day"
            )
        slashed = [cell for cell in dates if isinstance(cell, str) and _SLASHED.match(cell)]
        if slashed and not all(isinstance(cell, str) for cell in dates):
            warn(slashed[0], "is text among date cells, whose days and months may be swapped")
        expects_dates = not column.unit and (self.clock or "date" in column.title.lower())
        if expects_dates and self.may_be_coded_dates(column, list(numbers.values())):
            row = column.cells.index(next(iter(numbers)))
            (table.refuse if self.clock else table.warn)(row, column, coded)
        return moments

    def ends_the_day(self, table: Table, at: time, role: str) -> bool:
        """A stop until 23:59 leaves no minute of uptime, and 23:59:59 is no whole minute."""
        if at >= time(23, 59, 59) and self.unit != "s":
            return True
        return role == "end" and at >= time(23, 59) and table.knows(2)

    def _bare_moment(self, table: Table, column: Column, cell: Cell) -> Exact:
        length = self.length(column, cell)
        if length is None:
            raise InputError("is not a number, or a date and time like 2027-01-08 14:00")
        if self.clock and (not isinstance(cell, str | int | float) or ":" in str(cell)):
            daily = ", or add a column 'every' with 'daily'" * ("days" in table.kind.fields)
            raise AmbiguousError(f"is a time with no date; write it like 2027-01-08 14:00{daily}")
        return length

    def may_be_coded_dates(self, column: Column, numbers: Sequence[float | Exact]) -> bool:
        """Whether most of them are like 46395 or 20270108: dates that have lost their format."""
        if not numbers:
            return False
        middle = sorted(numbers)[len(numbers) // 4 : len(numbers) - len(numbers) // 4]
        low, high, serials = middle[0], middle[-1], _SERIALS
        if self.clock:
            today = (self._wall.date() - _SERIAL_ZERO).days
            serials = range(today - 366, today + 2 * 366)
        behind = column.source.grid.days_behind
        first, last = serials.start - behind, serials.stop - behind
        return first <= low <= high < last or 2000_01_01 <= low <= high < 2100_00_00

    def _doubt_bare_numbers(self, table: Table, column: Column) -> None:
        """Beside 1:30, a planner's 1.5 is hours more often than minutes."""
        texts = {cell_text(cell): cell for cell in column.distinct}
        if any(":" in text or text.endswith("h") for text in texts):
            for text, cell in texts.items():
                if re.fullmatch(r"\d+[.,]\d\d?|\d", text) and text != "0":
                    _warn_about(table, column, cell, "is read as minutes; settle it with --unit")
                    return

    def wall_seconds(self, time: Exact) -> Exact:
        """How far the clock on the wall has moved on from the origin by `time`."""
        if self.clock is None or self._zone is None:
            return time * self.unit_seconds
        return seconds_of(self.clock.to_datetime(time).replace(tzinfo=None) - self._wall)

    def at_wall_seconds(self, seconds: Exact) -> Exact:
        moment = self._wall + timedelta(microseconds=int(seconds * 10**6))
        return self.since_origin(moment, strict=False)

    def seconds_into_week(self) -> Exact:
        """From Monday 00:00 to the origin."""
        return seconds_of(self._wall - datetime.min) % (7 * DAY)


def _with_hours(cell: Cell) -> Cell:
    """Under a title that says m:ss."""
    if isinstance(cell, str):
        found = _MINUTES_AND_SECONDS.fullmatch(cell)
        if not found:
            return cell
        hours, minutes = divmod(int(found[1]), 60)
        return f"{hours}:{minutes:02}:{found[2].replace(',', '.')}"
    seconds = seconds_in(cell, str)
    if seconds and seconds >= 3_600 and not seconds % 60:
        raise AmbiguousError(
            "is stored as hours and minutes, as a spreadsheet takes 45:00; write 0:45:00, and take "
            "mm:ss out of the title"
        )
    return cell


def _is_midnight(moment: date) -> bool:
    return isinstance(moment, datetime) and moment.time() == time()


def _warn_about(table: Table, column: Column, cell: Cell, text: str) -> None:
    table.warn(column.cells.index(cell), column, text)
