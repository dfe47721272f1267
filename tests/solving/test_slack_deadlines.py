"""Deadlines that a good plan for weighted late jobs keeps anyway should cost next to nothing."""

import pytest
import schedcore as sc

BUDGET = {"iterations": 10_000, "threads": 2}


def with_a_quiet_evening(seed):
    """A busy morning, and one job that is due so late that no other can wait until then."""
    document = sc.generate("late-jobs", jobs=120, machines=2, max_weight=100, seed=seed).to_dict()
    evening = 10 * max(job["due"] for job in document["jobs"])
    document["jobs"].append({"name": "last", "duration": 1, "release": evening, "due": evening + 1})
    return document, evening


@pytest.mark.parametrize("seed", range(3))
def test_late_jobs_keep_their_deadlines_in_gaps(seed):
    document, evening = with_a_quiet_evening(seed)
    plain = sc.solve(sc.Instance.from_dict(document), **BUDGET)
    for job in document["jobs"][:-1:2]:
        job["deadline"] = evening
    instance = sc.Instance.from_dict(document)
    result = sc.solve(instance, **BUDGET)
    assert sc.check(instance, result)
    assert 0 < result.lower_bound <= plain.objective
    assert result.objective <= 1.02 * plain.objective
