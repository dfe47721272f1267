"""How soon an order could end if it had the plant to itself."""

from dataclasses import replace

import numpy as np

from ..._base.errors import InputError
from ..._model.columns import NEVER, Columns
from ..._model.numbers import Ints
from ..restricting import only, with_all_before
from ..task import Settings, Task, run_in_core

_QUICKLY = Settings("auto", {}, time_limit=None, iterations=100, gap=0, seed=0, threads=1)


def earliest_end(columns: Columns, jobs: Ints, last: int) -> tuple[int, int] | None:
    """The end that `last` reaches among `jobs` and those before them, and a bound on it."""
    jobs = with_all_before(columns, jobs)
    none = np.full(len(jobs), NEVER)
    alone = replace(
        only(columns, jobs),
        objective="weighted_completion",
        weights=(jobs == last).astype(np.int64),
        dues=none,
        deadlines=none,
    )
    try:
        found = run_in_core(Task(alone, _QUICKLY, None, lambda *_: False))
    except InputError:  # its times are too large for this objective
        return None
    return None if found.objective is None else (found.objective, found.lower_bound or 0)
