"""Starting from an earlier plan, and keeping the part of it that has begun."""

from collections import defaultdict
from dataclasses import replace
from math import ceil

import numpy as np

from .._base.errors import InputError, shown
from .._base.limits import MAX_NUMBER
from .._check.rules import MachineRules, Run
from .._model.columns import NOT_PINNED, Columns
from .._model.numbers import Exact, Ints
from .._model.plan import Plan

Start = tuple[int, int, Exact]  # job, machine, start
_LATEST_HINT = 2**61


def known_starts(plan: Plan, columns: Columns) -> list[Start]:
    """The rows whose job and machine still exist, once for each job."""
    starts: dict[int, Start] = {}
    for row in plan.rows:
        job, machine = columns.job_index.get(row.job), columns.machine_index.get(row.machine)
        if job is not None and machine is not None:
            starts.setdefault(job, (job, machine, row.start))
    return list(starts.values())


def as_hint(starts: list[Start], columns: Columns) -> tuple[Ints, Ints, Ints]:
    """The core's `initial`. A job of no length runs before a longer one that starts with it."""
    rows = [
        (job, machine, min(max(ceil(start), 0), _LATEST_HINT), columns.duration(job, machine) > 0)
        for job, machine, start in starts
    ]
    jobs, machines, times, has_length = np.array(rows, np.int64).reshape(-1, 4).T
    order = np.lexsort((has_length, times, machines))
    return jobs[order], machines[order], times[order]


def freeze(columns: Columns, starts: list[Start], until: Exact) -> tuple[Columns, list[str]]:
    """Pin what started before `until` and hold back the rest. Also gives the warnings."""
    if not 0 <= until <= MAX_NUMBER:
        raise InputError(f"freeze_until must be from 0 to {columns.time_text(MAX_NUMBER)}")
    machines, times = columns.pinned_machines.copy(), columns.pinned_starts.copy()
    by_machine: dict[int, list[tuple[int, Exact]]] = defaultdict(list)
    warnings = []
    for job, machine, start in starts:
        if start >= until:
            continue
        if machines[job] == NOT_PINNED or (machines[job], times[job]) == (machine, start):
            by_machine[machine].append((job, start))
        else:
            warnings.append(
                f"{_started(columns, job, start)} but is pinned elsewhere; the pin holds"
            )
    listed = {job for rows in by_machine.values() for job, _ in rows}
    for job in np.flatnonzero(machines != NOT_PINNED).tolist():
        if job not in listed:
            by_machine[machines.item(job)].append((job, times.item(job)))

    for machine, rows in by_machine.items():
        kept, dropped = _still_fitting(columns, machine, rows, until)
        for job, start, _ in kept:
            if not isinstance(start, int):
                raise InputError(
                    f"{_started(columns, job, start)}, which has more decimals than any time "
                    "in the instance; round that start to freeze it"
                )
            machines[job], times[job] = machine, start
        warnings += [
            f"{_started(columns, run.job, run.start)} but now {fault}; "
            f"it is planned again, in full, from {columns.time_text(until)}"
            for run, fault in dropped
        ]
    held_back = np.maximum(columns.releases, ceil(until))
    releases = np.where(machines == NOT_PINNED, held_back, columns.releases)
    return replace(
        columns, releases=releases, pinned_machines=machines, pinned_starts=times
    ), warnings


def _still_fitting(
    columns: Columns, machine: int, rows: list[tuple[int, Exact]], until: Exact
) -> tuple[list[Run], list[tuple[Run, str]]]:
    """Split one machine's started and pinned jobs into those that stay and those that cannot."""

    def is_pinned(run: Run) -> bool:
        return bool(columns.pinned_machines[run.job] != NOT_PINNED)

    def blocks(started: Run, pin: Run) -> bool:
        # After `until`, other jobs may come in between and change the changeover.
        return (
            any(rules.sequence_faults(pin, started))
            if pin.start < until
            else started.end > pin.start
        )

    rules = MachineRules(columns, machine)
    kept: list[Run] = []
    dropped = []
    for run in sorted((rules.run(*row) for row in rows), key=lambda run: run[1:]):
        if is_pinned(run):
            while kept and not is_pinned(kept[-1]) and blocks(kept[-1], run):
                pinned = shown(columns.job_names[run.job])
                dropped.append((kept.pop(), f"is in the way of the pinned job {pinned}"))
        elif fault := next(rules.faults(run, kept[-1] if kept else None), None):
            dropped.append((run, fault))
            continue
        kept.append(run)
    return kept, dropped


def _started(columns: Columns, job: int, start: Exact) -> str:
    return f"job {shown(columns.job_names[job])} started at {columns.time_text(start)}"
