"""Which machines there are, and which of them a cell names."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

from ...._base.errors import InputError, counted, listed, shown, unknown
from ...._base.limits import MAX_MACHINES, require_at_most
from ..cells.grid import Cell, cell_text, folded
from ..cells.spelling import is_slip, key, words
from .adoption import adopt, offered, set_aside
from .problems import Problems
from .table import Table

Choice = tuple[int, ...] | None  # of machines; None stands for all
_ALL = ("all", "any", "*", "all machines")
_LIST_MARK = re.compile(r"[,;|\r\n]")
_LOOSE_MARK = re.compile(r"(?:[\s/+&]|\b(?:or|and)\b)+")
_NO_NAMES = ("", "na", "none", "tbd")
_QUALIFIERS = "actual planned plan estimate estimated est total standard net gross average max unit"
_MOST_COMPARED = 200


class Shop:
    """Names are matched whatever their letter case. A group's name stands for its machines."""

    def __init__(self, names: Sequence[str]) -> None:
        require_at_most(len(names), MAX_MACHINES, "machines")
        self.names = list(names)
        self._index: dict[str, int] = {}
        for machine, name in enumerate(names):
            if self._index.setdefault(folded(name), machine) != machine:
                raise InputError(f"the machine {shown(name)} is listed twice")
        self._members: dict[str, tuple[int, ...]] = {
            name: (machine,) for name, machine in self._index.items()
        }
        self.groups: dict[str, tuple[int, ...]] = {}

    def add_groups(self, groups: Mapping[str, Sequence[int]]) -> None:
        self.groups = {name: tuple(members) for name, members in groups.items()}
        self._members |= {folded(name): members for name, members in self.groups.items()}

    def find(self, name: str) -> int | None:
        """A machine, and not a group."""
        return self._index.get(folded(name))

    def members(self, name: str) -> tuple[int, ...]:
        """Of a machine or a group."""
        if folded(name) not in self._members:
            raise InputError(f"names an {unknown('machine', name, [*self.names, *self.groups])}")
        return self._members[folded(name)]

    def one(self, cell: Cell) -> int:
        machine, *others = self.members(cell_text(cell))
        if others:
            raise InputError("is a group; name one of its machines")
        return machine

    def some(self, cell: Cell) -> Choice:
        text = cell_text(cell)
        if folded(text) in self._members:
            return self.members(text)
        if folded(text) in _ALL:
            return None
        machines: list[int] = []
        for part in listed_names(text) or [text]:
            pieces = _LOOSE_MARK.split(part)
            is_list = folded(part) not in self._members and all(
                folded(piece) in self._members for piece in pieces
            )
            for name in pieces if is_list else [part]:
                machines += self.members(name)
        return tuple(dict.fromkeys(machines))

    def read_choices(self, table: Table, name: str) -> list[Choice]:
        """The machines of each row; where it names none, those of its machine group."""
        choices = table.read(table.columns.get(name), self.some)
        if column := offered(table, "machine group"):
            if None not in choices:
                return choices
            if not self.groups:
                set_aside(table, column, "no machines table has groups")
            elif read := adopt(
                table, {"machine group": column}, lambda: table.read(column, self.some)
            ):
                return [own or group for own, group in zip(choices, read, strict=True)]
        if name not in table.columns:
            self.doubt_own_columns(table, name)
        return choices

    def doubt_own_columns(self, table: Table, name: str) -> None:
        for column in table.extra:
            cells = set(column.cells[:_MOST_COMPARED]) - {""}
            texts = [folded(cell_text(cell)) for cell in cells]
            if cells and all(text in self._members and not text.isdigit() for text in texts):
                table.problems.warn(
                    f"{table.grid.name}: {column.name(table.grid)} holds machines, but each row is "
                    f"read as for all of them; rename it, or give {column.option(name)}"
                )


def find_shop(
    given: int | list[str] | None, jobs: Table, others: Iterable[Table], problems: Problems
) -> Shop:
    """From the option or the machines sheet, else the duration columns, else every mention."""
    if isinstance(given, list):
        return Shop(given)
    titled = [column.machine or "" for column in jobs.per_machine]
    named = _distinct(titled) or _mentioned([jobs, *others])
    if given is None and not named:
        problems.add(
            f"{jobs.grid.name}: no table names a machine; give --machines with a count or with "
            "names, such as --machines 3"
        )
        return Shop(["M1"])  # to find the other faults
    names = named if given is None else _counted_out(given, named)
    if len(titled) == 1 and (given is None or names is named):
        problems.warn(
            f"{jobs.grid.name}: {jobs.per_machine[0].name(jobs.grid)} is read as the durations on "
            f"the only machine, {shown(named[0])}; confirm it by naming it in --machines, or "
            f"give {jobs.per_machine[0].option('duration')}"
        )
    for column in jobs.per_machine if len(titled) > 1 else ():
        if set(words(column.machine or "")) <= set(_QUALIFIERS.split()):
            problems.warn(
                f"{jobs.grid.name}: {column.name(jobs.grid)} is read as the durations on a machine "
                f"called {shown(column.machine)}; if there is none, give {column.option('extra')}"
            )
    if given is not None:
        return Shop(names)
    for a, b in [] if titled else look_alikes(named):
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
        for part in listed_names(cell_text(cell))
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


def listed_names(text: str) -> list[str]:
    return [part.strip() for part in _LIST_MARK.split(text) if part.strip()]


def _lists(whole: str, part: str) -> bool:
    """As Lathe/Mill does, or M1-M3."""
    pieces = [folded(piece) for piece in re.split(r"[/+&]|(?<=\d) ?-", whole[:100])]
    return len(pieces) > 1 and folded(part) in pieces


def look_alikes(names: Sequence[str]) -> list[tuple[str, str]]:
    return [pair for pair in combinations(names[:_MOST_COMPARED], 2) if _look_alike(*pair)]


def _look_alike(a: str, b: str) -> bool:
    """Mill 1 and Mill 2, or Mill A and Mill B, differ on purpose."""
    if any(_lists(whole, part) for whole, part in ((a, b), (b, a))):
        return True
    a, b = (re.sub(r"(?<!\d)0+(?=\d)", "", key(name[:100])) for name in (a, b))
    if a == b:
        return True
    same_digits = re.sub(r"\D", "", a) == re.sub(r"\D", "", b)
    return same_digits and max(len(a), len(b)) > 3 and a[:-1] != b[:-1] and is_slip(a, b)
