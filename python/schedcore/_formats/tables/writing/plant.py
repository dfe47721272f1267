"""An instance's machines, resources, calendars, changeovers and maintenance, as tables."""

from datetime import datetime, time

import numpy as np

from ...._model.columns import NEVER, Columns
from ...._model.numbers import Ints
from ..cells.grid import Cell
from ..reading.machines import UNLIMITED
from .jobs import Cells, length_cells
from .routes import names_cell, needs_cells
from .sheets import moment_cells


def machines_table(columns: Columns) -> Cells:
    table: Cells = {"machine": columns.machine_names}
    if any(columns.starts_as):
        table["starts as"] = [family or "" for family in columns.starts_as]
    if any(columns.unlimited):
        table["count"] = [UNLIMITED if flag else 1 for flag in columns.unlimited]
    if any(columns.resumable_setups):
        table["resumable setups"] = ["yes" if flag else "no" for flag in columns.resumable_setups]
    return table


def resources_table(columns: Columns) -> Cells:
    table: Cells = {"resource": columns.resource_names, "count": columns.resource_counts.tolist()}
    if columns.group_names:
        table["skills"] = list(map(names_cell, columns.resource_groups))
    return table


def setups_table(columns: Columns) -> Cells:
    tables = [
        ("", columns.setups),
        *zip(columns.machine_names, columns.machine_setups, strict=True),
    ]
    befores, afters = zip(*(pair for _, table in tables for pair in table), strict=True)
    times = length_cells(columns, np.concatenate([table.times for _, table in tables]))
    cells: Cells = {"from": befores, "to": afters, "duration": times}
    if any(columns.machine_setups):
        cells["machine"] = [name for name, table in tables for _ in range(len(table))]
    return cells


def downtime_table(columns: Columns) -> Cells:
    """Shifts and holidays come out as the stops that they make."""
    names = [""] if len(set(columns.calendars)) == 1 else columns.machine_names
    owners = [(name, "", own) for name, own in zip(names, columns.calendars, strict=False)]
    people = zip(columns.resource_names, columns.resource_calendars, strict=True)
    owners += [("", names_cell([name]), own) for name, own in people]
    machines, persons, rows = [], [], []
    for machine, person, (stops, rules) in owners:
        rows += [(start, end, NEVER) for start, end in stops]
        rows += [
            (first, first + length, every) if length < every else (first, NEVER, NEVER)
            for first, every, length in rules
        ]
        machines += [machine] * (len(stops) + len(rules))
        persons += [person] * (len(stops) + len(rules))
    starts, ends, periods = np.array(rows, np.int64).T
    until = ["never" if end == "" else end for end in moment_cells(columns, ends, NEVER)]
    table: Cells = {"machine": machines, **({"person": persons} if any(persons) else {})}
    table |= {"start": moment_cells(columns, starts), "end": until}
    if any(is_late := list(map(_reads_as_midnight, until))):
        table["end"] = ["" if late else end for late, end in zip(is_late, until, strict=True)]
        table["duration"] = length_cells(columns, np.where(is_late, ends - starts, NEVER), NEVER)
    return table | {"every": length_cells(columns, periods, NEVER)}


def _reads_as_midnight(end: Cell) -> bool:
    return isinstance(end, datetime) and end.time() >= time(23, 59)


def maintenance_table(columns: Columns) -> Cells:
    rules = columns.maintenance
    times = [
        (rule.length, *(rule.window or [NEVER] * 3), *(rule.wear or [NEVER] * 2)) for rule in rules
    ]
    lengths, opens, closes, periods, limits, worked = np.array(times, np.int64).T

    def moments(title: str, values: Ints) -> Cells:
        cells = moment_cells(columns, values, NEVER)
        if columns.clock and any(map(_reads_as_midnight, cells)):
            return {f"{title} ({columns.clock.unit})": length_cells(columns, values, NEVER)}
        return {title: cells}

    needs = ((at, *need) for at, rule in enumerate(rules) for need in rule.needs)
    return {
        "machine": [columns.machine_names[rule.machine] for rule in rules],
        "name": [rule.name for rule in rules],
        "duration": length_cells(columns, lengths),
        **moments("earliest", opens),
        **moments("latest", closes),
        "every": length_cells(columns, np.where(periods == 0, NEVER, periods), NEVER),
        "after work": length_cells(columns, limits, NEVER),
        "worked": length_cells(columns, worked, NEVER),
        "needs": needs_cells(columns, needs, len(rules)),
    }
