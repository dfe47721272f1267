"""From columns back to the JSON form, in users' units. Defaults are left out."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .columns import CANNOT_RUN, NEVER, NO_FAMILY, NOT_PINNED, Columns
from .from_document import FORMAT
from .goals import goals_document
from .machines import RULE_KEYS
from .numbers import Ints, unscaled, unscaled_list

Record = dict[str, Any]


def instance_document(columns: Columns) -> Record:
    document: Record = {"format": FORMAT, "objective": goals_document(columns.goals)}
    if columns.generated is not None:
        document["generated"] = dict(columns.generated)
    if clock := columns.clock:
        document["clock"] = {"origin": clock.origin.isoformat(), "unit": clock.unit}
        if clock.timezone:
            document["clock"]["timezone"] = clock.timezone
    document["machines"] = machine_documents(columns)
    document["jobs"] = job_documents(columns, slice(None))
    if columns.setups:
        document["setups"] = columns.setups.document(columns.time_scale)
    if columns.resource_names:
        resources = zip(columns.resource_names, columns.resource_counts.tolist(), strict=True)
        document["resources"] = [{"name": name, "count": count} for name, count in resources]
    return document


def machine_documents(columns: Columns) -> list[Record]:
    def times(values: tuple[int, ...]) -> list[float | None]:
        return [None if time == NEVER else unscaled(time, columns.time_scale) for time in values]

    records = []
    for machine, (stops, rules) in enumerate(columns.calendars):
        record: Record = {"name": columns.machine_names[machine]}
        if stops:
            record["downtime"] = [times(stop) for stop in stops]
        if rules:
            record["periodic"] = [dict(zip(RULE_KEYS, times(rule), strict=True)) for rule in rules]
        if setups := columns.machine_setups[machine]:
            record["setups"] = setups.document(columns.time_scale)
        if columns.starts_as[machine] is not None:
            record["starts_as"] = columns.starts_as[machine]
        records.append(record)
    return records


def job_documents(columns: Columns, part: slice) -> list[Record]:
    scale = columns.time_scale
    records: list[Record] = [
        {"name": name, "duration": duration}
        for name, duration in zip(columns.job_names[part], _durations(columns, part), strict=True)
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
    _add_routes(records, columns, range(len(columns.job_names))[part])
    for title, cells in columns.extra.items():
        for record, cell in zip(records, cells[part], strict=True):
            record.setdefault("extra", {})[title] = cell
    return records


def _add_routes(records: list[Record], columns: Columns, jobs: range) -> None:
    def entries(owners: Ints) -> slice:
        ends = (min(jobs[0], jobs[-1]), max(jobs[0], jobs[-1]) + 1) if jobs else (0, 0)
        return slice(*np.searchsorted(owners, ends).tolist())

    for before, job, lag in columns.links.rows(entries(columns.links.after)):
        if job in jobs:
            name = columns.job_names[before]
            link = {"job": name, "lag": unscaled(lag, columns.time_scale)} if lag else name
            records[jobs.index(job)].setdefault("after", []).append(link)
    for job, resource, units in columns.needs.rows(entries(columns.needs.jobs)):
        if job in jobs:
            needs = records[jobs.index(job)].setdefault("needs", {})
            needs[columns.resource_names[resource]] = units


def _durations(columns: Columns, part: slice) -> Iterator[object]:
    table, scale, names = columns.durations[part], columns.time_scale, columns.machine_names
    if not columns.named_durations or table.shape[1] == 1:
        return (_duration(row, scale, len(names)) for row in table.tolist())
    jobs, machines = np.nonzero(table != CANNOT_RUN)
    named: list[dict[str, float]] = [{} for _ in range(len(table))]
    times = unscaled_list(table[jobs, machines], scale)
    for job, machine, time in zip(jobs.tolist(), machines.tolist(), times, strict=True):
        named[job][names[machine]] = time
    return (
        row[names[0]] if len(row) == len(names) and len(set(row.values())) == 1 else row
        for row in named
    )


def _duration(row: list[int], scale: int, machines: int) -> float | list[float | None]:
    if row[0] == row[-1] and row.count(row[0]) == len(row):
        return [None] * machines if row[0] == CANNOT_RUN else unscaled(row[0], scale)
    return [None if time == CANNOT_RUN else unscaled(time, scale) for time in row]
