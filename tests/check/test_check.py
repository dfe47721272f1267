import random

import pytest
import schedcore as sc
from support import (
    HORIZON,
    cost,
    document,
    end_if_allowed,
    random_document,
    random_machine,
    rows,
    uptime,
)

LUNCH = [{"downtime": [[10, 15]]}]
RED_TO_WHITE = {"red": {"white": 3}}
RED, WHITE = {"duration": 2, "family": "red"}, {"duration": 2, "family": "white"}


def check(data, plan):
    return sc.check(sc.Instance.from_dict(data), plan)


@pytest.mark.parametrize(
    ("job", "place", "words"),
    [
        ({"duration": 4}, (8,), "'A' runs while 'M1' is down, at 10 and until 15"),
        ({"duration": 0}, (12,), "runs while 'M1' is down"),
        ({"duration": 4}, (0, 5), "ends at 5, but its work of 4 on 'M1' from 0 is done at 4"),
        ({"duration": 4}, (-1,), "starts at -1, before time 0"),
        ({"duration": [None]}, (0,), "cannot run on 'M1'"),
        ({"duration": 4, "release": 2}, (1.5,), "starts at 1.5, before its release at 2"),
        ({"duration": 4, "deadline": 3}, (0,), "ends at 4, after its deadline at 3"),
        ({"duration": 4, "pinned": ("M1", 1)}, (0,), "is pinned to 'M1' at 1"),
        ({"duration": 4, "resumable": True}, (10,), "starts while 'M1' is down"),
        ({"duration": 4, "resumable": True}, (6, 15), "is done at 10"),
    ],
)
def test_one_fault_gives_one_violation(job, place, words):
    [violation] = check(document(job, machines=LUNCH), rows(("A", "M1", *place))).violations
    assert words in violation


def test_a_planners_plan_is_scored_from_its_starts():
    data = document(0, 0, {"duration": 4, "resumable": True, "weight": 2}, machines=LUNCH)
    verdict = check(data, rows(("A", "M1", 0), ("B", "M1", 18.5), ("C", "M1", 8.5)))
    assert (verdict.valid, verdict.objective) == (True, 0 + 18.5 + 2 * 17.5)


@pytest.mark.parametrize(
    ("start", "words"),
    [
        (4, "leaves no room for its changeover of 3"),
        (5, None),
        (16, "changeover while"),
        (18, None),
    ],
)
def test_a_changeover_needs_unbroken_uptime(start, words):
    data = document(RED, WHITE, machines=LUNCH, setups=RED_TO_WHITE)
    verdict = check(data, rows(("A", "M1", 0), ("B", "M1", start)))
    assert words in verdict.violations[0] if words else verdict.valid


def test_jobs_of_no_length_run_in_the_order_listed():
    data = document(RED | {"duration": 0}, WHITE | {"duration": 0}, setups=RED_TO_WHITE)
    assert check(data, rows(("B", "M1", 5), ("A", "M1", 5)))
    assert not check(data, rows(("A", "M1", 5), ("B", "M1", 5)))


def test_every_violation_is_listed():
    plan = rows(("A", "M1", 0), ("B", "M1", 1), ("C", "M1", 5), ("D", "M9", 0), ("Z", "M1", 50))
    verdict = check(document(9, 1, 1, 1, 1), {"schedule": plan, "unscheduled": ["A"]})
    assert verdict.violations == [
        "'A' is listed 2 times",
        "'Z' is not a job of the instance",
        "'E' is missing from the plan",
        "'A' is unscheduled, which only weighted_late allows",
        "'D' is on an unknown machine, 'M9'",
        "'B' starts on 'M1' at 1 and overlaps 'A', which ends at 9",
        "'C' starts on 'M1' at 5 and overlaps 'A', which ends at 9",
    ]
    assert verdict.objective is None


def test_an_unscheduled_job_is_late_unless_it_is_bound_to_run():
    plan = {"schedule": [], "unscheduled": ["A"]}
    job = {"duration": 1, "weight": 4}
    assert check(document(job, objective="weighted_late"), plan) == sc.Verdict([], 4)
    assert not check(document(job | {"deadline": 9}, objective="weighted_late"), plan)


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ({"objective": 3}, "the objective is 4, but the plan says 3"),
        ({"lower_bound": 5}, "above the objective"),
        ({"lower_bound": 3, "status": "optimal"}, "the status is optimal"),
        ({"status": "infeasible"}, "there is no schedule"),
    ],
)
def test_false_claims_are_violations(claim, words):
    [violation] = check(document(4), {"schedule": rows(("A", "M1", 0)), **claim}).violations
    assert words in violation


def test_far_times_and_long_jobs_need_no_unrolling():
    flicker = [{"periodic": [(1, 2, 1), (2, 6, 1)]}]  # up at 0 and 4 of every 6
    data = document({"duration": 2**36, "resumable": True}, 1, machines=flicker)
    verdict = check(data, rows(("A", "M1", 0), ("B", "M1", 2**40)))
    assert verdict == sc.Verdict([], (6 * 2**35 - 1) + (2**40 + 1))


def test_rules_that_cover_all_time_end_the_work():
    data = document(
        {"duration": 9, "resumable": True}, machines=[{"periodic": [(4, 4, 2), (6, 4, 2)]}]
    )
    assert "never finishes" in check(data, rows(("A", "M1", 0))).violations[0]


def test_a_clock_puts_dates_in_plans_and_messages():
    data = document({"duration": 30, "release": 60}, clock={"origin": "2027-01-08T08:00"})
    [violation] = check(data, rows(("A", "M1", "2027-01-08 08:45"))).violations
    assert "45 (2027-01-08 08:45), before its release at 60 (2027-01-08 09:00)" in violation


@pytest.mark.parametrize("seed", range(10))
def test_long_resumable_jobs_end_as_counted_unit_by_unit(seed):
    rng = random.Random(seed)
    for _ in range(30):
        machine, work = random_machine(rng), rng.randrange(1, 120)
        machine["downtime"].append([late := rng.randrange(200), late + rng.randrange(9)])
        up = [time for time, is_up in enumerate(uptime(machine, 10 * HORIZON)) if is_up]
        if len(up) > 5 + work:
            data = document({"duration": work, "resumable": True}, machines=[machine])
            assert check(data, rows(("A", "M1", up[5]))) == sc.Verdict([], up[4 + work] + 1)


@pytest.mark.parametrize("seed", range(100))
def test_random_plans_are_judged_as_unit_by_unit(seed):
    rng, data = random.Random(seed), random_document(seed, most_jobs=3)
    instance, up = sc.Instance.from_dict(data), uptime(data["machines"][0])
    for _ in range(25):
        starts = sorted(rng.sample(range(40), len(data["jobs"])))
        plan, costs, before = [], [], None
        for job, start in zip(data["jobs"], starts, strict=True):
            plan.append((job["name"], "M1", start))
            if (end := end_if_allowed(data, 0, up, job, start, before)) is not None:
                costs.append(cost(data, job, end))
                before = job, end
        verdict = sc.check(instance, rows(*plan))
        assert verdict.valid == (len(costs) == len(plan)), (plan, verdict)
        if verdict.valid:
            assert verdict.objective == (max if data["objective"] == "makespan" else sum)(costs)
