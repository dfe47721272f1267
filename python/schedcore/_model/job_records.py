"""The jobs of an instance's JSON form, read into columns."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from .._base.errors import InputError, as_list, as_object, counted, require_keys, shown, unknown
from .._base.limits import MAX_CELLS, MAX_EXTRA_COLUMNS, MAX_JOBS, require_at_most
from .columns import NOT_PINNED
from .numbers import Flags, Ints, NumberColumn, Place
from .parts import Job
from .records import read_names, read_parts, require_texts
from .routes import LinkDraft
from .shares import share_column

JOB_KEYS = tuple(field.name for field in fields(Job))
_LINK_KEYS = ("job", "lag", "max_lag", "share")
_PLAIN_LINK = (0, None, None)
_LISTS = (list, tuple, np.ndarray)


class JobRecords:
    """Reads a list of jobs one key at a time. A key that is null counts as absent."""

    def __init__(self, records: Sequence[Any], machine_names: tuple[str, ...]) -> None:
        require_at_most(len(records), MAX_JOBS, "jobs")
        self.names = read_names(records, "job", JOB_KEYS)
        self._records = records
        self._machines = machine_names
        self._used_keys = set().union(*records)
        self.named_durations = False

    def _place(self, key: str) -> Place:
        return lambda job: f"job {shown(self.names[job])}: {key}"

    def _given(self, key: str) -> list[tuple[int, Any]]:
        cells = self._cells(key) if key in self._used_keys else []
        return [(job, cell) for job, cell in enumerate(cells) if cell is not None]

    def _cells(self, key: str) -> list[Any]:
        return [record.get(key) for record in self._records]

    def numbers(self, key: str) -> NumberColumn | None:
        if key not in self._used_keys:
            return None
        return NumberColumn.of(self._cells(key), self._place(key))

    def durations(self) -> NumberColumn:
        cells, place, width = self._cells("duration"), self._place("duration"), len(self._machines)
        kinds = set(map(type, cells))
        if type(None) in kinds:
            raise InputError(f"{place([cell is None for cell in cells].index(True))} is missing")
        self.named_durations = any(issubclass(kind, Mapping) for kind in kinds)
        if not self.named_durations and not any(issubclass(kind, _LISTS) for kind in kinds):
            return NumberColumn.of(cells, place)
        require_at_most(len(cells) * width, MAX_CELLS, "durations (jobs x machines)")
        if self.named_durations:
            return self._named_durations(cells)
        flat: list[Any] = []
        for job, cell in enumerate(cells):
            flat += self._duration_row(job, cell)
        return NumberColumn.of(flat, self._duration_place)

    def _duration_place(self, cell: int) -> str:
        job, machine = divmod(cell, len(self._machines))
        return f"{self._place('duration')(job)} on {shown(self._machines[machine])}"

    def _duration_row(self, job: int, cell: Any) -> Sequence[Any]:
        row, width = cell.tolist() if isinstance(cell, np.ndarray) else cell, len(self._machines)
        if not isinstance(row, list | tuple):
            return [row] * width
        if len(row) != width:
            raise InputError(
                f"{self._place('duration')(job)} lists {counted(len(row), 'value')} for "
                f"{counted(width, 'machine')}; give one number, or one per machine"
            )
        return row

    def _named_durations(self, cells: list[Any]) -> NumberColumn:
        """Touches only the machines that are named, which may be few of many."""
        width = len(self._machines)
        number = {name: machine for machine, name in enumerate(self._machines)}
        places: list[int] = []
        times: list[Any] = []
        for job, cell in enumerate(cells):
            if type(cell) is dict or isinstance(cell, Mapping):
                try:
                    places += [job * width + number[name] for name in cell]
                except KeyError as error:
                    cause = unknown("machine", error.args[0], number)
                    raise InputError(f"{self._place('duration')(job)}: {cause}") from None
                times += cell.values()
            else:
                places += range(job * width, (job + 1) * width)
                times += self._duration_row(job, cell)
        given = NumberColumn.of(times, lambda at: self._duration_place(places[at]))
        return given.spread(np.array(places, np.int64), len(cells) * width, self._duration_place)

    def links(self) -> LinkDraft | None:
        if not (given := self._given("after")):
            return None
        number = {name: job for job, name in enumerate(self.names)}
        place = self._place("after")
        before: list[int] = []
        after: list[int] = []
        terms: list[Sequence[Any]] = []
        for job, cell in given:
            for link in cell if type(cell) is list else as_list(cell, place(job)):
                try:
                    name, link_terms = (link, _PLAIN_LINK) if isinstance(link, str) else _link(link)
                    if not isinstance(name, str) or name not in number:
                        raise unknown("job", name, number)
                except InputError as error:
                    raise InputError(f"{place(job)}: {error}") from None
                before.append(number[name])
                after.append(job)
                terms.append(link_terms)

        def part(key: str) -> Place:
            return lambda at: f"{place(after[at])} {shown(self.names[before[at]])}: {key}"

        lags, most, shares = ([link[index] for link in terms] for index in range(3))
        return LinkDraft(
            np.array(before, np.int64),
            np.array(after, np.int64),
            NumberColumn.of(lags, part("lag")),
            NumberColumn.of(most, part("max_lag")) if _any_given(most) else None,
            share_column(shares, part("share")) if _any_given(shares) else None,
        )

    def needs(self, key: str) -> list[tuple[int, str, object]]:
        place = self._place(key)
        return [
            (job, name, units)
            for job, cell in self._given(key)
            for name, units in (cell if type(cell) is dict else as_object(cell, place(job))).items()
        ]

    def resumable(self) -> Flags:
        flags = np.zeros(len(self.names), np.bool_)
        for job, cell in self._given("resumable"):
            if not isinstance(cell, bool | np.bool_):
                place = self._place("resumable")(job)
                raise InputError(f"{place} must be true or false, not {shown(cell)}")
            flags[job] = cell
        return flags

    def families(self) -> list[str | None] | None:
        if "family" not in self._used_keys:
            return None
        cells = self._cells("family")
        require_texts(["" if cell is None else cell for cell in cells], self._place("family"))
        return cells

    def pins(self) -> tuple[Ints | None, NumberColumn | None]:
        if not (given := self._given("pinned")):
            return None, None
        place = self._place("pinned")
        index = {name: machine for machine, name in enumerate(self._machines)}
        machines = np.full(len(self.names), NOT_PINNED, np.int64)
        starts = [0] * len(self.names)
        for job, pin in given:
            name, starts[job] = read_parts(pin, ("machine", "start"), place(job))
            if not isinstance(name, str) or name not in index:
                raise InputError(f"{place(job)}: {unknown('machine', name, index)}")
            machines[job] = index[name]
        return machines, NumberColumn.of(starts, self._place("pinned start"), optional=False)

    def extra(self) -> dict[str, tuple[str, ...]]:
        place = self._place("extra")
        given = {job: as_object(cell, place(job)) for job, cell in self._given("extra")}
        titles = list(dict.fromkeys(title for cells in given.values() for title in cells))
        require_texts(titles, lambda _: "the title of an extra column")
        require_at_most(len(titles), MAX_EXTRA_COLUMNS, "extra columns")
        require_at_most(len(titles) * len(self.names), MAX_CELLS, "cells in extra columns")
        columns = {}
        for title in titles:
            cells = [""] * len(self.names)
            for job, record in given.items():
                cells[job] = record.get(title, "")
            require_texts(cells, self._place(f"extra {shown(title)}"))
            columns[title] = tuple(cells)
        return columns


def _link(link: object) -> tuple[Any, Sequence[Any]]:
    """The job, and the values of the other keys."""
    if isinstance(link, Mapping):
        require_keys(link, _LINK_KEYS, required=["job"])
        return link["job"], (link.get("lag"), link.get("max_lag"), link.get("share"))
    name, lag = read_parts(link, _LINK_KEYS[:2], "an entry that is not a job's name")
    return name, (lag, None, None)


def _any_given(cells: list[Any]) -> bool:
    return any(cell is not None for cell in cells)
