"""A result in a few lines of text."""

from decimal import ROUND_CEILING, Context, Decimal

from .._base.errors import counted, listed, shown
from .._model.clock import datetime_text
from .._model.numbers import exact
from .._model.result import Result

OBJECTIVE_WORDS = {
    "weighted_completion": "total weighted completion time",
    "makespan": "makespan",
    "weighted_late": "total weight of late jobs",
    "weighted_tardiness": "total weighted tardiness",
}
DUE_OBJECTIVES = ("weighted_late", "weighted_tardiness")


def percent(share: float) -> str:
    """Rounded up, so that a gap never shows as smaller than it is."""
    rounded = Context(3, ROUND_CEILING).multiply(Decimal(str(share)), 100)
    return "< 0.001 %" if 0 < share < 1e-5 else f"{float(rounded):g} %"


def objective_name(result: Result) -> str:
    """With its unit, where it has one."""
    objective, clock = result.instance.objective, result.instance.clock
    unit = f" in {clock.unit}" if clock and objective != "weighted_late" else ""
    return OBJECTIVE_WORDS.get(objective, objective) + unit


def aligned(lines: dict[str, str]) -> str:
    return "\n".join(f"{label:<12} {text}" for label, text in lines.items())


def summary_text(result: Result) -> str:
    return aligned(summary_lines(result))


def summary_lines(result: Result) -> dict[str, str]:
    columns, placed = result.instance._columns, result._findings.placements
    lines = {"Status": result.status}
    if result.objective is None:
        lines["Reason"] = result.reason or "not given"
    else:
        lines["Objective"] = f"{result.objective:,} ({objective_name(result)})"
        lines["Lower bound"] = f"{result.lower_bound:,} (gap {percent(result.gap or 0)})"
        lines["Schedule"] = (
            f"{counted(len(placed.jobs), 'job')} on "
            f"{counted(len(columns.machine_names), 'machine')}, "
            f"ending at {columns.time_text(int(placed.ends.max(initial=0)))}"
        )
        if late := _late_jobs(result):
            lines["Late"] = late
        if unscheduled := result.unscheduled:
            lines["Unscheduled"] = listed(unscheduled)
    if result.freeze_until is not None:
        until = columns.time_text(exact(result.freeze_until, "freeze_until") * columns.time_scale)
        lines["Frozen"] = f"until {until}; status and bound hold with that work in place"
    lines["Search"] = (
        f"{result.method}, seed {result.seed}, {counted(result.iterations, 'iteration')} "
        f"in {result.seconds:.2f} s (stopped: {result.stopped_by.replace('_', ' ')})"
    )
    return lines


def _late_jobs(result: Result) -> str | None:
    columns, placed = result.instance._columns, result._findings.placements
    slack = columns.dues[placed.jobs] - placed.ends
    if not (count := int((slack < 0).sum())):
        return None
    worst = slack.argmin()
    name = shown(columns.job_names[placed.jobs.item(worst)])
    delay = columns.length_text(-slack.item(worst))
    text = f"{counted(count, 'job')}, at worst {name} by {delay}"
    return (
        text if columns.objective in DUE_OBJECTIVES else f"{text}; this objective ignores due dates"
    )


def first_rows(result: Result, count: int) -> list[list[str]]:
    """A table's headings and rows."""
    cells = [["Machine", "Job", "Start", "End"]]
    for row in result.schedule[:count]:
        names = [name if name.isprintable() else repr(name) for name in (row.machine, row.job)]
        times = ((row.start, row.start_at), (row.end, row.end_at))
        cells.append(names + [datetime_text(at) if at else str(time) for time, at in times])
    return cells
