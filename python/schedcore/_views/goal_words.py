"""The goals, their bounds and the verdict, in words."""

from typing import NamedTuple

from .._base.errors import counted
from .._model.goals import Goal
from .._model.result import Result
from .facts.timeline import Timeline
from .words import moment, percent

# Each term's name, and what it means.
_TERMS = {
    "weighted_completion": (
        "total weighted completion time",
        "each job's end times its weight, added up",
    ),
    "makespan": ("makespan", "the time at which the last job ends"),
    "weighted_late": (
        "total weight of late jobs",
        "the weights of the jobs that end after they are due, added up",
    ),
    "weighted_tardiness": (
        "total weighted tardiness",
        "each job's delay times its weight, added up",
    ),
    "total_setup": ("total changeover time", "all changeovers, added up"),
    "max_tardiness": ("worst tardiness", "the longest delay of any job"),
    "changed_jobs": (
        "number of changed jobs",
        "jobs with another machine, or another job before them, than in the earlier plan",
    ),
    "weighted_earliness": (
        "total weighted earliness",
        "how long each job ends before it is due, times its weight, added up",
    ),
    "total_wait": ("total wait", "the waits between linked jobs beyond their lags, added up"),
}
_COUNTS = ("weighted_late", "changed_jobs")  # the terms that are not times


class Standing(NamedTuple):
    """How a plan does on one goal."""

    name: str  # with its unit, where it has one
    meaning: str
    value: float
    bound: float
    gap: float


def standings(result: Result) -> list[Standing]:
    found = []
    for goal, reached in zip(result.instance._columns.goals, result.goals, strict=False):
        value, bound = reached.value or 0, reached.lower_bound or 0
        gap = (value - bound) / value if value else 0.0
        is_mix = len(goal.terms) > 1
        meaning = "these figures, added up" if is_mix else _TERMS[goal.terms[0][0]][1]
        found.append(Standing(_with_unit(result, goal), meaning, value, bound, gap))
    return [found[0]._replace(gap=result.gap or 0), *found[1:]]


def title(result: Result) -> str:
    """The first goal's name."""
    return _with_unit(result, result.instance._columns.goals[0]).capitalize()


def standing(result: Result) -> str:
    """Each goal's value and gap in half a line."""
    return "; ".join(
        f"{goal.name}: {goal.value:,}, {f'gap {percent(goal.gap)}' if goal.gap else 'optimal'}"
        for goal in standings(result)
    ).capitalize()


def verdict(timeline: Timeline) -> str:
    result, goals = timeline.result, timeline.columns.goals
    name, value = _name(goals[0]), result.objective
    if result.status == "optimal":
        text = f"This plan is optimal: its {name} is {value:,}, and no plan has less."
    elif not result.gap:
        text = f"This plan has a {name} of {value:,}, and no plan has less."
    elif not result.lower_bound:
        text = (
            f"This plan has a {name} of {value:,}. No bound above 0 was proven, so "
            "it is not known whether a better plan exists."
        )
    else:
        text = (
            f"This plan has a {name} of {value:,}. No plan can get below "
            f"{result.lower_bound:,}, so the best one is at most "
            f"{percent(result.gap).removeprefix('< ')} better. That does not show that a better "
            "plan exists: the bound may be far below what any plan can reach."
        )
    for goal, later in zip(goals[1:], standings(result)[1:], strict=False):
        less = f"less than {later.bound:,}" if later.gap else "less"
        text += f" Its {_name(goal)} is {later.value:,}, and no plan has {less} without a loss "
        text += "in an earlier goal."
    if (until := timeline.frozen_until) is not None:
        text += f" That holds with the work begun before {moment(timeline, until)} kept in place."
    if limits := restrictions(result):
        text += f" That holds {limits}."
    return text


def restrictions(result: Result) -> str:
    """What else the status and the bound take as given."""
    parts = []
    if held := result._findings.held:
        parts.append(f"with {counted(len(held), 'job')} held as moved by hand")
    if result.max_changes is not None:
        parts.append(f"among the plans that change at most {counted(result.max_changes, 'job')}")
    return ", ".join(parts)


def goal_names(result: Result) -> list[str]:
    return [_with_unit(result, goal) for goal in result.instance._columns.goals]


def _name(goal: Goal) -> str:
    return " + ".join(
        _TERMS[term][0] if factor == 1 else f"{float(factor):.15g} * {_TERMS[term][0]}"
        for term, factor in goal.terms
    )


def _with_unit(result: Result, goal: Goal) -> str:
    clock, is_time = result.instance.clock, [term not in _COUNTS for term, _ in goal.terms]
    if not clock or not any(is_time):
        return _name(goal)
    return f"{_name(goal)}{'' if all(is_time) else ', times'} in {clock.unit}"
