"""Large instances, each in a process of its own so that its peak memory can be read."""

import math
import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import schedcore as sc

from .common import LIMIT, Table


@dataclass(frozen=True)
class Case:
    title: str
    recipe: str
    jobs: int
    machines: int
    options: dict[str, Any] = field(default_factory=dict)
    most_gap: float = math.inf
    most_megabytes: float = math.inf


_MAKESPAN = {"objective": "makespan"}
_SHOP = {"families": 8, "resumable": 0.2}
_PLAIN = {"durations": "identical", "eligibility": 1, "releases": False, "down": 0}
_FAMILIES = {**_MAKESPAN, **_PLAIN, "families": 40}
CASES = [
    Case("Σ wC", "shifts", 5_000, 10, most_megabytes=300),
    Case("Σ wC", "shifts", 100_000, 50, most_gap=0.1),
    Case("Σ wC", "shifts", 1_000_000, 50, most_gap=1, most_megabytes=1000),
    Case("Makespan", "shifts", 100_000, 50, _MAKESPAN, most_gap=0.1),
    Case("Makespan", "shifts", 1_000_000, 50, _MAKESPAN, most_gap=1, most_megabytes=1000),
    Case(
        "Late jobs",
        "shifts",
        100_000,
        50,
        {"objective": "weighted_late"},
        most_gap=6,
        most_megabytes=87,
    ),
    Case(
        "Σ wT, changeovers, pauses", "shop", 100_000, 50, _SHOP, most_gap=39.5, most_megabytes=195
    ),
    Case("Makespan, 40 families, no stops", "shop", 3_000, 100, _FAMILIES, most_gap=1),
    Case("Σ wT, every job with a tight deadline", "shop", 1_000, 10, {"deadlines": 1}),
]


def run(case: Case) -> tuple[list[str], list[str]]:
    """The case's row, and the targets that it misses."""
    instance = sc.generate(case.recipe, jobs=case.jobs, machines=case.machines, **case.options)
    began = time.perf_counter()
    result = sc.solve(instance, time_limit=LIMIT, threads=2)
    seconds = time.perf_counter() - began
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    assert result.objective is not None, f"{case.title}: no schedule"
    assert result.gap is not None
    assert sc.check(instance, result)
    first, start = next((at, cost) for at, cost, _ in result.history if cost is not None)
    start = result.starting_objective or start
    met = {
        "gap": 100 * result.gap <= case.most_gap,
        "memory": megabytes <= case.most_megabytes,
        "time limit": seconds <= 1.05 * LIMIT + 0.1,
        "gain": result.objective < start or result.gap == 0,
    }
    row = [case.title, f"{case.jobs:,}", str(case.machines), f"{first:.3f} s"]
    row += [f"{100 * (1 - result.objective / start):.1f} %", f"{100 * result.gap:.3f} %"]
    row += [f"{seconds:.1f} s", f"{megabytes:.0f} MB"]
    return row, [f"{case.title}, {case.jobs:,} jobs: {what}" for what in met if not met[what]]


def measure(missed: list[str]) -> Table:
    rows = []
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        for row, misses in pool.map(run, CASES):
            rows.append(row)
            missed += misses
    header = [
        "Problem",
        "Jobs",
        "Machines",
        "First schedule",
        "Gain on it",
        "Gap",
        "Time",
        "Memory",
    ]
    return header, rows
