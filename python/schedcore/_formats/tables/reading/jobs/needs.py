"""The resources table, and the jobs' `needs`."""

import re
from collections.abc import Sequence
from functools import partial

from ....._base.errors import InputError, shown, unknown
from ...cells.grid import Cell, cell_text, folded
from ...cells.lists import NOTHING, list_parts, quoted_name
from ..adoption import adopt
from ..column import Column
from ..table import Table
from .names import TOTAL

_COUNT_FIRST = re.compile(r"(?P<units>\d{1,9})(?: ?[x\xd7*] | ?[\xd7*]| )(?P<name>.+)", re.DOTALL)
_COUNT_LAST = re.compile(r"(?P<name>.*?)(?:(?:^| )x ?| ?[\xd7*] ?)(?P<units>\d{1,9})", re.DOTALL)
_COUNT_ASIDE = re.compile(r"(?P<name>.+?) ?[(:=] ?(?P<units>\d{1,9})\)?", re.DOTALL)
_LONGEST_PART = 1_000


class Resources:
    """Without a table of them, there is one of each that a job needs."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self.counts: dict[str, int] = {}
        self._spelling: dict[str, str] = {}
        self._is_listed = bool(tables)
        for table in tables:
            self._read(table)

    def _read(self, table: Table) -> None:
        def count(cell: Cell) -> int:
            number = table.number(cell)
            if not isinstance(number, int) or number < 0:
                raise InputError("is not a count like 1 or 3")
            return number

        column = table.columns["resource"]
        names = table.read(column, cell_text, required=True)
        counts = table.read(table.columns.get("count"), count)
        for row, name in enumerate(names):
            if row == len(names) - 1 and row and TOTAL.fullmatch(name or ""):
                table.warn(row, column, "is a total, and is not read as a resource")
            elif name and folded(name) in self._spelling:
                table.refuse(row, column, "is listed twice; give it one row, with a count")
            elif name:
                self._spelling[folded(name)] = name
                self.counts[name] = 1 if (given := counts[row]) is None else given

    def read_needs(self, jobs: Table) -> list[tuple[int, str, int]]:
        """Jobs, resources and units."""
        needs: dict[tuple[int, str], int] = {}
        for column in jobs.offered.get("needs", ()):
            read = partial(jobs.read, column, self._cell)
            cells = adopt(jobs, {"needs": column}, read, needed=self._is_listed)
            if cells is not None:
                jobs.drop_extra(column)
            for job, own in enumerate(cells or ()):
                for name, units in own or ():
                    needs[job, name] = needs.get((job, name), 0) + units
                    self._require_enough(jobs, job, column, name, needs[job, name])
        return [(job, name, units) for (job, name), units in needs.items() if units]

    def _require_enough(self, jobs: Table, job: int, column: Column, name: str, units: int) -> None:
        if units > (count := self.counts.setdefault(name, 1)):
            advice = (
                "" if self._is_listed else f"; give a resources table, or {column.option('extra')}"
            )
            jobs.refuse(
                job, column, f"needs {units} of {shown(name)}, but the count is {count}{advice}"
            )

    def _cell(self, cell: Cell) -> list[tuple[str, int]]:
        text = cell_text(cell)
        if folded(text) in self._spelling and self._is_listed and not text.startswith('"'):
            return [(self._spelling[folded(text)], 1)]
        if folded(text) in NOTHING:
            return []
        if not self._is_listed and (
            not re.search(r"[^\W\d]", text) or folded(text) in ("yes", "y", "x")
        ):
            raise InputError("is not the name of a resource")
        return [need for part in list_parts(text) for need in self._part(part)]

    def _part(self, part: str) -> list[tuple[str, int]]:
        """Such as "Crane", "2 Fitter", "Fitter x2", or "Ann + Crane"."""
        if quoted := quoted_name(part):
            count = _COUNT_LAST.fullmatch(quoted[1][:_LONGEST_PART])
            if not quoted[1] or (count and not count["name"]):
                return [(self._named(quoted[0]), int(count["units"]) if count else 1)]
        if self._is_listed and folded(part) in self._spelling:
            return [(self._named(part), 1)]
        if len(pieces := re.split(r" (?:\+|&|and) ", part)) > 1:
            return [need for piece in pieces for need in self._part(piece.strip())]
        forms = (_COUNT_FIRST, _COUNT_LAST, *[_COUNT_ASIDE] * self._is_listed)
        for form in forms if len(part) <= _LONGEST_PART else ():
            if (found := form.fullmatch(part)) and (name := found["name"].strip()):
                is_plural = (
                    folded(name) not in self._spelling and folded(name[:-1]) in self._spelling
                )
                return [
                    (
                        self._named(name.removesuffix("s") if is_plural else name),
                        int(found["units"]),
                    )
                ]
        return [(self._named(part), 1)]

    def _named(self, name: str) -> str:
        if not name or (self._is_listed and folded(name) not in self._spelling):
            raise InputError(f"names an {unknown('resource', name, self.counts)}")
        return self._spelling.setdefault(folded(name), name)
