"""Large solves, each in a process of its own so that its peak memory can be read."""

import multiprocessing
import resource
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple, TypeVar

import schedcore as sc

from .common import LIMIT

Case = TypeVar("Case")
HEADER = ["First schedule", "Gain on it", "Gap", "Time", "Memory"]


class Solve(NamedTuple):
    seconds_to_first: float
    gain: float  # per cent of the first schedule, as is the gap of the last
    gap: float
    seconds: float
    megabytes: float

    @property
    def keeps_time_limit(self) -> bool:
        return self.seconds <= 1.05 * LIMIT + 0.1

    def cells(self, gap_decimals: int) -> list[str]:
        quality = [f"{self.gain:.1f} %", f"{self.gap:.{gap_decimals}f} %"]
        effort = [f"{self.seconds:.1f} s", f"{self.megabytes:.0f} MB"]
        return [f"{self.seconds_to_first:.3f} s", *quality, *effort]


def measured(instance: sc.Instance) -> Solve:
    began = time.perf_counter()
    result = sc.solve(instance, time_limit=LIMIT, threads=2)
    seconds = time.perf_counter() - began
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    assert result.objective is not None, f"no schedule for {instance}"
    assert result.gap is not None
    assert sc.check(instance, result)
    first, start = next((at, cost) for at, cost, _ in result.history if cost is not None)
    start = result.starting_objective or start
    gain = 100 * (start - result.objective) / max(start, 1)
    return Solve(first, gain, 100 * result.gap, seconds, megabytes)


def rows_apart(
    run: Callable[[Case], tuple[list[str], list[str]]], cases: Iterable[Case], missed: list[str]
) -> list[list[str]]:
    """`run` returns a case's row, and the targets that it misses."""
    rows = []
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        for row, misses in pool.map(run, cases):
            rows.append(row)
            missed += misses
    return rows
