"""A result in a few lines of text."""

from typing import TYPE_CHECKING

from ._errors import counted, listed
from ._model.clock import datetime_text
from ._model.numbers import exact

if TYPE_CHECKING:
    from ._result import Result

OBJECTIVE_WORDS = {
    "weighted_completion": "total weighted completion time",
    "makespan": "makespan",
    "weighted_late": "total weight of late jobs",
    "weighted_tardiness": "total weighted tardiness",
}


def percent(share: float) -> str:
    """A gap that is not 0 never shows as 0."""
    return "< 0.001 %" if 0 < share < 1e-5 else f"{100 * share:.3g} %"


def summary(result: "Result") -> str:
    return "\n".join(f"{label:<12} {text}" for label, text in summary_lines(result).items())


def summary_lines(result: "Result") -> dict[str, str]:
    columns, placed = result.instance._columns, result._findings.placements
    lines = {"Status": result.status}
    if result.objective is None:
        lines["Reason"] = result.reason or "not given"
    else:
        lines["Objective"] = f"{result.objective:,} ({OBJECTIVE_WORDS[columns.objective]})"
        lines["Lower bound"] = f"{result.lower_bound:,} (gap {percent(result.gap or 0)})"
        lines["Schedule"] = (
            f"{counted(len(placed.jobs), 'job')} on "
            f"{counted(len(columns.machine_names), 'machine')}, "
            f"ending at {columns.time_text(int(placed.ends.max(initial=0)))}"
        )
        if late := int((placed.ends > columns.dues[placed.jobs]).sum()):
            lines["Late"] = counted(late, "job")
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


def first_rows(result: "Result", count: int) -> list[list[str]]:
    """A table's headings and rows."""
    cells = [["Machine", "Job", "Start", "End"]]
    for row in result.schedule[:count]:
        names = [name if name.isprintable() else repr(name) for name in (row.machine, row.job)]
        times = ((row.start, row.start_at), (row.end, row.end_at))
        cells.append(names + [datetime_text(at) if at else str(time) for time, at in times])
    return cells
