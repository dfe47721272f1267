"""How long each job takes on each machine."""

import math
import re
from collections.abc import Sequence

import numpy as np

from ....._base.errors import InputError, located
from ....._base.limits import MAX_CELLS, require_at_most
from ....._model.numbers import Flags, NumberColumn, exact
from ...cells.durations import DAY
from ..adoption import adopt, offered, set_aside
from ..bulk import Floats, as_floats, number_column, plain_numbers
from ..column import Column
from ..shop import Shop
from ..table import Table
from ..timeline import Timeline
from .pieces import Pieces, setup_times

_IN_DAYS = re.compile(r"\d ?(?:d|days?|w|weeks?)$", re.IGNORECASE)


class Work:
    def __init__(self, table: Table, shop: Shop, timeline: Timeline) -> None:
        self._table, self._shop, self._timeline = table, shop, timeline

    def durations(self) -> NumberColumn:
        """By job: one cell, or one for each machine."""
        table, width = self._table, len(self._shop.names)
        columns = self._columns()
        remaining = self._remaining()
        read = self._whole_jobs(remaining)
        values = np.column_stack([read[column.index] for column in columns])
        if remaining is not None:
            applies = ~np.isnan(remaining)[:, None] & (~np.isnan(values) | (not table.per_machine))
            self._doubt_rows(
                remaining > np.fmax.reduce(values, axis=1), "has more work remaining than in all"
            )
            values = np.where(applies, remaining[:, None], values)
        if not table.per_machine:
            for row in sorted(set(np.flatnonzero(np.isnan(values)).tolist()) - table.faulty):
                table.refuse(row, columns[0], "is empty")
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

        return number_column(values.ravel(), place)

    def _columns(self) -> list[Column]:
        """One for all machines, or one for each in their order. Its own wins over its group's."""
        table, shop = self._table, self._shop
        if not table.per_machine:
            return table.durations
        own: dict[int, Column] = {}
        of_group: dict[int, Column] = {}
        for column in table.per_machine:
            with located(f"{table.grid.name}: {column.name(table.grid)}"):
                taken = of_group if shop.find(column.machine or "") is None else own
                for machine in shop.members(column.machine or ""):
                    if taken.setdefault(machine, column) is not column:
                        raise InputError("another column has the durations on that machine")
        with located(table.grid.name):
            require_at_most(len(table) * len(shop.names), MAX_CELLS, "durations (jobs x machines)")
        by_machine = of_group | own
        for machine, name in enumerate(shop.names):
            if machine not in by_machine:
                raise InputError(f"{table.grid.name}: there is no column {f'duration {name}'!r}")
        return [column for _, column in sorted(by_machine.items())]

    def _whole_jobs(self, remaining: Floats | None) -> dict[int, Floats]:
        """By the index of each column of durations or of times per piece."""
        table, first = self._table, self._table.durations[0]
        rows: Sequence[int] = range(len(table))
        if first.pieces:
            pieces = self._pieces(first)
            if remaining is not None and not table.per_machine:
                rows = np.flatnonzero(np.isnan(remaining)).tolist()
            return {column.index: pieces.durations(column, rows) for column in table.durations}
        per_piece = offered(table, "time per piece")
        fills_in = per_piece and not (table.per_machine or per_piece.machine) and "" in first.cells
        required = not (table.per_machine or fills_in) and remaining is None
        read = {column.index: self._lengths(column, required) for column in table.durations}
        if per_piece and fills_in:
            blank = np.isnan(read[first.index])
            pieces = self._pieces(per_piece)
            table.set_adopted(table.adopted | {per_piece.index: "time per piece"})
            products = pieces.durations(per_piece, np.flatnonzero(blank).tolist())
            return {first.index: np.where(blank, products, read[first.index])}
        for name in ("time per piece", "remaining quantity", "quantity done"):
            if column := offered(table, name):
                set_aside(table, column, f"{first.title!r} gives the duration")
        return self._with_setup_times(read)

    def _pieces(self, per_piece: Column) -> Pieces:
        table = self._table
        if not (quantity := offered(table, "quantity")):
            raise InputError(
                f"{table.grid.name}: {per_piece.name(table.grid)} is a time per piece, but there "
                "is no 'quantity' column; add one, or name it with --column \"TITLE=quantity\""
            )
        return Pieces(table, self._timeline, quantity)

    def _with_setup_times(self, read: dict[int, Floats]) -> dict[int, Floats]:
        """A duration may already hold its setup time, so that is added only on request."""
        table, timeline = self._table, self._timeline
        if not (column := offered(table, "setup time")):
            return read
        if not column.told:
            cause = f"the duration may include it ({column.option('setup time')} adds it)"
            set_aside(table, column, cause)
            return read
        for row, setup in enumerate(setup_times(table, timeline)):
            for values in read.values() if setup else ():
                if not math.isnan(values[row]):
                    with located(f"{table.place(row, column)}: its sum with the duration"):
                        values[row] = timeline.stored(exact(values[row], "it") + (setup or 0))
        return read

    def _lengths(self, column: Column, required: bool) -> Floats:
        table, timeline = self._table, self._timeline
        lengths = plain_numbers(table, column)
        if lengths is None or (required and np.isnan(lengths).any()):
            return as_floats(timeline.lengths(table, column, timeline.stored, required=required))
        return lengths

    def _remaining(self) -> Floats | None:
        table, first = self._table, self._table.durations[0]
        if not (column := offered(table, "remaining")):
            return None
        if table.grid.labels.get(column.index) == "%":
            set_aside(table, column, "it holds shares and not times")
            return None
        values = adopt(table, {"remaining": column}, lambda: self._lengths(column, False))
        if values is None:
            return None
        table.doubt_labels(column)
        is_bare = not column.unit and any(
            re.fullmatch(r"[\d.,]+", str(c)) for c in set(column.cells)
        )
        if is_bare and not column.told:
            unit = self._timeline.unit
            place = f"{table.grid.name}: {column.name(table.grid)} is read as time in {unit}"
            if first.pieces and len(column.title.split()) == 1:
                table.problems.warn(
                    f"{place}; for pieces, give {column.option('remaining quantity')}"
                )
            elif first.unit not in (None, self._timeline.unit_seconds) and not first.pieces:
                table.problems.warn(f"{place}, unlike {first.title!r}; add a unit to its title")
        return values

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


def doubt_days(table: Table) -> None:
    """Beside shifts, a day of work is seldom meant to be 24 hours."""
    for column in table.durations:
        for cell in dict.fromkeys(column.cells):
            if cell and ((column.unit or 0) >= DAY or _IN_DAYS.search(str(cell))):
                text = "counts a day as 24 hours of work; write hours if working days are meant"
                table.warn(column.cells.index(cell), column, text)
                return
