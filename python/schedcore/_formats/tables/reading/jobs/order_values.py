"""An order's release holds for its first step; its due date, deadline and weight for its last."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...cells.catalogue import Scope
from ..bulk import Floats
from ..column import BLANKS, Column
from ..table import Table
from .steps import Stage


def fill_in_quantities(table: Table, orders: Iterable[Sequence[int]]) -> None:
    """One that stands on some of an order's rows holds for the others."""
    columns = table.offered.get("quantity", [])
    if columns and "" in columns[0].cells:
        cells = list(columns[0].cells)
        for rows in orders:
            last = next((cells[row] for row in rows if cells[row] != ""), "")
            for row in rows:
                last = cells[row] = last if cells[row] == "" else cells[row]
        columns[0] = replace(columns[0], cells=cells)


def keep_to_first_steps(table: Table, orders: Iterable[Sequence[Stage]]) -> None:
    """For columns of the orders table such as `after`, which the join gave to every step."""
    names = [name for name in table.offered if table.kind.fields[name].scope is Scope.FIRST_STEP]
    if any(c.source is not table.source for name in names for c in table.offered[name]):
        later = {row for stages in orders for stage in stages[1:] for row in stage}
        for name in names:
            table.offered[name] = [
                column if column.source is table.source else column.overwritten(later)
                for column in table.offered[name]
            ]


def pass_on_from_gone(table: Table, orders: Collection[Sequence[int]], gone: set[int]) -> None:
    """What stands only on a step that is done still holds for the order."""
    for name, column in table.columns.items() if orders else ():
        if table.kind.fields[name].scope is Scope.ORDER and column.source is table.source:
            table.columns[name] = _passed_on(column, orders, gone)


def _passed_on(column: Column, orders: Iterable[Sequence[int]], gone: set[int]) -> Column:
    cells, origins = list(column.cells), list(column.rows)
    for rows in orders:
        filled = [row for row in rows if cells[row] not in BLANKS]
        left = [row for row in rows if row not in gone]
        if filled and left and gone.issuperset(filled):
            cells[left[-1]], origins[left[-1]] = cells[filled[-1]], origins[filled[-1]]
    return replace(column, cells=cells, rows=origins)


class OrderValues:
    def __init__(self, table: Table, orders: Collection[Sequence[Stage]]) -> None:
        self._table = table
        self._sizes = np.array([sum(map(len, stages)) for stages in orders], np.int64)
        self._rows = np.array([r for stages in orders for stage in stages for r in stage], np.int64)
        self._firsts = np.cumsum(self._sizes) - self._sizes
        self._lasts = self._firsts + self._sizes - 1
        places = np.arange(len(self._rows))
        widths = np.array([(len(own[0]), len(own[-1])) for own in orders], np.int64).reshape(-1, 2)
        self._is_first = places < self._each(self._firsts + widths[:, 0])
        self._is_last = places > self._each(self._lasts - widths[:, 1])
        for row in self._rows[self._lasts[widths[:, 1] > 1]][:1].tolist():
            text = "ends its order beside other steps, and each has the order's due date and weight"
            table.warn(row, table.columns["job"], text + "; a step after them would count it once")

    def _each(self, by_order: NDArray[Any]) -> NDArray[Any]:
        return np.repeat(by_order, self._sizes)

    def settled(self, name: str, values: Floats) -> Floats:
        """NaN is a blank. Releases and deadlines that differ within an order are the steps' own."""
        if not self._sizes.size:
            return values
        table, firsts, lasts, own = self._table, self._firsts, self._lasts, values[self._rows]
        given = np.where(own == 0, np.nan, own) if name == "weight" else own
        least, most = np.fmin.reduceat(given, firsts), np.fmax.reduceat(given, firsts)
        differ = least < most
        if name in ("release", "deadline"):
            at_its_end = self._is_first if name == "release" else self._is_last
            result = np.where(
                self._each(differ), own, np.where(at_its_end, self._each(most), np.nan)
            )
        else:
            whole = np.where(np.isnan(given[lasts]), np.fmax.reduceat(own, firsts), given[lasts])
            result = np.where(self._is_last, self._each(whole), 0.0 if name == "weight" else np.nan)
            if differ.any():
                row = int(self._rows[lasts[differ.argmax()]])
                table.problems.warn(
                    f"{table.place(row, table.columns[name])}: the steps of this order differ in "
                    f"{name!r}; the last step's counts, or else the largest"
                )
        values = values.copy()
        values[self._rows] = result
        return values
