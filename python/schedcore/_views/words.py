"""Figures and verdicts as a planner would say them."""

from .._base.errors import counted
from .._model.clock import UNIT_SECONDS, datetime_at
from .._model.numbers import Exact
from .._model.result import Result
from .summary import OBJECTIVE_WORDS, objective_name, percent
from .timeline import Timeline

OBJECTIVE_MEANINGS = {
    "weighted_completion": "each job's end times its weight, added up",
    "makespan": "the time at which the last job ends",
    "weighted_late": "the weights of the jobs that end after they are due, added up",
    "weighted_tardiness": "each job's delay times its weight, added up",
}
UNDRAWN_STOPS = "Downtime that repeats too often to be told apart is not drawn."


def moment(timeline: Timeline, time: Exact) -> str:
    number = timeline.in_units(time)
    if not (at := datetime_at(timeline.clock, number)):
        return f"{number:,}"
    return f"{at:%a} {at.day} {at:%b %Y %H:%M}" + (f":{at:%S}" if at.second else "")


def length(timeline: Timeline, time: int) -> str:
    """With a clock, such as "26 h 5 min": a day could be taken for a working day."""
    number, clock = timeline.in_units(time), timeline.clock
    if not clock or not time:
        return f"{number:,}"
    minutes, seconds = divmod(round(number * UNIT_SECONDS[clock.unit], 3), 60)
    parts = zip((*divmod(int(minutes), 60), seconds), ("h", "min", "s"), strict=True)
    return " ".join(f"{count:,.15g} {unit}" for count, unit in parts if count) or "< 0.001 s"


def objective_title(result: Result) -> str:
    return objective_name(result).capitalize()


def extent(timeline: Timeline) -> str:
    jobs = counted(len(timeline.rows.jobs), "job")
    machines = counted(len(timeline.columns.machine_names), "machine")
    if not len(timeline.rows.jobs):
        return f"{jobs} on {machines}"
    first = moment(timeline, int(timeline.rows.starts.min()))
    return f"{jobs} on {machines}, from {first} to {moment(timeline, timeline.end)}"


def standing(result: Result) -> str:
    """The objective and its gap in half a line."""
    gap = "optimal" if result.status == "optimal" else f"gap {percent(result.gap or 0)}"
    return f"{objective_title(result)}: {result.objective:,}, {gap}"


def verdict(timeline: Timeline) -> str:
    result = timeline.result
    name = OBJECTIVE_WORDS[result.instance.objective]
    if result.status == "optimal":
        text = f"This plan is optimal: its {name} is {result.objective:,}, and no plan has less."
    elif not result.lower_bound:
        text = (
            f"This plan has a {name} of {result.objective:,}. No bound above 0 was proven, so "
            "it is not known how much better a plan could be."
        )
    else:
        text = (
            f"This plan has a {name} of {result.objective:,}. No plan can get below "
            f"{result.lower_bound:,}, so the best one is at most "
            f"{percent(result.gap or 0).removeprefix('< ')} better."
        )
    if (until := timeline.frozen_until) is not None:
        text += f" That holds with the work begun before {moment(timeline, until)} kept in place."
    return text


def search_account(result: Result) -> str:
    return (
        f"Method {result.method}, seed {result.seed}: {counted(result.iterations, 'iteration')} in "
        f"{result.seconds:.2f} s (stopped: {result.stopped_by.replace('_', ' ')})."
    )
