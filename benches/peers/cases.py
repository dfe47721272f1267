"""The instances, by table and name."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import schedcore as sc

from .runs import PEERS


class Case(NamedTuple):
    title: str
    instance: Callable[..., sc.Instance]  # takes `seed`
    peers: tuple[str, ...] = tuple(PEERS)


def _generated(title: str, recipe: str, jobs: int, machines: int, **options: Any) -> Case:
    draw = partial(sc.generate, recipe, jobs=jobs, machines=machines, **options)
    noun = "steps" if recipe == "routings" else "jobs"
    return Case(f"{title}, {jobs:,} {noun}, {machines} machines", draw)


def job_shop(orders: int, machines: int, seed: int) -> sc.Instance:
    """Each order visits every machine once, in a random order, for 1 to 99."""
    random, jobs = np.random.RandomState(seed), []
    for order in range(orders):
        for step, machine in enumerate(random.permutation(machines).tolist()):
            duration = {f"M{machine}": int(random.randint(1, 100))}
            after = [f"{order}.{step - 1}"] if step else []
            jobs.append({"name": f"{order}.{step}", "duration": duration, "after": after})
    names = [{"name": f"M{machine}"} for machine in range(machines)]
    document = {"format": "schedcore/1", "objective": "makespan", "machines": names, "jobs": jobs}
    return sc.Instance.from_dict(document)


_WITHOUT_MILP = ("CP-SAT", "PyJobShop")
_OVERLOADED = {"load": 1.5, "max_margin": 300}
# PyJobShop lets a changeover run through a stop, so that case has no stops.
_CHANGEOVERS = {"families": 6, "down": 0, **_OVERLOADED}
_PLANT = {"operators": 4, "max_lag": 30, "load": 0.8, "allowance": 2}

TABLES: dict[str, dict[str, Case]] = {
    "textbook": {
        "completion-50": _generated("Σ wC", "parallel-completion", 50, 3),
        "completion-1000": _generated("Σ wC", "parallel-completion", 1000, 5),
        "makespan-50": _generated("Makespan", "unrelated-makespan", 50, 5),
        "makespan-1000": _generated("Makespan", "unrelated-makespan", 1000, 10),
        "late-50": _generated("Σ wU", "late-jobs", 50, 3, min_duration=1),
        "late-1000": _generated("Σ wU", "late-jobs", 1000, 6, min_duration=1),
    },
    "shops": {
        "tardiness": _generated("Σ wT, shifts", "shop", 50, 3, **_OVERLOADED),
        "changeovers": _generated("Σ wT, changeovers", "shop", 50, 3, **_CHANGEOVERS)._replace(
            peers=_WITHOUT_MILP
        ),
        "job-shop": Case(
            "Job shop, 20 orders, 15 machines", partial(job_shop, 20, 15), _WITHOUT_MILP
        ),
        "plant": _generated("Plant, Σ wT", "routings", 500, 12, **_PLANT)._replace(
            peers=_WITHOUT_MILP
        ),
    },
}
