"""`solve` with people, maintenance and timed links, held to the checker and to brute force."""

import json
import os
import random
import warnings
from copy import deepcopy

import pytest
import schedcore as sc
from rule_support import solved_plant
from support import document, rows

SEEDS = sorted({*range(int(os.environ.get("CASES", 130))), 143, 224})  # the last two found faults
ITERATIONS = 200_000

pytestmark = pytest.mark.filterwarnings("ignore:.*due date")


def values(result):
    return [goal.value for goal in result.goals] or None


@pytest.mark.parametrize("seed", SEEDS)
def test_a_tiny_plant_ends_at_its_optimum(seed):
    instance = sc.Instance.from_dict(solved_plant(seed).data)
    result = sc.solve(instance, iterations=ITERATIONS, threads=1)
    assert values(result) == solved_plant(seed).values
    assert result.status == ("optimal" if solved_plant(seed).plan else "infeasible")
    if solved_plant(seed).plan:
        stored = json.loads(json.dumps(result.to_dict()))
        assert sc.check(instance, result).violations == sc.check(instance, stored).violations == []
        again = sc.Result.from_dict(stored, instance)
        assert (again.schedule, again.maintenance) == (result.schedule, result.maintenance)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_valid_start_is_never_made_worse(seed):
    if plan := solved_plant(seed).plan:
        instance = sc.Instance.from_dict(solved_plant(seed).data)
        result = sc.solve(instance, initial=plan, time_limit=0, threads=1)
        assert values(result) == solved_plant(seed).values


def begun(plan, until):
    def facts(entry):
        uses = [entry.get(key) or {} for key in ("uses", "setup_uses")]
        people = [{group: sorted(names) for group, names in part.items()} for part in uses]
        return entry.get("job") or entry["name"], entry["machine"], entry["start"], people

    return [
        sorted((facts(entry) for entry in plan.get(key, ()) if entry["start"] < until), key=str)
        for key in ("schedule", "maintenance")
    ]


def frozen(data, plan, until, iterations=ITERATIONS):
    """The result, which is valid if there is one, and the warnings."""
    instance = sc.Instance.from_dict(data)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = sc.solve(
            instance, initial=plan, freeze_until=until, iterations=iterations, threads=1
        )
    assert result.objective is None or sc.check(instance, result).violations == []
    return result, [str(one.message) for one in caught if "due date" not in str(one.message)]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_frozen_plan_keeps_its_people_and_services(seed):
    if plan := solved_plant(seed).plan:
        until = random.Random(seed).randrange(12)
        result, said = frozen(solved_plant(seed).data, plan, until)
        assert [text for text in said if "not done in time" not in text] == []
        assert values(result) == solved_plant(seed).values
        (jobs, services), (jobs_now, services_now) = (
            begun(plan, until),
            begun(result.to_dict(), until),
        )
        assert [job[:3] for job in jobs] == [job[:3] for job in jobs_now]
        # Units of no length hold nobody, so anyone may be named for them.
        timed = {row["job"] for row in plan["schedule"] if row["start"] < row["end"]}
        assert [job for job in jobs if job[0] in timed] == [j for j in jobs_now if j[0] in timed]
        # A window needs no service once its machine has lost its later jobs.
        assert said or all(service in services for service in services_now)
        assert all(one in services_now or one[0] == "repeating" for one in services)


@pytest.mark.parametrize("seed", SEEDS)
def test_after_a_surprise_what_is_frozen_is_valid_or_named(seed):
    if plan := solved_plant(seed).plan:
        rng, data = random.Random(seed), deepcopy(solved_plant(seed).data)
        for machine in data["machines"]:
            machine["downtime"].pop()
        start, until = rng.randrange(6), rng.randrange(2, 10)
        rng.choice(data["machines"] + data["resources"])["downtime"].append([start, start + 2])
        rng.choice(data["jobs"])["duration"] = rng.randint(1, 2)
        result, said = frozen(data, plan, until, iterations=500)
        kept = {(row.job, row.machine, row.start) for row in result.schedule}
        for job, machine, start, _ in begun(plan, until)[0] if kept else ():
            assert ((job, machine, start) in kept) != any(f"job '{job}' started" in s for s in said)


def test_a_freeze_counts_the_wear_since_the_last_service():
    rule = {"name": "Oil", "length": 1, "after_work": 5, "worked": 4}
    data = document(3, 3, machines=[{"maintenance": [rule]}])
    plan = {"schedule": rows(("A", "M1", 2))}
    plan["maintenance"] = [{"name": "Oil", "machine": "M1", "start": 1}]
    result, said = frozen(data, plan, 8)
    assert ([service.start for service in result.maintenance], said) == ([1, 8], [])
    result, said = frozen(data, plan["schedule"], 8)
    assert [service.start for service in result.maintenance] == [8, 12]
    assert "job 'A' started at 2 but now is more work than maintenance 'Oil' on 'M1'" in said[0]


def test_a_machine_that_stood_idle_through_a_window_may_work_again():
    rule = {"name": "Oil", "length": 1, "earliest": 5, "latest": 8, "every": 10}
    result, said = frozen(
        document(2, 2, machines=[{"maintenance": [rule]}]), rows(("A", "M1", 0)), 9
    )
    assert [row.start for row in result.schedule] == [0, 9]
    assert said == [
        "maintenance 'Oil' on 'M1' was not done in time for its window that ends at 8; "
        "if due, it is planned in the past"
    ]


def test_what_can_no_longer_be_followed_in_time_is_made_again():
    fill = {"duration": [None, 2], "after": [{"job": "A", "max_lag": 1}]}
    data = document(3, fill, machines=[{}, {"downtime": [[4, 9]]}])
    result, said = frozen(data, rows(("A", "M1", 0), ("B", "M2", 3)), 6)
    assert [row.start for row in result.schedule] == [6, 9]
    assert "job 'A' started at 0 but now cannot be followed by 'B' within the maximum" in said[1]


def test_a_job_that_is_longer_than_after_work_is_named():
    machine = {"maintenance": [{"name": "Oil", "length": 1, "after_work": 5}]}
    result = sc.solve(sc.Instance.from_dict(document(*[2] * 60, 6, machines=[machine] * 2)))
    assert result.status == "infeasible"
    assert "takes 6 on machine 'M1', whose maintenance 'Oil' is due after 5" in result.reason


@pytest.mark.parametrize("method", ["lpt", "tabu", "milp", lambda instance, control: None])
def test_other_methods_name_the_rules_that_they_cannot_handle(method):
    data = document(
        {"duration": 1, "setup": 1}, machines=[{"unlimited": True}], objective="makespan"
    )
    with pytest.raises(
        sc.InputError, match="handle jobs' own setups or unlimited machines; use 'a"
    ):
        sc.solve(sc.Instance.from_dict(data), method=method)


def test_the_papers_bounds_refuse_an_unlimited_machine():
    instance = sc.Instance.from_dict(document(1, 1, machines=[{"unlimited": True}]))
    with pytest.raises(sc.InputError, match="does not hold with an unlimited machine"):
        sc.makespan_bounds(instance)
