"""What a second goal costs the first, and how little a plan need change after a breakdown.

`python -m targets.goals [FILE...]` prints the table for other instances or another time limit.
"""

import argparse
import math
import sys
from collections.abc import Mapping
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import schedcore as sc
from doc_tables import markdown

from .common import LIMIT, Table, checked, percent
from .shops import SHOPS, shop

SECOND_GOALS = ("total_setup", "makespan")
MOST_COST_OF_SECOND_GOAL = 1.0  # per cent of the first, on average
LOST_SHIFT = [540, 1020]  # the first machine's second
# What the choice of the factor aims at. Not every plant has such a plan.
MOST_COST_OF_FEW_CHANGES = 5.0  # per cent above a fresh solve
SHARE_OF_CHANGES = 1 / 5  # of those that a fresh solve makes
FACTOR_TRIES, FACTOR_STEP = 3, 4
PARTS = ("second-goal", "lost-shift")


class Replan(NamedTuple):
    factor: float  # of `changed_jobs` in the mix
    cost: float  # per cent above a fresh solve
    changes: int
    fresh_changes: int

    @property
    def is_costly(self) -> bool:
        return self.cost > MOST_COST_OF_FEW_CHANGES

    @property
    def changes_much(self) -> bool:
        return self.changes > SHARE_OF_CHANGES * self.fresh_changes

    @property
    def strain(self) -> float:
        """The larger share that it takes of either allowance."""
        allowed = max(SHARE_OF_CHANGES * self.fresh_changes, 1)
        return max(self.cost / MOST_COST_OF_FEW_CHANGES, self.changes / allowed)


def second_goal_costs(alone: sc.Result, seconds: float) -> dict[str, float]:
    """Per cent of the first goal, for each second goal that can decide anything."""
    instance, first = alone.instance, alone.goals[0]
    has_changeovers = score(instance, "total_setup", alone, alone) > 0
    costs = {}
    for second in SECOND_GOALS:
        if second != first.goal and (second != "total_setup" or has_changeovers):
            both = checked(instance, objective=[first.goal, second], time_limit=seconds)
            costs[second] = percent(both.goals[0].value, first.value)
    return costs


def replan_after_lost_shift(earlier: sc.Result, seconds: float) -> Replan:
    """The best of a few mixes. The first factor trades one allowance for the other."""
    document, goal = earlier.instance.to_dict(), earlier.goals[0].goal
    machine = document["machines"][0]
    machine["downtime"] = [*machine.get("downtime", []), LOST_SHIFT]
    broken = sc.Instance.from_dict(document)
    fresh = checked(broken, time_limit=seconds)
    value, fresh_changes = fresh.goals[0].value, score(broken, "changed_jobs", fresh, earlier)

    def mixed(factor: float) -> Replan:
        factor = float(f"{factor:.2g}")
        mix = {goal: 1, "changed_jobs": factor}
        plan = checked(broken, objective=mix, initial=earlier, time_limit=seconds)
        cost = percent(score(broken, goal, plan, earlier), value)
        return Replan(factor, cost, score(broken, "changed_jobs", plan, earlier), fresh_changes)

    allowance = MOST_COST_OF_FEW_CHANGES / 100 * max(value, 1)
    tries = [mixed(allowance / max(SHARE_OF_CHANGES * fresh_changes, 1))]
    # Another factor helps only where just one of the two allowances is passed.
    while len(tries) < FACTOR_TRIES and tries[-1].is_costly != tries[-1].changes_much:
        last = tries[-1]
        if len(tries) > 1 and tries[-2].is_costly != last.is_costly:
            tries.append(mixed(math.sqrt(tries[-2].factor * last.factor)))
        else:
            tries.append(mixed(last.factor * FACTOR_STEP ** (-1 if last.is_costly else 1)))
    return min(tries, key=lambda replan: replan.strain)


def score(instance: sc.Instance, goal: str, plan: sc.Result, earlier: sc.Result) -> int:
    """The checker's value of `plan` on any goal."""
    judged = sc.Instance.from_dict(instance.to_dict() | {"objective": goal})
    verdict = sc.check(judged, plan.to_dict()["schedule"], initial=earlier)
    assert verdict
    assert isinstance(verdict.objective, int)
    return verdict.objective


def measure(
    missed: list[str],
    instances: Mapping[str, sc.Instance] | None = None,
    seconds: float = LIMIT,
    parts: tuple[str, ...] = PARTS,
) -> Table:
    rows, all_costs = [], []
    for title, instance in (instances or {title: shop(title) for title in SHOPS}).items():
        alone = checked(instance, time_limit=seconds)
        costs = second_goal_costs(alone, seconds) if "second-goal" in parts else {}
        all_costs.append(costs)
        row = [title, f"{alone.objective:,}"]
        row += [f"{costs[second]:+.2f} %" if second in costs else "" for second in SECOND_GOALS]
        if "lost-shift" in parts:
            replan = replan_after_lost_shift(alone, seconds)
            row += [f"{replan.factor:g}", f"{replan.cost:+.2f} %"]
            row += [f"{replan.changes} against {replan.fresh_changes}"]
        rows.append(row)
    means = ["Mean", ""]
    for second in SECOND_GOALS:
        paid = [costs[second] for costs in all_costs if second in costs]
        means.append(f"{mean(paid):+.2f} %" if paid else "")
        if paid and mean(paid) > MOST_COST_OF_SECOND_GOAL:
            missed.append(f"{second} as a second goal costs the first {mean(paid):.2f} %")
    header = ["First goal", "Alone", *(f"Before `{second}`" for second in SECOND_GOALS)]
    header += ["Factor", "Against a fresh solve", "Jobs changed"]
    return header, [row + [""] * (len(header) - len(row)) for row in [*rows, means]]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="in place of the generated plants")
    parser.add_argument("--time-limit", type=float, default=LIMIT, help="seconds for each solve")
    parser.add_argument("--only", choices=PARTS)
    options = parser.parse_args()
    instances = {path.stem: sc.read(path) for path in options.files}
    missed: list[str] = []
    parts = (options.only,) if options.only else PARTS
    print(markdown(*measure(missed, instances, options.time_limit, parts)), end="\n\n")
    print(*(f"Missed: {target}" for target in missed), sep="\n")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
