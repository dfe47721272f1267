"""Durations from a quantity, a time per piece and a setup time."""

import math
import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from ....._base.errors import InputError
from ....._base.limits import MAX_DECIMALS, MAX_NUMBER
from ....._model.numbers import Exact
from ...cells.grid import Cell
from ..adoption import adopt, offered
from ..bulk import Floats
from ..column import Column
from ..table import Table
from ..timeline import Timeline

_STEPS_PER_UNIT = {"s": 1, "min": 10, "h": 100, "d": 1_000}  # for products with no exact decimal
_PIECES = re.compile(
    r" ?(?:pcs?|pieces?|parts?|units?|ea|each|stk|st|st\xfcck|x)\.?$", re.IGNORECASE
)


class Pieces:
    def __init__(self, table: Table, timeline: Timeline, column: Column) -> None:
        self._table, self._timeline, self._column = table, timeline, column
        self._quantities = self._numbers("quantity", column)
        if done := offered(table, "quantity done"):
            pairs = zip(self._quantities, self._numbers("quantity done", done), strict=True)
            self._quantities = [
                max(all_ - made, 0) if all_ and made else all_ for all_, made in pairs
            ]
        if left := offered(table, "remaining quantity"):
            pairs = zip(self._quantities, self._numbers("remaining quantity", left), strict=True)
            self._quantities = [all_ if rest is None else rest for all_, rest in pairs]
        self._setups = setup_times(table, timeline)

    def _numbers(self, name: str, column: Column) -> Sequence[Exact | None]:
        table = self._table

        def quantity(cell: Cell) -> Exact:
            number = table.number(_PIECES.sub("", cell) if isinstance(cell, str) else cell)
            if number is None or number < 0:
                raise InputError("is not a number of pieces")
            return number

        read = partial(table.read, column, quantity)
        return adopt(table, {name: column}, read, needed=name == "quantity") or [None] * len(table)

    def durations(self, column: Column, rows: Sequence[int]) -> Floats:
        """Of the `rows`. NaN where there is no time per piece."""
        table, timeline = self._table, self._timeline
        times = timeline.lengths(table, column, lambda length: length)
        self._doubt_clock_form(column)
        steps, rounded = _STEPS_PER_UNIT[timeline.unit], []
        values = np.full(len(table), math.nan)
        for row in rows:
            if (time := times[row]) is None or row in table.faulty:
                continue
            if (quantity := self._quantities[row]) is None:
                table.refuse(row, self._column, "is empty")
                continue
            top, bottom = _total(quantity, time, column.pieces, self._setups[row] or 0)
            if top > MAX_NUMBER * bottom:
                table.refuse(
                    row, column, f"times the quantity is too large; the limit is {MAX_NUMBER:,}"
                )
            elif top * 10**MAX_DECIMALS % bottom:
                values[row] = -(-top * steps // bottom) / steps
                rounded.append(row)
            else:
                values[row] = top / bottom
        if rounded:
            table.warn(
                rounded[0],
                column,
                f"times the quantity has no exact decimal; such durations are rounded up to "
                f"{1 / steps:g} {timeline.unit}, which --unit s avoids",
            )
        return values

    def _doubt_clock_form(self, column: Column) -> None:
        for cell in dict.fromkeys(column.cells):
            if isinstance(cell, str) and re.fullmatch(r"\d+:\d\d", cell):
                text = "is read as hours and minutes; write 0:01:30 for minutes and seconds"
                self._table.warn(column.cells.index(cell), column, text)
                return


def _total(quantity: Exact, time: Exact, pieces: int, setup: Exact) -> tuple[int, int]:
    """As a numerator and a denominator, which is many times quicker than with fractions."""
    (a, b), (c, d), (e, f) = (
        quantity.as_integer_ratio(),
        time.as_integer_ratio(),
        setup.as_integer_ratio(),
    )
    return a * c * f + e * b * d * pieces, b * d * pieces * f


def setup_times(table: Table, timeline: Timeline) -> Sequence[Exact | None]:
    if not (column := offered(table, "setup time")):
        return [None] * len(table)
    table.doubt_labels(column)
    read = partial(timeline.lengths, table, column, lambda length: length)
    return adopt(table, {"setup time": column}, read) or [None] * len(table)
