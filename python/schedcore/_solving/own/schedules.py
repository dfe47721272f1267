"""What a method hands in, checked by the independent checker and scored anew."""

from typing import Any, NamedTuple

import numpy as np

from ... import _core
from ..._base.errors import InputError, counted
from ..._check.scores import scaled_goal_values
from ..._check.verdict import traced
from ..._formats.plans import load_plan
from ..._model.columns import Columns
from ..._model.initial import InitialPlan
from ..._model.plan import Plan, PlanRow
from ..._model.rows import Placements
from ..blocks.arguments import explained
from ..blocks.orders import are_orders, numbers_of_orders

_VIOLATIONS_SHOWN = 3


class Checked(NamedTuple):
    values: tuple[int, ...]  # of each goal, scaled
    placements: Placements


def checked(given: Any, columns: Columns) -> Checked | None:
    """From orders or a plan. None for a result without a schedule. No claim of it is believed."""
    if are_orders(given):
        try:
            rows = _core.order_rows(columns.problem, numbers_of_orders(given, columns))
        except _core.RefusedError as refusal:
            raise explained(refusal, columns) from None
        return _checked_placements(Placements(*rows), columns)
    plan = load_plan(given, columns)
    if plan.status in ("infeasible", "unknown"):
        return None
    return _judged(Plan(plan.rows, plan.unscheduled), columns)


def _checked_placements(placements: Placements, columns: Columns) -> Checked:
    names = columns.job_names[:]
    jobs, machines, starts, ends, _ = (column.tolist() for column in placements)
    rows = [
        PlanRow(names[job], columns.machine_names[machine], start, end)
        for job, machine, start, end in zip(jobs, machines, starts, ends, strict=True)
    ]
    unscheduled = [names[job] for job in sorted(set(range(len(names))).difference(jobs))]
    return _judged(Plan(rows, unscheduled), columns)


def _judged(plan: Plan, columns: Columns) -> Checked:
    violations, timeline = traced(columns, plan)
    if violations:
        hidden = len(violations) - _VIOLATIONS_SHOWN
        more = [f"and {counted(hidden, 'other violation')}"] if hidden > 0 else []
        raise InputError("; ".join([*violations[:_VIOLATIONS_SHOWN], *more]))
    runs = [run for job in timeline.jobs if (run := timeline.runs[job])]
    times = [[run.start for run in runs], [run.end for run in runs]]
    values = scaled_goal_values(columns, timeline, _initial(columns))
    if not all(type(time) is int for part in times for time in part):
        raise InputError("a start has more decimals than any time of the instance")
    if max(*values, *times[1], 0) >= _core.NEVER:
        raise InputError("its times are too large")
    table = np.array([timeline.jobs, timeline.machines, *times, timeline.setups], np.int64)
    return Checked(tuple(map(int, values)), Placements(*table))


def _initial(columns: Columns) -> InitialPlan | None:
    """As much of it as `changed_jobs` needs."""
    if columns.earlier is None:
        return None
    jobs, machines = columns.earlier
    return InitialPlan(jobs, machines, [], np.zeros_like(jobs))
