"""Plants with routings and shifts."""

from dataclasses import dataclass
from typing import Any

import schedcore as sc

from .common import Table
from .isolated import HEADER, measured, rows_apart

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
    solve = measured(instance)
    met = {
        "first schedule": solve.seconds_to_first <= MOST_SECONDS_TO_FIRST,
        "memory": solve.megabytes <= MOST_MEGABYTES,
        "time limit": solve.keeps_time_limit,
    }
    row = [case.title, f"{case.steps:,}", str(case.machines), *solve.cells(gap_decimals=1)]
    return row, [f"{case.title}, {case.steps:,} steps: {what}" for what in met if not met[what]]


def measure(missed: list[str]) -> Table:
    return ["Goal", "Steps", "Machines", *HEADER], rows_apart(run, CASES, missed)
