"""What the recipes share: durations, weights and stops."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from .._base.limits import MAX_CELLS, MAX_STOPS, require_at_most
from .._base.tunable import Tunable, one_of, whole
from .._model.instance import Instance
from .._model.numbers import Ints
from .._model.parts import Machine

Random: TypeAlias = np.random.RandomState
LARGEST = 10**9
_NOISE_SHARE = 5  # correlated durations vary by a fifth of the largest base


def uniform(random: Random, lowest: int, highest: int, *shape: int) -> Ints:
    """Whole numbers, both ends included."""
    return random.randint(lowest, highest + 1, shape, dtype=np.int64)


def duration_kind(default: str) -> Any:
    return one_of(default, "identical", "unrelated", "job-correlated", "machine-correlated")


@dataclass(frozen=True, kw_only=True)
class Recipe(Tunable):
    durations: str = duration_kind("identical")
    min_duration: int = whole(1, 0, LARGEST)
    max_duration: int = whole(99, 1, LARGEST)
    max_weight: int = whole(10, 1, LARGEST)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_order("min_duration", "max_duration")

    def draw(self, random: Random, jobs: int, machines: int) -> Instance:
        raise NotImplementedError

    def draw_durations(self, random: Random, jobs: int, machines: int) -> Ints:
        """Of shape (jobs,) on identical machines, and otherwise (jobs, machines)."""
        span = self.min_duration, self.max_duration
        if self.durations == "identical":
            return uniform(random, *span, jobs)
        require_at_most(jobs * machines, MAX_CELLS, "durations (jobs x machines)")
        if self.durations == "unrelated":
            return uniform(random, *span, jobs, machines)
        shape = (jobs, 1) if self.durations == "job-correlated" else (1, machines)
        base = uniform(random, *span, *shape)
        return base + uniform(random, 1, self._noise, jobs, machines)

    def draw_weights(self, random: Random, jobs: int) -> Ints:
        return uniform(random, 1, self.max_weight, jobs)

    @property
    def _noise(self) -> int:
        return max(self.max_duration // _NOISE_SHARE, 1)

    @property
    def longest(self) -> int:
        """No duration that `draw_durations` gives is above this."""
        return self.max_duration + (self._noise if self.durations.endswith("correlated") else 0)


def shortest(durations: Ints) -> Ints:
    """Each job's duration on its fastest machine."""
    return durations if durations.ndim == 1 else durations.min(axis=1)


def machines_with_stops(
    random: Random, machines: int, uptime: float, stops: int, share: float
) -> list[Machine]:
    """Stops cut each machine's first `uptime` into about equal windows, and last `share` of it."""
    require_at_most(machines * stops, MAX_STOPS, "stops")
    shape = machines, stops
    places = (np.arange(1, stops + 1) + random.uniform(-0.4, 0.4, shape)) / (stops + 1)
    lengths = np.ceil(random.uniform(0.5, 1.5, shape) * uptime * share / max(stops, 1))
    ends = np.ceil(places * uptime) + lengths.cumsum(axis=1)
    spans = np.stack([ends - lengths, ends], axis=2).astype(np.int64).tolist()
    return [Machine(f"M{index + 1}", downtime) for index, downtime in enumerate(spans)]
