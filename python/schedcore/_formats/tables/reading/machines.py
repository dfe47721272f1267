"""The machines table: the plant's machines, their groups, and what they are set up for."""

from collections.abc import Sequence

from ...._base.errors import shown
from ..cells.grid import Cell, cell_text, folded
from ..cells.lists import NOTHING
from .adoption import adopt, offered
from .column import Column
from .shop import Shop, listed_names, look_alikes
from .table import Table


def listed_machines(tables: Sequence[Table]) -> list[str]:
    return [
        name
        for table in tables
        for name in table.read(table.columns["machine"], cell_text, required=True)
        if name
    ]


def read_groups(tables: Sequence[Table], shop: Shop) -> None:
    groups: dict[str, list[int]] = {}
    spelling: dict[str, str] = {}
    for table in tables:
        if column := offered(table, "group"):
            for name, machine in _memberships(table, column, shop):
                groups.setdefault(spelling.setdefault(folded(name), name), []).append(machine)
    for a, b in look_alikes(list(groups)):
        tables[0].problems.warn(
            f"{tables[0].grid.name}: {shown(a)} and {shown(b)} are read as two groups"
        )
    shop.add_groups(groups)


def _memberships(table: Table, column: Column, shop: Shop) -> list[tuple[str, int]]:
    def read() -> list[tuple[str, int]]:
        cells = table.read(column, lambda cell: listed_names(cell_text(cell)))
        pairs = []
        for row, machine in _rows(table, shop):
            for name in cells[row] or ():
                if shop.find(name) not in (None, machine):
                    table.refuse(row, column, f"is also a machine; rename the group {shown(name)}")
                pairs.append((name, machine))
        return pairs

    return adopt(table, {"group": column}, read) or []


def read_starting_families(
    tables: Sequence[Table], shop: Shop, families: Sequence[str | None]
) -> list[str | None]:
    """By machine, spelt as the jobs spell them."""
    spelling = {folded(name): name for name in dict.fromkeys(families) if name is not None}

    def family(cell: Cell) -> str | None:
        name = cell_text(cell)
        if folded(name) in NOTHING and folded(name) not in spelling:
            return None
        return spelling.setdefault(folded(name), name)

    def read(table: Table, column: Column) -> list[str | None] | None:
        return adopt(table, {"starts as": column}, lambda: table.read(column, family))

    starts: list[str | None] = [None] * len(shop.names)
    for table in tables:
        if (column := offered(table, "starts as")) and (cells := read(table, column)):
            for row, machine in _rows(table, shop):
                starts[machine] = cells[row]
    return starts


def _rows(table: Table, shop: Shop) -> list[tuple[int, int]]:
    """With their machines. An option may have left some out."""
    found = (shop.find(cell_text(cell)) for cell in table.columns["machine"].cells)
    return [(row, machine) for row, machine in enumerate(found) if machine is not None]
