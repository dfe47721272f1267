"""When new orders can end."""

import pytest
import schedcore as sc
from support import document, rows
from week_support import QUICKLY, places, routed_plant, sequences, solved, tiny_plant

pytestmark = pytest.mark.filterwarnings("ignore:jobs have due dates")
PLAN = rows(("A", "M1", 0), ("B", "M1", 4), ("C", "M1", 8))


def shop(*new, **rest):
    jobs = [{"duration": 4, "due": due} for due in (4, 11, 20)]
    return sc.Instance.from_dict(document(*jobs, *new, objective="weighted_tardiness", **rest))


def test_the_three_answers():
    promise = sc.promise(shop({"duration": 3, "due": 5}), initial=PLAN)
    answers = promise.to_dict()
    assert [answers[kind]["end"] for kind in ("gaps", "harmless", "first")] == [15, 7, 3]
    assert [answers[kind]["slips"] for kind in ("gaps", "harmless")] == [[], []]
    assert answers["first"]["slips"] == [{"order": "A", "before": 4, "after": 7}]
    assert [answer["result"]["objective"] for answer in answers.values()] == [10, 2, 3]
    assert str(promise).splitlines() == [
        "Order D",
        "",
        "Answer    Means            Ends  Late by  Slips  Changed jobs",
        "gaps      nothing moves    15         10      0             0",
        "harmless  no order slips   7           2      0             0",
        "first     before all else  3                  1             0",
        "",
        "With first, 1 order would slip:",
        "Order  Due  Ended  Ends  Shift",
        "A      4    4      7     3 later",
    ]


def test_each_of_several_orders_has_its_dates():
    promise = sc.promise(shop(3, 1), initial=PLAN)
    assert [promise.gaps.ends, promise.first.ends] == [{"D": 16, "E": 13}, {"D": 4, "E": 1}]
    assert (promise.gaps.end, promise.first.end) == (16, 4)
    assert "The last of 2 new orders" in str(promise)


def test_a_deadline_may_rule_out_the_gentler_answers():
    promise = sc.promise(shop({"duration": 3, "deadline": 3}), initial=PLAN)
    assert [promise.gaps.end, promise.harmless.end, promise.first.end] == [None, None, 3]
    assert "No plan for gaps: " in str(promise)


def test_frozen_and_held_work_is_not_displaced():
    assert sc.promise(shop(3), initial=PLAN, freeze_until=1).first.end == 7
    first = sc.promise(shop(3), initial={"schedule": PLAN, "held": ["A", "B"]}).first
    assert (first.end, first.result.to_dict()["held"]) == (11, ["A", "B"])


def test_a_limit_on_changes_holds_for_every_answer():
    data = routed_plant(1)
    plan = solved(data | {"jobs": [job for job in data["jobs"] if job["name"][:3] != "O2."]})
    promise = sc.promise(sc.Instance.from_dict(data), initial=plan, max_changes=0, **QUICKLY)
    new = {job["name"] for job in data["jobs"]} - places(plan).keys()
    assert promise.first.end < promise.gaps.end
    for answer in (promise.harmless, promise.first):
        assert sequences(answer.result, new) == sequences(plan)


def test_a_plan_that_no_longer_fits_is_mended_first():
    with pytest.warns(UserWarning, match="the initial plan no longer fits"):
        promise = sc.promise(shop(3, machines=[{"downtime": [[5, 6]]}]), initial=PLAN)
    assert places(promise.gaps.result) == {
        job: ("M1", start) for job, start in zip("ABCD", (0, 6, 10, 14), strict=True)
    }
    assert not promise.gaps.slips


def test_without_a_new_order_or_a_plan_there_is_nothing_to_promise():
    with pytest.raises(sc.InputError, match="the initial plan has every order"):
        sc.promise(shop(), initial=PLAN)
    with pytest.raises(sc.InputError, match="give initial too"):
        sc.promise(shop(3))


def keeps_its_promises(data, new, order_of):
    """Whether there was an answer."""
    old = [job for job in data["jobs"] if order_of(job["name"]) != new]
    if not (plan := solved(data | {"jobs": old})).schedule:
        return False
    instance = sc.Instance.from_dict(data)
    promise = sc.promise(instance, initial=plan, **QUICKLY)

    def ends(result):
        return {order_of(row.job): row.end for row in sorted(result.schedule, key=lambda r: r.end)}

    dues = {order_of(job["name"]): job["due"] for job in old if "due" in job}
    answers = [
        one for one in (promise.first, promise.harmless, promise.gaps) if one.end is not None
    ]
    for answer in answers:
        assert sc.check(instance, answer.result)
        after = ends(answer.result)
        slips = {
            name for name, end in ends(plan).items() if after[name] > max(end, dues.get(name, 0))
        }
        assert (answer.end, {slip.order for slip in answer.slips}) == (after[new], slips)
    assert [answer.end for answer in answers] == sorted(answer.end for answer in answers)
    assert not promise.harmless.slips
    if promise.gaps.end is not None:
        assert len(answers) == 3
        assert places(plan).items() <= places(promise.gaps.result).items()
    if answers and not plan.unscheduled and len(data["jobs"]) < 6:
        alone = [job | {"weight": int(job["name"] == new)} for job in data["jobs"]]
        best = solved(data | {"jobs": alone, "objective": "weighted_completion"})
        assert promise.first.end == best.objective
    return bool(answers)


@pytest.mark.parametrize("seeds", [range(first, 160, 4) for first in range(4)], ids=str)
def test_the_answers_hold_under_every_rule(seeds):
    answered = 0
    for data in map(tiny_plant, seeds):
        data["jobs"] = [job | {"extra": {"order": job["name"]}} for job in data["jobs"]]
        answered += keeps_its_promises(data, data["jobs"][-1]["name"], str)
    assert answered >= 8


@pytest.mark.parametrize("seed", range(3))
def test_the_answers_hold_in_a_routed_plant(seed):
    assert keeps_its_promises(routed_plant(seed), "O2", lambda job: job.split(".")[0])


@pytest.mark.parametrize("seed", range(3))
def test_the_gaps_are_found_among_people_and_services(seed):
    data = sc.generate("people", jobs=150, machines=6, seed=seed).to_dict()
    plan = solved(data | {"jobs": [job for job in data["jobs"] if job["name"][:3] != "O2."]})
    gaps = sc.promise(instance := sc.Instance.from_dict(data), initial=plan, **QUICKLY).gaps
    assert sc.check(instance, gaps.result)
    assert places(plan).items() < places(gaps.result).items()
