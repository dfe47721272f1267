"""Judges a whole plan: every job once, every rule kept, and the figures that it states."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from operator import gt

from .._base.errors import counted, shown
from .._model.columns import NEVER, NOT_PINNED, Columns
from .._model.downtime import JointDowntimes
from .._model.initial import InitialPlan
from .._model.numbers import Exact, exact, unscaled
from .._model.plan import Plan, PlanRow
from .across import link_faults, resource_faults
from .people import Held, by_job, held_units
from .rules import NO_JOB, MachineRules, Run
from .scores import Timeline, goal_values
from .services import maintenance_faults, service_runs


@dataclass(frozen=True)
class Verdict:
    """What `check` found. It is true when the plan is valid.

    `objective` is the plan's score, valid or not; None if a job that it needs has no end.
    With several goals that is the first one's score, and `goals` has them all.
    """

    violations: list[str]
    objective: float | None
    goals: list[float] = field(default_factory=list, compare=False, repr=False)

    @property
    def valid(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        score = "" if self.objective is None else f", objective {self.objective}"
        if len(self.goals) > 1:
            score = f", goals {', '.join(map(str, self.goals))}"
        if self.valid:
            return f"valid{score}"
        heading = f"invalid: {counted(len(self.violations), 'violation')}{score}"
        return "\n".join([heading, *(f"- {violation}" for violation in self.violations)])


def judge(columns: Columns, plan: Plan, initial: InitialPlan | None = None) -> Verdict:
    if plan.status in ("infeasible", "unknown"):
        return Verdict([f"there is no schedule: the status is {plan.status}"], None)
    violations, timeline = traced(columns, plan)
    values = goal_values(columns, timeline, initial)
    if not values:
        return Verdict(violations, None)
    return Verdict([*violations, *_false_claims(plan, values)], values[0], values)


def traced(columns: Columns, plan: Plan) -> tuple[list[str], Timeline]:
    """The rules that the rows break, whatever the plan says of itself, and their runs."""
    violations = list(_roll_call(columns, plan))
    by_machine: dict[int, list[PlanRow]] = defaultdict(list)
    for row in plan.rows:
        if row.machine not in columns.machine_index:
            violations.append(f"{shown(row.job)} is on an unknown machine, {shown(row.machine)}")
        elif row.job in columns.job_index:
            by_machine[columns.machine_index[row.machine]].append(row)
    maintenance = defaultdict(list)
    for rule in columns.maintenance:
        maintenance[rule.machine].append(rule)
    services = service_runs(columns, plan.maintenance, violations)

    tracer = _Tracer(columns, plan, violations)
    for machine in sorted({*by_machine, *maintenance}):
        rules = MachineRules(columns, machine, tracer.downtimes)
        runs = tracer.follow(machine, rules, by_machine[machine])
        if own := maintenance.get(machine):
            violations += maintenance_faults(columns, rules, own, services[machine], runs)
    violations += link_faults(columns, tracer.timeline, tracer.downtimes)
    if columns.resource_names:
        violations += resource_faults(columns, tracer.timeline, chain(*services.values()))
    return violations, tracer.timeline


class _Tracer:
    """Takes rows into a timeline, and their faults into `violations`."""

    def __init__(self, columns: Columns, plan: Plan, violations: list[str]) -> None:
        self.timeline = Timeline(len(columns.job_names))
        self.downtimes = JointDowntimes(columns)
        self._columns = columns
        self._violations = violations
        self._needs, self._setup_needs = by_job(columns.needs), by_job(columns.setup_needs)
        self._left = {
            (one.machine, one.after): Run(NO_JOB, one.at, one.at, one.family)
            for one in plan.left_as
        }

    def follow(
        self, machine: int, rules: MachineRules, rows: list[PlanRow]
    ) -> list[tuple[Exact, Run]]:
        """One machine's runs in order, each with when its changeover begins."""
        columns, left, runs = self._columns, self._left, []
        name, is_unlimited = columns.machine_names[machine], columns.unlimited[machine]
        before, between = None, left.get((name, None), rules.at_first)
        # The sort is stable: jobs of no length at one instant run in the order listed.
        timed = [self._run(rules, row) for row in rows]
        spans = [(run.start, run.end) for run in timed]
        for at in sorted(range(len(rows)), key=spans.__getitem__):
            run, row = timed[at], rows[at]
            previous = between if between and not (before and run.start < before.end) else before
            if is_unlimited:
                previous = rules.at_first
            elif previous and before and previous.end < before.end:
                previous = previous._replace(end=before.end)
            setup = rules.changeover(previous, run)
            if setup and columns.special_rules:
                held = self._held(row, self._setup_needs.get(run.job, ()), "setup_uses")
                run = run._replace(setup_held=held, setup_start=row.setup_start)
            for fault in rules.faults(run, previous):
                self._violations.append(f"{shown(row.job)} {fault}")
            runs.append((begin := rules.begin(run, setup), run))
            self.timeline.add(run, machine, setup, begin)
            if before is None or run.end >= before.end:  # a long job may overlap several
                before = run
            between = left.get((name, row.job)) if left else None
        return runs

    def _run(self, rules: MachineRules, row: PlanRow) -> Run:
        job = self._columns.job_index[row.job]
        held = self._held(row, self._needs.get(job, ()), "uses")
        if row.end is None:
            return rules.run(job, row.start, held)
        return Run(job, row.start, row.end, self._columns.family(job), held)

    def _held(self, row: PlanRow, needs: Iterable[tuple[int, int]], key: str) -> Held:
        if not self._columns.group_names:
            return tuple(needs)
        held, faults = held_units(self._columns, needs, getattr(row, key), key)
        self._violations += [f"{shown(row.job)} {fault}" for fault in faults]
        return held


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
    links = columns.links
    linked = {*links.before.tolist(), *links.after.tolist()} if plan.unscheduled else set()
    for name in plan.unscheduled:
        if (job := columns.job_index.get(name)) is None:
            continue
        if len(columns.goals) > 1 or columns.terms != {"weighted_late"}:
            yield f"{shown(name)} is unscheduled, which only weighted_late allows"
        elif columns.pinned_machines[job] != NOT_PINNED:
            yield f"{shown(name)} is unscheduled, but it is pinned"
        elif columns.deadlines[job] != NEVER:
            yield f"{shown(name)} is unscheduled, but it has a deadline"
        elif job in linked:
            yield f"{shown(name)} is unscheduled, but it is linked to another job"


def _false_claims(plan: Plan, scores: list[float]) -> Iterator[str]:
    values = [exact(score, "the objective") for score in scores]
    claims = [(plan.objective, plan.lower_bound), *(plan.goals or ())[1:]]
    if plan.goals and len(plan.goals) != len(values):
        yield f"the instance has {counted(len(values), 'goal')}, but the plan {len(plan.goals)}"
        del claims[1:]
    elif plan.goals and plan.objective is not None and plan.goals[0] != claims[0]:
        yield "the plan's first goal differs from its objective and lower bound"
    for index, (value, (said, bound)) in enumerate(zip(values, claims, strict=False)):
        goal, score = f"goal {index + 1}" if index else "the objective", scores[index]
        if said is not None and said != value:
            yield f"{goal} is {score}, but the plan says {unscaled(said, 1)}"
        if bound is not None and bound > value:
            above = f"{goal}, {score}" if index else f"{goal} {score}"
            yield f"the lower bound {unscaled(bound, 1)} is above {above}"
    bounds = [bound for _, bound in claims if bound is not None]
    if not plan.status or len(bounds) < len(values) or any(map(gt, bounds, values)):
        return
    if (plan.status == "optimal") != (bounds == values):
        objective = ", ".join(map(str, scores))
        lowest = ", ".join(str(unscaled(bound, 1)) for bound in bounds)
        yield f"the status is {plan.status}, with objective {objective} and lower bound {lowest}"
