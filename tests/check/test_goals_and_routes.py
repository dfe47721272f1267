"""The checker on starting families, links, resources and every goal."""

import json

import pytest
import schedcore as sc
from support import document, rows, run

TWO = [{}, {}]


def verdict(data, plan, **options):
    return sc.check(sc.Instance.from_dict(data), plan, **options)


def test_a_first_job_has_its_changeover():
    machine = {"starts_as": "red", "setups": {"red": {"white": 3}}, "downtime": [[4, 5]]}
    data = document({"duration": 1, "family": "white"}, machines=[machine])
    faults = [verdict(data, rows(("A", "M1", start))).violations for start in (2, 3, 6)]
    assert faults == [
        [
            "'A' starts on 'M1' at 2 and leaves no room for its changeover of 3 from 'red', "
            "which may begin at 0"
        ],
        [],
        ["'A' has its changeover while 'M1' is down, at 4 and until 5"],
    ]


def test_links():
    data = document(4, {"duration": 1, "after": [{"job": "A", "lag": 2}]}, machines=TWO)
    assert verdict(data, rows(("A", "M1", 0), ("B", "M2", 6)))
    assert verdict(data, rows(("A", "M1", 0), ("B", "M2", 5))).violations == [
        "'B' starts at 5, but must come 2 after 'A', which ends at 4"
    ]


@pytest.mark.parametrize(("placed", "left_out"), ["AB", "BA"])
def test_a_linked_job_may_not_be_left_out(placed, left_out):
    data = document(1, {"duration": 1, "after": ["A"]}, objective="weighted_late")
    plan = {"schedule": rows((placed, "M1", 0)), "unscheduled": [left_out]}
    assert verdict(data, plan).violations == [
        f"'{left_out}' is unscheduled, but it is linked to another job"
    ]


def test_only_weighted_late_alone_leaves_jobs_out():
    data = document(1, objective=["weighted_late", "makespan"])
    assert not verdict(data, {"schedule": [], "unscheduled": ["A"]})


@pytest.mark.parametrize(("length", "start", "valid"), [(1, 3, False), (1, 7, True), (0, 3, True)])
def test_a_resource_is_held_through_a_pause(length, start, valid):
    jobs = [{"duration": 4, "resumable": True}, {"duration": length}]
    data = document(
        *(job | {"needs": {"Ann": 2}} for job in jobs),
        machines=[{"downtime": [[2, 5]]}, {}],
        resources=[{"name": "Ann", "count": 3}],
    )
    faults = verdict(data, rows(("A", "M1", 0), ("B", "M2", start))).violations
    assert faults == ([] if valid else ["'B' needs 2 of 'Ann' at 3, with 2 of 3 in use by 'A'"])


def test_every_term():
    jobs = [{"duration": 2, "due": 1, "weight": 3, "family": family} for family in "ab"]
    terms = "total_setup, max_tardiness, weighted_tardiness, 2*weighted_late + makespan"
    data = document(*jobs, objective=terms, setups={"a": {"b": 5}})
    assert verdict(data, rows(("A", "M1", 0), ("B", "M1", 7))).goals == [5, 8, 27, 21]


@pytest.mark.parametrize(
    ("first", "second", "changed"),
    [("ABC", "D", 0), ("AEBC", "D", 0), ("BAC", "D", 3), ("AB", "DC", 1), ("D", "ABC", 4)],
)
def test_changed_jobs_are_counted_among_those_in_both_plans(first, second, changed):
    def plan(*lines):
        return rows(
            *((job, f"M{m}", t) for m, jobs in enumerate(lines, 1) for t, job in enumerate(jobs))
        )

    data = document(*[1] * 5, machines=TWO, objective="changed_jobs")
    now = plan(first, second if "E" in first else second + "E")
    assert verdict(data, now, initial=plan("AXBC", "D")) == sc.Verdict([], changed)


def test_changed_jobs_needs_the_initial_plan(write):
    path = write(document(1, 1, objective="changed_jobs"))
    before = write(rows(("B", "M1", 0), ("A", "M1", 1)), "before.json")
    now = write(rows(("A", "M1", 0), ("B", "M1", 1)), "now.json")
    for command in (["solve", path], ["check", path, now]):
        refused = run(*command)
        assert (refused.returncode, "give --initial" in refused.stderr) == (2, True)
    assert (
        json.loads(run("check", path, now, "--initial", before, "--json").stdout)["objective"] == 2
    )


@pytest.mark.parametrize(
    ("status", "second", "fault"),
    [
        ("optimal", (3, 3), None),
        ("feasible", (3, 2), None),
        ("optimal", (3, 2), "the status is optimal, with objective 3, 3 and lower bound 3, 2"),
        ("feasible", (4, 2), "goal 2 is 3, but the plan says 4"),
        ("feasible", (3, 4), "the lower bound 4 is above goal 2, 3"),
    ],
)
def test_what_a_result_says_of_its_goals(status, second, fault):
    plan = {"status": status, "objective": 3, "lower_bound": 3, "schedule": rows(("A", "M1", 0))}
    plan["goals"] = [{"value": value, "lower_bound": bound} for value, bound in ((3, 3), second)]
    data = document(3, objective=["makespan", "weighted_completion"])
    assert verdict(data, plan).violations == ([fault] if fault else [])
