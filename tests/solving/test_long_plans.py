"""Long plans for tardiness, which are built by insertion on a rolling horizon."""

import numpy as np
import pytest
import schedcore as sc


def test_a_busy_plant_with_changeovers_gets_near_its_bound_with_little_work():
    instance = sc.generate("shop", jobs=4000, machines=50, families=8, resumable=0.2, load=0.85)
    result = sc.solve(instance, iterations=40_000, threads=1)
    assert sc.check(instance, result)
    assert result.gap < 0.3


@pytest.mark.parametrize("seed", range(3))
def test_closing_machines_and_odd_jobs_leave_the_plan_valid(seed):
    random = np.random.RandomState(seed)
    options = {"families": 4, "resumable": 0.3, "load": 0.4, "durations": "unrelated"}
    document = sc.generate(
        "shop", jobs=5000, machines=4, min_duration=0, eligibility=1, seed=seed, **options
    ).to_dict()
    document["machines"][1]["downtime"] = [[int(random.randint(100, 3000)), None]]
    document["machines"][2]["starts_as"] = "F2"
    for job in document["jobs"]:
        job["weight"] = int(random.randint(4))
        if random.rand() < 0.1:
            del job["due"]
    instance = sc.Instance.from_dict(document)
    result = sc.solve(instance, iterations=40_000, threads=1)
    assert sc.check(instance, result)
    assert result.objective < result.starting_objective
