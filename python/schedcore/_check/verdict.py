"""Judges a whole plan: every job once, every rule kept, and the figures that it states."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from .._base.errors import counted, shown
from .._model.columns import NEVER, NOT_PINNED, Columns
from .._model.downtime import FOREVER
from .._model.numbers import Exact, exact, unscaled
from .._model.plan import Plan, PlanRow
from .rules import MachineRules, Run


@dataclass(frozen=True)
class Verdict:
    """What `check` found. It is true when the plan is valid.

    `objective` is the plan's score, valid or not; None if a job that it needs has no end.
    """

    violations: list[str]
    objective: float | None

    @property
    def valid(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        score = "" if self.objective is None else f", objective {self.objective}"
        if self.valid:
            return f"valid{score}"
        heading = f"invalid: {counted(len(self.violations), 'violation')}{score}"
        return "\n".join([heading, *(f"- {violation}" for violation in self.violations)])


def judge(columns: Columns, plan: Plan) -> Verdict:
    if plan.status in ("infeasible", "unknown"):
        return Verdict([f"there is no schedule: the status is {plan.status}"], None)
    violations = list(_roll_call(columns, plan))
    by_machine: dict[int, list[PlanRow]] = defaultdict(list)
    for row in plan.rows:
        if row.machine not in columns.machine_index:
            violations.append(f"{shown(row.job)} is on an unknown machine, {shown(row.machine)}")
        elif row.job in columns.job_index:
            by_machine[columns.machine_index[row.machine]].append(row)

    ends: list[Exact] = [FOREVER] * len(columns.job_names)
    for machine, rows in sorted(by_machine.items()):
        rules = MachineRules(columns, machine)
        before = None
        # The sort is stable: jobs of no length at one instant run in the order listed.
        for run in sorted((_run(columns, rules, row) for row in rows), key=lambda run: run[1:]):
            for fault in rules.faults(run, before):
                violations.append(f"{shown(columns.job_names[run.job])} {fault}")
            ends[run.job] = run.end
            if before is None or run.end >= before.end:  # a long job may overlap several
                before = run

    value = _objective(columns, ends)
    if value is None:
        return Verdict(violations, None)
    objective = unscaled(value, columns.objective_scale)
    return Verdict([*violations, *_false_claims(plan, objective)], objective)


def _run(columns: Columns, rules: MachineRules, row: PlanRow) -> Run:
    job = columns.job_index[row.job]
    return rules.run(job, row.start) if row.end is None else Run(job, row.start, row.end)


def _roll_call(columns: Columns, plan: Plan) -> Iterator[str]:
    mentions = Counter(row.job for row in plan.rows)
    mentions.update(plan.unscheduled)
    for name, count in mentions.items():
        if name not in columns.job_index:
            yield f"{shown(name)} is not a job of the instance"
        elif count > 1:
            yield f"{shown(name)} is listed {count} times"
    for name in columns.job_index:
        if name not in mentions:
            yield f"{shown(name)} is missing from the plan"
    for name in plan.unscheduled:
        if (job := columns.job_index.get(name)) is None:
            continue
        if columns.objective != "weighted_late":
            yield f"{shown(name)} is unscheduled, which only weighted_late allows"
        elif columns.pinned_machines[job] != NOT_PINNED:
            yield f"{shown(name)} is unscheduled, but it is pinned"
        elif columns.deadlines[job] != NEVER:
            yield f"{shown(name)} is unscheduled, but it has a deadline"


def _objective(columns: Columns, ends: list[Exact]) -> Exact | None:
    dues = [FOREVER if due == NEVER else due for due in columns.dues.tolist()]
    jobs: Iterator[tuple[int, Exact, int]] = zip(columns.weights.tolist(), ends, dues, strict=True)
    if columns.objective == "weighted_late":
        return sum(weight for weight, end, due in jobs if end > due or end == FOREVER)
    if FOREVER in ends:
        return None
    if columns.objective == "makespan":
        return max(ends, default=0)
    if columns.objective == "weighted_completion":
        return sum(weight * end for weight, end, _ in jobs)
    return sum(weight * (end - due) for weight, end, due in jobs if end > due)


def _false_claims(plan: Plan, objective: float) -> Iterator[str]:
    value = exact(objective, "the objective")
    if plan.objective is not None and plan.objective != value:
        yield f"the objective is {objective}, but the plan says {unscaled(plan.objective, 1)}"
    if plan.lower_bound is None:
        return
    bound = unscaled(plan.lower_bound, 1)
    if plan.lower_bound > value:
        yield f"the lower bound {bound} is above the objective {objective}"
    elif plan.status and (plan.status == "optimal") != (plan.lower_bound == value):
        yield f"the status is {plan.status}, with objective {objective} and lower bound {bound}"
