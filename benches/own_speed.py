"""Neighbours per second of a tabu search on `schedcore.search`, and of the built-in one; and
iterations per second of the manual's iterated greedy.
"""

import re
import sys
import time
from pathlib import Path
from statistics import harmonic_mean
from typing import Any

import numpy as np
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
LEAST_GREEDY_ITERATIONS = 1_000  # a second, under weighted completion
# Recipe, machines and options.
GREEDY_CASES = [
    ("single-machine", 1, {}),
    ("parallel-completion", 10, {}),
    ("periodic", 1, {"objective": "weighted_completion"}),
    ("shop", 1, {"objective": "weighted_completion", "families": 10}),
    ("shop", 10, {"objective": "weighted_completion", "families": 10}),
    ("shop", 1, {"objective": "weighted_tardiness", "families": 10}),
    ("shop", 10, {"objective": "weighted_tardiness", "families": 10}),
    ("unrelated-makespan", 10, {}),
    ("late-jobs", 10, {}),
]
PAGE = "docs/own-methods.md"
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


def manuals_greedy() -> Any:
    text = (Path(__file__).parent.parent / PAGE).read_text(encoding="utf-8")
    names: dict[str, Any] = {"np": np}
    exec(re.findall(r"^def my_greedy.*?\n\n\n", text, re.DOTALL | re.MULTILINE)[0], names)
    return names["my_greedy"]


def greedy_is_fast() -> bool:
    rows, is_fast = [], True
    for recipe, machines, options in GREEDY_CASES:
        instance = sc.generate(recipe, jobs=JOBS, machines=machines, **options)
        began = time.process_time()
        result = sc.solve(instance, method=manuals_greedy(), iterations=1_000)
        rate = result.iterations / (time.process_time() - began)
        is_fast &= instance.objective != "weighted_completion" or rate >= LEAST_GREEDY_ITERATIONS
        rows.append(
            [f"`{recipe}`", str(machines), f"`{instance.objective}`", f"{round(rate, -1):,.0f}"]
        )
    header = ["Instance", "Machines", "Objective", "Iterations per second"]
    note = (
        "Four of 1,000 jobs removed; per second of processor time, over 1,000 iterations on "
        f"{hardware()}. `shop` has releases and changeovers here."
    )
    rewrite(PAGE, "own-greedy", header, rows, note)
    print("\n".join("  ".join(row) for row in [header, *rows]))
    return is_fast


def main() -> None:
    is_greedy_fast = greedy_is_fast()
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
    rewrite(PAGE, "own-speed", header, rows, note)
    print("\n".join("  ".join(row) for row in [header, *rows]))
    if any(python < LEAST_SHARE * rust for python, rust in speeds.values()):
        sys.exit("the search in Python is less than half as fast as the built-in one")
    if not is_greedy_fast:
        sys.exit(f"the iterated greedy makes under {LEAST_GREEDY_ITERATIONS:,} iterations a second")


if __name__ == "__main__":
    main()
