"""Reads the jobs table, a column at a time."""

from collections.abc import Iterable

import numpy as np

from ....._base.errors import InputError, located
from ....._base.limits import MAX_EXTRA_COLUMNS, MAX_JOBS, require_at_most
from ....._model.columns import NOT_PINNED
from ....._model.numbers import Ints, NumberColumn
from ....._model.routes import LinkDraft
from ...cells.grid import Cell, cell_text, cell_texts, column_letters, folded
from ...cells.numerals import storable
from ..bulk import Floats, as_floats, number_column, plain_moments, plain_numbers
from ..column import Column
from ..shop import Shop
from ..table import Table
from ..timeline import Timeline
from .links import Links, read_links
from .names import drop_total, read_names
from .needs import Resources
from .order_values import pass_on_from_closed, settled
from .routings import find_routings
from .status import closed_rows, flag_in
from .work import Work


class Jobs:
    """Reads every column and notes every fault. The values hold only if there is none."""

    def __init__(self, table: Table, shop: Shop, timeline: Timeline, resources: Resources) -> None:
        self._table, self._shop, self._timeline = table, shop, timeline
        with located(table.grid.name):
            require_at_most(len(table), MAX_JOBS, "jobs")
            require_at_most(len(table.extra), MAX_EXTRA_COLUMNS, "extra columns")
        drop_total(table, timeline)
        self._routings = find_routings(table)
        closed = closed_rows(table)
        links = read_links(table, timeline, self._routings, closed)
        self.links = self._link_draft(self._leave_out(closed, links) if closed else links)
        self.names = read_names(table, has_steps=self._routings is not None)
        self.durations = Work(table, shop, timeline).durations()
        self.weights = self._weights()
        self.releases = self._moments("release", "start")
        self.dues = self._moments("due", "due")
        self.deadlines = self._moments("deadline", "due")
        self.resumable = np.array(table.read(self._column("resumable"), flag_in), np.bool_)
        self.families = self._families()
        self.pinned_machines, self.pinned_starts = self._pins()
        self.needs = resources.read_needs(table)
        self.extra = self._extra()

    def _leave_out(self, closed: set[int], links: Links) -> Links:
        """Gives the links by the rows' new numbers."""
        rows = [row for row in range(len(self._table)) if row not in closed]
        if self._routings:
            pass_on_from_closed(self._table, self._routings, closed)
            self._routings = self._routings.kept(rows)
        self._table.keep_rows(rows)
        new = {row: index for index, row in enumerate(rows)}
        return {(new[before], new[after]): lag for (before, after), lag in links.items()}

    def _link_draft(self, links: Links) -> LinkDraft | None:
        if not links:
            return None
        table = self._table
        before, after = np.array(list(links), np.int64).T
        lags = as_floats(list(links.values()))
        return LinkDraft(
            before, after, number_column(lags, lambda link: f"{table.place(after[link])}: lag")
        )

    def _column(self, name: str) -> Column | None:
        return self._table.columns.get(name)

    def _numbers(self, name: str, values: Floats) -> NumberColumn:
        table = self._table  # not `self`: a cycle would keep every row alive
        if self._routings and name != "pinned start":
            values = settled(table, self._routings, name, values)
        column = table.columns.get(name)
        return number_column(values, lambda row: f"{table.place(row, column)}:")

    def _extra(self) -> dict[str, tuple[str, ...]]:
        """Reports find each job's order and step under these two titles."""
        if not (routings := self._routings):
            return _carried(self._table.extra, {})
        taken = [column.index for column in routings.columns]
        own = [column for column in self._table.extra if column.index not in taken]
        named = {"order": tuple(routings.orders), "step": tuple(routings.steps)}
        return _carried(own, named if routings.orders else {})

    def _weight(self, cell: Cell) -> float:
        weight = self._table.number(cell)
        if weight is None:
            raise InputError("is not a number")
        if weight < 0:
            raise InputError("is negative")
        return storable(weight)

    def _weights(self) -> NumberColumn | None:
        table, column = self._table, self._column("weight")
        if not (column or self._routings):
            return None
        if column is None or (weights := plain_numbers(table, column)) is None:
            weights = as_floats(table.read(column, self._weight))
        return self._numbers("weight", weights)

    def _moments(self, name: str, role: str) -> NumberColumn | None:
        table, timeline, column = self._table, self._timeline, self._column(name)
        if column is None:
            return None
        if (times := plain_moments(table, column, timeline)) is None:
            times = as_floats(timeline.moments(table, column, timeline.stored, role=role))
        if name == "release":  # what was released before the plan begins is simply ready
            times = np.maximum(times, 0)
        for row in np.flatnonzero(times < 0).tolist() if name == "pinned start" else ():
            table.refuse(row, column, "is before the origin")
        return self._numbers(name, times)

    def _families(self) -> list[str | None]:
        first: dict[str, str] = {}
        return self._table.read(
            self._column("family"),
            lambda cell: first.setdefault(folded(cell_text(cell)), cell_text(cell)),
        )

    def _pins(self) -> tuple[Ints | None, NumberColumn | None]:
        table, on, at = self._table, self._column("pinned machine"), self._column("pinned start")
        if not (on or at):
            return None, None
        pins = table.read(on, self._shop.one)
        machines = np.array([NOT_PINNED if pin is None else pin for pin in pins], np.int64)
        starts = self._moments("pinned start", "start")
        timed = np.full(len(table), starts is not None)
        if starts and starts.missing is not None:
            timed = ~starts.missing
        for row in np.flatnonzero(timed != (machines != NOT_PINNED)).tolist():
            if row in table.faulty:
                continue
            if at and timed[row]:
                table.refuse(row, at, "needs a 'pinned machine' too")
            elif on:
                table.refuse(row, on, "needs a 'pinned start' too; or put it under 'machines'")
        return machines, starts


def _carried(
    columns: Iterable[Column], extra: dict[str, tuple[str, ...]]
) -> dict[str, tuple[str, ...]]:
    for column in columns:
        title, letters = column.title, column_letters(column.index)
        while not title or title in extra:
            title = f"{title} ({letters})" if title else f"column {letters}"
        if column.cells:
            extra[title] = cell_texts(column.cells)
    return extra
