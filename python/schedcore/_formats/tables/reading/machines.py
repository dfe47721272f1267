"""The machines table: the plant's machines, their groups, and what else is said of each."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from ...._base.errors import InputError, located, shown
from ...._base.limits import MAX_MACHINES, require_at_most
from ...._model.numbers import Exact
from ..cells.grid import Cell, cell_text, folded
from ..cells.lists import NOTHING
from ..cells.spelling import look_alikes
from .adoption import adopt, offered
from .column import Column
from .shop import Shop, listed_names
from .table import Table
from .timeline import Timeline
from .values import count_in, read_values

UNLIMITED = "unlimited"
_WITHOUT_LIMIT = (UNLIMITED, "infinite", "inf", "\u221e", "no limit", "any")


class MachineList:
    """A row with a count stands for so many machines, which are numbered: Lathe 1, Lathe 2."""

    def __init__(self, tables: Sequence[Table], timeline: Timeline) -> None:
        self._tables, self._timeline = tables, timeline
        self._counts = {table: _counts(table) for table in tables}
        with located(tables[0].grid.name if tables else ""):
            total = sum(count or 1 for counts in self._counts.values() for count in counts)
            require_at_most(total, MAX_MACHINES, "machines")
        self._names = {table: _names(table, self._counts[table]) for table in tables}
        self.names = [name for rows in self._names.values() for names in rows for name in names]

    def _by_machine(self, shop: Shop, read: Callable[[Table], Sequence[Any]]) -> list[Any]:
        values: list[Any] = [None] * len(shop.names)
        for table in self._tables:
            cells = read(table)
            for row, machine in self._rows(table, shop):
                values[machine] = cells[row]
        return values

    def _rows(self, table: Table, shop: Shop) -> Iterator[tuple[int, int]]:
        """With their machines. An option may have left some out."""
        for row, names in enumerate(self._names[table]):
            yield from ((row, m) for m in map(shop.find, names) if m is not None)

    def add_groups(self, shop: Shop) -> None:
        groups: dict[str, list[int]] = {}
        spelling: dict[str, str] = {}
        for table in self._tables:
            alike = [
                (cell_text(table.columns["machine"].cells[row]), machine)
                for row, machine in self._rows(table, shop)
                if self._names[table][row][1:]
            ]
            for name, machine in (*alike, *self._memberships(table, shop)):
                groups.setdefault(spelling.setdefault(folded(name), name), []).append(machine)
        for a, b in look_alikes(list(groups)):
            table.problems.warn(
                f"{table.grid.name}: {shown(a)} and {shown(b)} are read as two groups"
            )
        shop.add_groups({name: list(dict.fromkeys(members)) for name, members in groups.items()})

    def _memberships(self, table: Table, shop: Shop) -> list[tuple[str, int]]:
        def read(column: Column) -> list[tuple[str, int]]:
            cells = table.read(column, lambda cell: listed_names(cell_text(cell)))
            pairs = []
            for row, machine in self._rows(table, shop):
                for name in cells[row] or ():
                    if shop.find(name) not in (None, machine):
                        cause = f"is also a machine; rename the group {shown(name)}"
                        table.refuse(row, column, cause)
                    pairs.append((name, machine))
            return pairs

        if (column := offered(table, "group")) and column.key == table.columns["machine"].key:
            return []
        return (column and adopt(table, {"group": column}, partial(read, column))) or []

    def unlimited(self, shop: Shop) -> list[bool]:
        counts = self._by_machine(shop, lambda table: [c is None for c in self._counts[table]])
        return list(map(bool, counts))

    def resumable_setups(self, shop: Shop) -> list[bool]:
        read = partial(read_values, name="resumable setups", timeline=self._timeline)
        return list(map(bool, self._by_machine(shop, read)))

    def efficiencies(self, shop: Shop) -> list[Exact]:
        def read(table: Table) -> Sequence[Exact | None]:
            shares = read_values(table, "efficiency", self._timeline)
            for row in (row for row, share in enumerate(shares) if share == 0):
                cause = "leaves no speed; give the machine a stop that never ends"
                table.refuse(row, table.offered["efficiency"][0], cause)
            return shares

        return [share or 1 for share in self._by_machine(shop, read)]

    def starting_families(self, shop: Shop, families: Sequence[str | None]) -> list[str | None]:
        """Spelt as the jobs spell them."""
        spelling = {folded(name): name for name in dict.fromkeys(families) if name is not None}

        def family(name: str | None) -> str | None:
            if name is None or (folded(name) in NOTHING and folded(name) not in spelling):
                return None
            return spelling.setdefault(folded(name), name)

        read = partial(read_values, name="starts as", timeline=self._timeline)
        return list(map(family, self._by_machine(shop, read)))


def _counts(table: Table) -> list[int | None]:
    """None for a machine without a limit."""

    def count(column: Column, cell: Cell) -> int | str:
        if folded(cell_text(cell)) in _WITHOUT_LIMIT:
            return UNLIMITED
        try:
            if number := count_in(column, cell):
                return number
        except InputError:
            pass
        raise InputError(f"is not a count like 1, 3 or {UNLIMITED}")

    counts: Sequence[int | str | None] | None = None
    if column := offered(table, "count"):
        read = partial(table.read, column, partial(count, column))
        counts = adopt(table, {"count": column}, read)
    return [None if isinstance(own, str) else own or 1 for own in counts or [1] * len(table)]


def _names(table: Table, counts: Sequence[int | None]) -> list[list[str]]:
    names = table.read(table.columns["machine"], cell_text, required=True)
    return [
        [f"{name} {unit + 1}" for unit in range(count)]
        if count and count > 1
        else [name]
        if name
        else []
        for name, count in zip(names, counts, strict=True)
    ]
