"""From the JSON form of an instance to columns."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from .._base.errors import (
    InputError,
    as_list,
    as_object,
    counted,
    located,
    require_format,
    require_keys,
    shown,
    unknown,
)
from .._base.limits import MAX_CELLS, MAX_EXTRA_COLUMNS, MAX_JOBS, require_at_most
from .clock import Clock
from .columns import NOT_PINNED, OBJECTIVES, Columns
from .draft import Draft
from .machines import MachineDraft
from .numbers import Flags, Ints, NumberColumn, Place
from .parts import Job
from .records import read_names, read_parts, require_texts

FORMAT = "schedcore/1"
JOB_KEYS = tuple(field.name for field in fields(Job))
_KEYS = ("format", "objective", "clock", "machines", "jobs", "setups")
_LISTS = (list, tuple, np.ndarray)


def columns_from_document(document: object) -> Columns:
    data = as_object(document, "an instance")
    require_format(data, FORMAT)
    require_keys(data, _KEYS, required=["machines", "jobs"])
    machines = MachineDraft(as_list(data["machines"], "machines"))
    jobs = _JobRecords(as_list(data["jobs"], "jobs"), machines.names)
    pinned_machines, pinned_starts = jobs.pins()
    return Draft(
        objective=data.get("objective", OBJECTIVES[0]),
        machines=machines,
        job_names=jobs.names,
        durations=jobs.durations(),
        weights=jobs.numbers("weight"),
        releases=jobs.numbers("release"),
        dues=jobs.numbers("due"),
        deadlines=jobs.numbers("deadline"),
        resumable=jobs.resumable(),
        families=jobs.families(),
        setups=_setups(data.get("setups")),
        pinned_machines=pinned_machines,
        pinned_starts=pinned_starts,
        extra=jobs.extra(),
        clock=_clock(data.get("clock")),
    ).finish()


class _JobRecords:
    """Reads a list of jobs one key at a time. A key that is null counts as absent."""

    def __init__(self, records: Sequence[Any], machine_names: tuple[str, ...]) -> None:
        require_at_most(len(records), MAX_JOBS, "jobs")
        self.names = read_names(records, "job", JOB_KEYS)
        self._records = records
        self._machines = machine_names
        self._used_keys = set().union(*records)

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
        if not any(issubclass(kind, _LISTS) for kind in kinds):
            return NumberColumn.of(cells, place)
        require_at_most(len(cells) * width, MAX_CELLS, "durations (jobs x machines)")
        flat: list[Any] = []
        for job, cell in enumerate(cells):
            row = cell.tolist() if isinstance(cell, np.ndarray) else cell
            if not isinstance(row, _LISTS):
                row = [row] * width
            elif len(row) != width:
                raise InputError(
                    f"{place(job)} lists {counted(len(row), 'value')} for "
                    f"{counted(width, 'machine')}; give one number, or one per machine"
                )
            flat += row
        return NumberColumn.of(
            flat, lambda cell: f"{place(cell // width)} on {shown(self._machines[cell % width])}"
        )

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


def _setups(table: object) -> dict[tuple[str, str], object]:
    rows = {} if table is None else as_object(table, "setups")
    times = {
        (before, after): time
        for before, row in rows.items()
        for after, time in as_object(row, f"setups: {shown(before)}").items()
    }
    require_texts([name for pair in times for name in pair], lambda _: "setups: a family")
    return times


def _clock(value: object) -> Clock | None:
    if value is None or isinstance(value, Clock):
        return value
    record: Mapping[str, Any] = as_object(value, "clock")
    with located("clock"):
        require_keys(record, ("origin", "unit", "timezone"), required=["origin"])
        return Clock(**record)
