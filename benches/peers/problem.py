"""An instance and its greedy schedule as the peers see them. Their environment has no schedcore."""

import heapq
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

Schedule: TypeAlias = dict[int, tuple[int, int]]
"""Each job's machine and start. Under `weighted_late`, a job that is left out is late."""


class Window(NamedTuple):
    machine: int
    start: int
    end: int


@dataclass(frozen=True)
class Budget:
    threads: int
    seed: int
    seconds_left: Callable[[], float]
    report: Callable[[Schedule], None]


class Problem:
    """Covers listed downtime, and releases only for late jobs on identical machines."""

    def __init__(self, instance: dict[str, Any], greedy: Iterable[list[int]]) -> None:
        jobs, machines = instance["jobs"], instance["machines"]
        self.objective: str = instance["objective"]
        self.jobs, self.machines = range(len(jobs)), range(len(machines))
        self.durations: list[list[int]] = [
            given if isinstance(given := job["duration"], list) else [given] * len(machines)
            for job in jobs
        ]
        self.weights: list[int] = [job.get("weight", 1) for job in jobs]
        self.releases: list[int] = [job.get("release", 0) for job in jobs]
        self.dues: list[int] = [job.get("due", 0) for job in jobs]
        self.stops: list[list[list[int]]] = [sorted(own.get("downtime", [])) for own in machines]
        self.greedy: Schedule = {job: (machine, start) for job, machine, start in greedy}
        self.horizon = max(
            start + self.durations[job][on] for job, (on, start) in self.greedy.items()
        )
        if self.objective != "makespan":
            self.horizon += max(map(max, self.durations))

    def windows(self) -> list[Window]:
        """The spans of uptime before the horizon."""
        found = []
        for machine, stops in enumerate(self.stops):
            edges = [0, *(min(edge, self.horizon) for stop in stops for edge in stop), self.horizon]
            spans = zip(edges[::2], edges[1::2], strict=True)
            found += [Window(machine, start, end) for start, end in spans if start < end]
        return found

    def candidates(self, window: Window) -> list[tuple[int, int]]:
        """The jobs that fit with their durations, by rising p/w: their best order in a window."""
        pairs = [(job, self.durations[job][window.machine]) for job in self.jobs]
        fitting = [pair for pair in pairs if pair[1] <= window.end - window.start]
        return sorted(fitting, key=lambda pair: Fraction(pair[1], self.weights[pair[0]]))

    def starts_in(self, job: int, window: Window) -> bool:
        """In the greedy schedule."""
        machine, start = self.greedy[job]
        return machine == window.machine and window.start <= start < window.end

    def latest_start(self, job: int) -> int:
        return self.dues[job] - self.durations[job][0]

    def on_machines(self, starts: dict[int, int]) -> Schedule:
        """Shares out jobs of which no more run at once than there are identical machines."""
        free = [(0, machine) for machine in self.machines]
        schedule = {}
        for job, start in sorted(starts.items(), key=lambda item: item[1]):
            machine = free[0][1]
            heapq.heapreplace(free, (start + self.durations[job][machine], machine))
            schedule[job] = (machine, start)
        return schedule
