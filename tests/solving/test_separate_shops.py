"""Shops that share no job are solved apart. Each alone is small enough for exact search."""

import random

import pytest
import schedcore as sc

SUMS = ["weighted_completion", "weighted_late", "weighted_tardiness", "total_setup"]


def random_shop(rng, shop):
    """Machines with changeovers of their own, and five jobs, of which one may be pinned."""
    machines = [
        {
            "name": f"{shop}{number}",
            "downtime": [[start := rng.randrange(8, 25), start + rng.randrange(5)]],
            "setups": {a: {b: rng.randrange(4) for b in "xyz"} for a in "xyz"},
            "starts_as": rng.choice([None, *"xyz"]),
        }
        for number in range(rng.randint(1, 2))
    ]
    jobs = [
        {
            "name": f"{shop}.{number}",
            "duration": {machine["name"]: rng.randint(1, 7) for machine in machines},
            "weight": rng.randrange(4),
            "release": rng.randint(4, 9),
            "due": rng.randrange(8, 25),
            "family": rng.choice("xyz"),
            "resumable": rng.random() < 0.2,
        }
        for number in range(5)
    ]
    if rng.random() < 0.5:
        pin = {"machine": f"{shop}0", "start": 3}
        jobs[0] |= {"duration": {f"{shop}0": 2}, "release": 0, "pinned": pin}
    return {"machines": machines, "jobs": jobs}


def joined(shops):
    return {key: [item for shop in shops for item in shop[key]] for key in ("machines", "jobs")}


def solved(data, objective, **options):
    instance = sc.Instance.from_dict(data | {"objective": "makespan"})
    result = sc.solve(instance, objective=objective, threads=2, **options)
    assert sc.check(result.instance, result).violations == []
    return result


def shops_of(rng):
    return [random_shop(rng, shop) for shop in "ABCDEF"]


@pytest.mark.parametrize("seed", range(12))
def test_one_goal_is_proven(seed):
    rng = random.Random(seed)
    shops = shops_of(rng)
    goal = [*SUMS, "makespan", "max_tardiness"][seed % 6]
    combine = sum if goal in SUMS else max
    expected = combine(solved(shop, goal).objective for shop in shops)
    result = solved(joined(shops), goal, iterations=5000)
    assert (result.status, result.objective) == ("optimal", expected)


@pytest.mark.parametrize("seed", range(12))
def test_lists_and_mixes_claim_nothing_that_the_shops_refute(seed):
    rng = random.Random(seed)
    shops = shops_of(rng)
    earlier = [solved(shop, "makespan") for shop in shops]
    terms = rng.sample([*SUMS, "changed_jobs"], 3)
    goals = [{terms[0]: 2, terms[1]: 1}, terms[2]] if seed % 2 else terms[:2]
    alone = [solved(shop, goals, initial=plan) for shop, plan in zip(shops, earlier, strict=True)]
    first, second = (sum(result.goals[rank].value for result in alone) for rank in (0, 1))

    rows = [row for plan in earlier for row in plan.to_dict()["schedule"]]
    initial = earlier[0].to_dict() | {"schedule": rows}
    found = solved(joined(shops), goals, initial=initial, iterations=3000).goals
    assert found[0].lower_bound <= first <= found[0].value
    assert found[1].lower_bound <= second
    assert (found[0].value, found[1].value) >= (first, second)
