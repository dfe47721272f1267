"""What a plan scores on each goal."""

from collections.abc import Iterator

import numpy as np

from .._model.columns import NEVER, Columns
from .._model.downtime import FOREVER
from .._model.initial import InitialPlan
from .._model.numbers import Exact, unscaled
from .rules import Run


class Timeline:
    """A plan's runs, added by machine in running order."""

    def __init__(self, jobs: int) -> None:
        self.runs: list[Run | None] = [None] * jobs
        self.jobs: list[int] = []
        self.machines: list[int] = []
        self.setups: list[int] = []
        self.begins: list[Exact] = []  # of the changeovers

    def add(self, run: Run, machine: int, setup: int, begin: Exact) -> None:
        self.runs[run.job] = run
        self.jobs.append(run.job)
        self.machines.append(machine)
        self.setups.append(setup)
        self.begins.append(begin)


def goal_values(columns: Columns, timeline: Timeline, initial: InitialPlan | None) -> list[float]:
    """In users' units. Empty if a job that they need has no end."""
    values = scaled_goal_values(columns, timeline, initial)
    return list(map(unscaled, values, columns.goal_scales))


def scaled_goal_values(
    columns: Columns, timeline: Timeline, initial: InitialPlan | None
) -> list[Exact]:
    ends = [run.end if run else FOREVER for run in timeline.runs]
    if columns.terms != {"weighted_late"} and FOREVER in ends:
        return []
    terms = {name: _term(name, columns, ends, timeline, initial) for name in columns.terms}
    return [
        sum(factor * terms[name] for name, factor in goal.terms) for goal in columns.scaled_goals
    ]


def _term(
    name: str, columns: Columns, ends: list[Exact], timeline: Timeline, initial: InitialPlan | None
) -> Exact:
    dues = [FOREVER if due == NEVER else due for due in columns.dues.tolist()]
    jobs: Iterator[tuple[int, Exact, int]] = zip(columns.weights.tolist(), ends, dues, strict=True)
    match name:
        case "weighted_completion":
            return sum(weight * end for weight, end, _ in jobs)
        case "makespan":
            return max(ends, default=0)
        case "weighted_late":
            return sum(weight for weight, end, due in jobs if end > due or end == FOREVER)
        case "weighted_tardiness":
            return sum(weight * (end - due) for weight, end, due in jobs if end > due)
        case "max_tardiness":
            return max((end - due for _, end, due in jobs if end > due), default=0)
        case "weighted_earliness":
            return sum(weight * (due - end) for weight, end, due in jobs if end < due < FOREVER)
        case "total_wait":
            starts = [run.start if run else 0 for run in timeline.runs]
            links = columns.links.rows()
            return sum(max(starts[job] - ends[before] - lag, 0) for before, job, lag in links)
        case "total_setup":
            return sum(timeline.setups)
        case "changed_jobs" if initial:
            order, machines = np.array([timeline.jobs, timeline.machines], np.int64)
            return int(initial.changed(order, machines, len(ends)).sum())
    raise AssertionError(f"no score for {name}")
