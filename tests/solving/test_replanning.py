import random
import warnings

import pytest
import schedcore as sc
from support import brute_force, document, random_document, rows

PLAN = rows(("A", "M1", 0), ("B", "M1", 4), ("C", "M1", 8))


def replan(data, plan=PLAN, **options):
    instance = sc.Instance.from_dict(data)
    result = sc.solve(instance, initial=plan, iterations=100, **options)
    assert sc.check(instance, result).violations == []
    return {row.job: (row.machine, row.start) for row in result.schedule}


def test_a_valid_start_is_never_made_worse(plant, tmp_path):
    good = sc.solve(plant, iterations=50)
    good.save(tmp_path / "plan.json")
    for start in (good, good.to_dict(), tmp_path / "plan.json"):
        assert sc.solve(plant, initial=start, time_limit=0, seed=9).objective <= good.objective


def test_a_start_that_no_longer_fits_is_repaired(plant):
    before, data = sc.solve(plant, iterations=5), plant.to_dict()
    data["machines"][0]["downtime"] = [[100, None]]
    data["machines"][1]["name"] = "New lathe"
    data["jobs"][:10] = [{"name": "Rush", "duration": 30.5, "weight": 50}]
    changed = sc.Instance.from_dict(data)
    assert sc.check(changed, sc.solve(changed, initial=before, iterations=5))


def test_started_work_stays_and_nothing_else_starts_early():
    places = replan(document(4, 4, 4, machines=[{}, {}]), freeze_until=5)
    assert places == {"A": ("M1", 0), "B": ("M1", 4), "C": ("M2", 5)}


def test_work_that_starts_at_the_freeze_is_free():
    places = replan(document(4, 4, {"duration": 4, "weight": 9}), freeze_until=4)
    assert places == {"A": ("M1", 0), "C": ("M1", 4), "B": ("M1", 8)}


def test_a_job_whose_machine_broke_under_it_is_planned_again():
    data = document(4, 4, 4, machines=[{"downtime": [[6, None]]}, {}])
    with pytest.warns(UserWarning, match="job 'B' started at 4 but now runs while 'M1' is down"):
        places = replan(data, freeze_until=6)
    assert places["A"] == ("M1", 0)
    assert {places["B"], places["C"]} == {("M2", 6), ("M2", 10)}


def test_a_resumable_job_waits_out_the_breakdown():
    data = document(4, {"duration": 4, "resumable": True}, 4, machines=[{"downtime": [[6, 9]]}])
    assert replan(data, freeze_until=6) == {"A": ("M1", 0), "B": ("M1", 4), "C": ("M1", 11)}


def test_the_instances_own_pins_win():
    data = document(4, 4, {"duration": 4, "pinned": ("M1", 7)})
    with pytest.warns(UserWarning, match="'B'.* in the way of the pinned job 'C'"):
        assert replan(data, freeze_until=5) == {"A": ("M1", 0), "C": ("M1", 7), "B": ("M1", 11)}


def test_the_freeze_may_be_a_date_time():
    data = document(4, 4, 4, machines=[{}, {}], clock={"origin": "2027-01-08T08:00"})
    assert replan(data, freeze_until="2027-01-08 08:05")["C"] == ("M2", 5)


def test_a_reason_says_that_the_plan_was_frozen():
    instance = sc.Instance.from_dict(document(4, 4, {"duration": 1, "deadline": 3}))
    result = sc.solve(instance, initial=PLAN, freeze_until=5)
    assert result.status == "infeasible"
    assert result.reason.startswith("with the plan frozen until 5, job 'C'")


def test_a_plan_of_another_instance_gives_a_warning():
    with pytest.warns(UserWarning, match="no row of the initial plan"):
        replan(document(4), rows(("Z", "M1", 0)))


@pytest.mark.parametrize("seed", range(60))
def test_freezing_is_the_problem_with_pins_and_releases(seed):
    data, until = random_document(seed), random.Random(seed).randrange(20)
    instance = sc.Instance.from_dict(data)
    before = sc.solve(instance, iterations=100)
    with warnings.catch_warnings(action="error"):
        after = sc.solve(instance, initial=before, freeze_until=until)
    started = {row.job: row for row in before.schedule if row.start < until}
    for job in data["jobs"]:
        if row := started.get(job["name"]):
            job["pinned"] = {"machine": row.machine, "start": row.start}
        else:
            job["release"] = max(job.get("release", 0), until)
    assert after.objective == brute_force(data)
    assert after.objective is None or sc.check(instance, after)


def replan_with_warnings(data, plan, until):
    with pytest.warns(UserWarning, match="planned again") as caught:
        places = replan(data, plan, freeze_until=until)
    return places, [str(warning.message).split("; ")[0] for warning in caught]


def test_steps_after_one_that_is_planned_again_are_planned_again_too():
    steps = [4, {"duration": 4, "after": ["A"]}, {"duration": 4, "after": ["B"]}]
    data = document(*steps, machines=[{"downtime": [[3, None]]}, {}])
    plan = rows(("A", "M1", 0), ("B", "M2", 4), ("C", "M2", 8))
    places, faults = replan_with_warnings(data, plan, 9)
    assert places == {"A": ("M2", 9), "B": ("M2", 13), "C": ("M2", 17)}
    assert faults[1:] == [
        "job 'B' started at 4 but now must come after 'A', which is still to do",
        "job 'C' started at 8 but now must come after 'B', which is still to do",
    ]


def test_a_lag_runs_on_through_the_freeze():
    data = document(4, {"duration": 4, "after": [("A", 10)]})
    assert replan(data, rows(("A", "M1", 0)), freeze_until=5)["B"] == ("M1", 14)


def test_work_that_began_first_keeps_a_resource_but_a_pin_wins():
    user = {"duration": 4, "needs": {"Ann": 1}}
    plan = rows(("A", "M1", 0), ("B", "M2", 2))
    data = document(user, user, machines=[{}, {}], resources=["Ann"])
    places, faults = replan_with_warnings(data, plan, 3)
    assert (places["A"][1], places["B"][1]) == (0, 4)
    assert faults == ["job 'B' started at 2 but now finds too few of 'Ann' free"]
    data["jobs"][1]["pinned"] = ("M2", 2)
    places, faults = replan_with_warnings(data, plan, 3)
    assert (places["A"][1], places["B"][1]) == (6, 2)
    assert faults == ["job 'A' started at 0 but now is in the way of the pinned job 'B'"]
