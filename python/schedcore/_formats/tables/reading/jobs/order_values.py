"""An order's release holds for its first step; its due date, deadline and weight for its last."""

from dataclasses import replace
from itertools import chain

import numpy as np

from ..bulk import Floats
from ..table import BLANKS, Table
from .routings import Routings

_OF_THE_ORDER = ("release", "due", "deadline", "weight")


def pass_on_from_closed(table: Table, routings: Routings, closed: set[int]) -> None:
    """What stands only on a step that is done still holds for the order."""
    for name in _OF_THE_ORDER:
        if column := table.columns.get(name):
            cells = list(column.cells)
            for rows in routings.rows.values():
                filled = [row for row in rows if cells[row] not in BLANKS]
                left = [row for row in rows if row not in closed]
                if filled and left and closed.issuperset(filled):
                    cells[left[-1]] = cells[filled[-1]]
            table.columns[name] = replace(column, cells=cells)


def settled(table: Table, routings: Routings, name: str, values: Floats) -> Floats:
    """NaN is a blank. Releases and deadlines that differ within an order are the steps' own."""
    sizes = np.array([len(rows) for rows in routings.rows.values()], np.int64)
    if not sizes.size:
        return values
    rows = np.fromiter(chain.from_iterable(routings.rows.values()), np.int64)
    firsts = np.cumsum(sizes) - sizes
    lasts, own = firsts + sizes - 1, values[rows]
    given = np.where(own == 0, np.nan, own) if name == "weight" else own
    least, most = np.fmin.reduceat(given, firsts), np.fmax.reduceat(given, firsts)
    differ = least < most
    if name in ("release", "deadline"):
        result = np.where(np.repeat(differ, sizes), own, np.nan)
        ends = firsts if name == "release" else lasts
        result[ends[~differ]] = most[~differ]
    else:
        result = np.full(len(rows), 0.0 if name == "weight" else np.nan)
        highest = np.fmax.reduceat(own, firsts)
        result[lasts] = np.where(np.isnan(given[lasts]), highest, given[lasts])
        if differ.any():
            table.problems.warn(
                f"{table.place(int(rows[lasts[differ.argmax()]]), table.columns[name])}: the steps "
                f"of this order differ in {name!r}; the last step's counts, or else the largest"
            )
    values = values.copy()
    values[rows] = result
    return values
