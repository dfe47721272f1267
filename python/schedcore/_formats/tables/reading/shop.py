"""Which machines there are, and which of them a cell names."""

import re
from collections.abc import Iterable, Sequence
from itertools import combinations

from ...._base.errors import InputError, counted, listed, shown, unknown
from ...._base.limits import MAX_MACHINES, require_at_most
from ..cells.grid import Cell, cell_text, folded
from ..cells.vocabulary import is_slip, key
from .problems import Problems
from .table import Table

_ALL = ("all", "any", "*", "all machines")
_LIST_MARK = re.compile(r"[,;|\r\n]")
_LOOSE_MARK = re.compile(r"(?:[\s/+&]|\b(?:or|and)\b)+")
_NO_NAMES = ("", "na", "none", "tbd")
_MOST_COMPARED = 200


class Shop:
    """Names are matched whatever their letter case."""

    def __init__(self, names: Sequence[str]) -> None:
        require_at_most(len(names), MAX_MACHINES, "machines")
        self.names = list(names)
        self._index: dict[str, int] = {}
        for machine, name in enumerate(names):
            if self._index.setdefault(folded(name), machine) != machine:
                raise InputError(f"the machine {shown(name)} is listed twice")

    def one(self, cell: Cell) -> int:
        name = cell_text(cell)
        if folded(name) not in self._index:
            raise InputError(f"names an {unknown('machine', name, self.names)}")
        return self._index[folded(name)]

    def some(self, cell: Cell) -> tuple[int, ...] | None:
        """None stands for all."""
        text = cell_text(cell)
        if folded(text) in self._index:
            return (self.one(text),)
        if folded(text) in _ALL:
            return None
        machines: list[int] = []
        for part in _parts(text) or [text]:
            pieces = _LOOSE_MARK.split(part)
            is_list = folded(part) not in self._index and all(
                folded(piece) in self._index for piece in pieces
            )
            machines += map(self.one, pieces if is_list else [part])
        return tuple(dict.fromkeys(machines))

    def read_choices(self, table: Table, name: str) -> list[tuple[int, ...] | None]:
        """The machines of each row. Without the column, one that holds machines is pointed out."""
        for column in () if name in table.columns else table.extra:
            cells = set(column.cells[:_MOST_COMPARED]) - {""}
            texts = [folded(cell_text(cell)) for cell in cells]
            if cells and all(text in self._index and not text.isdigit() for text in texts):
                table.problems.warn(
                    f"{table.grid.name}: {column.name(table.grid)} holds machines, but each row is "
                    f'read as for all of them; rename it, or give --column "{column.title}={name}"'
                )
        return table.read(table.columns.get(name), self.some)


def find_shop(
    given: int | list[str] | None, jobs: Table, others: Iterable[Table], problems: Problems
) -> Shop:
    """From the option or the machines sheet, else the duration columns, else every mention."""
    if isinstance(given, list):
        return Shop(given)
    titled = [column.machine or "" for column in jobs.per_machine]
    named = _distinct(titled) or _mentioned([jobs, *others])
    if given is not None:
        return Shop(_counted_out(given, named))
    if not named:
        raise InputError(
            f"{jobs.grid.name}: no table names a machine; give --machines with a count or with "
            "names, such as --machines 3"
        )
    if len(titled) == 1:
        problems.warn(
            f"{jobs.grid.name}: {jobs.per_machine[0].name(jobs.grid)} is read as the durations on "
            f"the only machine, {shown(named[0])}; confirm it with --machines, or rename it"
        )
    for a, b in combinations([] if titled else named[:_MOST_COMPARED], 2):
        if _look_alike(a, b):
            problems.warn(
                f"{jobs.grid.name}: {shown(a)} and {shown(b)} are read as two machines; "
                "correct the name, or list the machines with --machines"
            )
    return Shop(named)


def _counted_out(count: int, named: list[str]) -> list[str]:
    for prefix in ("M", "", "Machine "):
        numbered = [f"{prefix}{number + 1}" for number in range(count)]
        if set(map(folded, numbered)).issuperset(map(folded, named)):
            return numbered
    if len(named) != count:
        raise InputError(
            f"--machines gives {counted(count, 'machine')}, but the tables name {listed(named)}; "
            "give it all the names, with commas"
        )
    return named


def _mentioned(tables: list[Table]) -> list[str]:
    texts = _distinct(
        part
        for table in tables
        for title in ("machines", "pinned machine", "machine")
        if title in table.columns
        for cell in dict.fromkeys(table.columns[title].cells)
        for part in _parts(cell_text(cell))
        if key(part) not in _NO_NAMES and folded(part) not in _ALL
    )
    known = set(map(folded, texts))
    # "M1 M2" is a list if M1 and M2 are machines.
    return [
        text
        for text in texts
        if not (_LOOSE_MARK.search(text) and known.issuperset(_LOOSE_MARK.split(folded(text))))
    ]


def _distinct(names: Iterable[str]) -> list[str]:
    first: dict[str, str] = {}
    for name in names:
        first.setdefault(folded(name), name)
    return list(first.values())


def _parts(text: str) -> list[str]:
    return [part.strip() for part in _LIST_MARK.split(text) if part.strip()]


def _lists(whole: str, part: str) -> bool:
    """As Lathe/Mill does, or M1-M3."""
    pieces = [folded(piece) for piece in re.split(r"[/+&]|(?<=\d) ?-", whole[:100])]
    return len(pieces) > 1 and folded(part) in pieces


def _look_alike(a: str, b: str) -> bool:
    """Mill 1 and Mill 2, or Mill A and Mill B, differ on purpose."""
    if any(_lists(whole, part) for whole, part in ((a, b), (b, a))):
        return True
    a, b = (re.sub(r"(?<!\d)0+(?=\d)", "", key(name[:100])) for name in (a, b))
    if a == b:
        return True
    same_digits = re.sub(r"\D", "", a) == re.sub(r"\D", "", b)
    return same_digits and max(len(a), len(b)) > 3 and a[:-1] != b[:-1] and is_slip(a, b)
