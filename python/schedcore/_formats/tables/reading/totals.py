"""A last row that only sums the others."""

import re
from contextlib import suppress

from ...._base.errors import InputError
from ..cells.grid import cell_text
from .column import Column
from .table import Table
from .timeline import Timeline

TOTAL = re.compile(r"(?:grand |sub-?)?(?:totals?|sum|summe|gesamt)(?: result)?:?", re.IGNORECASE)


def without_total(table: Table, timeline: Timeline) -> Table:
    def ends_in_sum(column: Column) -> bool:
        lengths = {cell: timeline.length(column, cell) for cell in column.distinct}
        *parts, last = map(lengths.__getitem__, column.cells)
        return last is None or last == sum(filter(None, parts))

    names = next(table.columns[name] for name in ("job", "order", "part") if name in table.columns)
    if len(table) > 1 and TOTAL.fullmatch(cell_text(names.cells[-1])):
        with suppress(InputError):  # a faulty cell is reported when its column is read
            if all(map(ends_in_sum, table.durations)):
                table.warn(len(table) - 1, names, "is a total, and is not read as a job")
                return table.select(range(len(table) - 1))
    return table
