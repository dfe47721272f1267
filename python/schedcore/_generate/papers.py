"""The papers' instances. None of them says how its stops were drawn, so those are ours."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._base.errors import InputError
from .._base.tunable import number, whole
from .._model.instance import Instance
from .draws import LARGEST, Random, Recipe, duration_kind, machines_with_stops, shortest, uniform

_MOST_STOPS = 100_000


@dataclass(frozen=True, kw_only=True)
class ParallelCompletion(Recipe):
    objective: ClassVar[str] = "weighted_completion"
    stops: int = whole(2, 0, _MOST_STOPS)
    downtime: float = number(0.1, 0, 100)

    def draw(self, random: Random, jobs: int, machines: int) -> Instance:
        durations = self.draw_durations(random, jobs, machines)
        weights = self.draw_weights(random, jobs)
        work = int(shortest(durations).sum()) / machines
        return Instance.from_arrays(
            durations,
            machines=machines_with_stops(random, machines, work, self.stops, self.downtime),
            objective=self.objective,
            weights=weights,
        )


@dataclass(frozen=True, kw_only=True)
class SingleMachine(ParallelCompletion):
    def draw(self, random: Random, jobs: int, machines: int) -> Instance:
        if machines != 1:
            raise InputError(f"it has one machine, not {machines}; use 'parallel-completion'")
        return super().draw(random, jobs, machines)


@dataclass(frozen=True, kw_only=True)
class UnrelatedMakespan(ParallelCompletion):
    objective: ClassVar[str] = "makespan"
    durations: str = duration_kind("unrelated")
    max_duration: int = whole(100, 1, LARGEST)
    max_weight: int = whole(1, 1, LARGEST)
    stops: int = whole(1, 0, _MOST_STOPS)


@dataclass(frozen=True, kw_only=True)
class LateJobs(Recipe):
    min_duration: int = whole(0, 0, LARGEST)
    max_duration: int = whole(100, 1, LARGEST)
    max_margin: int = whole(200, 1, LARGEST)
    load: float = number(1.6, 0.01, 100)
    stops: int = whole(0, 0, _MOST_STOPS)
    downtime: float = number(0.1, 0, 100)

    def draw(self, random: Random, jobs: int, machines: int) -> Instance:
        durations = self.draw_durations(random, jobs, machines)
        weights = self.draw_weights(random, jobs)
        span = jobs * (self.min_duration + self.max_duration) / 2 / (machines * self.load)
        # Some rows of the paper's table ask for a negative deviation.
        deviation = max(span - self.max_duration - self.max_margin, 0) / 4
        releases = np.rint(random.normal(0, deviation, jobs)).astype(np.int64)
        releases -= releases.min() if jobs else 0
        dues = releases + shortest(durations) + uniform(random, 1, self.max_margin, jobs)
        horizon = int(dues.max(initial=0))
        return Instance.from_arrays(
            durations,
            machines=machines_with_stops(random, machines, horizon, self.stops, self.downtime),
            objective="weighted_late",
            weights=weights,
            releases=releases,
            dues=dues,
        )
