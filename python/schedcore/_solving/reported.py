"""Where a table's progress and an earlier plan differ, the table wins."""

from collections import Counter
from dataclasses import replace
from math import ceil

from .._model.columns import NO_FAMILY, NOT_PINNED, Columns
from .._model.downtime import FOREVER, JointDowntimes
from .._model.numbers import Exact
from .._model.plan import LeftAs, Plan, PlanRow
from .._model.reported import Reported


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
    kept = [row for row in plan.rows if row.job not in corrected]
    plan = replace(plan, rows=[*kept, *filter(None, corrected.values())])
    return _pinned(columns, plan, going_on, ceil(until))


def _began(row: PlanRow | None, before: Exact) -> bool:
    return row is not None and row.start < before


def _pinned(
    columns: Columns, plan: Plan, going_on: dict[int, int], until: int
) -> tuple[Columns, Plan]:
    """As far as they can go on at once. The others are planned like any job."""
    machines, starts = columns.pinned_machines.copy(), columns.pinned_starts.copy()
    left_as, downtimes, taken, held = (
        list(plan.left_as),
        JointDowntimes(columns),
        set(),
        Counter[int](),
    )
    all_needs: dict[int, Counter[int]] = {job: Counter() for job in going_on}
    for job, need, units in columns.needs.rows() if going_on else ():
        all_needs.get(job, Counter())[need] = units
    for job, machine in going_on.items():
        needs, counts = all_needs[job], columns.resource_counts
        is_free = all(
            need < len(counts) and held[need] + needs[need] <= counts[need] for need in needs
        )
        if machine in taken or machines[job] != NOT_PINNED or not is_free:
            continue
        downtime, length = downtimes.of(machine, tuple(needs)), columns.duration(job, machine)
        start = downtime.next_up(max(until, columns.releases.item(job)))
        end = downtime.finish(start, length) if start < FOREVER else FOREVER
        if end < FOREVER and (columns.resumable[job] or end == start + length):
            machines[job], starts[job] = machine, start
            held += needs
            taken.update([machine] * (not columns.unlimited[machine]))
            family = columns.families.item(job)
            name = None if family == NO_FAMILY else columns.family_names[family]
            left_as.append(LeftAs(columns.machine_names[machine], None, until, name))
    columns = replace(columns, pinned_machines=machines, pinned_starts=starts)
    return columns, replace(plan, left_as=left_as)
