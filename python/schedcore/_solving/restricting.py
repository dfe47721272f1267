"""An instance with fewer jobs, or with more rules. Its scales and its names stay as they are."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from math import ceil

import numpy as np

from .._base.errors import InputError, shown
from .._base.limits import MAX_CELLS, MAX_NUMBER, require_at_most
from .._model.columns import CANNOT_RUN, NOT_PINNED, Columns
from .._model.initial import InitialPlan
from .._model.numbers import Ints
from .._model.plan import PlanRow
from .._model.routes import NO_MAX_LAG, LinkLimits, Links, Needs, find_cycle

_BY_JOB = (
    *("durations", "weights", "releases", "dues", "deadlines", "resumable", "families"),
    *("own_setups", "pinned_machines", "pinned_starts"),
)


def only(columns: Columns, jobs: Ints) -> Columns:
    """Those jobs, given in rising order, and the links among them."""
    if len(jobs) == len(columns.job_names):
        return columns
    number, listed = np.full(len(columns.job_names), -1), jobs.tolist()
    number[jobs] = np.arange(len(jobs))
    before, after = number[columns.links.before], number[columns.links.after]
    kept, limits = (before >= 0) & (after >= 0), columns.link_limits

    def needs_left(needs: Needs) -> Needs:
        own = number[needs.jobs] >= 0
        return Needs(number[needs.jobs[own]], needs.resources[own], needs.units[own])

    if reported := columns.reported:
        begun = {number.item(job): own for job, own in reported.begun.items() if number[job] >= 0}
        waiting = frozenset(number[list(reported.waiting)].tolist()) - {-1}
        reported = reported._replace(begun=begun, waiting=waiting)
    return replace(
        columns,
        reported=reported,
        job_names=tuple(columns.job_names[job] for job in listed),
        extra={
            title: tuple(cells[job] for job in listed) for title, cells in columns.extra.items()
        },
        links=Links(before[kept], after[kept], columns.links.lags[kept]),
        link_limits=LinkLimits(*(part[kept] for part in limits.arrays())) if limits else limits,
        needs=needs_left(columns.needs),
        setup_needs=needs_left(columns.setup_needs),
        **{name: getattr(columns, name)[jobs] for name in _BY_JOB},
    )


def with_all_before(columns: Columns, jobs: Ints) -> Ints:
    """The jobs, and all that they come after, in rising order."""
    links, found = columns.links, set(jobs.tolist())
    waiting = list(found)
    while waiting:
        job = waiting.pop()
        earlier = set(links.before[slice(*links.after.searchsorted([job, job + 1]))].tolist())
        waiting += earlier - found
        found |= earlier
    return np.array(sorted(found), np.int64)


def pin_fault(columns: Columns, row: PlanRow) -> str | None:
    """Why no pin can stand for this row, in words that read on from its job's name."""
    job, at = columns.job_index[row.job], columns.time_text
    if (machine := columns.machine_index.get(row.machine)) is None:
        return f"is on an unknown machine, {shown(row.machine)}"
    pin = columns.pinned_machines.item(job), columns.pinned_starts.item(job)
    if pin[0] != NOT_PINNED and pin != (machine, row.start):
        return f"is pinned to {shown(columns.machine_names[pin[0]])} at {at(pin[1])}"
    if not 0 <= row.start <= MAX_NUMBER:
        return f"starts at {at(row.start)}, outside the time from {at(0)} to {at(MAX_NUMBER)}"
    if row.start != ceil(row.start):
        return (
            f"starts at {at(row.start)}, between two of the instance's steps of time; "
            f"the next is {at(ceil(row.start))}"
        )
    return None


def pinned(columns: Columns, rows: Iterable[PlanRow]) -> Columns:
    """For rows without a `pin_fault`."""
    machines, starts = columns.pinned_machines.copy(), columns.pinned_starts.copy()
    for row in rows:
        job = columns.job_index[row.job]
        machines[job], starts[job] = columns.machine_index[row.machine], row.start
    return replace(columns, pinned_machines=machines, pinned_starts=starts)


def not_earlier(columns: Columns, rows: Sequence[PlanRow]) -> Columns:
    """No job that is free to move starts before its row."""
    earlier, releases = InitialPlan.of(rows, columns), columns.releases.copy()
    free = columns.pinned_machines[earlier.jobs] == NOT_PINNED
    np.maximum.at(releases, earlier.jobs[free], earlier.starts[free].clip(max=MAX_NUMBER))
    return replace(columns, releases=releases)


def in_turn(columns: Columns, rows: Sequence[PlanRow]) -> Columns:
    """Each job that is free to move keeps its row's machine, if it can run there, and its turn."""
    shape = len(columns.job_names), len(columns.machine_names)
    require_at_most(shape[0] * shape[1], MAX_CELLS, "jobs x machines to keep each on its own")
    earlier, durations = InitialPlan.of(rows, columns), np.broadcast_to(columns.durations, shape)
    work = durations[earlier.jobs, earlier.machines]
    stays = (earlier.machines >= 0) & (work != CANNOT_RUN)
    stays &= columns.pinned_machines[earlier.jobs] == NOT_PINNED
    jobs, machines, durations = earlier.jobs[stays], earlier.machines[stays], durations.copy()
    durations[jobs] = CANNOT_RUN
    durations[jobs, machines] = work[stays]
    follows = (np.diff(machines) == 0) & ~np.array(columns.unlimited)[machines[1:]]
    return _linked(replace(columns, durations=durations), jobs[:-1][follows], jobs[1:][follows])


def _linked(columns: Columns, before: Ints, after: Ints) -> Columns:
    """With plain links between those jobs, where they have none."""
    old, limits, added = columns.links, columns.link_limits, len(before)
    before, after = np.concatenate([old.before, before]), np.concatenate([old.after, after])
    kept = np.unique(after * len(columns.job_names) + before, return_index=True)[1]
    links = Links(before[kept], after[kept], np.pad(old.lags, (0, added))[kept])
    if cycle := find_cycle(links, len(columns.job_names)):
        own = set(zip(old.before.tolist(), old.after.tolist(), strict=True))
        job, other = next(pair for pair in pairwise([*cycle, cycle[0]]) if pair[::-1] not in own)
        raise InputError(
            f"the initial plan has {shown(columns.job_names[job])} after "
            f"{shown(columns.job_names[other])} on their machine, which the instance's links no "
            "longer allow; solve from that plan first"
        )
    if limits:
        max_lags = np.pad(limits.max_lags, (0, added), constant_values=NO_MAX_LAG)
        shares = np.pad(limits.shares, (0, added), constant_values=1)
        limits = LinkLimits(max_lags[kept], shares[kept])
    return replace(columns, links=links, link_limits=limits)
