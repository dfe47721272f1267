"""The default method on fixed amounts of work: its engines, its bounds and whole solves.

`extra_info` holds each seed's objective and bound, which `make bench-compare` compares.
"""

from functools import partial

import pytest
import schedcore as sc
from classic_shops import job_shop, project

SEEDS = 8
PROBLEMS = {
    "completion": ("periodic", {}),
    "makespan": ("periodic", {"objective": "makespan", "durations": "job-correlated"}),
    "late": ("periodic", {"objective": "weighted_late", "max_margin": 100, "load": 2}),
    "sequence": ("shop", {"families": 6, "resumable": 0.2}),
}
ROUTED = {
    "job-shop": partial(job_shop, 15, 10),
    "plant": partial(sc.generate, "routings", jobs=400, machines=12, operators=4, allowance=2),
    "project": partial(project, 60),
}
each_problem = pytest.mark.parametrize("problem", PROBLEMS)


def generated(problem, jobs, machines):
    recipe, options = PROBLEMS[problem]
    return sc.generate(recipe, jobs=jobs, machines=machines, seed=1, **options)


def over_seeds(benchmark, instance, iterations):
    """Each seed is a round, since many short rounds time better than a long one."""
    results = []

    def solve_next():
        results.append(sc.solve(instance, iterations=iterations, seed=len(results), threads=1))

    benchmark.pedantic(solve_next, rounds=SEEDS)
    assert all(sc.check(instance, result) for result in results)
    benchmark.extra_info["objectives"] = [result.objective for result in results]
    benchmark.extra_info["bounds"] = [result.lower_bound for result in results]
    return results


@each_problem
def test_engine(benchmark, problem):
    results = over_seeds(benchmark, generated(problem, 400, 6), iterations=3_000)
    assert all(result.objective < result.starting_objective for result in results)


@pytest.mark.parametrize("problem", ROUTED)
def test_routed_engines(benchmark, problem):
    results = over_seeds(benchmark, ROUTED[problem](seed=1), iterations=10_000)
    assert all(result.objective < result.starting_objective for result in results)


def test_first_routed_schedule(benchmark):
    instance = sc.generate("routings", jobs=20_000, machines=40, operators=12, seed=1)
    result = benchmark.pedantic(sc.solve, [instance], {"iterations": 0, "threads": 1}, rounds=10)
    assert sc.check(instance, result)


@pytest.mark.parametrize("problem", ["completion", "makespan", "late"])
def test_priced_bound(benchmark, problem):
    """So few jobs that the search soon settles, and the work goes into the bound."""
    instance = generated(problem, 80, 8)
    instant = sc.solve(instance, iterations=0, threads=1).lower_bound
    results = over_seeds(benchmark, instance, iterations=4_000)
    assert max(result.lower_bound for result in results) > instant


@each_problem
def test_instant_bound_and_first_schedule(benchmark, problem):
    instance = generated(problem, 20_000, 10)
    result = benchmark.pedantic(sc.solve, [instance], {"iterations": 0, "threads": 1}, rounds=10)
    assert 0 < result.lower_bound <= result.objective


@each_problem
@pytest.mark.parametrize(("jobs", "threads"), [(1_000, 1), (10_000, 2)])
def test_whole_solve(benchmark, tmp_path, problem, jobs, threads):
    """From file to file."""
    source, target = tmp_path / "instance.json", tmp_path / "result.json"
    generated(problem, jobs, 10).save(source)

    def solve():
        sc.solve(sc.read(source), iterations=3_000, threads=threads).save(target)

    benchmark.pedantic(solve, rounds=4)
    assert sc.check(sc.read(source), target)
