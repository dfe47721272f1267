"""The report: one HTML file that needs no network. Only its Gantt chart needs scripts."""

from pathlib import Path

import numpy as np

from .._base.errors import counted
from .._base.files import atomic_write
from .._core import __version__
from .._model.columns import NEVER
from .._model.numbers import unscaled
from .._model.result import Result
from . import words
from .chart_data import chart_data
from .colours import COLOURS
from .convergence import curves
from .convergence_svg import convergence_svg
from .markup import Markup, asset, joined, json_script, table, tag
from .summary import DUE_OBJECTIVES, percent
from .timeline import MachineUse, Timeline

_MOST_LATE_ROWS = 5_000
_MOST_OWN_COLUMNS = 4
_KINDS_OF_TIME = ("Work", "Changeovers", "Idle", "Down")
_SCRIPTS = ("time.js", "plan.js", "paint.js", "details.js", "chart.js", "search.js")
_NO_NETWORK = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:"
)


def write_report(result: Result, path: Path) -> None:
    text = page(f"Schedule: {path.stem}", *_contents(result))
    with atomic_write(path) as file:
        file.write(text.encode(errors="backslashreplace"))


def page(title: str, *contents: str, kind: str = "report") -> str:
    colours = "".join(f"--{name}:{colour};" for name, colour in COLOURS.items())
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=_NO_NETWORK),
        tag("link", rel="icon", href="data:,"),
        tag("title", title),
        tag("style", Markup(f":root{{{colours}}}\n"), asset("report.css")),
    )
    return "<!DOCTYPE html>\n" + tag("html", head, tag("body", *contents, class_=kind), lang="en")


def gantt_chart(timeline: Timeline) -> Markup:
    complete = all(outages.complete for outages in timeline.outages)
    return joined(
        [
            asset("chart.html"),
            "" if complete else tag("p", words.UNDRAWN_STOPS, class_="note"),
            json_script(chart_data(timeline), id="plan-data"),
            tag("script", Markup('"use strict";\n'), *map(asset, _SCRIPTS)),
        ]
    )


def _contents(result: Result) -> list[str]:
    footer = tag("footer", f"{words.search_account(result)} Made by schedcore {__version__}.")
    if result.objective is None:
        proven = result.status == "infeasible"
        heading = "No schedule is possible" if proven else "No schedule was found"
        advice = "" if proven else "One may still exist: a longer search may find it."
        reason = tag("p", f"Reason: {result.reason or 'not given'}.", class_="verdict")
        return [tag("h1", heading), tag("section", reason, tag("p", advice)), footer]
    timeline = Timeline(result)
    return [
        tag("header", tag("h1", "Schedule"), tag("p", words.extent(timeline))),
        _figures(timeline),
        tag("p", words.verdict(timeline), class_="verdict"),
        tag("section", gantt_chart(timeline), aria_label="Gantt chart"),
        _late_jobs(timeline),
        _unscheduled(result),
        _machines(timeline),
        _convergence(result),
        footer,
    ]


def _section(heading: str, note: str, *contents: str) -> Markup:
    return tag("section", tag("h2", heading), tag("p", note, class_="note"), *contents)


def _figures(timeline: Timeline) -> Markup:
    result = timeline.result
    meaning = words.OBJECTIVE_MEANINGS[result.instance.objective]
    saving = "the plan is optimal" if result.status == "optimal" else "the most left to gain"
    figures = [
        (words.objective_title(result), f"{result.objective:,}", meaning, ""),
        ("Lower bound", f"{result.lower_bound:,}", "proven: no plan gets below this", ""),
        ("Gap", percent(result.gap or 0), saving, ""),
    ]
    late = int(timeline.late.sum()) + (left_out := len(result.unscheduled))
    if late or (timeline.columns.dues != NEVER).any():
        note = f"of {counted(len(timeline.columns.job_names), 'job')}"
        note += f", including {left_out:,} unscheduled" if left_out else ""
        figures.append(("Late jobs", f"{late:,}", note, "late" if late else ""))
    cards = (
        tag("div", tag("span", label), tag("strong", value, class_=kind), tag("small", note))
        for label, value, note, kind in figures
    )
    return tag("div", *cards, class_="figures")


def _convergence(result: Result) -> Markup:
    lines = curves(result)
    if len({value for line in lines for value in line.values}) == 1:
        return _section("Convergence", "The first plan found was already optimal.")
    note = (
        f"{words.objective_title(result)} during the search. "
        "The best possible plan lies between the two lines."
    )
    return _section("Convergence", note, convergence_svg(lines))


def _late_jobs(timeline: Timeline) -> str:
    columns, rows = timeline.columns, timeline.rows
    dues = columns.dues[rows.jobs]
    late = np.flatnonzero(timeline.late)
    if not late.size:
        dated = (dues != NEVER).any()
        return _section("Late jobs", "Every job on the chart is on time.") if dated else ""
    worst = late[np.argsort(dues[late] - rows.ends[late], kind="stable")][:_MOST_LATE_ROWS]
    own = list(columns.extra)[:_MOST_OWN_COLUMNS]

    def cells(row: int) -> list[str]:
        job, end, due = rows.jobs.item(row), rows.ends.item(row), dues.item(row)
        return [
            tag("button", columns.job_names[job], data_row=row),
            *(columns.extra[title][job] for title in own),
            columns.machine_names[rows.machines[row]],
            words.moment(timeline, due),
            words.moment(timeline, end),
            words.length(timeline, end - due),
            f"{unscaled(columns.weights.item(job), columns.weight_scale):,}",
        ]

    headings = ["Job", *own, "Machine", "Due", "Ends", "Late by", "Weight"]
    note = f"{counted(late.size, 'job')}, longest delay first. Click one to see it on the chart."
    if columns.objective not in DUE_OBJECTIVES:
        note += " This objective ignores due dates; weighted_late and weighted_tardiness heed them."
    if late.size > worst.size:
        note += f" The first {worst.size:,} are listed; a .xlsx or .csv plan has them all."
    listing = table(headings, map(cells, worst.tolist()), id="late-jobs")
    return _section("Late jobs", note, tag("div", listing, class_="scroll"))


def _unscheduled(result: Result) -> str:
    if not (names := result.unscheduled):
        return ""
    note = "These fit nowhere. They count as late, and are not on the chart."
    listing = table(["Job"], ([name] for name in names), id="unscheduled")
    return _section("Unscheduled jobs", note, tag("div", listing, class_="scroll"))


def _machines(timeline: Timeline) -> Markup:
    def cells(use: MachineUse) -> dict[str, str]:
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
            "Use": "" if use.share is None else f"{100 * use.share:.1f} %",
            "Jobs": f"{use.jobs:,}",
            "Late": f"{use.late:,}",
            **{kind: words.length(timeline, time) for kind, time in times.items()},
            "Last job ends": words.moment(timeline, use.last_end) if use.jobs else "",
        }
        return {heading: cell for heading, cell in row.items() if heading not in unused}

    marks = {"Late": timeline.late, "Changeovers": timeline.rows.setups}
    unused = {heading for heading, of_row in marks.items() if not of_row.any()}
    rows = [cells(use) for use in timeline.machine_use()]
    keys = {kind: tag("i", class_=f"key {kind.lower()}") for kind in _KINDS_OF_TIME}
    headings = [joined([keys.get(heading, ""), heading]) for heading in rows[0]]
    listing = table(headings, (list(row.values()) for row in rows), id="machines")
    note = (
        f"From {words.moment(timeline, 0)} until the last job of the plan ends. Use is the share "
        "of a machine's available time that goes into work and changeovers."
    )
    return _section("Machines", note, tag("div", listing, class_="scroll"))
