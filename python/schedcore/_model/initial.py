"""The plan that a search started from, as far as its jobs are still in the instance."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import ceil
from typing import Any, Self

import numpy as np

from .columns import Columns
from .numbers import Exact, Flags, Ints, unscaled_list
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

        def moment(row: PlanRow) -> tuple[Exact, bool]:
            if row.end is not None:
                return row.start, row.end > row.start
            machine = columns.machine_index.get(row.machine, 0)
            return row.start, columns.duration(columns.job_index[row.job], machine) != 0

        return cls.as_listed(sorted(_known(rows, columns), key=moment), columns)

    @classmethod
    def as_listed(cls, rows: Iterable[PlanRow], columns: Columns) -> Self:
        """From rows that are in running order already."""
        number = columns.machine_index.get
        kept = sorted(_known(rows, columns), key=lambda row: number(row.machine, GONE))
        return cls(
            np.array([columns.job_index[row.job] for row in kept], np.int64),
            np.array([number(row.machine, GONE) for row in kept], np.int64),
            [row.machine for row in kept],
            np.array([min(max(ceil(row.start), 0), _LATEST_START) for row in kept], np.int64),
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


def _known(rows: Iterable[PlanRow], columns: Columns) -> Iterable[PlanRow]:
    first: dict[str, PlanRow] = {}
    for row in rows:
        if row.job in columns.job_index:
            first.setdefault(row.job, row)
    return first.values()


def _places(jobs: Ints, machines: Ints, job_count: int) -> Ints:
    """Each job's machine, and the job directly before it there."""
    places = np.full((2, job_count), GONE - 1, np.int64)
    places[0, jobs] = machines
    places[1, jobs[1:]] = np.where(machines[1:] == machines[:-1], jobs[:-1], GONE - 1)
    return places
