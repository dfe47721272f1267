"""PyJobShop's own model of the instance, on its default solver, CP-SAT."""

from collections.abc import Sequence
from itertools import permutations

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
    "weighted_tardiness": "weight_total_tardiness",
}


def solve(problem: Problem, budget: Budget) -> bool:
    model, modes = _model(problem)
    greedy = []
    for job, (machine, start) in sorted(problem.greedy.items()):
        mode = modes[job, machine]
        resources = model.modes[mode].resources
        greedy.append(ScheduledTask(mode, resources, start, problem.greedy_end(job)))

    # What `Model.solve` does, but for the callback that tells when each schedule was found.
    data = model.data()
    built = CPModel(data)
    built.variables.warmstart(Solution(data, greedy))
    starts = [task.start.index for task in built.variables.task_vars]
    chosen = {pair: built.variables.mode_vars[mode].index for pair, mode in modes.items()}

    def decode(values: Sequence[int]) -> Schedule:
        return {job: (on, values[starts[job]]) for (job, on), at in chosen.items() if values[at]}

    return search(built.model, decode, budget)


def _model(problem: Problem) -> tuple[Model, dict[tuple[int, int], int]]:
    """With the number of the mode for each job and machine."""
    model, tasks, modes = Model(), [], {}
    machines = [model.add_machine(breaks=stops) for stops in problem.stops]
    resources = {name: model.add_renewable(count) for name, count in problem.resources.items()}
    has_dues = problem.objective in ("weighted_late", "weighted_tardiness")
    for job in problem.jobs:
        weight, release, needs = problem.weights[job], problem.releases[job], problem.needs[job]
        # An order's earlier steps cost nothing, so they need not be jobs of its objective.
        due = problem.dues[job] if has_dues else None
        order = model.add_job(weight, release, due_date=due) if weight else None
        tasks.append(model.add_task(order, earliest_start=release, latest_end=problem.horizon))
        for machine, duration in problem.durations[job].items():
            modes[job, machine] = len(modes)
            used = [machines[machine], *(resources[name] for name in needs)]
            model.add_mode(tasks[job], used, duration, [0, *needs.values()])
    for before, after, lag in problem.links:
        model.add_end_before_start(tasks[before], tasks[after], lag)
    for machine in problem.machines if problem.setups else ():
        for before, after in permutations(problem.jobs_of(machine), 2):
            if setup := problem.setup(before, after):
                model.add_setup_time(machines[machine], tasks[before], tasks[after], setup)
    model.set_objective(**{_OBJECTIVES[problem.objective]: 1})
    return model, modes
