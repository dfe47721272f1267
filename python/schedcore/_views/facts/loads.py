"""How much of each resource is in use over time."""

from typing import NamedTuple

import numpy as np

from ..._model.numbers import Ints
from .timeline import Timeline


class Load(NamedTuple):
    """`levels[i]` units are in use from `times[i]` until the next time."""

    name: str
    capacity: int
    rows: Ints  # the jobs that hold some of it
    units: Ints
    times: Ints
    levels: Ints

    @property
    def peak(self) -> int:
        return int(self.levels.max(initial=0))

    @property
    def time_full(self) -> int:
        return int(np.diff(self.times)[self.levels[:-1] >= self.capacity].sum())

    def share(self, end: int) -> float:
        """Of all its units, from time 0 to `end`."""
        held = float(np.diff(self.times).astype(float) @ self.levels[:-1])
        return held / (self.capacity * end) if held else 0.0


def resource_loads(timeline: Timeline) -> list[Load]:
    columns, placed = timeline.columns, timeline.rows
    needs = columns.needs
    rows = timeline.row_of_job[needs.jobs]
    holding = np.flatnonzero(rows >= 0)
    holding = holding[placed.ends[rows[holding]] > placed.starts[rows[holding]]]
    holding = holding[np.lexsort((placed.starts[rows[holding]], needs.resources[holding]))]
    edges = np.searchsorted(needs.resources[holding], np.arange(len(columns.resource_names) + 1))
    loads = []
    for resource, name in enumerate(columns.resource_names):
        own = holding[edges[resource] : edges[resource + 1]]
        holders, units = rows[own], needs.units[own]
        moments = np.concatenate([placed.starts[holders], placed.ends[holders]])
        times, index = np.unique(moments, return_inverse=True)
        steps = np.zeros(len(times), np.int64)
        np.add.at(steps, index, np.concatenate([units, -units]))
        capacity = int(columns.resource_counts[resource])
        loads.append(Load(name, capacity, holders, units, times, steps.cumsum()))
    return loads
