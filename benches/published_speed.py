"""Neighbours priced per second at 1,000 jobs, incrementally and from scratch, on one thread."""

import sys
import time
from typing import NamedTuple

import schedcore as sc
from doc_tables import hardware, rewrite
from schedcore import _core
from schedcore._model.instance import columns_of

JOBS = 1_000
LEAST_SPEED_UP = 20
NEIGHBOURHOODS = [
    *(
        (recipe, part)
        for recipe in ("single-machine", "parallel-completion", "unrelated-makespan")
        for part in ("swap", "insertion", "block")
    ),
    ("late-jobs", "n_k"),
]
_SAMPLE = 2_000  # neighbours evaluated from scratch, evenly spread over the neighbourhood
_REPEATS = 3


class Speed(NamedTuple):
    neighbours: int
    incremental: float  # a second
    from_scratch: float


def problem_of(recipe: str) -> _core.Problem:
    return columns_of(sc.generate(recipe, jobs=JOBS)).problem


def measure(recipe: str, part: str) -> Speed:
    problem = problem_of(recipe)
    size, _, _ = _core.exercise(problem, part)
    stride = size // _SAMPLE | 1

    def run(rounds: int, stride: int, from_scratch: bool) -> tuple[float, int]:
        began = time.thread_time()  # unlike the wall clock, blind to other programs
        count, checksum, _ = _core.exercise(
            problem, part, rounds=rounds, stride=stride, from_scratch=from_scratch
        )
        return count / (time.thread_time() - began), checksum

    fast, _ = max(run(1_000_000 // size + 1, 1, False) for _ in range(_REPEATS))
    slow, checksum = max(run(1, stride, True) for _ in range(_REPEATS))
    if checksum != run(1, stride, False)[1]:
        raise AssertionError(f"{recipe}, {part}: the two ways give different costs")
    return Speed(size, fast, slow)


def main() -> None:
    speeds = {case: measure(*case) for case in NEIGHBOURHOODS}
    rows = [
        [f"`{recipe}`", "N_3" if part == "n_k" else part]
        + [f"{figure:,.0f}" for figure in (size, round(fast, -5), round(slow, -3), fast / slow)]
        for (recipe, part), (size, fast, slow) in speeds.items()
    ]
    header = ["Instance", "Neighbourhood", "Size", "Per second", "From scratch", "Times as fast"]
    rewrite("docs/methods.md", "speed", header, rows, f"One thread of {hardware()}.")
    print("\n".join("  ".join(row) for row in [header, *rows]))
    if any(fast < LEAST_SPEED_UP * slow for _, fast, slow in speeds.values()):
        sys.exit(f"a neighbourhood is less than {LEAST_SPEED_UP} times as fast as from scratch")


if __name__ == "__main__":
    main()
