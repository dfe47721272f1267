"""Which machines there are, and which of them a cell names."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from ...._base.errors import InputError, counted, listed, shown, unknown
from ...._base.limits import MAX_MACHINES, require_at_most
from ..cells.grid import Cell, cell_text, folded
from ..cells.spelling import MOST_COMPARED, key, look_alikes, words
from .adoption import adopt, offered, set_aside
from .column import Column
from .table import Table

Choice = tuple[int, ...] | None  # of machines; None stands for all
_ALL = ("all", "any", "*", "all machines")
_LIST_MARK = re.compile(r"[,;|\r\n]")
_LOOSE_MARK = re.compile(r"(?:[\s/+&]|\b(?:or|and)\b)+")
_IN_BRACKETS = re.compile(r"\[([^][]*)\]|\{([^{}]*)\}")
_NO_NAMES = ("", "na", "none", "tbd")
_QUALIFIERS = "actual planned plan estimate estimated est total standard net gross average max unit"
_NAMING_MACHINES = ("machines", "pinned machine", "machine")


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

    def __contains__(self, name: str) -> bool:
        """Whether it is a machine or a group."""
        return folded(name) in self._members

    def add_groups(self, groups: Mapping[str, Sequence[int]]) -> None:
        self.groups = {name: tuple(members) for name, members in groups.items()}
        self._members |= {folded(name): members for name, members in self.groups.items()}

    def find(self, name: str) -> int | None:
        """A machine, and not a group."""
        return self._index.get(folded(name))

    def members(self, name: str) -> tuple[int, ...]:
        """Of a machine or a group."""
        if name not in self:
            raise InputError(f"names an {unknown('machine', name, [*self.names, *self.groups])}")
        return self._members[folded(name)]

    def one(self, cell: Cell) -> int:
        machine, *others = self.members(cell_text(cell))
        if others:
            raise InputError("is a group; name one of its machines")
        return machine

    def some(self, cell: Cell) -> Choice:
        text = cell_text(cell)
        if text in self:
            return self.members(text)
        if folded(text) in _ALL:
            return None
        machines: list[int] = []
        for part in listed_names(text) or [text]:
            pieces = _LOOSE_MARK.split(part)
            is_list = part not in self and all(piece in self for piece in pieces)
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
                set_aside(column, "no machines table has groups")
            elif read := adopt(
                table, {"machine group": column}, partial(table.read, column, self.some)
            ):
                return [own or group for own, group in zip(choices, read, strict=True)]
        if name not in table.columns:
            self._doubt_own_columns(table, name)
        return choices

    def _doubt_own_columns(self, table: Table, name: str) -> None:
        known = {column.key for columns in table.offered.values() for column in columns}
        for column in table.extra:
            texts = {cell_text(cell) for cell in column.cells[:MOST_COMPARED]} - {""}
            are_machines = all(text in self and not text.isdigit() for text in texts)
            if texts and are_machines and column.key not in known:
                column.warn(
                    "holds machines, but each row is read as for all of them; rename it, or give "
                    + column.option(name)
                )


def find_shop(
    given: int | list[str] | None,
    jobs: Table,
    others: Iterable[Table],
    is_resource: Callable[[str], bool],
) -> Shop:
    """From the option or the machines sheet, else the duration columns, else every mention."""
    if isinstance(given, list):
        return Shop(given)
    titled = _titled_with_machines(jobs)
    named = _distinct(column.machine or "" for column in titled)
    if not named:
        own = _mentions(jobs) + [column.machine or "" for column in jobs.per_machine]
        elsewhere = (name for table in others for name in _mentions(table))
        named = _without_lists(_distinct([*own, *(n for n in elsewhere if not is_resource(n))]))
    if given is None and not named:
        jobs.problems.add(
            f"{jobs.grid.name}: no table names a machine; give --machines with a count or with "
            "names, such as --machines 3"
        )
        return Shop(["M1"])  # to find the other faults
    names = named if given is None else _counted_out(given, named)
    if len(titled) == 1 and (given is None or names is named):
        titled[0].warn(
            f"is read as the durations on the only machine, {shown(named[0])}; confirm it by "
            f"naming it in --machines, or give {titled[0].option(titled[0].meaning.column)}"
        )
    for column in titled if len(titled) > 1 else ():
        if set(words(column.machine or "")) <= set(_QUALIFIERS.split()):
            column.warn(
                f"is read as the durations on a machine called {shown(column.machine)}; if there "
                f"is none, give {column.option('extra')}"
            )
    for a, b in look_alikes(named) if given is None and not titled else ():
        jobs.problems.warn(
            f"{jobs.grid.name}: {shown(a)} and {shown(b)} are read as two machines; "
            "correct the name, or list the machines with --machines"
        )
    return Shop(names)


def _titled_with_machines(jobs: Table) -> list[Column]:
    """Where the work is given by machine alone, those are all the machines."""
    if "duration" in jobs.columns:
        return []
    stand_ins = (name for name in jobs.offered if jobs.kind.fields[name].stands_for == "duration")
    columns = jobs.per_machine or [column for name in stand_ins for column in jobs.offered[name]]
    return columns if all(column.machine for column in columns) else []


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


def _mentions(table: Table) -> list[str]:
    columns = [table.columns[name] for name in _NAMING_MACHINES if name in table.columns]
    if columns:
        columns += table.offered.get("alternative machines", ())
    return [
        part
        for column in columns
        for cell in column.distinct
        for part in listed_names(cell_text(cell))
        if key(part) not in _NO_NAMES and folded(part) not in _ALL
    ]


def _without_lists(texts: list[str]) -> list[str]:
    """As "M1 M2" is one, if M1 and M2 are machines."""
    known = set(map(folded, texts))
    return [
        text
        for text in texts
        if not (_LOOSE_MARK.search(text) and known.issuperset(_LOOSE_MARK.split(folded(text))))
    ]


def _distinct(names: Iterable[str]) -> list[str]:
    first: dict[str, str] = {}
    for name in dict.fromkeys(names):
        first.setdefault(folded(name), name)
    return list(first.values())


def listed_names(text: str) -> list[str]:
    """Also as a program prints a list: [1 2], or ['Saw', 'Mill']."""
    if not (found := _IN_BRACKETS.fullmatch(text)):
        return [part.strip() for part in _LIST_MARK.split(text) if part.strip()]
    inner = found[1] or found[2] or ""
    parts = inner.split() if re.fullmatch(r"[\d ]+", inner) else listed_names(inner)
    return [part.strip("'\"") for part in parts]
