"""The checker on people, maintenance and timed links."""

import pytest
import schedcore as sc
from rule_support import solved_plant
from support import document, rows

TWO = [{}, {}]
PEOPLE = [
    {"name": "Ann", "groups": ["Setter"], "downtime": [[4, 6]]},
    {"name": "Bo", "groups": ["Setter"]},
    {"name": "Cy"},
]


def faults(data, plan, *services):
    maintenance = [{"name": "Oil", "machine": "M1", "start": start} for start in services]
    instance = sc.Instance.from_dict({"resources": PEOPLE} | data)
    return sc.check(instance, {"schedule": plan, "maintenance": maintenance}).violations


def row(job, machine, start, **more):
    return {"job": job, "machine": machine, "start": start, **more}


@pytest.mark.parametrize("seed", range(40))
def test_the_exhaustive_plan_is_valid_and_scores_the_same(seed):
    best = solved_plant(seed)
    if best.plan:
        verdict = sc.check(sc.Instance.from_dict(best.data), best.plan)
        assert (verdict.violations, verdict.goals) == ([], best.values)


@pytest.mark.parametrize(
    ("uses", "expected"),
    [
        ({"Setter": ["Bo"]}, []),
        ({"Setter": ["Ann"]}, ["'A' runs while 'Ann' is down, at 4 and until 6"]),
        ({"Setter": ["Cy"]}, ["'A' has 'Cy' in its uses, who is not in 'Setter'"]),
        (None, ["'A' needs 1 of 'Setter', but its uses name 0"]),
        (
            {"Setter": ["Bo"], "Crew": ["Cy"]},
            ["'A' has 'Crew' in its uses, but needs no such group"],
        ),
    ],
)
def test_a_row_names_a_member_who_is_there(uses, expected):
    data = document({"duration": 5, "needs": {"Setter": 1}})
    assert faults(data, [row("A", "M1", 0, uses=uses)]) == expected


def test_a_resumable_job_pauses_for_what_it_holds():
    data = document({"duration": 5, "resumable": True, "needs": {"Ann": 1}})
    assert faults(data, rows(("A", "M1", 0, 7))) == []
    assert faults(data, rows(("A", "M1", 0, 5))) == [
        "'A' ends at 5, but its work of 5 on 'M1' from 0 is done at 7"
    ]


def test_a_changeover_holds_its_setter_and_may_pause():
    job = {"duration": 1, "setup": 3, "setup_needs": {"Ann": 1}}
    data = document(job, job, machines=[{"resumable_setups": True}, {}])
    other = row("B", "M2", 20)
    for begin, start, expected in [
        (2, 7, []),
        (1, 5, []),
        (2, 8, ["'A' starts at 8, but its changeover of 3 from 2 is done at 7"]),
        (5, 9, ["'A' begins its changeover while 'Ann' is down, at 5 and until 6"]),
        (None, 7, ["'A' has its changeover while 'Ann' is down, at 4 and until 6"]),
        (18, 21, ["'A' needs 1 of 'Ann' for its changeover at 18, with 1 of 1 in use by 'B'"]),
    ]:
        assert faults(data, [row("A", "M1", start, setup_start=begin), other]) == expected


def test_services_in_repeating_windows():
    rule = {"name": "Oil", "length": 2, "earliest": 1, "latest": 6, "every": 10}
    data, plan = document(3, machines=[{"maintenance": [rule]}]), rows(("A", "M1", 9))
    oil = "maintenance 'Oil' on 'M1'"
    assert faults(data, plan, 1, 12) == []
    assert faults(data, plan, 1) == [
        f"{oil} is done 1 time, but is due 2 times, as the machine's last job ends at 12"
    ]
    assert faults(data, plan, 5, 11) == [
        f"'A' runs during {oil}, from 11 to 13",
        f"{oil} is done from 5 to 7, outside its window from 1 to 6",
    ]


def test_services_after_so_much_work():
    rule = {"name": "Oil", "length": 1, "after_work": 5, "worked": 1, "needs": {"Ann": 1}}
    data = document(3, 2, machines=[{"maintenance": [rule]}])
    plan = rows(("A", "M1", 0), ("B", "M1", 7))
    assert faults(data, plan, 3) == []
    assert faults(data, plan, 4) == [
        "maintenance 'Oil' on 'M1' is done while 'Ann' is down, at 4 and until 6"
    ]
    assert faults(data, plan) == [
        "'B' makes 6 of work without maintenance 'Oil' on 'M1', which is due after 5"
    ]
    assert faults(document(3, 2), plan, 3) == ["maintenance 'Oil' is not a rule of machine 'M1'"]


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        (4, ["'B' starts at 4, but must come 1 after 0.35 of 'A' is done, at 4"]),
        (5, ["'B' ends at 10, but must end 1 after 'A', which ends at 10"]),
        (6, []),
        (12, []),
        (13, ["'B' starts at 13, but may wait at most 2 after 'A', which ends at 10"]),
    ],
)
def test_timed_links(start, expected):
    link = {"job": "A", "lag": 1, "max_lag": 2, "share": 0.35}
    data = document(10, {"duration": 5, "after": [link]}, machines=TWO)
    assert faults(data, rows(("A", "M1", 0), ("B", "M2", start))) == expected


def test_an_unlimited_machine_and_the_new_terms():
    data = document(
        {"duration": 4, "due": 9, "weight": 2, "family": "x"},
        {"duration": 4, "family": "y"},
        {"duration": 1, "after": [("A", 1)]},
        machines=[{"unlimited": True}],
        setups={"x": {"y": 5}},
        objective="weighted_earliness, total_wait, total_setup",
    )
    plan = rows(("A", "M1", 0), ("B", "M1", 1), ("C", "M1", 8))
    verdict = sc.check(sc.Instance.from_dict(data), plan)
    assert (verdict.violations, verdict.goals) == ([], [10, 3, 0])
