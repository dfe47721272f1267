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
    """Covers what the cases use. Not pauses, deadlines, pins or a machine's own changeovers."""

    def __init__(self, instance: dict[str, Any], greedy: Iterable[list[int]]) -> None:
        jobs, machines = instance["jobs"], instance["machines"]
        self.objective: str = instance["objective"]
        self.jobs, self.machines = range(len(jobs)), range(len(machines))
        self.durations = [_by_machine(job["duration"], machines) for job in jobs]
        self.weights: list[int] = [job.get("weight", 1) for job in jobs]
        self.releases: list[int] = [job.get("release", 0) for job in jobs]
        self.dues: list[int] = [job.get("due", 0) for job in jobs]
        self.families: list[str | None] = [job.get("family") for job in jobs]
        self.setups: dict[str | None, dict[str | None, int]] = instance.get("setups", {})
        self.links = _links(jobs)
        self.resources = {own["name"]: own.get("count", 1) for own in instance.get("resources", [])}
        self.needs: list[dict[str, int]] = [job.get("needs", {}) for job in jobs]
        self.greedy: Schedule = {job: (machine, start) for job, machine, start in greedy}
        self.horizon = max(map(self.greedy_end, self.jobs))
        if self.objective != "makespan":
            self.horizon += max(max(own.values()) for own in self.durations)
        self.stops = [_stops(machine, self.horizon) for machine in machines]

    def greedy_end(self, job: int) -> int:
        machine, start = self.greedy[job]
        return start + self.durations[job][machine]

    def jobs_of(self, machine: int) -> list[int]:
        """Those that it can run."""
        return [job for job in self.jobs if machine in self.durations[job]]

    def setup(self, before: int, after: int) -> int:
        return self.setups.get(self.families[before], {}).get(self.families[after], 0)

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
        pairs = [(job, self.durations[job][window.machine]) for job in self.jobs_of(window.machine)]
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


def _by_machine(duration: Any, machines: list[dict[str, Any]]) -> dict[int, int]:
    """For the machines that can run the job."""
    if isinstance(duration, dict):
        duration = [duration.get(machine["name"]) for machine in machines]
    listed = duration if isinstance(duration, list) else [duration] * len(machines)
    return {machine: time for machine, time in enumerate(listed) if time is not None}


def _links(jobs: list[dict[str, Any]]) -> list[tuple[int, int, int]]:
    """The job before, the job after, and the lag."""
    numbers = {job["name"]: number for number, job in enumerate(jobs)}
    links = []
    for number, job in enumerate(jobs):
        for link in job.get("after", []):
            name, lag = (link, 0) if isinstance(link, str) else (link["job"], link["lag"])
            links.append((numbers[name], number, lag))
    return links


def _stops(machine: dict[str, Any], horizon: int) -> list[tuple[int, int]]:
    stops = [(start, end) for start, end in machine.get("downtime", [])]
    for rule in machine.get("periodic", []):
        starts = range(rule["first"], horizon, rule["every"])
        stops += [(start, start + rule["length"]) for start in starts]
    return sorted(stop for stop in stops if stop[0] < stop[1])
