"""The report's tables. Each is a section, or "" where it has nothing to say."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from ..._base.errors import counted
from ..._model.columns import NEVER
from ..._model.numbers import unscaled
from ..._model.result import Result
from .. import words
from ..facts.changes import KINDS, Change, changes_of
from ..facts.loads import Load
from ..facts.order_times import order_times
from ..facts.own_columns import of_jobs, of_orders
from ..facts.prospects import Prospect
from ..facts.timeline import MachineUse, Timeline
from ..goal_words import standings
from ..markup import Markup, joined, section, tag
from .tables import MOST_ROWS, button, listing

_KINDS_OF_TIME = ("Work", "Changeovers", "Maintenance", "Idle", "Down")
_PROSPECT = ["Earliest end alone", "Outlook"]
_OUTLOOKS = (
    " A date is crowded if it could be kept with the plant to itself, and hopeless if it could not."
)


def violations(timeline: Timeline) -> str:
    if not timeline.violations:
        return ""
    rows = {text: row for row, texts in timeline.faults.items() for text in texts}
    cells = ([button(text, rows.get(text, -1))] for text in timeline.violations)
    note = (
        "The rules that this plan breaks. Click one to see its job, which is framed on the chart."
    )
    return listing("Violations", note, ["Violation"], cells, MOST_ROWS)


def goals(timeline: Timeline) -> str:
    result = timeline.result
    if len(result.goals) == 1 or timeline.violations is not None:
        return ""
    rows = (
        [goal.name.capitalize(), f"{goal.value:,}", f"{goal.bound:,}", words.percent(goal.gap)]
        for goal in standings(result)
    )
    note = "In order of importance. A bound holds among the plans that are as good in those above."
    return listing("Goals", note, ["Goal", "Value", "Lower bound", "Gap"], rows, None)


def changes(timeline: Timeline) -> str:
    if (found := changes_of(timeline)) is None:
        return ""
    if not len(found):
        return section("Changes", "Every job is where the earlier plan had it.")

    def cells(change: Change) -> list[str]:
        job, before, now = change.job, change.start_before, change.start
        shift = 0 if before is None or now is None else now - before
        return [
            button(timeline.columns.job_names[job], timeline.row_of_job.item(job)),
            *(KINDS[change.kind], change.machine_before, change.machine),
            *("" if time is None else words.moment(timeline, time) for time in (before, now)),
            words.shift(timeline, shift),
        ]

    titles = ["Job", "Change", "Machine before", "Machine", "Start before", "Start", "Shift"]
    note = f"Jobs against the earlier plan: {found.account()}."
    if advice := words.steadier(found):
        note += f" {advice}."
    return listing("Changes", note, titles, map(cells, found), MOST_ROWS)


def orders(timeline: Timeline, alone: Mapping[int, Prospect]) -> str:
    if timeline.orders is None:
        return ""
    names, times, own = timeline.orders.names, order_times(timeline), of_orders(timeline)
    moment, length = partial(words.short_moment, timeline), partial(words.length, timeline)
    any_late = bool(timeline.late.any())

    def cells(index: int) -> list[str]:
        order, row, steps, start, end, due, lateness, work, waiting = (
            column.item(index) for column in times
        )
        dated = ["" if due == NEVER else moment(due), length(lateness) if lateness else ""]
        return [
            button(names[order], row),
            *(tag("span", cells[order]) for cells in own.values()),
            *dated * timeline.has_dues,
            *_prospect(timeline, alone.get(row)) * any_late,
            *(moment(start), moment(end), f"{steps:,}"),
            *map(length, (end - start, work, waiting)),
        ]

    titles = ["Order", *own, *["Due", "Late by"] * timeline.has_dues, *_PROSPECT * any_late]
    titles += ["Starts", "Ends", "Steps", "Lead time", "Work", "Between steps"]
    note = "Late orders first. Click one to see its route and, if it is late, what held it up."
    ranked = np.lexsort((times.ends, -times.lateness)).tolist()
    return listing("Orders", note + _OUTLOOKS * any_late, titles, map(cells, ranked), MOST_ROWS)


def _prospect(timeline: Timeline, prospect: Prospect | None) -> list[str]:
    return [words.short_moment(timeline, prospect.end), prospect.outlook] if prospect else ["", ""]


def late_jobs(timeline: Timeline, alone: Mapping[int, Prospect]) -> str:
    columns, rows = timeline.columns, timeline.rows
    late = np.flatnonzero(timeline.late)
    if not late.size:
        on_time = section("Late jobs", "Every job on the chart is on time.")
        return on_time if timeline.has_dues else ""
    own, has_prospects = of_jobs(timeline), timeline.orders is None

    def cells(row: int) -> list[str]:
        job = rows.jobs.item(row)
        return [
            button(columns.job_names[job], row),
            columns.machine_names[rows.machines[row]],
            words.moment(timeline, columns.dues.item(job)),
            words.moment(timeline, rows.ends.item(row)),
            words.length(timeline, timeline.lateness.item(row)),
            f"{unscaled(columns.weights.item(job), columns.weight_scale):,}",
            *_prospect(timeline, alone.get(row)) * has_prospects,
            *(cells[job] for cells in own.values()),
        ]

    titles = ["Job", "Machine", "Due", "Ends", "Late by", "Weight"]
    titles += [*_PROSPECT * has_prospects, *own]
    note = f"{counted(late.size, 'job')}, longest delay first. Click one to see what held it up."
    note += _OUTLOOKS * has_prospects
    if columns.ignores_dues:
        note += " This objective ignores due dates; weighted_late and weighted_tardiness heed them."
    worst = late[np.argsort(-timeline.lateness[late], kind="stable")].tolist()
    return listing("Late jobs", note, titles, map(cells, worst), MOST_ROWS)


def unscheduled(result: Result) -> str:
    if not (names := result.unscheduled):
        return ""
    note = "These fit nowhere. They count as late, and are not on the chart."
    return listing("Unscheduled", note, ["Job"], ([name] for name in names), None)


def machines(timeline: Timeline) -> Markup:
    def cells(use: MachineUse, family: str | None) -> dict[str, str]:
        spent = (use.work, use.changeovers, use.maintenance, use.idle, use.down)
        times = dict(zip(_KINDS_OF_TIME, spent, strict=True))
        parts = (
            tag("i", class_=kind.lower(), style=f"width:{100 * time / timeline.end:.2f}%")
            for kind, time in times.items()
            if time
        )
        row = {
            "Machine": use.name,
            "Time": tag("span", *parts, class_="use"),
            "Use": "" if use.share is None else words.share(use.share),
            "Jobs": f"{use.jobs:,}",
            "Late": f"{use.late:,}",
            **{kind: words.length(timeline, time) for kind, time in times.items()},
            "Starts as": family or "",
            "Last job ends": words.moment(timeline, use.last_end) if use.jobs else "",
        }
        return {title: cell for title, cell in row.items() if used.get(title, True)}

    families = timeline.columns.starts_as
    used = {
        "Late": timeline.late.any(),
        "Changeovers": timeline.rows.setups.any(),
        "Maintenance": bool(timeline.columns.maintenance),
        "Starts as": any(families),
    }
    rows = list(map(cells, timeline.machine_use(), families))
    keys = {kind: tag("i", class_=f"key {kind.lower()}") for kind in _KINDS_OF_TIME}
    titles = [joined([keys.get(title, ""), title]) for title in rows[0]]
    note = (
        f"From {words.moment(timeline, 0)} until the last job of the plan ends. Use is the share "
        "of a machine's available time that goes into work and changeovers."
    )
    return listing("Machines", note, titles, (list(row.values()) for row in rows), None)


def resources(timeline: Timeline, loads: list[Load]) -> str:
    rows = [
        [
            load.name,
            *(f"{count:,}" for count in (load.capacity, load.jobs, load.peak)),
            words.share(load.share(timeline.end)),
            words.length(timeline, load.time_full),
        ]
        for load in loads
    ]
    titles = ["Resource", "Count", "Jobs", "Most in use", "Use", "All in use for"]
    note = (
        "Use is the share of its units that is held until the plan ends, while it and a machine "
        "that it serves are up."
    )
    return listing("Resources", note, titles, rows, None) if rows else ""
