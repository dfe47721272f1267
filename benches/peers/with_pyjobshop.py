"""PyJobShop's own model of the instance, on its default solver, CP-SAT."""

from collections.abc import Sequence

from pyjobshop import Model, ScheduledTask, Solution
from pyjobshop.solvers.ortools import CPModel

from .problem import Budget, Problem, Schedule
from .with_cp_sat import search

# Its flow time is the sum of w(C - r). That differs from the sum of wC by a constant, and
# `schedcore.check` scores every schedule, so the figures compare.
_OBJECTIVES = {
    "weighted_completion": "weight_total_flow_time",
    "makespan": "weight_makespan",
    "weighted_late": "weight_tardy_jobs",
}


def solve(problem: Problem, budget: Budget) -> bool:
    model = Model()
    machines = [model.add_machine(breaks=list(map(tuple, stops))) for stops in problem.stops]
    greedy = []
    for job in problem.jobs:
        due = problem.dues[job] if problem.objective == "weighted_late" else None
        order = model.add_job(problem.weights[job], problem.releases[job], due_date=due)
        task = model.add_task(order, latest_end=problem.horizon)
        on, start = problem.greedy[job]
        end = start + problem.durations[job][on]
        greedy.append(ScheduledTask(len(model.modes) + on, [on], start, end))
        for machine, duration in zip(machines, problem.durations[job], strict=True):
            model.add_mode(task, machine, duration)
    model.set_objective(**{_OBJECTIVES[problem.objective]: 1})

    # What `Model.solve` does, but for the callback that tells when each schedule was found.
    data = model.data()
    built = CPModel(data)
    built.variables.warmstart(Solution(data, greedy))
    starts = [task.start.index for task in built.variables.task_vars]
    modes = [mode.index for mode in built.variables.mode_vars]

    def decode(values: Sequence[int]) -> Schedule:
        chosen = (divmod(mode, len(machines)) for mode, at in enumerate(modes) if values[at])
        return {job: (machine, values[starts[job]]) for job, machine in chosen}

    return search(built.model, decode, budget)
