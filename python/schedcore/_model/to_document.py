"""From columns back to the JSON form, in users' units. Defaults are left out."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .calendars import RULE_KEYS
from .clock import Clock
from .columns import CANNOT_RUN, NEVER, NO_FAMILY, NOT_PINNED, Calendar, Columns, MaintenanceRule
from .from_document import FORMAT
from .goals import goals_document
from .maintenance import WEAR_KEYS, WINDOW_KEYS
from .numbers import Ints, unscaled, unscaled_list
from .routes import NO_MAX_LAG

Record = dict[str, Any]


def instance_document(columns: Columns) -> Record:
    document: Record = {"format": FORMAT, "objective": goals_document(columns.goals)}
    if columns.generated is not None:
        document["generated"] = dict(columns.generated)
    if clock := columns.clock:
        document["clock"] = clock_document(clock)
    document["machines"] = machine_documents(columns)
    document["jobs"] = job_documents(columns, slice(None))
    if columns.setups:
        document["setups"] = columns.setups.document(columns.time_scale)
    if columns.resource_names:
        document["resources"] = resource_documents(columns)
    return document


def clock_document(clock: Clock) -> dict[str, str]:
    zone = {"timezone": clock.timezone} if clock.timezone else {}
    return {"origin": clock.origin.isoformat(), "unit": clock.unit, **zone}


def machine_documents(columns: Columns) -> list[Record]:
    records: list[Record] = []
    for machine, name in enumerate(columns.machine_names):
        record: Record = {"name": name} | _calendar(columns.calendars[machine], columns.time_scale)
        if setups := columns.machine_setups[machine]:
            record["setups"] = setups.document(columns.time_scale)
        if columns.starts_as[machine] is not None:
            record["starts_as"] = columns.starts_as[machine]
        if columns.resumable_setups[machine]:
            record["resumable_setups"] = True
        if columns.unlimited[machine]:
            record["unlimited"] = True
        records.append(record)
    for rule in columns.maintenance:
        records[rule.machine].setdefault("maintenance", []).append(_maintenance(rule, columns))
    return records


def resource_documents(columns: Columns) -> list[Record]:
    records = []
    for resource, name in enumerate(columns.resource_names):
        record: Record = {"name": name, "count": columns.resource_counts.item(resource)}
        if groups := columns.resource_groups[resource]:
            record["groups"] = list(groups)
        records.append(record | _calendar(columns.resource_calendars[resource], columns.time_scale))
    return records


def _calendar(calendar: Calendar, scale: int) -> Record:
    def times(values: tuple[int, ...]) -> list[float | None]:
        return [None if time == NEVER else unscaled(time, scale) for time in values]

    record: Record = {}
    if calendar.stops:
        record["downtime"] = [times(stop) for stop in calendar.stops]
    if rules := calendar.rules:
        record["periodic"] = [dict(zip(RULE_KEYS, times(rule), strict=True)) for rule in rules]
    return record


def _maintenance(rule: MaintenanceRule, columns: Columns) -> Record:
    record: Record = {"name": rule.name, "length": unscaled(rule.length, columns.time_scale)}
    keys = WINDOW_KEYS if rule.window else WEAR_KEYS
    for key, time in zip(keys, rule.window or rule.wear or (), strict=True):
        if time or key == "earliest":
            record[key] = unscaled(time, columns.time_scale)
    if rule.needs:
        record["needs"] = {columns.need_names[need]: units for need, units in rule.needs}
    return record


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
        ("setup", columns.own_setups[part], 0, scale),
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

    part, scale, limits = entries(columns.links.after), columns.time_scale, columns.link_limits
    for at, (before, job, lag) in enumerate(columns.links.rows(part), part.start):
        if job in jobs:
            terms = {"lag": unscaled(lag, scale)} if lag else {}
            if limits and (most := limits.max_lags.item(at)) != NO_MAX_LAG:
                terms["max_lag"] = unscaled(most, scale)
            if limits and (share := limits.shares.item(at)) < 1:
                terms["share"] = share
            name = columns.job_names[before]
            link = {"job": name, **terms} if terms else name
            records[jobs.index(job)].setdefault("after", []).append(link)
    for key, needs in (("needs", columns.needs), ("setup_needs", columns.setup_needs)):
        for job, need, units in needs.rows(entries(needs.jobs)):
            if job in jobs:
                records[jobs.index(job)].setdefault(key, {})[columns.need_names[need]] = units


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
