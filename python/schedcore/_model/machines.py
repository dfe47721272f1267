"""Machines with their calendars, changeovers and maintenance, from users' records."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from .._base.errors import InputError, as_list, shown
from .._base.limits import MAX_MACHINES, MAX_SETUP_CELLS, require_at_most
from .calendars import CalendarDraft
from .maintenance import MaintenanceDraft
from .parts import Machine
from .records import read_flag, read_names, require_texts
from .setups import SetupDraft, SetupTable

MACHINE_KEYS = tuple(field.name for field in fields(Machine))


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
    """All the machines, in users' units."""

    def __init__(self, records: Sequence[Any]) -> None:
        if not records:
            raise InputError("machines: there must be at least one")
        require_at_most(len(records), MAX_MACHINES, "machines")
        self.names = read_names(records, "machine", MACHINE_KEYS)
        self.calendars = CalendarDraft(records, "machine")
        self.resumable_setups, self.unlimited = (
            tuple(
                read_flag(one.get(key), f"machine {shown(one['name'])}: {key}") for one in records
            )
            for key in ("resumable_setups", "unlimited")
        )
        self.maintenance = MaintenanceDraft(records)
        self._read_changeovers(records)
        changeovers = (table.times for table in self._tables.values())
        self.times = (*self.calendars.times, *changeovers, *self.maintenance.times)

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
