"""Starting from an earlier plan."""

from math import ceil

import numpy as np

from .._model.columns import Columns
from .._model.numbers import Exact, Ints
from .._model.plan import Plan

Start = tuple[int, int, Exact]  # job, machine, start
_LATEST_HINT = 2**61


def known_starts(plan: Plan, columns: Columns) -> list[Start]:
    """The rows whose job and machine still exist, once for each job."""
    starts: dict[int, Start] = {}
    for row in plan.rows:
        job, machine = columns.job_index.get(row.job), columns.machine_index.get(row.machine)
        if job is not None and machine is not None:
            starts.setdefault(job, (job, machine, row.start))
    return list(starts.values())


def as_hint(starts: list[Start], columns: Columns) -> tuple[Ints, Ints, Ints]:
    """The core's `initial`. A job of no length runs before a longer one that starts with it."""
    rows = [
        (job, machine, min(max(ceil(start), 0), _LATEST_HINT), columns.duration(job, machine) > 0)
        for job, machine, start in starts
    ]
    jobs, machines, times, has_length = np.array(rows, np.int64).reshape(-1, 4).T
    order = np.lexsort((has_length, times, machines))
    return jobs[order], machines[order], times[order]
