"""Links and a tool that a good plan keeps anyway cost neither quality nor the bound."""

import random

import pytest
import schedcore as sc

PROBLEMS = {
    "weighted_completion": {},
    "makespan": {"durations": "job-correlated"},
    "weighted_late": {"max_margin": 100, "load": 2},
}
# One late job weighs about 2 % of this instance's cost.
EXCESS = {"weighted_completion": 0.005, "makespan": 0.02, "weighted_late": 0.06}


def with_slack_rule(plain, rule):
    document, draws, users = plain.instance.to_dict(), random.Random(0), []
    rows = {row["job"]: row for row in plain.to_dict()["schedule"]}
    for job in draws.sample(document["jobs"], 20):
        row = rows[job["name"]]
        earlier = [name for name, other in rows.items() if other["end"] < row["start"]]
        if rule == "links":
            job["after"] = draws.sample(earlier, min(1, len(earlier)))
        elif all(row["end"] <= other["start"] or other["end"] <= row["start"] for other in users):
            users.append(row)
            job["needs"], document["resources"] = {"Tool": 1}, [{"name": "Tool"}]
    return sc.Instance.from_dict(document)


@pytest.mark.parametrize("objective", PROBLEMS)
def test_slack_links_and_tools_cost_little(objective):
    instance = sc.generate(
        "periodic", jobs=300, machines=4, seed=1, objective=objective, **PROBLEMS[objective]
    )
    plain = sc.solve(instance, iterations=15_000, threads=1)
    for rule in ("links", "tool"):
        ruled = with_slack_rule(plain, rule)
        # The other engines have their turns too, and the grid of a bound follows its own budget.
        result = sc.solve(ruled, iterations=40_000, threads=1)
        assert sc.check(ruled, result)
        assert result.objective <= (1 + EXCESS[objective]) * plain.objective
        assert 0.98 * plain.lower_bound <= result.lower_bound <= plain.objective
