"""Columns that an earlier release only carried along, which older files may use for other things.

Such a column is offered by its title. It counts if most of its cells can be read, and one that
cannot is then an error. There is no trial where `--column` or a workbook's format vouches for it.
"""

from collections.abc import Callable, Collection, Mapping
from typing import TypeVar

from ...._base.errors import listed
from ..cells.headers import EXTRA
from .column import BLANKS, Column
from .table import Table

Value = TypeVar("Value")


def offered(table: Table, name: str) -> Column | None:
    """The column with the best title for it."""
    columns = table.offered.get(name, [])
    for other in () if any(column.told for column in columns) else columns[1:]:
        set_aside(other, f"another column gives the {name}")
    return columns[0] if columns else None


def adopt(
    table: Table, columns: Mapping[str, Column], read: Callable[[], Value], *, needed: bool = False
) -> Value | None:
    """What `read` gives for the `columns`, by meaning, or None if they are only carried along.

    Faults are errors in columns that are `needed`, since the table was never valid without them.
    """
    if any(column.index in column.source.carried for column in columns.values()):
        return None
    for name, column in columns.items():
        column.use(name)
    if needed or all(column.is_meant for column in columns.values()):
        return read()
    faulty, table.refused, value = set(table.faulty), set(), None
    with table.problems.on_trial() as trial:
        value = read()
    if not trial.faults:
        return value
    seen = max(table.refused) + 1 if trial.is_cut_short and table.refused else len(table)
    if not trial.is_broken and _is_mostly_read(columns.values(), table.refused, seen):
        table.problems.uphold(trial)
        return value
    table.problems.forgive(trial)
    table.faulty = faulty
    for column in columns.values():
        column.disuse()
        column.source.carried.add(column.index)
        column.source.refused -= {(row, column.index) for row in column.rows}
    first, *others = columns.values()
    table.problems.warn(
        f"{next(iter(trial.faults))}; so {listed([column.title for column in (first, *others)])} "
        f"{'have' if others else 'has'} no effect on the plan. If that is meant, "
        f"give {first.option(EXTRA)}"
    )
    return None


def _is_mostly_read(columns: Collection[Column], refused: set[int], rows: int) -> bool:
    """An empty cell can be read, but empty cells alone say nothing."""
    return 2 * len(refused) < rows and any(
        column.cells[row] not in BLANKS
        for column in columns
        for row in range(rows)
        if row not in refused
    )


def set_aside(column: Column, cause: str) -> None:
    column.disuse()
    if not column.is_empty():
        column.warn(
            f"has no effect on the plan, as {cause}; {column.option(EXTRA)} says that this is meant"
        )
