"""Six overloaded plants with shifts, releases and due dates, half of them with changeovers."""

from typing import Any

import schedcore as sc

_LARGE = {"jobs": 1000, "machines": 10, "max_margin": 1900}
_SMALL = {"jobs": 100, "machines": 4, "max_margin": 450}
SHOPS: dict[str, dict[str, Any]] = {
    "Σ wC, 1,000 jobs": {**_LARGE, "objective": "weighted_completion"},
    "Makespan, changeovers, 1,000 jobs": {**_LARGE, "objective": "makespan", "families": 12},
    "Σ wT, changeovers, 1,000 jobs": {**_LARGE, "families": 12},
    "Σ wT, 1,000 jobs": _LARGE,
    "Σ wT, changeovers, 100 jobs": {**_SMALL, "families": 6},
    "Σ wT, 100 jobs": _SMALL,
}


def shop(title: str) -> sc.Instance:
    return sc.generate("shop", load=1.5, max_setup=40, **SHOPS[title])
