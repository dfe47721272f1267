"""The instances, by table and name."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import schedcore as sc
from classic_shops import flow_shop, job_shop, open_shop, project

from .runs import PEERS


class Case(NamedTuple):
    title: str
    instance: Callable[..., sc.Instance]  # takes `seed`
    peers: tuple[str, ...] = tuple(PEERS)


def _generated(title: str, recipe: str, jobs: int, machines: int, **options: Any) -> Case:
    draw = partial(sc.generate, recipe, jobs=jobs, machines=machines, **options)
    noun = "steps" if recipe == "routings" else "jobs"
    return Case(f"{title}, {jobs:,} {noun}, {machines} machines", draw)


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
        "flow-shop": Case(
            "Flow shop, 50 orders, 10 machines", partial(flow_shop, 50, 10), _WITHOUT_MILP
        ),
        "open-shop": Case(
            "Open shop, 10 orders, 10 machines", partial(open_shop, 10, 10), _WITHOUT_MILP
        ),
        "project": Case(
            "Project, 120 activities, 4 resources", partial(project, 120), _WITHOUT_MILP
        ),
        "plant": _generated("Plant, Σ wT", "routings", 500, 12, **_PLANT)._replace(
            peers=_WITHOUT_MILP
        ),
    },
}
