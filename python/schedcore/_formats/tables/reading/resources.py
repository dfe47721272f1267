"""Tools and people: the resources table, their skills, and the cells that say what is needed."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import TypeAlias

from ...._base.errors import InputError, shown, unknown
from ..cells.grid import Cell, cell_text, folded
from ..cells.lists import NOTHING, list_parts, quoted_name
from ..cells.spelling import look_alikes
from .adoption import adopt, offered
from .column import BLANKS, Column
from .shop import Shop
from .table import Table
from .totals import TOTAL
from .values import count_in

Need: TypeAlias = tuple[str, int]  # a resource or a group, and units
NEEDS = ("needs", "setup needs")
_COUNT_FIRST = re.compile(r"(?P<units>\d{1,9})(?: ?[x\xd7*] | ?[\xd7*]| )(?P<name>.+)", re.DOTALL)
_COUNT_LAST = re.compile(r"(?P<name>.*?)(?:(?:^| )x ?| ?[\xd7*] ?)(?P<units>\d{1,9})", re.DOTALL)
_COUNT_ASIDE = re.compile(r"(?P<name>.+?) ?[(:=] ?(?P<units>\d{1,9})\)?", re.DOTALL)
_WHOLE_PERCENT = re.compile(r"(?P<name>.+?) ?[(\[](?P<units>[1-9]\d{0,6})00 ?%[)\]]", re.DOTALL)
_IN_PART = re.compile(
    r"^(?:\d*\.\d+|\d+/\d+|[\xbc-\xbe])(?: | ?[x\xd7*])|\d ?%|(?: x|[\xd7*(:=]) ?0?\.\d"
)
_PART_WITH_COMMA = re.compile(r"(?:^|[ ;,])0,\d+ ")
_EITHER = re.compile(r" or ", re.IGNORECASE)
_LONGEST_PART = 1_000


class Resources:
    """Without a table of them, there is one of each that is needed."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self.counts: dict[str, int] = {}
        self.counted: set[str] = set()  # those whose count is given
        self.groups: dict[str, list[str]] = {}  # their members
        self.skills: dict[str, list[str]] = {}  # each member's groups
        self.is_listed = bool(tables)
        self._spelling: dict[str, str] = {}
        self._mentioned: dict[str, str] = {}
        for table in tables:
            self._read(table)
        for table in tables:
            self._read_skills(table)

    def _read(self, table: Table) -> None:
        column, given = table.columns["resource"], table.columns.get("count")
        names = table.read(column, cell_text, required=True)
        counts = table.read(given, partial(count_in, given or column))
        for row, (name, count) in enumerate(zip(names, counts, strict=True)):
            if row == len(names) - 1 and row and TOTAL.fullmatch(name or ""):
                table.warn(row, column, "is a total, and is not read as a resource")
            elif name and (known := self.find(name)):
                if "skills" not in table.offered or count not in (None, self.counts[known]):
                    table.refuse(row, column, "is listed twice; give it one row, with a count")
            elif name:
                self._spelling[folded(name)] = name
                self.counts[name] = 1 if count is None else count
                self.counted.update([name] * (count is not None))

    def _read_skills(self, table: Table) -> None:
        def read(column: Column) -> list[tuple[str, str]]:
            pairs = []
            for row, skills in enumerate(table.read(column, names_in)):
                member = self.find(cell_text(table.columns["resource"].cells[row]))
                for skill in skills or ():
                    if self.find(skill) in self.counts.keys() - {member}:
                        table.refuse(row, column, f"is also a resource; rename {shown(skill)}")
                    elif member and self.find(skill) != member:
                        pairs.append((skill, member))
            return pairs

        column = offered(table, "skills")
        if column:
            for skill, member in adopt(table, {"skills": column}, partial(read, column)) or ():
                self._join(self._spelling.setdefault(folded(skill), skill), member)
            for a, b in look_alikes(list(self.groups)):
                column.warn(f"has {shown(a)} and {shown(b)}, which are read as two skills")

    def _join(self, group: str, member: str) -> None:
        if group not in self.skills.get(member, ()):
            self.groups.setdefault(group, []).append(member)
            self.skills[member] = [*self.skills.get(member, ()), group]

    def find(self, name: str) -> str | None:
        """A resource or a group, as it is spelt."""
        return self._spelling.get(folded(name))

    def members(self, name: str) -> list[str]:
        return self.groups.get(name, [name])

    def total(self, name: str) -> int:
        return sum(self.counts[member] for member in self.members(name))

    def look_through(self, tables: Sequence[Table]) -> None:
        """For the names that are needed anywhere, so that no calendar takes one for a machine."""
        scratch = Resources(())
        for table in () if self.is_listed else tables:
            for column in needs_columns(table):
                for cell in column.distinct:
                    with suppress(InputError):
                        scratch.needs_in("none" if cell in BLANKS else cell)
        self._mentioned = scratch._spelling

    def is_mentioned(self, name: str) -> bool:
        return folded(name) in self._spelling or folded(name) in self._mentioned

    def named(self, name: str) -> str:
        """Adds it, where there is no table."""
        if known := self.find(name):
            return known
        if self.is_listed or not name:
            raise InputError(f"names an {unknown('resource', name, self._spelling.values())}")
        self._spelling[folded(name)] = name
        self.counts[name] = 1
        return name

    def read(self, table: Table, column: Column, shop: Shop) -> list[list[Need] | None] | None:
        """By row; or None if the column is only carried along."""
        before = dict(self.counts), dict(self.groups), dict(self.skills), dict(self._spelling)
        read = partial(table.read, column, self.needs_in)
        cells = adopt(table, {column.meaning.column: column}, read, needed=self.is_listed)
        if cells is None:
            self.counts, self.groups, self.skills, self._spelling = before
            return None
        table.drop_extra(column)
        machines = {name for name in self.counts if name in shop and not self.is_listed}
        for row, needs in enumerate(cells if machines else ()):
            for name in machines.intersection(m for n, _ in needs or () for m in self.members(n)):
                cause = (
                    f"needs {shown(name)}, which is a machine. To hold it too, list it in a "
                    "resources table, and put it in the needs of every job that runs on it"
                )
                table.refuse(row, column, cause)
        return cells

    def needs_in(self, cell: Cell) -> list[Need]:
        text = cell_text(cell)
        if self.is_listed and not text.startswith('"') and (known := self.find(text)):
            return [(known, 1)]
        if folded(text) in NOTHING:
            return []
        if not self.is_listed and (
            not re.search(r"[^\W\d]", text) or folded(text) in ("yes", "y", "x")
        ):
            raise InputError("is not the name of a resource")
        if _PART_WITH_COMMA.search(text):
            raise _only_a_part()
        return [need for part in list_parts(text) for need in self._part(part)]

    def _part(self, part: str) -> list[Need]:
        """Such as "Crane", "2 Fitter", "Fitter x2", "Ann + Crane" or "Ann or Bo"."""
        if quoted := quoted_name(part):
            count = _COUNT_LAST.fullmatch(quoted[1][:_LONGEST_PART])
            if not quoted[1] or (count and not count["name"]):
                return [(self.named(quoted[0]), int(count["units"]) if count else 1)]
        if self.is_listed and (known := self.find(part)):
            return [(known, 1)]
        if len(pieces := re.split(r" (?:\+|&|and) ", part)) > 1:
            return [need for piece in pieces for need in self._part(piece.strip())]
        forms = (_COUNT_FIRST, _COUNT_LAST, _WHOLE_PERCENT, *[_COUNT_ASIDE] * self.is_listed)
        for form in forms if len(part) <= _LONGEST_PART else ():
            if (found := form.fullmatch(part)) and (name := found["name"].strip()):
                is_plural = not self.find(name) and self.find(name.removesuffix("s"))
                return [(self._either(name[:-1] if is_plural else name), int(found["units"]))]
        if _IN_PART.search(part):
            raise _only_a_part()
        return [(self._either(part), 1)]

    def _either(self, text: str) -> str:
        """A choice is a group of its own."""
        options = _EITHER.split(text)
        if self.find(text) or len(options) == 1:
            if "/" not in text or self.find(text) or not all(map(self.find, text.split("/"))):
                return self.named(text)
            options = text.split("/")
        names = [self.named(option.strip()) for option in options]
        group = self._spelling.setdefault(folded(text), " or ".join(names))
        self._spelling[folded(group)] = group
        for member in [member for name in names for member in self.members(name)]:
            self._join(group, member)
        return group

    def require_enough(self, table: Table, row: int, column: Column, need: Need) -> None:
        name, units = need
        if units > (count := self.total(name)):
            advice = f"; give a resources table, or {column.option('extra')}" * (not self.is_listed)
            cause = f"needs {units} of {shown(name)}, but the count is {count}{advice}"
            table.refuse(row, column, cause)

    def doubt_names(self, table: Table) -> None:
        for a, b in () if self.is_listed else look_alikes(list(self.counts)):
            table.problems.warn(
                f"{table.grid.name}: {shown(a)} and {shown(b)} are read as two resources; "
                "correct the name, or list them in a resources table"
            )


def needs_columns(table: Table) -> list[Column]:
    sure = [table.columns[name] for name in NEEDS if name in table.columns]
    return sure + [column for name in NEEDS for column in table.offered.get(name, ())]


def names_in(cell: Cell) -> list[str]:
    """With commas between them. A name that holds one is in quotes."""
    parts = [(part, quoted_name(part)) for part in list_parts(cell_text(cell))]
    return [quoted[0] if quoted and not quoted[1] else part for part, quoted in parts]


def _only_a_part() -> InputError:
    return InputError(
        "needs only a part of one. Count in whole parts: two half operators are a count of 2"
    )
