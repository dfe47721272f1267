"""Where a table's progress and an earlier plan differ, the table wins."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from typing import NamedTuple

import numpy as np

from .._model.columns import NO_FAMILY, NOT_PINNED, Columns
from .._model.downtime import FOREVER, Downtime, JointDowntimes
from .._model.numbers import Exact
from .._model.plan import LeftAs, Plan, PlanRow
from .._model.reported import Reported


class _Span(NamedTuple):
    start: Exact
    end: Exact
    units: int


def as_reported(
    columns: Columns, plan: Plan, reported: Reported, until: Exact
) -> tuple[Columns, Plan]:
    """The plan to freeze at `until`, and the instance with the rest of each running job pinned."""
    names, scale = columns.job_names, columns.time_scale
    rows = {row.job: row for row in reversed(plan.rows)}
    corrected: dict[str, PlanRow | None] = {
        names[job]: None for job in reported.waiting if _began(rows.get(names[job]), until)
    }
    if reported.now is not None:
        past = (row.job for row in plan.rows if _began(row, reported.now * scale))
        corrected |= {name: None for name in past if name in columns.job_index}
    going_on: dict[int, int] = {}
    for job, (machine, start, is_rest) in reported.begun.items():
        row = rows.get(names[job])
        if machine is None and row:
            machine = columns.machine_index.get(row.machine)
        if machine is None or columns.duration(job, machine) < 0:
            continue
        if start is not None:
            corrected[names[job]] = PlanRow(
                names[job], columns.machine_names[machine], ceil(start * scale)
            )
        elif is_rest or not _began(row, until):
            corrected[names[job]], going_on[job] = None, machine
    # What ran there before no longer says what such a machine is set up for.
    busy = {columns.machine_names[machine] for machine in reported.going_on}
    corrected |= {
        row.job: None
        for row in plan.rows
        if row.machine in busy and row.job not in columns.job_index
    }
    corrected |= {names[job]: None for job in reported.going_on.values()}
    kept = [row for row in plan.rows if row.job not in corrected]
    left_as = [left for left in plan.left_as if left.machine not in busy]
    plan = replace(plan, rows=[*kept, *filter(None, corrected.values())], left_as=left_as)
    return _pinned(columns, plan, going_on, ceil(until))


def _began(row: PlanRow | None, before: Exact) -> bool:
    return row is not None and row.start < before


def _pinned(
    columns: Columns, plan: Plan, going_on: dict[int, int], until: int
) -> tuple[Columns, Plan]:
    """As far as they can surely go on at once. The others are planned like any job."""
    if not going_on:
        return columns, plan
    machines, starts = columns.pinned_machines.copy(), columns.pinned_starts.copy()
    pins = _Pins(columns)
    for job in np.flatnonzero(machines != NOT_PINNED).tolist():
        pins.add(job, machines.item(job), starts.item(job))
    left_as, taken = list(plan.left_as), set[int]()
    for job, machine in going_on.items():
        if machines[job] != NOT_PINNED or columns.own_setups[job] or machine in taken:
            continue
        if (start := pins.start_for(job, machine, until)) is not None:
            machines[job], starts[job] = machine, start
            pins.add(job, machine, start)
            taken.update([machine] * (not columns.unlimited[machine]))
            family = columns.families.item(job)
            name = None if family == NO_FAMILY else columns.family_names[family]
            left_as.append(LeftAs(columns.machine_names[machine], None, until, name))

    def is_displaced(row: PlanRow) -> bool:
        """The plan has it running where the table has another job."""
        job, machine = columns.job_index.get(row.job), columns.machine_index.get(row.machine, -1)
        if job is None or machine not in taken or row.start >= until:
            return False
        return pins.end(job, machine, row.start) > until

    rows = [row for row in plan.rows if not is_displaced(row)]
    columns = replace(columns, pinned_machines=machines, pinned_starts=starts)
    return columns, replace(plan, rows=rows, left_as=left_as)


class _Pins:
    """What the pinned jobs take. One that needs a group may hold any of its members."""

    def __init__(self, columns: Columns) -> None:
        self._columns, self._downtimes = columns, JointDowntimes(columns)
        self._of_machines: dict[int, list[_Span]] = defaultdict(list)
        self._of_resources: dict[int, list[_Span]] = defaultdict(list)

    def _needs(self, job: int) -> list[tuple[int, int]]:
        needs = self._columns.needs
        own = slice(*np.searchsorted(needs.jobs, (job, job + 1)).tolist())
        return [(need, units) for _, need, units in needs.rows(own)]

    def _members(self, need: int) -> Sequence[int]:
        group = need - len(self._columns.resource_names)
        return [need] if group < 0 else self._columns.group_members[group]

    def _downtime(self, job: int, machine: int) -> Downtime:
        members = {member for need, _ in self._needs(job) for member in self._members(need)}
        return self._downtimes.of(machine, sorted(members))

    def end(self, job: int, machine: int, start: Exact) -> Exact:
        length = max(self._columns.duration(job, machine), 0)
        return self._downtime(job, machine).finish(start, length)

    def add(self, job: int, machine: int, start: int) -> None:
        columns, end = self._columns, self.end(job, machine, start)
        if not columns.unlimited[machine]:
            self._of_machines[machine].append(_Span(start, end, 1))
        for need, units in self._needs(job):
            for member in self._members(need):
                self._of_resources[member].append(_Span(start, end, units))

    def start_for(self, job: int, machine: int, until: int) -> int | None:
        columns, downtime = self._columns, self._downtime(job, machine)
        length = columns.duration(job, machine)
        start = downtime.next_up(max(until, columns.releases.item(job)))
        end = downtime.finish(start, length) if start < FOREVER else FOREVER
        if end >= FOREVER or not (columns.resumable[job] or end == start + length):
            return None

        def taken(spans: list[_Span]) -> int:
            return sum(span.units for span in spans if span.start <= end and span.end > until)

        wanted = Counter[int]()
        for need, units in self._needs(job):
            members = self._members(need)
            free = (
                columns.resource_counts[m] - taken(self._of_resources[m]) - wanted[m]
                for m in members
            )
            if sum(max(count, 0) for count in free) < units:
                return None
            wanted.update(dict.fromkeys(members, units))
        return None if taken(self._of_machines[machine]) else int(start)
