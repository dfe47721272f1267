"""Jobs assigned to windows, as a mixed-integer program.

x[j, w] is 1 if job j runs in window w, and y[w] is 1 if that window is used. Minimise C with

    once:   sum over w of x[j, w] = 1
    fits:   sum over j of p[j, w] x[j, w] <= length[w] y[w]
    ends:   sum over j of p[j, w] x[j, w] + start[w] y[w] <= C
    opens:  x[j, w] <= y[w], for jobs of no length only

HiGHS counts a variable as whole when it is within 1e-6 of a whole number. At millions of steps of
time that is worth several steps, and tighter tolerances prove false optima too. So its bound is
trusted only up to a margin that grows with the horizon, and the windows that it sees are longer by
that margin, so that no true schedule lies at the edge of what it accepts.
"""

from math import ceil, lcm
from typing import Any

import numpy as np

from ... import _core
from ..._base.errors import InputError
from ..._model.columns import NEVER, Columns
from ..._model.numbers import Ints
from ..._model.rows import Placements

MOST_PAIRS = 2_000_000
MOST_STEPS = 10_000_000
_STEPS_PER_MARGIN = 100_000  # of the horizon: ten times what the solver's tolerance is worth
_ROUNDING = 0.01  # of a step of time


class WindowModel:
    """Its columns are the x, then the y, then C."""

    def __init__(self, columns: Columns, lower_bound: int, upper_bound: int | None) -> None:
        horizon = _sufficient_horizon(columns) if upper_bound is None else upper_bound
        if horizon > MOST_STEPS:
            raise InputError(
                f"method 'milp' is exact up to {MOST_STEPS:,} steps of time, and this instance "
                f"may need {horizon:,}; use a coarser unit, or 'auto'"
            )
        windows = _core.windows_until(columns.problem, horizon)
        self._job_count = len(columns.durations)
        if windows is None or len(windows) * self._job_count > MOST_PAIRS:
            raise InputError(
                f"method 'milp' takes up to {MOST_PAIRS:,} pairs of a job and a window, and this "
                "instance has more; use 'auto'"
            )
        self._range = lower_bound, horizon
        self._machines, self._starts, self._lengths = np.array(windows, np.int64).reshape(-1, 3).T
        shape = self._job_count, len(columns.machine_names)
        sizes = np.broadcast_to(columns.durations, shape)[:, self._machines]
        self._jobs, self._windows = np.nonzero((sizes >= 0) & (sizes <= self._lengths))
        self._sizes = sizes[self._jobs, self._windows]
        self._instant = np.flatnonzero(self._sizes == 0)
        self.margin = horizon // _STEPS_PER_MARGIN
        # Every makespan worth having is a multiple of this.
        self._step = int(np.gcd.reduce(np.append(self._sizes, self._starts))) or 1

    def safe_bound(self, bound: float) -> int:
        """From the solver's."""
        return -(ceil(bound - _ROUNDING - self.margin) // -self._step) * self._step

    def arrays(self, margin: int = 0) -> dict[str, Any]:
        """What `highs.load` takes, with the windows and the horizon longer by `margin`."""
        jobs, windows, pairs = self._job_count, len(self._starts), len(self._jobs)
        x, each = np.arange(pairs), np.arange(windows)
        fits, ends = jobs, jobs + windows
        opens = jobs + 2 * windows + np.arange(len(self._instant))
        terms: list[tuple[Any, Any, Any]] = [  # rows, columns, coefficients
            (self._jobs, x, 1),
            (fits + self._windows, x, self._sizes),
            (fits + each, pairs + each, -self._lengths - margin),
            (ends + self._windows, x, self._sizes),
            (ends + each, pairs + each, self._starts),
            (ends + each, pairs + windows, -1),
            (opens, self._instant, 1),
            (opens, pairs + self._windows[self._instant], -1),
        ]
        entries = np.hstack([np.stack(np.broadcast_arrays(*term)) for term in terms])
        entries = entries[:, entries[2] != 0]
        rows, columns, values = entries[:, np.argsort(entries[1], kind="stable")]
        inequalities = 2 * windows + len(opens)
        return {
            "col_cost": np.append(np.zeros(pairs + windows), 1),
            "col_lower": np.append(np.zeros(pairs + windows), self._range[0]),
            "col_upper": np.append(np.ones(pairs + windows), self._range[1] + margin),
            "row_lower": np.append(np.ones(jobs), np.full(inequalities, -np.inf)),
            "row_upper": np.append(np.ones(jobs), np.zeros(inequalities)),
            "start": np.searchsorted(columns, np.arange(pairs + windows + 2)),
            "index": rows,
            "value": values.astype(np.float64),
        }

    def names(self) -> tuple[list[str], list[str]]:
        """Of the columns and the rows. Jobs, machines and each machine's windows count from 1."""
        counts = dict.fromkeys(self._machines.tolist(), 0)
        windows = []
        for machine in self._machines.tolist():
            counts[machine] += 1
            windows.append(f"m{machine + 1}_w{counts[machine]}")
        pairs = [
            f"j{job + 1}_{windows[window]}"
            for job, window in zip(self._jobs.tolist(), self._windows.tolist(), strict=True)
        ]
        return [*(f"x_{pair}" for pair in pairs), *(f"y_{name}" for name in windows), "Cmax"], [
            *(f"once_j{job + 1}" for job in range(self._job_count)),
            *(f"{row}_{name}" for row in ("fits", "ends") for name in windows),
            *(f"opens_{pairs[pair]}" for pair in self._instant.tolist()),
        ]

    def values_of(self, schedule: Placements) -> Ints:
        """The columns' values in a schedule that ends by the horizon."""
        stride = self._range[1] + 1
        keys = self._machines * stride + self._starts
        order = np.argsort(keys)
        found = np.searchsorted(keys[order], schedule.machines * stride + schedule.starts, "right")
        window_of = np.empty(self._job_count, np.int64)
        window_of[schedule.jobs] = order[found - 1]
        used = np.isin(np.arange(len(keys)), window_of)
        makespan = schedule.ends.max(initial=0)
        return np.concatenate([window_of[self._jobs] == self._windows, used, [makespan]])

    def plan_of(self, nonzero_columns: list[int]) -> tuple[Ints, Ints, Ints]:
        """(jobs, machines, starts), each job with the start of its window."""
        chosen = np.array(nonzero_columns, np.int64)
        chosen = chosen[chosen < len(self._jobs)]
        windows = self._windows[chosen]
        return self._jobs[chosen].astype(np.int64), self._machines[windows], self._starts[windows]


def _sufficient_horizon(columns: Columns) -> int:
    """If there is a schedule, one ends by then: once a calendar only repeats, a job that fits at
    all fits within a cycle."""
    longest, horizon = int(columns.durations.max(initial=0)), 0
    for stops, rules in (calendar.simplified() for calendar in columns.calendars):
        if stops and stops[-1][1] == NEVER:
            horizon = max(horizon, stops[-1][0])
            continue
        regular = max([0, *(end for _, end in stops), *(first for first, _, _ in rules)])
        cycle = lcm(*(every for _, every, _ in rules))
        horizon = max(horizon, regular + longest + len(columns.durations) * (cycle + longest))
    return min(horizon, NEVER)
