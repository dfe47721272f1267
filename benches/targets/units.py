"""Minutes against seconds: all times are multiplied by 60, then durations cut by 0 to 5."""

from typing import Any

import numpy as np
import schedcore as sc

from .common import Table, percent, solved

FACTOR = 60
CASES: dict[str, tuple[str, int, dict[str, Any]]] = {
    "Σ wC, shifts": ("shifts", 10, {}),
    "Σ wC, unrelated": ("periodic", 10, {"durations": "unrelated"}),
    "Σ wC, one machine, windows of 150": ("periodic", 1, {"up": 150, "down": 20}),
    "Makespan, 10 unrelated machines": ("unrelated-makespan", 10, {}),
    "Makespan, 30 unrelated machines": ("unrelated-makespan", 30, {}),
    "Makespan, windows of 150": ("periodic", 5, {"objective": "makespan", "up": 150, "down": 20}),
}


def in_seconds(instance: sc.Instance) -> sc.Instance:
    random = np.random.RandomState(0)
    document = instance.to_dict()
    for job in document["jobs"]:
        minutes = np.array(job["duration"])
        job["duration"] = (FACTOR * minutes - random.randint(0, 6, minutes.shape)).tolist()
    for machine in document["machines"]:
        machine["downtime"] = (FACTOR * np.array(machine.get("downtime", []))).tolist()
        rules = machine.get("periodic", [])
        machine["periodic"] = [{key: FACTOR * rule[key] for key in rule} for rule in rules]
    return sc.Instance.from_dict(document)


def measure(missed: list[str]) -> Table:
    rows = []
    for title, (recipe, machines, options) in CASES.items():
        instance = sc.generate(recipe, jobs=1000, machines=machines, **options)
        pairs = zip(solved(in_seconds(instance)), solved(instance), strict=True)
        objective, bound = (percent(fine, FACTOR * coarse) for fine, coarse in pairs)
        rows.append([title, f"{objective:+.2f} %", f"{bound:+.2f} %"])
        if objective > 0.2 or bound < -2:
            missed.append(f"{title}: the unit of time matters")
    return ["1,000 jobs", "Objective", "Bound"], rows
