"""Large instances of independent jobs."""

import math
from dataclasses import dataclass, field
from typing import Any

import schedcore as sc

from .common import Table
from .isolated import HEADER, measured, rows_apart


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
    solve = measured(instance)
    met = {
        "gap": solve.gap <= case.most_gap,
        "memory": solve.megabytes <= case.most_megabytes,
        "time limit": solve.keeps_time_limit,
        "gain": solve.gain > 0 or solve.gap == 0,
    }
    row = [case.title, f"{case.jobs:,}", str(case.machines), *solve.cells(gap_decimals=3)]
    return row, [f"{case.title}, {case.jobs:,} jobs: {what}" for what in met if not met[what]]


def measure(missed: list[str]) -> Table:
    return ["Problem", "Jobs", "Machines", *HEADER], rows_apart(run, CASES, missed)
