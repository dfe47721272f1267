"""Every feature with every other, judged by the checker: fresh, warm, frozen and broken down."""

import json
import random
import warnings

import pytest
import schedcore as sc
from support import OBJECTIVES, random_machine

TERMS = [*OBJECTIVES, "total_setup", "max_tardiness"]


def random_table(rng, share):
    return {a: {b: rng.randrange(3) for b in "xyz" if rng.random() < share} for a in "xyz"}


def random_goals(rng):
    def goal():
        terms = rng.sample(TERMS, rng.choice([1, 1, 2]))
        return {term: rng.choice([1, 1, 3, 0.5]) for term in terms}

    return [goal() for _ in range(rng.choice([1, 1, 2, 3]))]


def random_plant(rng, count):
    """Each feature is in about half of them. Hard rules are rare, so that most have a schedule."""
    has = {key: rng.random() < 0.5 for key in ("after", "needs", "family", "resumable", "hard")}
    machines = [{"name": "M0"}]
    machines += [{"name": f"M{m}", **random_machine(rng)} for m in range(1, rng.randint(1, 4))]
    for machine in machines:
        if rng.random() < 0.4:
            machine |= {"setups": random_table(rng, 0.4), "starts_as": rng.choice([None, *"xyz"])}
    jobs = []
    for index in range(count):
        able = [one["name"] for one in machines if one["name"] == "M0" or rng.random() < 0.7]
        earlier = rng.sample(range(index), min(index, rng.randint(1, 2)))
        job = {"name": f"J{index}", "duration": rng.randrange(7), "weight": rng.randrange(4)}
        for key, chance, value in (
            ("duration", 0.5, {name: rng.randrange(7) for name in able}),
            ("release", 0.3, rng.randrange(count)),
            ("due", 0.7, rng.randrange(2 * count)),
            ("deadline", 0.15 * has["hard"], rng.randrange(2 * count, 5 * count) + 10),
            (
                "pinned",
                has["hard"] / count,
                {"machine": "M0", "start": rng.randrange(9, 9 * count)},
            ),
            ("resumable", 0.4 * has["resumable"], True),
            ("family", 0.9 * has["family"], rng.choice("xyz")),
            ("after", 0.5 * has["after"], [(f"J{k}", rng.choice([0, 0, 3])) for k in earlier]),
            (
                "needs",
                0.5 * has["needs"],
                rng.choice([{"Ann": 1}, {"Crew": 2}, {"Crew": 1, "Ann": 1}]),
            ),
        ):
            if rng.random() < chance:
                job[key] = value
        jobs.append(job)
    rng.shuffle(jobs)
    return {
        "objective": random_goals(rng),
        "machines": machines,
        "jobs": jobs,
        "setups": random_table(rng, 0.9),
        "resources": ["Ann", {"name": "Crew", "count": 3}],
    }


def solved(instance, **options):
    result = sc.solve(instance, threads=1, **options)
    if result.objective is not None:
        stored = json.loads(json.dumps(result.to_dict()))
        assert sc.check(result.instance, stored).violations == []
        assert sc.Result.from_dict(stored, result.instance).to_dict() == stored
    assert str(result)
    return result


def values(result):
    return [goal.value for goal in result.goals]


@pytest.mark.parametrize("seed", range(60))
def test_a_short_search_claims_nothing_that_the_proof_refutes(seed):
    rng = random.Random(seed)
    instance = sc.Instance.from_dict(random_plant(rng, rng.randint(2, 5)))
    best, quick = solved(instance), solved(instance, iterations=0)
    assert best.status in ("optimal", "infeasible")
    if quick.objective is None:
        assert quick.status in ("unknown", best.status)
    else:
        assert values(best) <= values(quick)
        assert all(
            low.lower_bound <= high.value
            for low, high in zip(quick.goals[:1], best.goals, strict=False)
        )


@pytest.mark.parametrize("seed", range(40))
def test_a_day_of_replanning(seed):
    rng = random.Random(seed)
    data = random_plant(rng, rng.randint(8, 40))
    instance = sc.Instance.from_dict(data)
    first = solved(instance, iterations=30)
    if first.objective is None:
        assert first.reason
        return
    warm = solved(instance, initial=first, iterations=10, seed=1)
    assert first.lower_bound <= warm.objective
    assert warm.lower_bound <= first.objective
    assert warm.goals
    assert values(warm) <= values(first)

    until = rng.choice(first.schedule).start
    with warnings.catch_warnings(action="error"):
        frozen = solved(instance, initial=first, freeze_until=until, iterations=10)
    assert {row for row in first.schedule if row.start < until} <= set(frozen.schedule)
    assert values(frozen) <= values(first)
    assert solved(instance, initial=first, objective="changed_jobs", iterations=10).objective == 0

    broken = rng.choice(data["machines"])
    broken["downtime"] = [*broken.get("downtime", ()), [until, until + 9]]
    data["objective"][0] |= {"changed_jobs": 2}
    with warnings.catch_warnings(action="ignore"):
        revised = solved(
            sc.Instance.from_dict(data), initial=first, freeze_until=until, iterations=10
        )
    has_hard_rules = any({"deadline", "pinned"} & set(job) for job in data["jobs"])
    assert revised.objective is not None or has_hard_rules
