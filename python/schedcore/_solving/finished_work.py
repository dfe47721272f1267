"""Work of an earlier plan that is no longer in the instance still left its machine set up."""

from collections import defaultdict
from dataclasses import replace
from math import ceil

from .._base.errors import listed
from .._check.rules import NO_JOB, Run
from .._model.columns import Columns
from .._model.numbers import Exact
from .._model.plan import LeftAs, Plan


def finished_runs(
    columns: Columns, plan: Plan, until: Exact
) -> tuple[dict[int, list[Run]], list[str]]:
    """That work by machine, as far as it began before `until`; and the warnings."""
    runs: dict[int, list[Run]] = defaultdict(list)
    if not columns.has_setups:
        return runs, []
    number, unknown = columns.machine_index, []
    for left in plan.left_as:
        if left.machine in number and left.at <= ceil(until):
            runs[number[left.machine]].append(Run(NO_JOB, left.at, left.at, left.family))
    for job, machine, start, end, *_ in plan.rows:
        if start >= until or job in columns.job_index or machine not in number:
            continue
        if plan.families is not None:
            over = until if end is None else min(end, until)
            runs[number[machine]].append(Run(NO_JOB, start, over, plan.families.get(job)))
        elif columns.starts_as[number[machine]] is None:
            unknown.append(job)
    warning = (
        f"the initial plan does not say what family {listed(unknown, 3)} left the machine in; "
        "keep finished jobs in the instance, or give the machines' starts_as"
    )
    return runs, [warning] if unknown else []


def left_families(columns: Columns, lines: dict[int, list[Run]], until: Exact) -> list[LeftAs]:
    """What counts of the finished work in these lines: the last piece before each job."""
    found = []
    for machine, line in sorted(lines.items()):
        after = None
        for run, following in zip(line, [*line[1:], None], strict=False):
            if run.is_job:
                after = columns.job_names[run.job]
            elif following is None or following.is_job:
                at = ceil(run.start if following and following.start < until else run.end)
                found.append(LeftAs(columns.machine_names[machine], after, at, run.family))
    return found


def with_families_left(
    columns: Columns, left_as: list[LeftAs], lines: dict[int, list[Run]]
) -> Columns:
    if not left_as:
        return columns
    starts_as, calendars, leaves_as = list(columns.starts_as), list(columns.calendars), {}
    ends = {run.job: run.end for line in lines.values() for run in line}
    for name, after, at, family in left_as:
        machine, free = columns.machine_index[name], 0
        if after is None:
            starts_as[machine] = family
        else:
            leaves_as[columns.job_index[after]] = family
            free = ceil(ends[columns.job_index[after]])
        if free < at and family is not None:
            # A changeover is unbroken, so one step of downtime keeps it from beginning sooner.
            stops = (*calendars[machine].stops, (ceil(at) - 1, ceil(at)))
            calendars[machine] = calendars[machine]._replace(stops=stops)
    return replace(
        columns, starts_as=tuple(starts_as), calendars=tuple(calendars), leaves_as=leaves_as
    )
