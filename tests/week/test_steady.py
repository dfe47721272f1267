"""A replan that may change only so many jobs."""

from itertools import permutations

import pytest
import schedcore as sc
from support import document, rows
from week_support import QUICKLY, changed_jobs, routed_plant, sequences, solved

LENGTHS = dict(zip("ABCDE", (5, 4, 3, 2, 1), strict=True))
WORST = rows(*((job, "M1", start) for job, start in zip(LENGTHS, (0, 5, 9, 12, 14), strict=True)))


@pytest.mark.parametrize("most", range(6))
def test_it_is_the_best_plan_within_the_limit(most):
    def cost(order):
        return sum(LENGTHS[job] * (5 - place) for place, job in enumerate(order))

    def changes(order):
        return len(
            set(zip(order, " " + "".join(order), strict=False))
            - set(zip("ABCDE", " ABCD", strict=True))
        )

    result = solved(document(*LENGTHS.values()), initial=WORST, max_changes=f"{20 * most}%")
    assert result.objective == min(
        cost(one) for one in permutations(LENGTHS) if changes(one) <= most
    )
    assert result.to_dict()["max_changes"] == most
    assert "among the plans that change at most" in str(result)


def test_after_a_breakdown_a_few_changes_gain_on_none():
    plan, broken = solved(data := routed_plant(jobs=120)), data
    broken["machines"][0]["downtime"] = [[100, 2000]]
    still, calm = (solved(broken, initial=plan, max_changes=n, iterations=10_000) for n in (0, 20))
    assert sequences(still) == sequences(plan)
    assert 0 < changed_jobs(plan, calm) <= 20
    assert calm.objective < still.objective
    assert sc.check(calm.instance, calm)


def test_where_more_are_unavoidable_it_says_so():
    data = document(*list(LENGTHS.values())[:4], {"duration": 1, "deadline": 1})
    with pytest.warns(UserWarning, match="at most 0 jobs; this one changes 2, the fewest found"):
        result = solved(data, initial=WORST, max_changes=0)
    assert sequences(result) == {"M1": list("EABCD")}


@pytest.mark.parametrize("given", [-1, 1.5, True, "101%", "ten", "", "1e3"])
def test_a_limit_that_is_no_count_or_share_is_refused(given):
    with pytest.raises(sc.InputError, match="max_changes must be a number of jobs, or a share"):
        solved(document(1), initial=[], max_changes=given)


def test_it_needs_a_plan_and_the_default_method():
    with pytest.raises(sc.InputError, match="max_changes needs the plan to compare with"):
        solved(document(1), max_changes=1)
    with pytest.raises(sc.InputError, match="max_changes needs the method 'auto'"):
        solved(document(1), initial=[], max_changes=1, method="tabu")


def test_a_replan_that_changes_much_for_little_says_so():
    def replan(step):
        lengths = [1000 - step * job for job in range(20)]
        earlier = [{"job": chr(65 + job), "machine": "M1", "start": job} for job in range(20)]
        return str(sc.solve(sc.Instance.from_dict(document(*lengths)), initial=earlier, **QUICKLY))

    assert "20 of 20 jobs changed for a gain of 0.6 %; for a steadier plan, use --max-" in replan(1)
    assert "--max-changes" not in replan(50)
