"""Whose calendar a row is for: machines, or tools and people."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ....._base.errors import InputError, located, shown
from ....._base.limits import MAX_RESOURCES, MAX_STOPS, require_at_most
from ...cells.durations import WEEK
from ...cells.grid import Cell, cell_text
from ...cells.spelling import MOST_COMPARED
from ..adoption import adopt, offered
from ..resources import Resources, names_in
from ..shop import Shop, listed_names
from ..table import Table
from ..timeline import ORIGIN_ADVICE, Timeline
from .stops import Stops
from .weekly import levels, most_at_work, settled_from


class Owners(NamedTuple):
    machines: list[Stops]
    resources: list[list[Stops]]  # for each name: its own, or those of a group's members

    def all(self) -> list[Stops]:
        return [*self.machines, *(stops for members in self.resources for stops in members)]


class Unit(NamedTuple):
    """A resource as the model takes it. A pool whose size changes has one for each unit."""

    name: str
    units: int
    groups: list[str]
    stops: Stops


class Calendars:
    def __init__(self, shop: Shop, resources: Resources, timeline: Timeline) -> None:
        self.shop, self.timeline, self._resources = shop, timeline, resources
        self.machines = [Stops() for _ in shop.names]
        self._of_resources: dict[str, Stops] = defaultdict(Stops)
        self._entries = 0

    def require_origin(self, table: Table) -> None:
        if len(table) and not self.timeline.clock:
            raise InputError(f"{table.grid.name}: {table.kind.name} need a date: {ORIGIN_ADVICE}")

    def count(self, table: Table, entries: int) -> None:
        self._entries += entries
        with located(table.grid.name):
            require_at_most(self._entries, MAX_STOPS, "stops and shifts (rows x machines)")

    def owners(self, table: Table) -> list[Owners]:
        """By row. One that names nobody is for all machines."""
        people = self._people(table)
        choices = self.shop.read_choices(table, "machine")
        rows = []
        for choice, names in zip(choices, people, strict=True):
            machines = [self.machines[m] for m in choice] if choice else self.machines
            members = [
                list(map(self._of_resources.__getitem__, self._resources.members(name)))
                for name in names
            ]
            rows.append(Owners([] if names and not choice else machines, members))
        self.count(table, sum(len(row.machines) + sum(map(len, row.resources)) for row in rows))
        return rows

    def rows(self, table: Table) -> Iterator[tuple[int, list[Stops]]]:
        """The rows without a fault, each with the calendars that it is for."""
        for row, owners in enumerate(self.owners(table)):
            if row not in table.faulty:
                yield row, owners.all() if owners.resources else owners.machines

    def _people(self, table: Table) -> list[list[str]]:
        """The resources of each row. They are taken out of its cell of machines."""
        people: list[list[str]] = [[] for _ in range(len(table))]
        if column := table.columns.get("machine"):
            split = {cell: self._split(cell) for cell in column.distinct}
            people = [split[cell][1][:] for cell in column.cells]
            if any(people):
                cells = [split[cell][0] for cell in column.cells]
                table.columns["machine"] = replace(column, cells=cells)
        if column := offered(table, "person"):
            read = partial(table.read, column, lambda cell: list(map(self._person, names_in(cell))))
            for row, names in enumerate(adopt(table, {"person": column}, read) or ()):
                people[row] += names or ()
        elif not any(people):
            self._doubt_own_columns(table)
        return people

    def _doubt_own_columns(self, table: Table) -> None:
        for column in table.extra:
            names = {cell_text(cell) for cell in column.cells[:MOST_COMPARED]} - {""}
            if names and all(map(self._resources.is_mentioned, names)) and not column.told:
                column.warn(f"holds resources, but has no effect; give {column.option('person')}")

    def _person(self, name: str) -> str:
        if not (self._resources.is_listed or self._resources.is_mentioned(name)):
            raise InputError("is not among the needs of any job")
        return self._resources.named(name)

    def _split(self, cell: Cell) -> tuple[Cell, list[str]]:
        text, resources = cell_text(cell), self._resources
        parts = [text] if text in self.shop or resources.is_mentioned(text) else listed_names(text)
        people = [part for part in parts if part not in self.shop and resources.is_mentioned(part)]
        if not people:
            return cell, []
        return ", ".join(p for p in parts if p not in people), list(map(resources.named, people))

    def units(self) -> list[Unit]:
        """Also gives each pool the size that its shifts have."""
        resources, units = self._resources, []
        for name, count in resources.counts.items():
            stops, skills = self._of_resources.get(name) or Stops(), resources.skills.get(name, [])
            if most := most_at_work(stops.shifts or ()):
                if most > count and name in resources.counted:
                    raise InputError(
                        f"the shifts have {most} of {shown(name)} at once, but its count is {count}"
                    )
                count = resources.counts[name] = max(most, count)
            if not (most and _size_changes(stops, count)):
                units.append(Unit(name, count, skills, stops))
                continue
            require_at_most(len(units) + count, MAX_RESOURCES, "resources, with the units of pools")
            for least in range(1, count + 1):
                own = replace(stops, least=least)
                units.append(Unit(f"{name} {least}", 1, [name, *skills], own))
        return units


def _size_changes(pool: Stops, count: int) -> bool:
    shifts = pool.shifts or ()
    until = max(settled_from(shifts) or 0, 0) + WEEK
    return any(0 < level < count for _, level in levels(shifts, 0, until))
