"""Keeping the part of an earlier plan that has begun, as far as it still keeps the rules."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from math import ceil
from typing import NamedTuple

import numpy as np

from .._base.errors import InputError, shown
from .._base.limits import MAX_NUMBER
from .._check.across import _after
from .._check.rules import MachineRules, Run
from .._model.columns import NOT_PINNED, Columns
from .._model.numbers import Exact
from .._model.plan import LeftAs, Plan
from .finished_work import finished_runs, left_families, with_families_left
from .replan import Start

Dropped = tuple[Run, str]  # and why, in words that read on from the job's name


class Frozen(NamedTuple):
    columns: Columns
    left_as: list[LeftAs]
    warnings: list[str]


def freeze(columns: Columns, plan: Plan, starts: list[Start], until: Exact) -> Frozen:
    """Pin what started before `until`, and hold back the rest."""
    if not 0 <= until <= MAX_NUMBER:
        raise InputError(f"freeze_until must be from 0 to {columns.time_text(MAX_NUMBER)}")
    finished, warnings = finished_runs(columns, plan, until)
    lines = _candidates(columns, starts, until, finished, warnings)
    warnings += [
        f"{_started(columns, run.job, run.start)} but now {fault}; "
        f"it is planned again, in full, from {columns.time_text(until)}"
        for run, fault in _drop_what_no_longer_fits(columns, lines, until)
    ]
    left_as = left_families(columns, lines, until)
    columns = with_families_left(_pinned(columns, lines, until), left_as, lines)
    return Frozen(columns, left_as, warnings)


def _candidates(
    columns: Columns,
    starts: list[Start],
    until: Exact,
    finished: dict[int, list[Run]],
    warnings: list[str],
) -> dict[int, list[Run]]:
    """Each machine's finished work, started jobs and pins, in running order."""
    machines, times = columns.pinned_machines, columns.pinned_starts
    rows: dict[int, list[tuple[int, Exact]]] = defaultdict(list)
    for job, machine, start in starts:
        if start >= until:
            continue
        if machines[job] == NOT_PINNED or (machines[job], times[job]) == (machine, start):
            rows[machine].append((job, start))
        else:
            warnings.append(
                f"{_started(columns, job, start)} but is pinned elsewhere; the pin holds"
            )
    listed = {job for line in rows.values() for job, _ in line}
    for job in np.flatnonzero(machines != NOT_PINNED).tolist():
        if job not in listed:
            rows[machines.item(job)].append((job, times.item(job)))
    lines = {}
    for machine in {*rows, *finished}:
        rules = MachineRules(columns, machine)
        runs = [*finished.get(machine, ()), *(rules.run(*row) for row in rows[machine])]
        lines[machine] = sorted(runs, key=Run.span)
    return lines


def _drop_what_no_longer_fits(
    columns: Columns, lines: dict[int, list[Run]], until: Exact
) -> list[Dropped]:
    """A job that leaves may take others along: by a link, or by a longer changeover."""
    dropped: list[Dropped] = []
    changed = set(lines)
    while changed:
        for machine in sorted(changed):
            lines[machine] = _still_fitting(columns, machine, lines[machine], until, dropped)
        runs: list[Run | None] = [None] * len(columns.job_names)
        for line in lines.values():
            for run in line:
                if run.is_job:
                    runs[run.job] = run
        # Links first, so that a job which cannot stay takes no resource from one that can.
        across = list(_out_of_order(columns, runs)) or list(_short_of_resources(columns, runs))
        dropped += across
        gone, changed = {run.job for run, _ in across}, set()
        for machine, line in lines.items():
            if len(kept := [run for run in line if run.job not in gone]) < len(line):
                lines[machine] = kept
                changed.add(machine)
    return dropped


def _still_fitting(
    columns: Columns, machine: int, line: list[Run], until: Exact, dropped: list[Dropped]
) -> list[Run]:
    def blocks(started: Run, pin: Run) -> bool:
        # After `until`, other jobs may come in between and change the changeover.
        if pin.start < until:
            return any(rules.sequence_faults(pin, _lenient(started)))
        return started.end > pin.start

    rules = MachineRules(columns, machine)
    kept: list[Run] = []
    for run in line:
        if not run.is_job:
            if kept and kept[-1].is_job and kept[-1].end > run.start:
                continue  # the job before it takes longer now, so it has not run there
        elif _is_pinned(columns, run):
            while kept and not _is_pinned(columns, kept[-1]) and blocks(kept[-1], run):
                if (other := kept.pop()).is_job:
                    dropped.append((other, _in_the_way(columns, run)))
        elif fault := next(rules.faults(run, _lenient(kept[-1]) if kept else rules.at_first), None):
            dropped.append((run, fault))
            continue
        kept.append(run)
    return kept


def _lenient(before: Run) -> Run:
    """Finished work was over in time for a job that has started since, whatever the plan said."""
    return before if before.is_job else before._replace(end=before.start)


def _out_of_order(columns: Columns, runs: list[Run | None]) -> Iterator[Dropped]:
    """Started jobs that do not keep a link, and all the started ones that come after them."""
    followers: dict[int, list[Run]] = defaultdict(list)
    faults: list[tuple[Run, int, int]] = []
    for before, job, lag in columns.links.rows():
        if (run := runs[job]) and not _is_pinned(columns, run):
            followers[before].append(run)
            if not (earlier := runs[before]) or run.start < earlier.end + lag:
                faults.append((run, before, lag))
    for run, before, lag in faults:
        if runs[run.job]:
            runs[run.job] = None
            faults += [(follower, run.job, 0) for follower in followers[run.job]]
            if earlier := runs[before]:
                yield run, f"must come {_after(columns, earlier, lag)}"
            else:
                yield (
                    run,
                    f"must come after {shown(columns.job_names[before])}, which is still to do",
                )


def _short_of_resources(columns: Columns, runs: list[Run | None]) -> Iterator[Dropped]:
    """Pins win, and then whichever job started first."""
    by_resource: dict[int, list[tuple[Run, int]]] = defaultdict(list)
    for job, resource, units in columns.needs.rows():
        if (run := runs[job]) and run.start < run.end and resource < len(columns.resource_names):
            by_resource[resource].append((run, units))
    for resource, users in sorted(by_resource.items()):
        users.sort(key=lambda user: user[0].start)
        count = columns.resource_counts.item(resource)
        holders: list[tuple[Run, int]] = []
        for run, units in users:
            if not runs[run.job]:
                continue
            holders = [*(held for held in holders if held[0].end > run.start), (run, units)]
            while sum(units for _, units in holders) > count:
                if not (started := [held for held in holders if not _is_pinned(columns, held[0])]):
                    break
                holders.remove(started[-1])
                loser, name = started[-1][0], shown(columns.resource_names[resource])
                runs[loser.job] = None
                lacks = f"finds too few of {name} free"
                yield loser, lacks if loser is run else _in_the_way(columns, run)


def _pinned(columns: Columns, lines: dict[int, list[Run]], until: Exact) -> Columns:
    machines, times = columns.pinned_machines.copy(), columns.pinned_starts.copy()
    for machine, line in lines.items():
        for job, start, *_ in (run for run in line if run.is_job):
            if not isinstance(start, int):
                raise InputError(
                    f"{_started(columns, job, start)}, which has more decimals than any time "
                    "in the instance; round that start to freeze it"
                )
            machines[job], times[job] = machine, start
    held_back = np.maximum(columns.releases, ceil(until))
    releases = np.where(machines == NOT_PINNED, held_back, columns.releases)
    return replace(columns, releases=releases, pinned_machines=machines, pinned_starts=times)


def _is_pinned(columns: Columns, run: Run) -> bool:
    return run.is_job and columns.pinned_machines.item(run.job) != NOT_PINNED


def _in_the_way(columns: Columns, pin: Run) -> str:
    return f"is in the way of the pinned job {shown(columns.job_names[pin.job])}"


def _started(columns: Columns, job: int, start: Exact) -> str:
    return f"job {shown(columns.job_names[job])} started at {columns.time_text(start)}"
