"""Fixed amounts of work on the papers' methods, at 1,000 jobs."""

import pytest
import schedcore as sc
from published_speed import JOBS, LEAST_SPEED_UP, NEIGHBOURHOODS, measure, problem_of
from schedcore import _core


@pytest.mark.parametrize(("recipe", "part"), NEIGHBOURHOODS)
def test_neighbourhood(benchmark, recipe, part):
    rounds = 100 if part == "n_k" else 1
    benchmark(_core.exercise, problem_of(recipe), part, rounds=rounds)
    speed = measure(recipe, part)
    benchmark.extra_info["neighbours_per_second"] = round(speed.incremental)
    assert speed.incremental >= LEAST_SPEED_UP * speed.from_scratch


@pytest.mark.parametrize(
    ("recipe", "part", "rounds", "count"),
    [
        ("parallel-completion", "applying", 10_000, 10_000),
        ("unrelated-makespan", "applying", 10_000, 10_000),
        ("parallel-completion", "hashing", 1, JOBS * (JOBS - 1) // 2),
        ("late-jobs", "shaking", 200, 200),
    ],
)
def test_part(benchmark, recipe, part, rounds, count):
    assert benchmark(_core.exercise, problem_of(recipe), part, rounds=rounds)[0] == count


@pytest.mark.parametrize(
    ("recipe", "method", "iterations"),
    [
        ("single-machine", "h1", 0),
        ("single-machine", "h2", 0),
        ("parallel-completion", "most-available", 0),
        ("parallel-completion", "tabu", 1),
        ("unrelated-makespan", "lpt", 0),
        ("unrelated-makespan", "tabu", 5_000),
        ("unrelated-makespan", "anneal", 50_000),
        ("late-jobs", "greedy-late", 0),
        ("late-jobs", "vns", 500),
    ],
)
def test_method(benchmark, recipe, method, iterations):
    instance = sc.generate(recipe, jobs=JOBS)

    def solve(seed=0):
        return sc.solve(instance, method=method, iterations=iterations, seed=seed)

    assert sc.check(instance, benchmark(solve))
    benchmark.extra_info["objectives"] = [solve(seed).objective for seed in range(8)]
