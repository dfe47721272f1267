"""The usual CP-SAT model of a shop: an optional interval for each job and machine."""

from collections.abc import Sequence
from itertools import pairwise, permutations

from ortools.sat.python.cp_model import CpModel, IntVar

from .problem import Problem, Schedule


class IntervalModel:
    """For makespan and Σ wT. Changeovers may not meet stops. Every variable gets a hint."""

    def __init__(self, problem: Problem) -> None:
        self.model, self._problem = CpModel(), problem
        self._starts = [self._time(job, problem.greedy[job][1]) for job in problem.jobs]
        self._ends = [self._time(job, problem.greedy_end(job)) for job in problem.jobs]
        self._chosen: list[dict[int, IntVar]] = [{} for _ in problem.jobs]
        for machine in problem.machines:
            self._add_machine(machine)
            if problem.setups:
                self._add_changeovers(machine)
        for chosen in self._chosen:
            self.model.add_exactly_one(chosen.values())
        for before, after, lag in problem.links:
            self.model.add(self._ends[before] + lag <= self._starts[after])
        self._add_resources()
        self._add_objective()

    def decode(self, values: Sequence[int]) -> Schedule:
        return {
            job: (machine, values[self._starts[job].index])
            for job, chosen in enumerate(self._chosen)
            for machine, choice in chosen.items()
            if values[choice.index]
        }

    def _amount(self, low: int, hint: int) -> IntVar:
        variable = self.model.new_int_var(low, self._problem.horizon, "")
        self.model.add_hint(variable, hint)
        return variable

    def _time(self, job: int, hint: int) -> IntVar:
        return self._amount(self._problem.releases[job], hint)

    def _choice(self, hint: bool) -> IntVar:
        choice = self.model.new_bool_var("")
        self.model.add_hint(choice, hint)
        return choice

    def _add_machine(self, machine: int) -> None:
        model, problem = self.model, self._problem
        stops = problem.stops[machine]
        intervals = [model.new_fixed_size_interval_var(a, b - a, "") for a, b in stops]
        for job in problem.jobs_of(machine):
            choice = self._chosen[job][machine] = self._choice(problem.greedy[job][0] == machine)
            start, end = self._starts[job], self._ends[job]
            duration = problem.durations[job][machine]
            intervals.append(model.new_optional_interval_var(start, duration, end, choice, ""))
        model.add_no_overlap(intervals)

    def _add_changeovers(self, machine: int) -> None:
        """A circuit through the machine's jobs and one more node, for its start and end."""
        problem, jobs = self._problem, self._problem.jobs_of(machine)
        depot = len(problem.jobs)
        line = sorted((start, job) for job, (on, start) in problem.greedy.items() if on == machine)
        taken = set(pairwise([depot, *(job for _, job in line), depot]))
        arcs = [(job, job, ~self._chosen[job][machine]) for job in jobs]
        for pair in [*permutations([*jobs, depot], 2), (depot, depot)]:
            arcs.append((*pair, follows := self._choice(pair in taken)))
            if depot not in pair:
                ready = self._ends[pair[0]] + problem.setup(*pair)
                self.model.add(ready <= self._starts[pair[1]]).only_enforce_if(follows)
        for job in jobs:  # a circuit could also leave out the depot
            self.model.add_implication(arcs[-1][2], ~self._chosen[job][machine])
        self.model.add_circuit(arcs)

    def _add_resources(self) -> None:
        """Also ties each job's end to its start, before its machine is chosen."""
        model, problem, runs = self.model, self._problem, []
        for job, (start, end) in enumerate(zip(self._starts, self._ends, strict=True)):
            durations = problem.durations[job].values()
            length = model.new_int_var(min(durations), max(durations), "")
            model.add_hint(length, problem.greedy_end(job) - problem.greedy[job][1])
            runs.append(model.new_interval_var(start, length, end, ""))
        for name, count in problem.resources.items():
            users = [job for job in problem.jobs if name in problem.needs[job]]
            needs = [problem.needs[job][name] for job in users]
            model.add_cumulative([runs[job] for job in users], needs, count)

    def _add_objective(self) -> None:
        model, problem = self.model, self._problem
        if problem.objective == "makespan":
            makespan = self._amount(0, problem.horizon)
            model.add_max_equality(makespan, self._ends)
            model.minimize(makespan)
            return
        costs = []
        for job in filter(problem.weights.__getitem__, problem.jobs):
            tardiness = self._amount(0, max(problem.greedy_end(job) - problem.dues[job], 0))
            model.add(tardiness >= self._ends[job] - problem.dues[job])
            costs.append(problem.weights[job] * tardiness)
        model.minimize(sum(costs))
