"""Run times from a quantity: by the piece, by the hour or by the batch."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ....._base.errors import InputError
from ....._model.numbers import Exact
from ..column import Column
from ..table import Table
from ..timeline import Timeline
from ..values import adopted_values, read_values
from .ticks import in_ticks

BY_QUANTITY = ("time per piece", "pieces per hour", "time per batch")
_COUNTING_PIECES = ("quantity done", "remaining quantity", "transfer batch")
_HOUR = 3_600


def counts_pieces(table: Table) -> bool:
    """Whether some job may get its run time from its quantity. A duration wins."""
    general = table.columns.get("duration")
    if table.per_machine or table.offered.keys().isdisjoint(BY_QUANTITY):
        return False
    return general is None or "" in general.cells


def take_batch_size_as_quantity(table: Table) -> None:
    """Where nothing else says how many there are, the batch is the whole job."""
    offers = table.offered
    if "batch size" in offers and offers.keys().isdisjoint(("quantity", "time per batch")):
        columns = offers.pop("batch size")
        offers["quantity"] = [
            replace(column, meaning=column.meaning._replace(column="quantity"))
            for column in columns
        ]


def read_quantities(table: Table, timeline: Timeline, closed: set[int]) -> Sequence[Exact | None]:
    is_needed = counts_pieces(table)
    if is_needed and table.offered.keys().isdisjoint(("quantity", "remaining quantity")):
        column = next(table.offered[name][0] for name in BY_QUANTITY if name in table.offered)
        if table.durations and column.is_empty():
            return [None] * len(table)
        raise InputError(
            f"{column.place} is a {column.meaning.column}, but there is no 'quantity' column; add "
            'one, or name it with --column "TITLE=quantity"'
        )
    if is_needed or not table.offered.keys().isdisjoint(_COUNTING_PIECES):
        return read_values(table, "quantity", timeline, skip=closed, needed=is_needed)
    return [None] * len(table)


class Pieces:
    """`left` is the number of pieces that each row still has to make."""

    def __init__(self, table: Table, timeline: Timeline, left: Sequence[Exact | None]) -> None:
        self._table, self._timeline, self._left = table, timeline, left

    def run_times(self, column: Column) -> list[Exact | None]:
        """In ticks. None where the column is blank, or the quantity is."""
        table, name = self._table, column.meaning.column
        cells = adopted_values(table, column, self._timeline, needed=not table.durations)
        if cells is None:
            return [None] * len(table)
        self._doubt_clock_form(column)
        amounts: Sequence[Exact | None] = self._left
        if name == "pieces per hour":
            cells = self._times_per_piece(column, cells)
        elif name == "time per batch":
            amounts = self._cycles("batch size", column, cells)
        else:
            amounts = self._cycles("cavities", column, cells)
            if (pieces := column.meaning.pieces) > 1:
                cells = [time and Fraction(time, pieces) for time in cells]
        return [
            None if time is None or amount is None else time * amount
            for time, amount in zip(in_ticks(cells), amounts, strict=True)
        ]

    def _times_per_piece(self, column: Column, rates: Sequence[Exact | None]) -> list[Exact | None]:
        period = self._timeline.in_units(column.unit or _HOUR)
        for row in (row for row, rate in enumerate(rates) if rate == 0):
            self._table.refuse(row, column, "makes no pieces; leave it empty where it cannot run")
        times = {rate: Fraction(period, rate) for rate in set(rates) if rate}
        return [times[rate] if rate else None for rate in rates]

    def _cycles(
        self, name: str, column: Column, times: Sequence[Exact | None]
    ) -> Sequence[Exact | None]:
        """Whole ones, each of so many pieces as the column `name` says."""
        table, is_batch = self._table, name == "batch size"
        if name not in table.offered and not is_batch:
            return self._left
        sizes = read_values(table, name, self._timeline, needed=is_batch)
        cycles: list[Exact | None] = []
        for row, (pieces, size) in enumerate(zip(self._left, sizes, strict=True)):
            if times[row] is not None and row not in table.faulty:
                if size == 0:
                    table.refuse(row, table.offered[name][0], "holds no pieces")
                elif size is None and is_batch:
                    table.refuse(row, column, "needs a 'batch size' too")
            cycles.append(-(-pieces // size) if pieces and size else pieces)
        return cycles

    def _doubt_clock_form(self, column: Column) -> None:
        is_per_piece = column.meaning.pieces and not column.meaning.has_seconds
        for cell in column.distinct if is_per_piece else ():
            if isinstance(cell, str) and re.fullmatch(r"\d+:\d\d", cell):
                text = "is read as h:mm; for minutes and seconds, add (mm:ss) to the title"
                self._table.warn(column.cells.index(cell), column, text)
                return
