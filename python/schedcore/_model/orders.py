"""Which jobs make up one order."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .columns import Columns
from .numbers import Ints

ORDER, STEP = "order", "step"  # the titles under which tables carry them along


class Orders:
    """Those of the `order` column. Jobs that it leaves blank are one order if they are linked.

    Orders are numbered as they first appear among the jobs.
    """

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._cells = columns.extra.get(ORDER)
        before, after = columns.links.before, columns.links.after
        leaders = np.arange(len(columns.job_names))
        if self._cells:
            first: dict[str, int] = {}
            leaders[:] = [
                first.setdefault(cell, job) if cell else job for job, cell in enumerate(self._cells)
            ]
            blank = np.array([not cell for cell in self._cells])
            kept = blank[before] & blank[after]
            before, after = before[kept], after[kept]
        self._leaders, self.of_job = np.unique(_joined(leaders, before, after), return_inverse=True)

    def __len__(self) -> int:
        return len(self._leaders)

    @cached_property
    def names(self) -> list[str]:
        """Without a cell: what its jobs' names share, such as A for A.1, or else its last job."""
        columns = self._columns
        jobs = columns.job_names[:]
        stems: list[set[str]] = [set() for _ in range(len(self))]
        for name, order in zip(jobs, self.of_job.tolist(), strict=True):
            stems[order].add(name.rpartition(".")[0])
        uses = Counter(stem for own in stems for stem in own)
        is_last = np.ones(len(jobs), bool)
        is_last[columns.links.before] = False
        last = self._leaders.copy()
        last[self.of_job[is_last]] = np.flatnonzero(is_last)

        def name_of(job: int, own: set[str]) -> str:
            stem = min(own) if len(own) == uses[min(own)] == 1 else ""
            return (self._cells and self._cells[job]) or stem or jobs[job]

        return list(map(name_of, last.tolist(), stems))


def order_names_and_numbers(columns: Columns) -> tuple[Sequence[str], Ints]:
    """The names, and each job's order. Without links, each job is an order."""
    if not len(columns.links):
        return columns.job_names[:], np.arange(len(columns.job_names))
    orders = Orders(columns)
    return orders.names, orders.of_job


def _joined(leaders: Ints, before: Ints, after: Ints) -> Ints:
    """Each job's lowest connected job, by hooking and pointer jumping (Shiloach and Vishkin)."""
    while (apart := leaders[before] != leaders[after]).any():
        before, after = before[apart], after[apart]
        pairs = np.stack([leaders[before], leaders[after]])
        np.minimum.at(leaders, pairs.max(axis=0), pairs.min(axis=0))
        while ((jumped := leaders[leaders]) != leaders).any():
            leaders = jumped
    return leaders
