"""A result in a few lines of text."""

from itertools import islice

from .._base.errors import counted, listed, shown
from .._model.clock import datetime_text
from .._model.numbers import Exact, unscaled
from .._model.result import Result
from . import words
from .facts.changes import NEW, Change, Changes, changes_of
from .facts.checked_plan import CheckedPlan
from .facts.figures import Figures, figures_of
from .facts.timeline import Timeline
from .goal_words import goal_names, restrictions, standings

_LABEL_WIDTH = 13
_MACHINES_IN_A_LINE = 4
_MOST_MACHINES = 24
_MOST_CHANGES = 10


def aligned(lines: dict[str, str]) -> str:
    return "\n".join(
        f"{label:<{_LABEL_WIDTH}}" + text.replace("\n", "\n" + " " * _LABEL_WIDTH)
        for label, text in lines.items()
    )


def summary_text(result: Result) -> str:
    return aligned(summary_lines(result))


def summary_lines(result: Result) -> dict[str, str]:
    """Texts by label. A text may have several lines."""
    if isinstance(result, CheckedPlan):
        return _scores(result) | _plan(Timeline(result))
    lines: dict[str, str] = {"Status": result.status}
    if result.objective is None:
        lines["Reason"] = result.reason or "not given"
    else:
        lines |= _goals(result) | _plan(Timeline(result))
    if result.freeze_until is not None:
        columns = result.instance._columns
        until = _time(result, columns.scaled_time(result.freeze_until, "freeze_until"))
        lines["Frozen"] = f"until {until}; status and bound hold with that work in place"
    if result.objective is not None and result._findings.held:
        lines["Held"] = f"{listed(result._findings.held)}, as moved by hand"
    if result.objective is not None and (limits := restrictions(result)):
        lines["Limits"] = f"status and bound hold {limits}"
    lines["Search"] = (
        f"{result.method}, seed {result.seed}, {counted(result.iterations, 'iteration')} "
        f"in {result.seconds:.2f} s (stopped: {result.stopped_by.replace('_', ' ')})"
    )
    return lines


def advice(result: Result) -> str:
    """The summary's, where a replan changes much for little."""
    if result.objective is None or result._initial is None:
        return ""
    return words.steadier(Changes(Timeline(result)))


def first_rows(result: Result, count: int) -> list[list[str]]:
    """A table's headings and rows."""
    columns, placed = result.instance._columns, result._findings.placements
    cells = [["Machine", "Job", "Start", "End"]]
    for job, machine, start, end, _ in zip(*(own[:count].tolist() for own in placed), strict=True):
        names = map(words.printable, (columns.machine_names[machine], columns.job_names[job]))
        cells.append([*names, _time(result, start), _time(result, end)])
    return cells


def _time(result: Result, time: Exact) -> str:
    columns = result.instance._columns
    at = words.date_of(columns.clock, time, columns.time_scale)
    return datetime_text(at) if at else str(unscaled(time, columns.time_scale))


def _goals(result: Result) -> dict[str, str]:
    first, *later = standings(result)
    lines = {
        "Objective": f"{first.value:,} ({first.name})",
        "Lower bound": f"{first.bound:,} (gap {words.percent(first.gap)})",
    }
    for rank, goal in enumerate(later, 2):
        bound = f"lower bound {goal.bound:,} (gap {words.percent(goal.gap)})"
        lines[f"Goal {rank}"] = f"{goal.value:,} ({goal.name}), {bound}"
    return lines


def _scores(plan: CheckedPlan) -> dict[str, str]:
    faults = counted(len(plan.violations), "violation")
    lines = {"Status": f"invalid: {faults}" if plan.violations else "valid"}
    for rank, (name, score) in enumerate(zip(goal_names(plan), plan.scores, strict=False), 1):
        lines["Objective" if rank == 1 else f"Goal {rank}"] = f"{score:,} ({name})"
    return lines


def _plan(timeline: Timeline) -> dict[str, str]:
    result, figures = timeline.result, figures_of(timeline)
    lines = {"Schedule": f"{words.size(timeline)}, ending at {_time(result, timeline.end)}"}
    if figures.total_lateness:
        lines["Late"] = _late(timeline, figures)
        lines["Lateness"] = f"{words.length(timeline, figures.total_lateness)} in total"
    elif timeline.has_dues and not figures.left_out:
        lines["Late"] = f"no {figures.noun}"
    if figures.left_out:
        lines["Unscheduled"] = listed(result.unscheduled)
    if figures.lead_times:
        mean, waiting, longest = (words.length(timeline, time) for time in figures.lead_times)
        lines["Lead time"] = f"{mean} on average, with {waiting} between steps; at most {longest}"
    if services := len(timeline.services.rules):
        time = words.length(
            timeline, int((timeline.services.ends - timeline.services.starts).sum())
        )
        lines["Maintenance"] = f"{counted(services, 'service')}, taking {time}"
    if timeline.columns.has_setups:
        time = words.length(timeline, figures.changeover_time)
        lines["Changeovers"] = f"{figures.changeovers:,}, taking {time}"
    if figures.use is not None:
        lines["Use"] = _use(figures)
    if (changes := changes_of(timeline)) is not None:
        lines["Changes"] = _changes(timeline, changes)
        if steadier := words.steadier(changes):
            lines["Advice"] = steadier
    return lines


def _late(timeline: Timeline, figures: Figures) -> str:
    name = shown(timeline.columns.job_names[timeline.rows.jobs.item(timeline.lateness.argmax())])
    text = counted(figures.late, figures.noun)
    text += f" with the {figures.left_out:,} unscheduled" if figures.left_out else ""
    text += f", at worst {name} by {words.length(timeline, figures.worst_lateness)}"
    return f"{text}; this objective ignores due dates" if timeline.columns.ignores_dues else text


def _use(figures: Figures) -> str:
    shares = [(use.share, use.name) for use in figures.machines if use.share is not None]

    def text(share: float, name: str) -> str:
        return f"{words.printable(name)} {words.share(share)}"

    if len(shares) > _MOST_MACHINES:
        overall = words.share(figures.use or 0)
        return f"{overall} in all, from {text(*min(shares))} to {text(*max(shares))}"
    texts = [text(*machine) for machine in shares]
    firsts = range(0, len(texts), _MACHINES_IN_A_LINE)
    return ",\n".join(", ".join(texts[first : first + _MACHINES_IN_A_LINE]) for first in firsts)


def _changes(timeline: Timeline, changes: Changes) -> str:
    def place(machine: str, start: int | None) -> str:
        if start is None:
            return "no place"
        return f"{words.printable(machine)} at {_time(timeline.result, start)}"

    def line(change: Change) -> str:
        name, now = timeline.columns.job_names[change.job], place(change.machine, change.start)
        if change.kind == NEW:
            return f"{shown(name)}: new, on {now}"
        return f"{shown(name)}: from {place(change.machine_before, change.start_before)} to {now}"

    lines = [changes.account() or "none", *map(line, islice(changes, _MOST_CHANGES))]
    if (hidden := len(changes) - _MOST_CHANGES) > 0:
        lines.append(f"... and {hidden:,} more, in a .xlsx or .html plan")
    return "\n".join(lines)
