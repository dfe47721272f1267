"""Moves by hand are held, and the other jobs make room."""

import random

import pytest
import schedcore as sc
from support import document, rows
from week_support import QUICKLY, places, routed_plant, sequences, solved, tiny_plant

pytestmark = pytest.mark.filterwarnings("ignore:jobs have due dates")
LINE = rows(("A", "M1", 0), ("B", "M1", 4), ("C", "M1", 10), ("D", "M2", 5))


def line(*changes, **rest):
    jobs = [{"duration": 4}, {"duration": 3}, {"duration": 2}, {"duration": 5, "after": ["A"]}]
    for job, change in zip(jobs, changes, strict=False):
        job |= change
    return sc.Instance.from_dict(document(*jobs, **{"machines": [{}, {}]} | rest))


def test_the_others_start_as_little_later_as_they_must_and_never_earlier():
    result = sc.repair(line(), rows(("A", "M1", 5, 99)), initial=LINE)
    assert places(result) == {"A": ("M1", 5), "B": ("M1", 9), "C": ("M1", 12), "D": ("M2", 9)}
    assert (result.objective, result.to_dict()["held"]) == (49, ["A"])
    assert sc.check(line(), result)


def test_a_later_search_holds_the_move_until_its_mark_is_gone():
    repaired = sc.repair(line(), rows(("C", "M2", 20)), initial=LINE)
    again = sc.solve(line(), initial=sc.solve(line(), initial=repaired.to_dict()))
    assert places(again)["C"] == ("M2", 20)
    assert "'C', as moved by hand" in str(again)
    assert sc.Result.from_dict(again.to_dict(), line()).to_dict() == again.to_dict()
    assert places(sc.solve(line(), initial=again.to_dict() | {"held": []}))["C"][1] == 0


def test_earlier_moves_stay_held_in_the_next_repair():
    first = sc.repair(line(), rows(("C", "M1", 8)), initial=LINE)
    second = sc.repair(line(), rows(("A", "M1", 3)), initial=first)
    assert [places(second)[job][1] for job in "ACB"] == [3, 8, 10]
    assert sorted(second.to_dict()["held"]) == ["A", "C"]


def test_a_hold_that_no_longer_fits_is_let_go_with_a_warning():
    repaired = sc.repair(line(), rows(("C", "M2", 20)), initial=LINE)
    broken = line(machines=[{}, {"downtime": [[19, 30]]}])
    with pytest.warns(UserWarning, match="'C' was moved by hand, but is no longer held.*downtime"):
        result = sc.solve(broken, initial=repaired)
    assert sc.check(broken, result)
    assert "held" not in result.to_dict()


@pytest.mark.parametrize(
    ("instance", "move", "cause"),
    [
        (line(), ("D", "M2", 1), "holds it up until 4"),
        (line({}, {"duration": [3, None]}), ("B", "M2", 30), "where it cannot run"),
        (line(machines=[{}, {"downtime": [[30, 40]]}]), ("B", "M2", 29), "downtime"),
        (line({}, {}, {}, {"deadline": 12}), ("A", "M1", 5), "'D'"),
        (line({"pinned": {"machine": "M1", "start": 0}}), ("A", "M1", 1), "pinned to 'M1' at 0"),
        (line(), ("B", "M1", 4.5), "the next is 5"),
        (line(), ("B", "M1", -1), "outside the time"),
    ],
)
def test_a_move_that_cannot_be_held_is_named_among_those_that_can(instance, move, cause):
    result = sc.repair(instance, rows(move, ("C", "M1", 60)), initial=LINE)
    assert result.objective is None
    assert result.reason.startswith(f"the move of {move[0]!r} to {move[1]!r} at {move[2]} cannot")
    assert cause in result.reason


@pytest.mark.parametrize(
    ("edited", "message"),
    [
        (rows(("a", "M1", 1)), "unknown job 'a'; did you mean 'A'"),
        (rows(("A", "M3", 1)), "edited: job 'A': unknown machine 'M3'"),
        (rows(("A", "M1", 1), ("A", "M1", 2)), "'A' is listed twice"),
        ({"schedule": [], "unscheduled": ["A"]}, "no machine and no start for 'A'"),
    ],
)
def test_an_edited_plan_that_makes_no_sense_is_refused(edited, message):
    with pytest.raises(sc.InputError, match=message):
        sc.repair(line(), edited, initial=LINE)


def test_a_plan_whose_order_the_links_forbid_is_refused():
    with pytest.raises(sc.InputError, match="has 'C' after 'B' on their machine"):
        sc.repair(line({}, {"after": ["C"]}), rows(("D", "M2", 9)), initial=LINE)


def test_a_job_that_fits_nowhere_stays_left_out():
    data = document(9, 1, 1, machines=[{"downtime": [[5, None]]}], objective="weighted_late")
    result = sc.repair(sc.Instance.from_dict(data), rows(("B", "M1", 4)), initial=solved(data))
    assert (result.unscheduled, result.objective, places(result)["B"]) == (["A"], 1, ("M1", 4))


def test_a_plan_from_another_clock_keeps_its_date_times():
    clock = {"origin": "2027-01-08T08:00", "unit": "h"}
    plan = sc.repair(line(clock=clock), rows(("C", "M1", 12)), initial=LINE)
    today = sc.Instance.from_dict(
        document(240, 180, 120, 300, machines=[{}, {}], clock={"origin": "2027-01-08T07:30"})
    )
    for given in (plan, plan.to_dict()):
        moved = sc.repair(today, rows(("D", "M2", 0)), initial=given)
        assert [places(moved)[job][1] for job in "ABC"] == [30, 270, 750]


def test_frozen_work_stays_and_the_rest_waits():
    result = sc.repair(line(), rows(("C", "M1", 12)), initial=LINE, freeze_until=5)
    assert [places(result)[job][1] for job in "ABCD"] == [0, 4, 12, 5]
    assert sc.repair(line(), rows(("C", "M1", 12)), initial=LINE, freeze_until=5).freeze_until == 5


def keeps_its_promises(plan, result, move):
    assert sc.check(plan.instance, result)
    before, after = places(plan), places(result)
    assert after[move["job"]] == (move["machine"], move["start"])
    free = {job.name for job in plan.instance.jobs if not job.pinned} - {move["job"]}
    assert all(after[job][0] == before[job][0] for job in free & before.keys())
    assert all(after[job][1] >= before[job][1] for job in free & before.keys())
    unlimited = {machine.name for machine in plan.instance.machines if machine.unlimited}
    fixed = before.keys() - free | {row.job for row in plan.schedule if row.machine in unlimited}
    fixed |= {row.job for row in plan.schedule if row.start == row.end}
    assert sequences(result, fixed) == sequences(plan, fixed)


@pytest.mark.parametrize("seeds", [range(first, 240, 4) for first in range(4)], ids=str)
def test_under_every_rule_a_move_is_held_with_the_least_delay_or_named(seeds):
    held = 0
    for seed in seeds:
        rng, plan = random.Random(seed), solved(tiny_plant(seed))
        if not plan.schedule:
            continue
        row = rng.choice(plan.schedule)
        [move] = rows(
            (row.job, rng.choice(plan.instance.machines).name, row.start + rng.randint(1, 4))
        )
        result = sc.repair(plan.instance, [move], initial=plan, **QUICKLY)
        if result.objective is None:
            assert f"the move of {row.job!r}" in result.reason
            continue
        held += 1
        keeps_its_promises(plan, result, move)
        stated = result.to_dict()
        for other in stated["schedule"]:  # none could start sooner by itself
            if other["job"] != row.job and other["start"] > places(plan)[other["job"]][1]:
                sooner = {
                    "job": other["job"],
                    "machine": other["machine"],
                    "start": other["start"] - 1,
                }
                schedule = [sooner if one is other else one for one in stated["schedule"]]
                trial = {key: stated.get(key) for key in ("maintenance", "unscheduled")}
                assert not sc.check(plan.instance, trial | {"schedule": schedule})
    assert held >= 8


@pytest.mark.parametrize("seed", range(4))
def test_a_routed_plant_keeps_its_sequences(seed):
    plan = solved(routed_plant(seed))
    firsts = [row for row in plan.schedule if row.job.endswith(".1")]
    moves = ({"job": row.job, "machine": row.machine, "start": row.start + 1440} for row in firsts)
    move = next(moves)
    keeps_its_promises(plan, sc.repair(plan.instance, [move], initial=plan), move)
