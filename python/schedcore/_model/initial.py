"""The plan that a search started from, as far as its jobs are still in the instance."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import ceil
from typing import Any, Self

import numpy as np

from .columns import Columns
from .numbers import Flags, Ints, unscaled_list
from .plan import PlanRow, RowTable, numbered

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
        return cls._ordered(RowTable.of(rows), columns, by_time=True)

    @classmethod
    def as_listed(cls, rows: Iterable[PlanRow], columns: Columns) -> Self:
        """From rows that are in running order already."""
        return cls._ordered(RowTable.of(rows), columns, by_time=False)

    @classmethod
    def _ordered(cls, table: RowTable, columns: Columns, *, by_time: bool) -> Self:
        jobs, rows = table.known(columns)
        machines = numbered(table.machines, columns.machine_index)[rows]
        times = np.array(table.starts)[rows]
        keys: list[Any] = [machines]
        if by_time:
            starts, ends = times.astype(np.float64), np.array(table.ends, np.float64)[rows]
            work = columns.durations[jobs, machines.clip(0) % columns.durations.shape[1]]
            keys[:0] = np.where(np.isnan(ends), work != 0, ends > starts), starts
        if times.dtype != np.int64:
            times = np.array([min(max(ceil(time), 0), _LATEST_START) for time in times], np.int64)
        order = np.lexsort(keys)
        names = list(map(table.machines.__getitem__, rows[order].tolist()))
        return cls(jobs[order], machines[order], names, times[order].clip(0, _LATEST_START))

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


def _places(jobs: Ints, machines: Ints, job_count: int) -> Ints:
    """Each job's machine, and the job directly before it there."""
    places = np.full((2, job_count), GONE - 1, np.int64)
    places[0, jobs] = machines
    places[1, jobs[1:]] = np.where(machines[1:] == machines[:-1], jobs[:-1], GONE - 1)
    return places
