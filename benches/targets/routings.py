"""Plants with routings and shifts, each in a process of its own to read its peak memory."""

import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any

import schedcore as sc

from .common import LIMIT, Table

MOST_MEGABYTES = 1000
MOST_SECONDS_TO_FIRST = 1.0


@dataclass(frozen=True)
class Case:
    title: str
    steps: int
    machines: int
    options: dict[str, Any]


_BUSY = {"load": 0.9}
_SHOP = {"families": 6, "resumable": 0.3, "load": 0.7}
_ALL_AT_HAND = {"objective": "makespan", "load": 100}
CASES = [
    Case("Σ wT", 1_000, 10, _BUSY),
    Case("Σ wT", 100_000, 100, _BUSY),
    Case("Σ wT, changeovers, operators", 1_000, 10, {**_SHOP, "operators": 3}),
    Case("Σ wT, changeovers, operators", 100_000, 100, {**_SHOP, "operators": 30}),
    Case("Makespan", 1_000, 10, _ALL_AT_HAND),
    Case("Makespan", 100_000, 100, _ALL_AT_HAND),
]


def run(case: Case) -> tuple[list[str], list[str]]:
    """The case's row, and the targets that it misses."""
    instance = sc.generate("routings", jobs=case.steps, machines=case.machines, **case.options)
    began = time.perf_counter()
    result = sc.solve(instance, time_limit=LIMIT, threads=2)
    seconds = time.perf_counter() - began
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    assert result.objective is not None, f"{case.title}: no schedule"
    assert result.gap is not None
    assert sc.check(instance, result)
    first, start = next((at, cost) for at, cost, _ in result.history if cost is not None)
    met = {
        "first schedule": first <= MOST_SECONDS_TO_FIRST,
        "memory": megabytes <= MOST_MEGABYTES,
        "time limit": seconds <= 1.05 * LIMIT + 0.1,
    }
    gain = (start - result.objective) / max(start, 1)
    row = [case.title, f"{case.steps:,}", str(case.machines), f"{first:.3f} s"]
    row += [f"{100 * gain:.1f} %", f"{100 * result.gap:.1f} %"]
    row += [f"{seconds:.1f} s", f"{megabytes:.0f} MB"]
    return row, [f"{case.title}, {case.steps:,} steps: {what}" for what in met if not met[what]]


def measure(missed: list[str]) -> Table:
    rows = []
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        for row, misses in pool.map(run, CASES):
            rows.append(row)
            missed += misses
    header = ["Goal", "Steps", "Machines", "First schedule", "Gain on it", "Gap", "Time", "Memory"]
    return header, rows
