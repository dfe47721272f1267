"""Neighbours per second of a tabu search on `schedcore.search`, and of the built-in one."""

import sys
import time
from statistics import harmonic_mean
from typing import Any

import schedcore as sc
from doc_tables import hardware, rewrite
from schedcore import search

JOBS = 1_000
LEAST_SHARE = 0.5
# Recipe, neighbourhood, sample and iterations.
CASES = [
    ("single-machine", "swap", None, 2),
    ("single-machine", "insertion", None, 1),
    ("parallel-completion", "block", None, 1),
    ("parallel-completion", "insertion", 5000, 100),
    ("unrelated-makespan", "swap", None, 2),
    ("unrelated-makespan", "swap", 5000, 150),
]
_REPEATS = 9  # short runs in turn, so that a change in the machine's speed meets both alike


def python_tabu(
    _: sc.Instance, control: search.Control, neighbourhood: str, sample: int | None
) -> None:
    state, tabu = control.start(), search.TabuList(30)
    for _step in control:
        moves = state.moves(neighbourhood, sample=sample)
        allowed = ~tabu.contains(moves.hashes) | (state.cost + moves.deltas < control.best)
        tabu.add(state.hash)
        state.apply(moves[allowed.nonzero()[0][moves.deltas[allowed].argmin()]])
        control.offer(state)


def speed(instance: sc.Instance, **options: Any) -> float:
    began = time.process_time()  # unlike the wall clock, blind to other programs
    result = sc.solve(instance, **options)
    return result.moves_evaluated / (time.process_time() - began)


def measure(recipe: str, neighbourhood: str, sample: int | None, steps: int) -> tuple[float, float]:
    instance = sc.generate(recipe, jobs=JOBS)
    same = {"neighbourhood": neighbourhood, "candidates": sample or "all", "list_size": 30}
    plain = {"memory": "solutions", "penalty": 0, "phases": "1"}
    built_in = {"method": "tabu", "parameters": same | plain}
    own = {"method": python_tabu, "parameters": {"neighbourhood": neighbourhood, "sample": sample}}
    rounds = [
        [speed(instance, iterations=steps, **options) for options in (own, built_in)]
        for _ in range(_REPEATS)
    ]
    python, rust = map(harmonic_mean, zip(*rounds, strict=True))
    return python, rust


def main() -> None:
    speeds = {case: measure(*case) for case in CASES}
    rows = [
        [
            f"`{recipe}`",
            f"{neighbourhood}, {'a sample' if sample else 'whole'}",
            *(f"{round(figure, -5):,.0f}" for figure in (python, rust)),
            f"{python / rust:.0%}".replace("%", " %"),
        ]
        for (recipe, neighbourhood, sample, _), (python, rust) in speeds.items()
    ]
    header = ["Instance", "Neighbourhood", "Python, per second", "Built-in", "Share"]
    note = f"Neighbours per second of processor time, over {_REPEATS} runs each on {hardware()}."
    rewrite("docs/own-methods.md", "own-speed", header, rows, note)
    print("\n".join("  ".join(row) for row in [header, *rows]))
    if any(python < LEAST_SHARE * rust for python, rust in speeds.values()):
        sys.exit("the search in Python is less than half as fast as the built-in one")


if __name__ == "__main__":
    main()
