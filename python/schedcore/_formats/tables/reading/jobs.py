"""The jobs table."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from ...._base.errors import InputError, located
from ...._base.limits import MAX_CELLS, MAX_EXTRA_COLUMNS, MAX_JOBS, require_at_most
from ...._model.columns import NOT_PINNED
from ...._model.numbers import Flags, Ints, NumberColumn, Place
from ..cells.durations import DAY
from ..cells.grid import Cell, cell_text, cell_texts, column_letters, folded
from ..cells.numerals import storable
from .bulk import Floats, plain_moments, plain_numbers
from .layout import Column
from .shop import Shop
from .table import BROKEN, Table
from .timeline import Timeline

_YES = "yes y true t 1 1.0 x \u2713 \u2714 ja j wahr oui vrai si s\xed"
_NO = "no n false f 0 0.0 nein falsch non faux"
_FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_TOTAL = re.compile(r"(?:grand |sub-?)?(?:totals?|sum|summe|gesamt)(?: result)?:?", re.IGNORECASE)
_IN_DAYS = re.compile(r"\d ?(?:d|days?|w|weeks?)$", re.IGNORECASE)


class Jobs:
    """Reads every column and notes every fault. The values hold only if there is none."""

    def __init__(self, table: Table, shop: Shop, timeline: Timeline) -> None:
        self._table, self._shop, self._timeline = table, shop, timeline
        with located(table.grid.name):
            require_at_most(len(table), MAX_JOBS, "jobs")
            require_at_most(len(table.extra), MAX_EXTRA_COLUMNS, "extra columns")
        self._drop_total()
        self.names = self._names()
        self.durations = self._durations()
        self.weights = self._weights()
        self.releases = self._moments("release", "start")
        self.dues = self._moments("due", "due")
        self.deadlines = self._moments("deadline", "due")
        self.resumable = np.array(table.read(self._column("resumable"), _flag), np.bool_)
        self.families = self._families()
        self.pinned_machines, self.pinned_starts = self._pins()
        self.extra = _extra(table.extra)

    def doubt_days(self) -> None:
        """Beside shifts, a day of work is seldom meant to be 24 hours."""
        table = self._table
        for column in table.per_machine or [table.columns["duration"]]:
            for cell in dict.fromkeys(column.cells):
                if cell and ((column.unit or 0) >= DAY or _IN_DAYS.search(str(cell))):
                    text = "counts a day as 24 hours of work; write hours if working days are meant"
                    table.warn(column.cells.index(cell), column, text)
                    return

    def _column(self, name: str) -> Column | None:
        return self._table.columns.get(name)

    def _numbers(self, column: Column, values: Floats) -> NumberColumn:
        table = self._table  # not `self`: a cycle would keep every row alive
        return _number_column(values, lambda row: f"{table.place(row, column)}:")

    def _drop_total(self) -> None:
        table, names = self._table, self._table.columns["job"]
        if len(table) > 1 and _TOTAL.fullmatch(cell_text(names.cells[-1])):
            with suppress(InputError):  # a faulty cell is reported when its column is read
                if all(map(self._ends_in_sum, table.per_machine or [table.columns["duration"]])):
                    table.warn(len(table) - 1, names, "is a total, and is not read as a job")
                    table.drop_last_row()

    def _ends_in_sum(self, column: Column) -> bool:
        lengths = {c: self._timeline.length(self._table, column, c) for c in set(column.cells)}
        *parts, last = map(lengths.__getitem__, column.cells)
        return last is None or last == sum(filter(None, parts))

    def _names(self) -> tuple[str, ...]:
        table, column = self._table, self._table.columns["job"]
        names = cell_texts(column.cells)
        if "" in names or not BROKEN.keys().isdisjoint(names):
            table.read(column, cell_text, required=True)
        if len(set(names)) < len(names):
            first: dict[str, int] = {}
            for row, name in enumerate(names):
                if name and first.setdefault(name, row) != row:
                    table.refuse(
                        row, column, f"is already the job in {table.row_name(first[name])}"
                    )
        joined = "".join(names).lower()
        for row, name in enumerate(names if "total" in joined or "sum" in joined else ()):
            if name.endswith(" Total") or _TOTAL.fullmatch(name):
                table.warn(row, column, "is read as a job; delete the row if it is a total")
        return names

    def _durations(self) -> NumberColumn:
        table, width = self._table, len(self._shop.names)
        columns = self._duration_columns()
        values = np.column_stack(list(map(self._lengths, columns)))
        if (allowed := self._allowed()) is not None:
            values = np.where(allowed, values, math.nan)
        if table.per_machine:
            self._doubt_rows(np.isnan(values).all(axis=1), "has no machine that it can run on")
            self._doubt_rows(
                (values == 0).any(axis=1) & (values > 0).any(axis=1),
                "takes no time on one machine; leave that cell empty if it cannot run there",
            )

        def place(cell: int) -> str:
            row, machine = divmod(cell, values.shape[1])
            return f"{table.place(row, columns[machine if len(columns) == width else 0])}:"

        return _number_column(values.ravel(), place)

    def _duration_columns(self) -> list[Column]:
        """One for all machines, or one for each in their order."""
        table, by_machine = self._table, dict[int, Column]()
        if not table.per_machine:
            return [table.columns["duration"]]
        for column in table.per_machine:
            with located(f"{table.grid.name}: {column.name(table.grid)}"):
                if (
                    by_machine.setdefault(self._shop.one(column.machine or ""), column)
                    is not column
                ):
                    raise InputError("another column has the durations on that machine")
        for machine, name in enumerate(self._shop.names):
            if machine not in by_machine:
                raise InputError(f"{table.grid.name}: there is no column {f'duration {name}'!r}")
        return [column for _, column in sorted(by_machine.items())]

    def _allowed(self) -> Flags | None:
        table, width = self._table, len(self._shop.names)
        choices = self._shop.read_choices(table, "machines")
        if not any(choices):
            return None
        with located(table.grid.name):
            require_at_most(len(table) * width, MAX_CELLS, "durations (jobs x machines)")
        numbers = {choice: number for number, choice in enumerate(dict.fromkeys(choices))}
        patterns = np.zeros((len(numbers), width), np.bool_)
        for choice, number in numbers.items():
            patterns[number, slice(None) if choice is None else list(choice)] = True
        return patterns[list(map(numbers.__getitem__, choices))]

    def _doubt_rows(self, doubtful: Flags | np.bool_, text: str) -> None:
        if rows := np.flatnonzero(doubtful).tolist():
            others = f" (so do {len(rows) - 1:,} more)" if rows[1:] else ""
            self._table.warn(rows[0], self._table.columns["job"], text + others)

    def _weight(self, cell: Cell) -> float:
        weight = self._table.number(cell)
        if weight is None:
            raise InputError("is not a number")
        if weight < 0:
            raise InputError("is negative")
        return storable(weight)

    def _weights(self) -> NumberColumn | None:
        if not (column := self._column("weight")):
            return None
        if (weights := plain_numbers(self._table, column)) is not None:
            return self._numbers(column, weights)
        return self._numbers(column, _floats(self._table.read(column, self._weight)))

    def _lengths(self, column: Column) -> Floats:
        table, timeline, required = self._table, self._timeline, not self._table.per_machine
        lengths = plain_numbers(table, column)
        if lengths is None or (required and np.isnan(lengths).any()):
            return _floats(timeline.lengths(table, column, timeline.stored, required=required))
        return lengths

    def _moments(self, name: str, role: str) -> NumberColumn | None:
        table, timeline, column = self._table, self._timeline, self._column(name)
        if column is None:
            return None
        if (times := plain_moments(table, column, timeline)) is None:
            times = _floats(timeline.moments(table, column, timeline.stored, role=role))
        if name == "release":  # what was released before the plan begins is simply ready
            times = np.maximum(times, 0)
        for row in np.flatnonzero(times < 0).tolist() if name == "pinned start" else ():
            table.refuse(row, column, "is before the origin")
        return self._numbers(column, times)

    def _families(self) -> list[str | None]:
        first: dict[str, str] = {}
        return self._table.read(
            self._column("family"),
            lambda cell: first.setdefault(folded(cell_text(cell)), cell_text(cell)),
        )

    def _pins(self) -> tuple[Ints | None, NumberColumn | None]:
        table, on, at = self._table, self._column("pinned machine"), self._column("pinned start")
        if not (on or at):
            return None, None
        pins = table.read(on, self._shop.one)
        machines = np.array([NOT_PINNED if pin is None else pin for pin in pins], np.int64)
        starts = self._moments("pinned start", "start")
        timed = np.full(len(table), starts is not None)
        if starts and starts.missing is not None:
            timed = ~starts.missing
        for row in np.flatnonzero(timed != (machines != NOT_PINNED)).tolist():
            if row in table.faulty:
                continue
            if at and timed[row]:
                table.refuse(row, at, "needs a 'pinned machine' too")
            elif on:
                table.refuse(row, on, "needs a 'pinned start' too; or put it under 'machines'")
        return machines, starts


def _floats(values: Sequence[float | None]) -> Floats:
    return np.array(values, np.float64)  # None becomes NaN


def _number_column(values: Floats, place: Place) -> NumberColumn:
    missing = np.isnan(values)
    return NumberColumn(np.where(missing, 0, values), missing, place)


def _flag(cell: Cell) -> bool:
    flag = _FLAGS.get(folded(cell_text(cell)).rstrip("."))
    if flag is None:
        raise InputError("is not yes or no")
    return flag


def _extra(columns: Iterable[Column]) -> dict[str, tuple[str, ...]]:
    extra: dict[str, tuple[str, ...]] = {}
    for column in columns:
        title, letters = column.title, column_letters(column.index)
        while not title or title in extra:
            title = f"{title} ({letters})" if title else f"column {letters}"
        if column.cells:
            extra[title] = cell_texts(column.cells)
    return extra
