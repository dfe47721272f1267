"""The linear models. Each starts from the greedy schedule."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from .linear import LinearModel, Terms
from .problem import Problem, Schedule, Window

# CP-SAT improves faster on plain sums than on a variable per load, but they grow quadratically.
_LONGEST_SUM = 50


def window_makespan(problem: Problem) -> LinearModel:
    """Assigns jobs to windows. The makespan is at least a used window's start plus its load."""
    model, assigned = _assignment(problem)
    makespan = model.amount(problem.horizon, problem.horizon, cost=1)
    for window, choices in assigned.items():
        unload = [(-duration, choice) for _, duration, choice in choices]
        used = model.choice(model.start_value(unload) < 0)
        model.at_least([(window.end - window.start, used), *unload], 0)
        model.at_least([(1, makespan), (-window.start, used), *unload], 0)
    for machine in problem.machines:  # redundant, but it tightens the relaxation
        own = [
            entry for window in assigned if window.machine == machine for entry in assigned[window]
        ]
        model.at_least([(1, makespan), *((-duration, choice) for _, duration, choice in own)], 0)
    return model


def window_completion(problem: Problem) -> LinearModel:
    """Assigns jobs to windows. In p/w order, a job's end follows from the load up to it."""
    model, assigned = _assignment(problem)
    greedy = model.decode([variable.start for variable in model.variables])
    ends = [
        model.amount(problem.horizon, start + problem.durations[job][on], problem.weights[job])
        for job, (on, start) in sorted(greedy.items())
    ]
    for window, choices in assigned.items():
        room = window.end - window.start
        unload: Terms = []
        for job, duration, choice in choices:
            if len(unload) == _LONGEST_SUM:
                load = model.amount(room, -model.start_value(unload))
                model.equal([(1, load), *unload], 0)
                unload = [(-1, load)]
            model.at_least([(1, ends[job]), *unload], window.start + duration, only_if=choice)
            unload = [*unload, (-duration, choice)]
        model.at_least(unload, -room)
    return model


def arc_flow_completion(problem: Problem) -> LinearModel:
    """One path through each window's time, with an arc wherever p/w order lets a job start."""
    model = LinearModel()
    arcs: dict[int, dict[int, tuple[int, int]]] = defaultdict(dict)
    for window in problem.windows():
        balance: dict[int, Terms] = {window.start: []}
        greedy_time = window.start
        for job, duration in problem.candidates(window):
            greedy_start = greedy_time if problem.starts_in(job, window) else None
            greedy_time += 0 if greedy_start is None else duration
            for start in [time for time in balance if time + duration <= window.end]:
                arc = model.choice(start == greedy_start, problem.weights[job] * (start + duration))
                balance[start].append((-1, arc))
                balance.setdefault(start + duration, []).append((1, arc))
                arcs[job][arc] = (window.machine, start)
        for time, terms in balance.items():
            model.at_least(terms, -1 if time == window.start else 0)
    model.one_of_each(map(list, arcs.values()))
    model.decode = partial(_chosen_places, arcs)
    return model


def time_indexed_late(problem: Problem) -> LinearModel:
    """One choice per job and on-time start, with at most m jobs running at any time."""
    model = LinearModel()
    starts: dict[int, tuple[int, int]] = {}
    changes: dict[int, Terms] = defaultdict(list)
    for job in problem.jobs:
        greedy_start = problem.greedy[job][1]
        options = [model.choice(greedy_start > problem.latest_start(job), problem.weights[job])]
        for start in range(problem.releases[job], problem.latest_start(job) + 1):
            options.append(choice := model.choice(start == greedy_start))
            starts[choice] = (job, start)
            changes[start].append((1, choice))
            changes[start + problem.durations[job][0]].append((-1, choice))
        model.one_of_each([options])
    _limit_running(model, changes, len(problem.machines))
    model.decode = lambda values: problem.on_machines(
        dict(start for choice, start in starts.items() if values[choice] > 0.5)
    )
    return model


def time_indexed_tardiness(problem: Problem) -> LinearModel:
    """One choice per job, machine and start, with at most one job running on a machine."""
    model = LinearModel()
    places: dict[int, dict[int, tuple[int, int]]] = defaultdict(dict)
    for machine, opens, closes in problem.windows():
        changes: dict[int, Terms] = defaultdict(list)
        for job in problem.jobs_of(machine):
            duration = problem.durations[job][machine]
            for start in range(max(opens, problem.releases[job]), closes - duration + 1):
                cost = problem.weights[job] * max(start + duration - problem.dues[job], 0)
                choice = model.choice(problem.greedy[job] == (machine, start), cost)
                places[job][choice] = (machine, start)
                changes[start].append((1, choice))
                changes[start + duration].append((-1, choice))
        _limit_running(model, changes, 1)
    model.one_of_each(map(list, places.values()))
    model.decode = partial(_chosen_places, places)
    return model


def _chosen_places(
    places: dict[int, dict[int, tuple[int, int]]], values: Sequence[float]
) -> Schedule:
    """From each job's choices, with the machine and start that they stand for."""
    return {
        job: place for job, own in places.items() for at, place in own.items() if values[at] > 0.5
    }


def _limit_running(model: LinearModel, changes: dict[int, Terms], most: int) -> None:
    """`changes` holds the jobs that start and end at each time."""
    before: Terms = []
    for time in sorted(changes):
        terms = [*before, *changes[time]]
        running = model.amount(most, model.start_value(terms))
        model.equal([*terms, (-1, running)], 0)
        before = [(1, running)]


def _assignment(problem: Problem) -> tuple[LinearModel, dict[Window, list[tuple[int, int, int]]]]:
    """Each job goes in one window. Gives each window's (job, duration, choice) in p/w order."""
    model = LinearModel()
    assigned = {
        window: [
            (job, duration, model.choice(problem.starts_in(job, window)))
            for job, duration in problem.candidates(window)
        ]
        for window in problem.windows()
    }
    by_job = defaultdict(list)
    for choices in assigned.values():
        for job, _, choice in choices:
            by_job[job].append(choice)
    model.one_of_each(by_job.values())

    def decode(values: Sequence[float]) -> Schedule:
        schedule = {}
        for (machine, time, _), choices in assigned.items():
            for job, duration, choice in choices:
                if values[choice] > 0.5:
                    schedule[job] = (machine, time)
                    time += duration
        return schedule

    model.decode = decode
    return model, assigned
