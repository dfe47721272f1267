"""What the jobs are called, and rows that are no jobs."""

import re
from contextlib import suppress

from ....._base.errors import InputError
from ...cells.grid import cell_text, cell_texts
from ..column import Column
from ..table import BROKEN, Table
from ..timeline import Timeline

TOTAL = re.compile(r"(?:grand |sub-?)?(?:totals?|sum|summe|gesamt)(?: result)?:?", re.IGNORECASE)


def drop_total(table: Table, timeline: Timeline) -> None:
    def ends_in_sum(column: Column) -> bool:
        lengths = {cell: timeline.length(table, column, cell) for cell in set(column.cells)}
        *parts, last = map(lengths.__getitem__, column.cells)
        return last is None or last == sum(filter(None, parts))

    names = table.columns["job"]
    if len(table) > 1 and TOTAL.fullmatch(cell_text(names.cells[-1])):
        with suppress(InputError):  # a faulty cell is reported when its column is read
            if all(map(ends_in_sum, table.durations)):
                table.warn(len(table) - 1, names, "is a total, and is not read as a job")
                table.keep_rows(range(len(table) - 1))


def read_names(table: Table, *, has_steps: bool) -> tuple[str, ...]:
    column = table.columns["job"]
    names = cell_texts(column.cells)
    if "" in names or not BROKEN.keys().isdisjoint(names):
        table.read(column, cell_text, required=True)
    if len(set(names)) < len(names):
        first: dict[str, int] = {}
        for row, name in enumerate(names):
            if name and first.setdefault(name, row) != row:
                table.refuse(row, column, f"is already the job in {table.row_name(first[name])}")
        if not has_steps and len(first) <= len(names) // 2 and not table.problems.hint:
            table.problems.hint = (
                "If these rows are the steps of one order, add a 'step' column, or name it with "
                '--column "TITLE=step"'
            )
    joined = "".join(names).lower()
    for row, name in enumerate(names if "total" in joined or "sum" in joined else ()):
        if name.endswith(" Total") or TOTAL.fullmatch(name):
            table.warn(row, column, "is read as a job; delete the row if it is a total")
    return names
