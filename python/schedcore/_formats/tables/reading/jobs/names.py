"""What the jobs are called."""

from ...cells.grid import cell_text, cell_texts
from ..table import BROKEN, Table
from ..totals import TOTAL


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
