"""Work of an earlier plan that is no longer in the instance still left its machine set up."""

from dataclasses import replace
from math import ceil

import numpy as np

from ..._base.errors import listed
from ..._model.columns import Columns
from ..._model.numbers import Exact
from ..._model.plan import LeftAs, Plan, RowTable
from .pieces import FINISHED, SERVICE, Pieces


def finished_pieces(
    columns: Columns, plan: Plan, until: Exact
) -> tuple[Pieces, list[str | None], list[str]]:
    """That work, as far as it began before `until`; the family of each piece; and the warnings."""
    number = {
        name: machine
        for machine, name in enumerate(columns.machine_names)
        if columns.has_setups and not columns.unlimited[machine]
    }
    found = [
        (left.machine, left.at, left.at, left.family)
        for left in plan.left_as
        if left.machine in number and left.at <= ceil(until)
    ]
    table, unknown = RowTable.of(plan.rows), []
    gone = np.flatnonzero(table.job_numbers(columns) < 0).tolist() if number else []
    for row in gone:
        job, machine = table.jobs[row], table.machines[row]
        start, end = table.starts[row], table.ends[row]
        if start >= until or machine not in number:
            continue
        if plan.families is not None:
            over = until if end is None else min(end, until)
            found.append((machine, start, over, plan.families.get(job)))
        elif columns.family_names and columns.starts_as[number[machine]] is None:
            unknown.append(job)
    rows = [
        (FINISHED, at, number[machine], ceil(max(start, 0)), ceil(max(end, 0)))
        for at, (machine, start, end, _) in enumerate(found)
    ]
    warning = (
        f"the initial plan does not say what family {listed(unknown, 3)} left the machine in; "
        "keep finished jobs in the instance, or give the machines' starts_as"
    )
    pieces = Pieces(*np.array(rows, np.int64).reshape(-1, len(Pieces._fields)).T)
    return pieces, [family for *_, family in found], [warning] if unknown else []


def left_families(
    columns: Columns, kept: Pieces, families: list[str | None], until: Exact
) -> list[LeftAs]:
    """What counts of the finished work that is kept: the last piece before each job."""
    kinds, indices, machines, starts, ends = kept.where(kept.kinds != SERVICE)
    is_job = kinds != FINISHED
    is_followed = np.append(machines[1:] == machines[:-1], False)[: len(kinds)]
    last_jobs = np.maximum.accumulate(np.where(is_job, np.arange(len(kinds)), -1))
    found = []
    for piece in np.flatnonzero(~is_job & (~is_followed | np.roll(is_job, -1))).tolist():
        last, machine, after = last_jobs.item(piece), machines.item(piece), None
        if last >= 0 and machines[last] == machine:
            after = columns.job_names[indices.item(last)]
        at = (starts if is_followed[piece] and starts.item(piece + 1) < until else ends).item(piece)
        found.append(LeftAs(columns.machine_names[machine], after, at, families[indices[piece]]))
    return found


def with_families_left(columns: Columns, left_as: list[LeftAs], kept: Pieces) -> Columns:
    """A stop before the finished work's end keeps the next changeover from beginning sooner."""
    if not left_as:
        return columns
    starts_as, leaves_as = list(columns.starts_as), {}
    stops = [list(calendar.stops) for calendar in columns.calendars]
    busy = kept.where(kept.kinds != FINISHED)
    edges = np.searchsorted(busy.machines, np.arange(len(stops) + 1)).tolist()
    for name, after, at, family in left_as:
        machine, end = columns.machine_index[name], ceil(at)
        if after is None:
            starts_as[machine] = family
        else:
            leaves_as[columns.job_index[after]] = family
        line = slice(edges[machine], edges[machine + 1])
        earlier = int(np.searchsorted(busy.starts[line], end))
        free = busy.ends[line].item(earlier - 1) if earlier else 0
        if free < end:
            stops[machine].append((free if columns.resumable_setups[machine] else end - 1, end))
    calendars = tuple(
        calendar._replace(stops=tuple(own))
        for calendar, own in zip(columns.calendars, stops, strict=True)
    )
    return replace(columns, starts_as=tuple(starts_as), calendars=calendars, leaves_as=leaves_as)
