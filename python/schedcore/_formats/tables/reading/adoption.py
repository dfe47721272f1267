"""Columns that the first release only carried along, which older files may use for other things.

Such a column is offered by its title, and adopted only if all its cells can be read. There is no
such caution where `--column` or the workbook's format says that the meaning is meant.
"""

from collections.abc import Callable, Mapping
from typing import TypeVar

from ...._base.errors import InputError, listed
from ..cells.headers import EXTRA
from .column import Column
from .context import FORMAT
from .table import Table

Value = TypeVar("Value")


def offered(table: Table, name: str) -> Column | None:
    """The column with the best title for it."""
    columns = table.offered.get(name, [])
    for other in () if any(column.told for column in columns) else columns[1:]:
        set_aside(table, other, f"another column gives the {name}")
    return columns[0] if columns else None


def is_meant(table: Table, column: Column) -> bool:
    return bool(column.told) or table.format == FORMAT


def adopt(
    table: Table, columns: Mapping[str, Column], read: Callable[[], Value], *, needed: bool = False
) -> Value | None:
    """What `read` gives for the `columns`, by meaning, or None if they are only carried along.

    Faults are errors in columns that are `needed`, since the table was never valid without them.
    """
    before, faulty = dict(table.adopted), set(table.faulty)
    table.set_adopted(before | {column.index: name for name, column in columns.items()})
    if needed or all(is_meant(table, column) for column in columns.values()):
        return read()
    try:
        with table.problems.on_trial():
            return read()
    except InputError as error:
        table.set_adopted(before)
        table.faulty = faulty
        first, *others = columns.values()
        table.problems.warn(
            f"{error}; so {listed([column.title for column in (first, *others)])} "
            f"{'have' if others else 'has'} no effect on the plan. If that is meant, "
            f"give {first.option(EXTRA)}"
        )
        return None


def set_aside(table: Table, column: Column, cause: str) -> None:
    if not column.is_empty():
        table.problems.warn(
            f"{table.grid.name}: {column.name(table.grid)} has no effect on the plan, as {cause}; "
            f"{column.option(EXTRA)} says that this is meant"
        )


def note_adopted(table: Table) -> None:
    columns = {column.index: column for offers in table.offered.values() for column in offers}
    news = [
        f"{columns[index].title!r} as {name}"
        for index, name in sorted(table.adopted.items())
        if not is_meant(table, columns[index])
    ]
    if news:
        table.problems.note(
            f"{table.grid.name}: reading {', '.join(news)}; "
            f'--column "TITLE={EXTRA}" would only carry a column along'
        )
