"""OR-Tools CP-SAT on models written for each objective."""

from collections.abc import Callable, Sequence

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, LinearExpr

from .formulations import window_completion, window_makespan
from .intervals import IntervalModel
from .linear import LinearModel
from .problem import Budget, Problem, Schedule

Decoder = Callable[[Sequence[int]], Schedule]


def solve(problem: Problem, budget: Budget) -> bool:
    if problem.objective == "weighted_late":
        return search(*_late_jobs(problem), budget)
    if problem.objective == "weighted_tardiness" or problem.links or problem.resources:
        shop = IntervalModel(problem)
        return search(shop.model, shop.decode, budget)
    linear = (window_makespan if problem.objective == "makespan" else window_completion)(problem)
    return search(_translated(linear), linear.decode, budget)


def search(model: CpModel, decode: Decoder, budget: Budget) -> bool:
    """Reports each solution as it is found. True if the last one is proven optimal."""

    class Reporter(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            budget.report(decode(list(self.response_proto.solution)))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = budget.seconds_left()
    solver.parameters.num_workers = budget.threads
    solver.parameters.random_seed = budget.seed
    status = solver.solve(model, Reporter())
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"the model is {solver.status_name(status)}")
    return bool(status == cp_model.OPTIMAL)


def _translated(linear: LinearModel) -> CpModel:
    model = CpModel()
    variables = [model.new_int_var(0, variable.high, "") for variable in linear.variables]
    for variable, given in zip(variables, linear.variables, strict=True):
        model.add_hint(variable, given.start)
    for terms, bound, exact, only_if in linear.rows:
        total = LinearExpr.weighted_sum([variables[v] for _, v in terms], [c for c, _ in terms])
        row = model.add(total == bound if exact else total >= bound)
        if only_if is not None:
            row.only_enforce_if(variables[only_if])
    model.minimize(LinearExpr.weighted_sum(variables, [given.cost for given in linear.variables]))
    return model


def _late_jobs(problem: Problem) -> tuple[CpModel, Decoder]:
    """Optional on-time intervals under one cumulative, which has no symmetry between machines."""
    model = CpModel()
    starts, kept, intervals = [], [], []
    for job in problem.jobs:
        release, latest = problem.releases[job], problem.latest_start(job)
        starts.append(start := model.new_int_var(release, latest, ""))
        kept.append(on_time := model.new_bool_var(""))
        length = problem.durations[job][0]
        intervals.append(model.new_optional_fixed_size_interval_var(start, length, on_time, ""))
        model.add_hint(start, min(problem.greedy[job][1], latest))
        model.add_hint(on_time, problem.greedy[job][1] <= latest)
    model.add_cumulative(intervals, [1] * len(intervals), len(problem.machines))
    model.minimize(sum(problem.weights) - LinearExpr.weighted_sum(kept, problem.weights))
    return model, lambda values: problem.on_machines(
        {job: values[starts[job].index] for job in problem.jobs if values[kept[job].index]}
    )
