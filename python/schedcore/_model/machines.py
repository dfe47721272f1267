"""Machines with their calendars and changeovers, from users' records."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from .._base.errors import InputError, as_list, shown
from .._base.limits import (
    MAX_MACHINES,
    MAX_PERIODIC_RULES,
    MAX_SETUP_CELLS,
    MAX_STOPS,
    require_at_most,
)
from .columns import NEVER, Calendar
from .numbers import NumberColumn
from .parts import Machine
from .records import optional_list, read_names, read_parts, require_texts
from .setups import SetupDraft, SetupTable

MACHINE_KEYS = ("name", "downtime", "periodic", "setups", "starts_as")
RULE_KEYS = ("first", "every", "length")


def machine_records(machines: object) -> list[Any]:
    """The JSON form of a count, or of a list of machines or names."""
    if isinstance(machines, int | np.integer) and not isinstance(machines, bool):
        require_at_most(int(machines), MAX_MACHINES, "machines")
        return [{"name": f"M{number + 1}"} for number in range(machines)]
    records = []
    for machine in as_list(machines, "machines, if not a count,"):
        if isinstance(machine, Machine):
            machine = {key: getattr(machine, key) for key in MACHINE_KEYS}
        records.append({"name": machine} if isinstance(machine, str) else machine)
    return records


class MachineDraft:
    """All the machines' stops and rules, end to end in columns, in users' units."""

    def __init__(self, records: Sequence[Any]) -> None:
        if not records:
            raise InputError("machines: there must be at least one")
        require_at_most(len(records), MAX_MACHINES, "machines")
        self.names = read_names(records, "machine", MACHINE_KEYS)
        self._edges = {"downtime": [0], "periodic": [0]}
        stops: list[Sequence[Any]] = []
        rules: list[Sequence[Any]] = []
        for name, record in zip(self.names, records, strict=True):
            place = f"machine {shown(name)}"
            downtime = optional_list(record, "downtime", place)
            periodic = optional_list(record, "periodic", place)
            require_at_most(len(stops) + len(downtime), MAX_STOPS, "stops")
            require_at_most(len(periodic), MAX_PERIODIC_RULES, f"periodic rules on {place}")
            stops += [_span(span, place, index) for index, span in enumerate(downtime)]
            for index, rule in enumerate(periodic):
                rules.append(read_parts(rule, RULE_KEYS, f"{place}: periodic[{index}]"))
            self._edges["downtime"].append(len(stops))
            self._edges["periodic"].append(len(rules))

        starts = self._column("downtime", "start", [span[0] for span in stops])
        ends = self._column("downtime", "end", [span[1] for span in stops])
        backwards = ends.values < starts.values
        if ends.missing is not None:
            backwards &= ~ends.missing
        ends.refuse(backwards, "is before its start")
        first, every, length = (
            self._column("periodic", key, [rule[index] for rule in rules])
            for index, key in enumerate(RULE_KEYS)
        )
        every.refuse(every.values == 0, "must be above 0")
        self._calendar_times = (starts, ends, first, every, length)
        self._read_changeovers(records)
        self.times = (*self._calendar_times, *(table.times for table in self._tables.values()))

    def _read_changeovers(self, records: Sequence[Any]) -> None:
        self.starts_as = tuple(record.get("starts_as") for record in records)
        require_texts(
            ["" if family is None else family for family in self.starts_as],
            lambda machine: f"machine {shown(self.names[machine])}: starts_as",
        )
        # One object given for many machines is read and kept once.
        given = [record.get("setups") for record in records]
        self._table_keys = list(map(id, given))
        self._tables: dict[int, SetupDraft] = {}
        entries = 0
        for name, table in zip(self.names, given, strict=True):
            if id(table) not in self._tables:
                draft = SetupDraft.of_rows(table, f"machine {shown(name)}: setups")
                self._tables[id(table)] = draft
                entries += len(draft.times.values)
                require_at_most(entries, MAX_SETUP_CELLS, "setups of machines")

    def setups(self, scale: int) -> tuple[SetupTable, ...]:
        tables = {key: table.scaled(scale) for key, table in self._tables.items()}
        return tuple(tables[key] for key in self._table_keys)

    def calendars(self, scale: int) -> tuple[Calendar, ...]:
        whole = [column.scaled(scale, NEVER).tolist() for column in self._calendar_times]
        stops = self._by_machine("downtime", whole[:2])
        return tuple(map(Calendar, stops, self._by_machine("periodic", whole[2:])))

    def _by_machine(self, key: str, columns: list[list[int]]) -> list[Any]:
        entries = tuple(zip(*columns, strict=True))
        return [entries[first:last] for first, last in pairwise(self._edges[key])]

    def _column(self, key: str, part: str, cells: list[Any]) -> NumberColumn:
        def place(cell: int) -> str:
            machine = bisect_right(self._edges[key], cell) - 1
            index = cell - self._edges[key][machine]
            return f"machine {shown(self.names[machine])}: {key}[{index}]: {part}"

        return NumberColumn.of(cells, place, optional=part == "end").not_negative()


def _span(span: object, place: str, index: int) -> Sequence[Any]:
    if isinstance(span, np.ndarray):
        span = span.tolist()
    if not isinstance(span, list | tuple) or len(span) != 2:
        raise InputError(f"{place}: downtime[{index}] must be [start, end], not {shown(span)}")
    return span
