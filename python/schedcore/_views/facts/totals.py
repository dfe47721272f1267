"""Step functions of time, and the time that they add up to."""

from collections.abc import Callable
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._model.numbers import Ints

Floats: TypeAlias = NDArray[np.float64]
Measure: TypeAlias = Callable[[NDArray[Any]], Floats]  # how much has gone by until each time


def elapsed(times: NDArray[Any]) -> Floats:
    return times.astype(np.float64)


class Steps(NamedTuple):
    """The level is `levels[i]` from `times[i]` until the next time, and 0 outside them."""

    times: Ints
    levels: Ints

    @classmethod
    def of(cls, starts: Ints, ends: Ints, units: Ints | int = 1) -> Self:
        """The units of all the spans that cover each moment."""
        times, index = np.unique(np.concatenate([starts, ends]), return_inverse=True)
        rises = np.broadcast_to(units, len(starts))
        changes = np.zeros(len(times), np.int64)
        np.add.at(changes, index, np.concatenate([rises, -rises]))
        return cls(times, changes.cumsum())

    def at_most(self, level: int) -> "Steps":
        return Steps(self.times, np.minimum(self.levels, level))

    def above(self, level: int) -> Ints:
        """The merged spans, as rows of (start, end), in which it is above `level`."""
        edges = np.flatnonzero(np.diff(self.levels > level, prepend=False))
        spans: Ints = self.times[edges].reshape(-1, 2)
        return spans

    def total(self, measure: Measure = elapsed) -> Measure:
        """The level added up over the time that `measure` counts."""
        if not len(self.times):
            return lambda times: np.zeros(np.shape(times))
        marks = measure(self.times)
        areas = np.concatenate([[0], (np.diff(marks) * self.levels[:-1]).cumsum()])
        return lambda times: np.interp(measure(times), marks, areas)


def union(*spans: Ints) -> Ints:
    return Steps.of(*np.concatenate(spans).T).above(0)


def outside(spans: Ints) -> Measure:
    """The time that merged spans leave, such as the uptime between stops."""
    inside = Steps.of(*spans.T).total()
    return lambda times: elapsed(times) - inside(times)
