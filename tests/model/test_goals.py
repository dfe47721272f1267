"""Lists and mixes of goals, in every form that they can be given."""

import json
import re
from decimal import Decimal

import pytest
import schedcore as sc
from support import document, rows, run

TEXT = "weighted_tardiness + 0.5*total_setup, makespan"
STORED = [{"weighted_tardiness": 1, "total_setup": 0.5}, "makespan"]
SETUPS = {"red": {"white": 5}, "white": {"red": 8}}
JOBS = [
    {"duration": 10, "family": family, "due": due}
    for family, due in [("red", 10), ("white", 30), ("red", 200), ("white", 200)]
]


def paint_shop(objective):
    return document(*JOBS, objective=objective, setups=SETUPS)


@pytest.mark.parametrize(
    "objective",
    [
        TEXT,
        STORED,
        " 1 * weighted_tardiness+total_setup*.50 ,makespan",
        ("weighted_tardiness + 0.5 total_setup", {"makespan": Decimal(1), "total_setup": 0}),
    ],
)
def test_every_form_is_one_instance(objective, write):
    instance = sc.Instance.from_dict(paint_shop(objective))
    assert (instance.objective, instance.to_dict()["objective"]) == (TEXT, STORED)
    assert instance == sc.Instance(instance.jobs, ["M1"], objective, setups=SETUPS)
    assert instance == sc.read(write(paint_shop("makespan")), objective=objective)
    assert sc.Instance.from_arrays([1], machines=1, objective=objective).objective == TEXT


@pytest.mark.parametrize("objective", [["makespan"], {"makespan": 1}, "1*makespan"])
def test_one_plain_goal_is_its_name(objective):
    assert sc.Instance([], 1, objective).to_dict()["objective"] == "makespan"


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        ("makespan, total_setups", "unknown objective 'total_setups'; did you mean 'total_setup'"),
        ("makespan + 0,5*total_setup", "cannot read '0'; write it like"),
        ("makespan,", "cannot read ''"),
        ("2*makespan*3", "cannot read '2*makespan*3'"),
        ("makespan - total_setup", "unknown objective 'makespan - total_setup'"),
        ("makespan + makespan", "makespan stands twice"),
        ("-1*makespan", "makespan: factor -1 is negative"),
        ({"makespan": "2"}, "makespan: factor must be a number, not '2'"),
        ({"makespan": None}, "makespan: factor must be a number, not null"),
        ({"makespan": 1 / 3}, "more than 9 decimal places"),
        ({"makespan": 0}, "a factor above 0"),
        ({}, "a factor above 0"),
        ([], "the list of goals is empty"),
        ([["makespan"]], "unknown objective a list of 1"),
        (["makespan"] * 9, "too many goals in the objective: 9, and the limit is 8"),
        ({"makespan": 1e-9, "weighted_completion": 10**12}, "could overflow"),
    ],
)
def test_bad_goals(objective, message):
    with pytest.raises(sc.InputError, match=re.escape(message)):
        sc.Instance([sc.Job("A", 1)], 1, objective)


def test_a_later_goal_only_breaks_ties():
    instance = sc.Instance.from_dict(paint_shop(["weighted_tardiness", "total_setup"]))
    result = sc.solve(instance)
    assert [(goal.goal, goal.value, goal.lower_bound) for goal in result.goals] == [
        ("weighted_tardiness", 0, 0),
        ("total_setup", 13, 13),
    ]
    stored = result.to_dict()
    assert stored["goals"] == [{"value": 0, "lower_bound": 0}, {"value": 13, "lower_bound": 13}]
    assert sc.Result.from_dict(stored, instance).to_dict() == stored
    assert str(sc.check(instance, stored)) == "valid, goals 0, 13"


@pytest.mark.filterwarnings("ignore:no row of the initial plan")
def test_terms_in_different_units_add_up_exactly():
    job = {"duration": 0.25, "weight": 0.1, "due": 0.05}
    mix = {"weighted_tardiness": 0.3, "makespan": 1.5, "weighted_late": 7, "changed_jobs": 0.001}
    instance = sc.Instance.from_dict(document(job, objective=[mix, {"max_tardiness": 30}]))
    result = sc.solve(instance, initial=rows(("A", "Gone", 0)))
    assert [goal.value for goal in result.goals] == [1.082, 6]  # 0.006 + 0.375 + 0.7 + 0.001
    assert sc.check(instance, json.loads(json.dumps(result.to_dict()))).goals == [1.082, 6]


@pytest.mark.parametrize(("factor", "value"), [(5, 35), (0.3, 2.1), (2.5, 17.5)])
def test_one_term_with_a_factor_suits_the_methods_of_that_term(factor, value):
    instance = sc.Instance.from_arrays([3, 4], machines=1, objective={"makespan": factor})
    result = sc.solve(instance, method="lpt")
    assert (result.objective, result.lower_bound) == (value, value)
    assert sc.check(instance, sc.Result.from_dict(result.to_dict(), instance))


def test_the_objective_as_an_option(write):
    path, config = write(paint_shop("makespan")), write(f'objective = "{TEXT}"', "run.toml")
    assert sc.solve(sc.read(path), config=config).instance.objective == TEXT
    assert sc.solve(sc.read(path), config=config, objective="total_setup").objective == 5
    for flags, values in [([], [6.5, 53]), (["--objective", "total_setup, makespan"], [5, 45])]:
        result = json.loads(run("solve", path, "--config", config, "--json", *flags).stdout)
        assert [goal["value"] for goal in result["goals"]] == values
    with pytest.raises(sc.InputError, match=r"run\.toml: unknown objective 'speed'"):
        sc.solve(sc.read(path), config=write('objective = ["speed"]', "run.toml"))


def test_a_run_that_ignores_due_dates_says_so(write):
    path = write(paint_shop("weighted_completion"))
    assert (
        "ignores them; to keep them, use --objective weighted_tardiness"
        in run("solve", path).stderr
    )
    assert "warning" not in run("solve", path, "--objective", "makespan, max_tardiness").stderr


@pytest.mark.parametrize("objective", ["makespan, weighted_late", "makespan + max_tardiness"])
def test_milp_takes_makespan_alone(objective):
    with pytest.raises(sc.InputError, match=r"method 'milp' .*; use 'auto'"):
        sc.solve(sc.Instance([sc.Job("A", 1)], 1, objective), method="milp")
