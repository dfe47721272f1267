"""From columns back to the JSON form, in users' units. Defaults are left out."""

from typing import Any

import numpy as np

from .columns import CANNOT_RUN, NEVER, NO_FAMILY, NOT_PINNED, Columns
from .from_document import FORMAT
from .machines import RULE_KEYS
from .numbers import unscaled, unscaled_list

Record = dict[str, Any]


def instance_document(columns: Columns) -> Record:
    document: Record = {"format": FORMAT, "objective": columns.objective}
    if clock := columns.clock:
        document["clock"] = {"origin": clock.origin.isoformat(), "unit": clock.unit}
        if clock.timezone:
            document["clock"]["timezone"] = clock.timezone
    document["machines"] = machine_documents(columns)
    document["jobs"] = job_documents(columns, slice(None))
    for (before, after), time in columns.setups.items():
        row = document.setdefault("setups", {}).setdefault(before, {})
        row[after] = unscaled(time, columns.time_scale)
    return document


def machine_documents(columns: Columns) -> list[Record]:
    def times(values: tuple[int, ...]) -> list[float | None]:
        return [None if time == NEVER else unscaled(time, columns.time_scale) for time in values]

    records = []
    for name, (stops, rules) in zip(columns.machine_names, columns.calendars, strict=True):
        record: Record = {"name": name}
        if stops:
            record["downtime"] = [times(stop) for stop in stops]
        if rules:
            record["periodic"] = [dict(zip(RULE_KEYS, times(rule), strict=True)) for rule in rules]
        records.append(record)
    return records


def job_documents(columns: Columns, part: slice) -> list[Record]:
    scale = columns.time_scale
    records: list[Record] = [
        {"name": name, "duration": _duration(row, scale, len(columns.machine_names))}
        for name, row in zip(columns.job_names[part], columns.durations[part].tolist(), strict=True)
    ]
    for key, values, default, divisor in (
        ("weight", columns.weights[part], columns.weight_scale, columns.weight_scale),
        ("release", columns.releases[part], 0, scale),
        ("due", columns.dues[part], NEVER, scale),
        ("deadline", columns.deadlines[part], NEVER, scale),
    ):
        given = np.flatnonzero(values != default)
        for job, value in zip(given.tolist(), unscaled_list(values[given], divisor), strict=True):
            records[job][key] = value
    for job in np.flatnonzero(columns.resumable[part]).tolist():
        records[job]["resumable"] = True
    families = columns.families[part]
    for job in np.flatnonzero(families != NO_FAMILY).tolist():
        records[job]["family"] = columns.family_names[families[job]]
    machines, starts = columns.pinned_machines[part], columns.pinned_starts[part]
    for job in np.flatnonzero(machines != NOT_PINNED).tolist():
        records[job]["pinned"] = {
            "machine": columns.machine_names[machines[job]],
            "start": unscaled(int(starts[job]), scale),
        }
    for title, cells in columns.extra.items():
        for record, cell in zip(records, cells[part], strict=True):
            record.setdefault("extra", {})[title] = cell
    return records


def _duration(row: list[int], scale: int, machines: int) -> float | list[float | None]:
    if row[0] == row[-1] and row.count(row[0]) == len(row):
        return [None] * machines if row[0] == CANNOT_RUN else unscaled(row[0], scale)
    return [None if time == CANNOT_RUN else unscaled(time, scale) for time in row]
