"""The plan that a search started from, as far as its jobs are still in the instance."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import repeat
from math import ceil
from typing import Any, Self

import numpy as np

from .columns import Columns
from .numbers import Flags, Ints, unscaled_list
from .plan import PlanRow

GONE = -1
_LATEST_START = 2**61


@dataclass(frozen=True, eq=False)
class InitialPlan:
    """One entry for each job, by machine in running order."""

    jobs: Ints
    machines: Ints  # or GONE
    machine_names: list[str]  # for each entry, since its machine may be gone
    starts: Ints  # rounded up to the instance's steps of time

    @classmethod
    def of(cls, rows: Iterable[PlanRow], columns: Columns) -> Self:
        """From rows in any order. A job of no length runs before one that starts with it."""

        def has_length(row: PlanRow) -> bool:
            machine = columns.machine_index.get(row.machine, 0)
            return columns.duration(columns.job_index[row.job], machine) != 0

        jobs, known = _known(rows, columns)
        lasts = [has_length(row) if row.end is None else row.end > row.start for row in known]
        return cls._sorted(jobs, known, columns, lasts, [row.start for row in known])

    @classmethod
    def as_listed(cls, rows: Iterable[PlanRow], columns: Columns) -> Self:
        """From rows that are in running order already."""
        return cls._sorted(*_known(rows, columns), columns)

    @classmethod
    def _sorted(cls, jobs: Ints, rows: list[PlanRow], columns: Columns, *keys: list[Any]) -> Self:
        """By machine, and then by `keys`, the last one first."""
        names, times = [row.machine for row in rows], [row.start for row in rows]
        machines = np.fromiter(map(columns.machine_index.get, names, repeat(GONE)), np.int64)
        starts = np.array(times)
        if starts.dtype != np.int64:
            starts = np.array([min(max(ceil(time), 0), _LATEST_START) for time in times], np.int64)
        order = np.lexsort([*(np.array(key, np.float64) for key in keys), machines])
        return cls(
            jobs[order],
            machines[order],
            [names[row] for row in order.tolist()],
            starts[order].clip(0, _LATEST_START),
        )

    def changed(self, jobs: Ints, machines: Ints, job_count: int) -> Flags:
        """For each job of the instance, whether `changed_jobs` counts it in this schedule.

        The schedule is by machine in running order.
        """
        shared = np.isin(jobs, self.jobs)
        then = _places(self.jobs, self.machines, job_count)
        now = _places(jobs[shared], machines[shared], job_count)
        changed: Flags = (then != now).any(axis=0)
        return changed

    def documents(self, columns: Columns) -> list[dict[str, Any]]:
        names, starts = columns.job_names[:], unscaled_list(self.starts, columns.time_scale)
        return [
            {"job": names[job], "machine": machine, "start": start}
            for job, machine, start in zip(
                self.jobs.tolist(), self.machine_names, starts, strict=True
            )
        ]


def _known(rows: Iterable[PlanRow], columns: Columns) -> tuple[Ints, list[PlanRow]]:
    """The jobs that are still in the instance, and the first row of each."""
    rows = list(rows)
    numbers = map(columns.job_index.get, [row.job for row in rows], repeat(GONE))
    jobs = np.fromiter(numbers, np.int64)
    firsts = np.sort(np.unique(jobs, return_index=True)[1])
    firsts = firsts[jobs[firsts] != GONE]
    return jobs[firsts], rows if len(firsts) == len(rows) else [rows[at] for at in firsts.tolist()]


def _places(jobs: Ints, machines: Ints, job_count: int) -> Ints:
    """Each job's machine, and the job directly before it there."""
    places = np.full((2, job_count), GONE - 1, np.int64)
    places[0, jobs] = machines
    places[1, jobs[1:]] = np.where(machines[1:] == machines[:-1], jobs[:-1], GONE - 1)
    return places
