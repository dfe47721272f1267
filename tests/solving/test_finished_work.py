"""A freeze keeps the family that each machine was left in by jobs that are no longer there."""

import json
import random
import warnings

import pytest
import schedcore as sc
from support import document, rows

SETUPS = {"red": {"white": 5}, "white": {"red": 8}}


def shop(*jobs):
    """Each job is named after its family, with a number, and takes 10."""
    made = [sc.Job(name, 10, family=name[:-1]) for name in jobs]
    return sc.Instance(made, 1, "makespan, total_setup", setups=SETUPS)


def places(result):
    assert sc.check(result.instance, json.loads(json.dumps(result.to_dict()))).violations == []
    return [(row.job, row.start, row.setup) for row in result.schedule]


def test_the_changeover_waits_for_the_finished_job(tmp_path):
    before = sc.solve(shop("white1"))
    before.save(tmp_path / "plan.json")
    for plan in (before, tmp_path / "plan.json"):
        assert places(sc.solve(shop("red1"), initial=plan, freeze_until=12)) == [("red1", 18, 8)]
    with pytest.warns(UserWarning, match="no row of the initial plan"):
        assert places(sc.solve(shop("red1"), initial=before)) == [("red1", 0, 0)]


def test_the_family_lasts_from_plan_to_plan():
    plan = sc.solve(shop("white1"))
    for until in (12, 14):
        plan = sc.solve(shop("red1"), initial=plan.to_dict(), freeze_until=until)
        assert places(plan) == [("red1", 18, 8)]


def test_a_job_that_stays_may_have_run_before_one_that_is_gone():
    plan = rows(("red1", "M1", 0, 10), ("white1", "M1", 15, 25))
    plan[1]["family"] = "white"
    result = sc.solve(shop("red1", "red2"), initial=plan, freeze_until=25)
    assert places(result) == [("red1", 0, 0), ("red2", 33, 8)]


def test_a_plan_without_families_gives_a_warning():
    with pytest.warns(UserWarning, match="does not say what family 'white1' left the machine in"):
        sc.solve(
            shop("red1"), initial=rows(("white1", "M1", 0), ("red1", "M1", 18)), freeze_until=9
        )


def test_starts_as_answers_that_warning():
    machine = sc.Machine("M1", starts_as="white")
    instance = sc.Instance(shop("red1").jobs, [machine], setups=SETUPS)
    with warnings.catch_warnings(action="error"):
        plan = rows(("white1", "M1", 0), ("red1", "M1", 18))
        assert places(sc.solve(instance, initial=plan, freeze_until=9)) == [("red1", 9, 8)]


@pytest.mark.parametrize("seed", range(60))
def test_removing_finished_jobs_changes_nothing_for_the_rest(seed):
    rng = random.Random(seed)

    def table():
        return {a: {b: rng.randrange(7) for b in "xyz"} for a in "xyz"}

    machines = [
        {"starts_as": rng.choice([None, "x"]), "setups": table(), "downtime": [[20, 23]]},
        {"starts_as": "y"},
    ]
    jobs = [
        {"duration": rng.randint(1, 6), "family": rng.choice([None, *"xyzxyz"])} for _ in range(8)
    ]
    data = document(*jobs[:6], machines=machines[: rng.randint(1, 2)], setups=table())
    before, until = sc.solve(sc.Instance.from_dict(data), threads=1), rng.randrange(5, 25)
    gone = {row.job: row.end for row in before.schedule if row.end <= until and rng.random() < 0.6}
    data["jobs"] = document(*jobs)["jobs"]
    with warnings.catch_warnings(action="error"):
        whole = sc.solve(sc.Instance.from_dict(data), initial=before, freeze_until=until)
        data["jobs"] = [job for job in data["jobs"] if job["name"] not in gone]
        rest = sc.solve(sc.Instance.from_dict(data), initial=before, freeze_until=until)
    assert places(rest)
    assert (rest.status, rest.objective) == ("optimal", whole.objective - sum(gone.values()))
