"""Two threads for six seconds against one thread for ten."""

from statistics import mean
from typing import Any

import schedcore as sc

from .common import Table, percent, solved

SEEDS = range(3)
SHOP_SEEDS = range(8)  # their single runs differ by more than the threads do
CASES: dict[str, tuple[str, int, dict[str, Any]]] = {
    "Σ wC, windows of 150": ("periodic", 2, {"up": 150, "down": 20}),
    "Makespan": ("unrelated-makespan", 30, {"min_duration": 100, "max_duration": 200}),
    "Late jobs": ("late-jobs", 6, {"max_weight": 100}),
    "Σ wT": ("shop", 10, {"load": 1.2}),
    "Σ wT, changeovers": ("shop", 10, {"families": 8}),
}


def measure(missed: list[str]) -> Table:
    rows, changes = [], []
    for title, (recipe, machines, options) in CASES.items():
        instance = sc.generate(recipe, jobs=1000, machines=machines, **options)
        seeds = SHOP_SEEDS if recipe == "shop" else SEEDS
        one = mean(solved(instance, threads=1, seed=seed)[0] for seed in seeds)
        two = mean(solved(instance, time_limit=6, seed=seed)[0] for seed in seeds)
        changes.append(percent(two, one))
        rows.append([title, f"{one:,.0f}", f"{two:,.0f}", f"{changes[-1]:+.2f} %"])
    if mean(changes) > 0:
        missed.append(f"two threads in 6 s are {mean(changes):.2f} % behind one in 10 s")
    return ["1,000 jobs", "One thread, 10 s", "Two threads, 6 s", "Change"], rows
