"""The report's tables. Each is a section, or "" where it has nothing to say."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice

import numpy as np

from ..._base.errors import counted
from ..._model.columns import NEVER
from ..._model.numbers import unscaled
from ..._model.result import Result
from .. import words
from ..facts.changes import KINDS, Change, changes_of
from ..facts.loads import resource_loads
from ..facts.order_times import order_times
from ..facts.orders import STEP
from ..facts.timeline import MachineUse, Timeline
from ..goal_words import standings
from ..markup import Markup, joined, section, table, tag

_MOST_ROWS = 5_000
_MOST_OWN_COLUMNS = 4
_KINDS_OF_TIME = ("Work", "Changeovers", "Idle", "Down")


def _listing(
    heading: str, note: str, titles: Sequence[str], rows: Iterable[Sequence[str]], most: int | None
) -> Markup:
    listed = list(islice(rows, most and most + 1))
    if most and len(listed) > most:
        note += f" The first {most:,} are listed; a .xlsx plan has them all."
    contents = table(titles, listed[:most], id=heading.lower().replace(" ", "-"))
    return section(heading, note, tag("div", contents, class_="scroll"))


def _button(name: str, row: int) -> str:
    """It leads to that row of the chart."""
    return tag("button", name, data_row=row) if row >= 0 else name


def goals(result: Result) -> str:
    if len(result.goals) == 1:
        return ""
    rows = (
        [goal.name.capitalize(), f"{goal.value:,}", f"{goal.bound:,}", words.percent(goal.gap)]
        for goal in standings(result)
    )
    note = "In order of importance. A bound holds among the plans that are as good in those above."
    return _listing("Goals", note, ["Goal", "Value", "Lower bound", "Gap"], rows, None)


def changes(timeline: Timeline) -> str:
    if (found := changes_of(timeline)) is None:
        return ""
    if not len(found):
        return section("Changes", "Every job is where the earlier plan had it.")

    def cells(change: Change) -> list[str]:
        job, before, now = change.job, change.start_before, change.start
        shift = 0 if before is None or now is None else now - before
        return [
            _button(timeline.columns.job_names[job], timeline.row_of_job.item(job)),
            *(KINDS[change.kind], change.machine_before, change.machine),
            *("" if time is None else words.moment(timeline, time) for time in (before, now)),
            f"{words.length(timeline, abs(shift))} {'later' if shift > 0 else 'earlier'}"
            if shift
            else "",
        ]

    titles = ["Job", "Change", "Machine before", "Machine", "Start before", "Start", "Shift"]
    note = f"Jobs against the earlier plan: {found.account()}."
    return _listing("Changes", note, titles, map(cells, found), _MOST_ROWS)


def orders(timeline: Timeline) -> str:
    if timeline.orders is None:
        return ""
    names, times = timeline.orders.names, order_times(timeline)
    moment, length = partial(words.moment, timeline), partial(words.length, timeline)

    def cells(index: int) -> list[str]:
        order, row, steps, start, end, due, lateness, work = (own.item(index) for own in times)
        dated = ["" if due == NEVER else moment(due), length(lateness) if lateness else ""]
        spans = [moment(start), moment(end), length(end - start), length(work)]
        return [_button(names[order], row), f"{steps:,}", *spans, *dated * timeline.has_dues]

    titles = ["Order", "Steps", "Starts", "Ends", "Lead time", "Work"]
    titles += ["Due", "Late by"] * timeline.has_dues
    note = "Late orders first. Click one to see its route and, if it is late, what held it up."
    ranked = np.lexsort((times.ends, -times.lateness)).tolist()
    return _listing("Orders", note, titles, map(cells, ranked), _MOST_ROWS)


def late_jobs(timeline: Timeline) -> str:
    columns, rows = timeline.columns, timeline.rows
    late = np.flatnonzero(timeline.late)
    if not late.size:
        on_time = section("Late jobs", "Every job on the chart is on time.")
        return on_time if timeline.has_dues else ""
    own = [title for title in columns.extra if title != STEP][:_MOST_OWN_COLUMNS]

    def cells(row: int) -> list[str]:
        job = rows.jobs.item(row)
        return [
            _button(columns.job_names[job], row),
            columns.machine_names[rows.machines[row]],
            words.moment(timeline, columns.dues.item(job)),
            words.moment(timeline, rows.ends.item(row)),
            words.length(timeline, timeline.lateness.item(row)),
            f"{unscaled(columns.weights.item(job), columns.weight_scale):,}",
            *(columns.extra[title][job] for title in own),
        ]

    titles = ["Job", "Machine", "Due", "Ends", "Late by", "Weight", *own]
    note = f"{counted(late.size, 'job')}, longest delay first. Click one to see what held it up."
    if columns.ignores_dues:
        note += " This objective ignores due dates; weighted_late and weighted_tardiness heed them."
    worst = late[np.argsort(-timeline.lateness[late], kind="stable")].tolist()
    return _listing("Late jobs", note, titles, map(cells, worst), _MOST_ROWS)


def unscheduled(result: Result) -> str:
    if not (names := result.unscheduled):
        return ""
    note = "These fit nowhere. They count as late, and are not on the chart."
    return _listing("Unscheduled", note, ["Job"], ([name] for name in names), None)


def machines(timeline: Timeline) -> Markup:
    def cells(use: MachineUse, family: str | None) -> dict[str, str]:
        spent = (use.work, use.changeovers, use.idle, use.down)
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
        "Starts as": any(families),
    }
    rows = list(map(cells, timeline.machine_use(), families))
    keys = {kind: tag("i", class_=f"key {kind.lower()}") for kind in _KINDS_OF_TIME}
    titles = [joined([keys.get(title, ""), title]) for title in rows[0]]
    note = (
        f"From {words.moment(timeline, 0)} until the last job of the plan ends. Use is the share "
        "of a machine's available time that goes into work and changeovers."
    )
    return _listing("Machines", note, titles, (list(row.values()) for row in rows), None)


def resources(timeline: Timeline) -> str:
    rows = [
        [
            load.name,
            *(f"{count:,}" for count in (load.capacity, len(load.rows), load.peak)),
            words.share(load.share(timeline.end)),
            words.length(timeline, load.time_full),
        ]
        for load in resource_loads(timeline)
    ]
    titles = ["Resource", "Count", "Jobs", "Most in use", "Use", "All in use for"]
    note = "Use is the share of all its units that jobs hold, around the clock until the plan ends."
    return _listing("Resources", note, titles, rows, None) if rows else ""
