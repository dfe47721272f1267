"""A long run that is stopped early, against a run that was given only that time."""

from statistics import mean
from typing import Any

import schedcore as sc

from .common import Table, checked, percent
from .shops import shop

SHORT, LONG = 3, 60
MOST_BEHIND = 0.5  # per cent, on average
CASES: dict[str, tuple[str, int, dict[str, Any]]] = {
    "Σ wC, shifts": ("shifts", 10, {}),
    "Σ wC, unrelated": ("periodic", 10, {"durations": "unrelated"}),
    "Makespan, unrelated": ("unrelated-makespan", 30, {"durations": "job-correlated"}),
    "Makespan, windows of 150": ("periodic", 5, {"objective": "makespan", "up": 150, "down": 20}),
    "Late jobs": ("late-jobs", 6, {"max_weight": 100}),
    "Late jobs, shifts": ("shifts", 3, {"objective": "weighted_late"}),
}
SHOP_CASES = ["Σ wT, 1,000 jobs", "Σ wT, changeovers, 1,000 jobs"]
SHOP_SEEDS = range(4)  # their single runs differ by several per cent


def mean_value(instance: sc.Instance, seeds: range, **options: Any) -> float:
    return mean(checked(instance, seed=seed, **options).goals[0].value for seed in seeds)


def measure(missed: list[str]) -> Table:
    instances = {
        f"{title}, 1,000 jobs": sc.generate(recipe, jobs=1000, machines=machines, **options)
        for title, (recipe, machines, options) in CASES.items()
    }
    rows, changes = [], []
    for title, instance in (instances | {title: shop(title) for title in SHOP_CASES}).items():
        seeds = SHOP_SEEDS if title in SHOP_CASES else range(1)
        short = mean_value(instance, seeds, time_limit=SHORT)
        stopped = mean_value(
            instance, seeds, time_limit=LONG, on_progress=lambda now: now.seconds >= SHORT
        )
        changes.append(percent(stopped, short))
        rows.append([title, f"{short:,.0f}", f"{stopped:,.0f}", f"{changes[-1]:+.2f} %"])
    if mean(changes) > MOST_BEHIND:
        missed.append(f"a run stopped after {SHORT} s is {mean(changes):.2f} % behind")
    rows.append(["Mean", "", "", f"{mean(changes):+.2f} %"])
    return ["Problem", f"Limit of {SHORT} s", f"Limit of {LONG} s, after {SHORT} s", "Change"], rows
