"""Plants with setters and maintenance, and going on from a frozen plan."""

import time

import schedcore as sc

from .common import Table
from .isolated import HEADER, measured, rows_apart

MOST_MEGABYTES = 1000
MOST_SECONDS_TO_FIRST = 2.0
REPLAN_LIMIT = 1.0
FROZEN_SHARE = 0.8
CASES = [("people", 1_000, 10), ("people", 100_000, 100), ("routings", 100_000, 100)]


def run(case: tuple[str, int, int]) -> tuple[list[str], list[str]]:
    """The case's row, and the targets that it misses."""
    recipe, steps, machines = case
    instance = sc.generate(recipe, jobs=steps, machines=machines)
    solve, replanning = measured(instance), _seconds_to_replan(instance)
    met = {
        "first schedule": solve.seconds_to_first <= MOST_SECONDS_TO_FIRST,
        "memory": solve.megabytes <= MOST_MEGABYTES,
        "time limit": solve.keeps_time_limit,
        "time limit when frozen": replanning <= 1.05 * REPLAN_LIMIT + 0.1,
    }
    row = [f"`{recipe}`", f"{steps:,}", str(machines), *solve.cells(gap_decimals=1)]
    missed = [f"{recipe}, {steps:,} steps: {what}" for what in met if not met[what]]
    return [*row, f"{replanning:.2f} s"], missed


def _seconds_to_replan(instance: sc.Instance) -> float:
    plan = sc.solve(instance, iterations=0, threads=2)
    until = int(FROZEN_SHARE * plan.ends.max())
    began = time.perf_counter()
    result = sc.solve(
        instance, initial=plan, freeze_until=until, time_limit=REPLAN_LIMIT, threads=2
    )
    seconds = time.perf_counter() - began
    assert sc.check(instance, result)
    return seconds


def measure(missed: list[str]) -> Table:
    return ["Recipe", "Steps", "Machines", *HEADER, "Frozen"], rows_apart(run, CASES, missed)
