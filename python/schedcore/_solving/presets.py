"""The values that apply where a method's parameter is not given and depends on the instance."""

from collections.abc import Mapping
from typing import Any

from .._model.columns import Columns

_SINGLE_MACHINE = {
    "neighbourhood": "all",
    "block_size": 3,
    "candidates": "all",
    "memory": "moves",
    "list_size": "sqrt",
    "adapt_every": 5,
    "aspiration": True,
    "elite": 5,
    "intensify_after": 500,
    "penalty": 0.1,
    "phases": "25:20",
    "influential_moves": 0,
}
_TABU_PRESETS = {
    "single-machine": _SINGLE_MACHINE,
    "parallel-completion": _SINGLE_MACHINE
    | {
        "neighbourhood": "insertion",
        "memory": "solutions",
        "list_size": "adaptive",
        "intensify_after": 0,
        "phases": "7:3:2",
        "influential_moves": 3,
    },
    "unrelated-makespan": _SINGLE_MACHINE
    | {
        "neighbourhood": "swap",
        "candidates": 50,
        "list_size": 10,
        "intensify_after": 0,
        "penalty": 0.0,
        "phases": "1",
    },
}


def with_presets(method: str, given: Mapping[str, Any], columns: Columns) -> dict[str, Any]:
    """Every parameter of a built-in method, by the paper that matches the instance."""
    if "makespan" in columns.terms:
        paper, start = "unrelated-makespan", "lpt"
    elif len(columns.machine_names) == 1:
        paper, start = "single-machine", "h1"
    else:
        paper, start = "parallel-completion", "most-available"
    if method == "tabu":
        preset = given.get("preset", paper)
        return {"preset": preset, "start": start, **_TABU_PRESETS[preset], **given}
    return {"start": start, **given} if method == "anneal" else dict(given)
