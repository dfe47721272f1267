"""Tiny instances come back proven, with the optimum of an exhaustive search."""

import gzip
import json

import pytest
import schedcore as sc
from support import ROOT, brute_force, random_document


def cases(name):
    text = gzip.decompress((ROOT / "tests" / "data" / f"exact-{name}.jsonl.gz").read_bytes())
    return [json.loads(line) for line in text.splitlines()]


def assert_proven(data, optimum):
    instance = sc.Instance.from_dict(data)
    result = sc.solve(instance, threads=2)
    if optimum is None:
        assert result.status == "infeasible", data
        assert result.reason
    else:
        values, verdict = (
            optimum if isinstance(optimum, list) else [optimum],
            sc.check(instance, result),
        )
        assert (verdict.violations, verdict.objective, verdict.goals) == ([], values[0], values), (
            data
        )
        assert (result.status, result.lower_bound, result.gap) == ("optimal", values[0], 0), data


@pytest.mark.parametrize("name", ["core", "everyday", "extended", "goals", "routes"])
def test_known_optima(name):
    for case in cases(name):
        assert_proven(case["instance"], case["optimum"])


def test_the_brute_force_agrees_with_the_known_optima():
    small = [case for case in cases("extended") if len(case["instance"]["jobs"]) <= 3]
    assert len(small) > 30
    assert [brute_force(case["instance"]) for case in small] == [case["optimum"] for case in small]


@pytest.mark.parametrize("seed", range(200))
def test_random_mixes_of_every_feature(seed):
    data = random_document(seed)
    assert_proven(data, brute_force(data))


@pytest.mark.parametrize("seed", range(200, 260))
def test_a_search_cut_short_claims_nothing_false(seed):
    data = random_document(seed)
    instance, optimum = sc.Instance.from_dict(data), brute_force(data)
    result = sc.solve(instance, time_limit=0)
    if result.objective is None:
        assert result.status == "unknown" or optimum is None
    else:
        assert sc.check(instance, result)
        assert result.lower_bound <= optimum <= result.objective
