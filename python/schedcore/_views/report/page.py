"""The report: one HTML file that needs no network. Only its Gantt chart needs scripts."""

from collections.abc import Iterator
from functools import partial
from importlib.resources import files
from pathlib import Path

from ..._base.errors import counted
from ..._base.files import atomic_write
from ..._core import __version__
from ..._model.columns import NEVER
from ..._model.result import Result
from .. import goal_words, words
from ..colours import COLOURS
from ..facts.changes import changes_of
from ..facts.checked_plan import CheckedPlan
from ..facts.convergence import curves
from ..facts.figures import Figures, figures_of
from ..facts.timeline import Timeline
from ..markup import Markup, joined, json_script, section, tag
from . import listings, remedies
from .chart_data import Analysis, analysis_of, chart_data
from .convergence_svg import convergence_svg
from .work_lists import work_lists

_SCRIPTS = (
    *("time.js", "plan.js", "lanes.js", "paint.js", "paint_routes.js", "details.js"),
    *("route.js", "chart.js", "search.js", "work_lists.js"),
)
_NO_NETWORK = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:"
)


def write_report(result: Result, path: Path) -> None:
    write_page(path, f"Schedule: {path.stem}", *_contents(result))


def write_page(path: Path, title: str, *contents: str) -> None:
    text = page(title, *contents)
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
        tag("style", Markup(f":root{{{colours}}}\n"), _asset("report.css")),
    )
    return "<!DOCTYPE html>\n" + tag("html", head, tag("body", *contents, class_=kind), lang="en")


def gantt_chart(timeline: Timeline, analysis: Analysis) -> Markup:
    return joined(
        [
            _asset("chart.html"),
            "" if timeline.has_all_stops else tag("p", words.UNDRAWN_STOPS, class_="note"),
            json_script(chart_data(timeline, analysis), id="plan-data"),
            tag("script", Markup('"use strict";\n'), *map(_asset, _SCRIPTS)),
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
    analysis, is_checked = analysis_of(timeline), isinstance(result, CheckedPlan)
    figures = figures_of(timeline)
    cards = [*_lateness_cards(timeline, figures), *_goal_cards(result)]
    cards += _plan_cards(timeline, figures)
    if isinstance(result, CheckedPlan):
        count, note = len(result.violations), "found by checking the plan as it stands"
        cards.insert(0, card("Violations", f"{count:,}", note, "late" * bool(count)))
    return [
        tag("header", tag("h1", "Schedule"), tag("p", words.extent(timeline))),
        tag("div", *cards, class_="figures"),
        "" if is_checked else tag("p", goal_words.verdict(timeline), class_="verdict"),
        listings.violations(timeline),
        tag("section", gantt_chart(timeline, analysis), aria_label="Gantt chart"),
        listings.changes(timeline),
        listings.orders(timeline, analysis.prospects),
        listings.late_jobs(timeline, analysis.prospects),
        listings.unscheduled(result),
        remedies.waiting(timeline, analysis.waits),
        remedies.load(timeline, analysis.loads),
        listings.machines(timeline),
        listings.resources(timeline, analysis.loads),
        listings.goals(timeline),
        "" if is_checked else _convergence(result),
        work_lists(timeline),
        tag("footer", f"Checked by schedcore {__version__}.") if is_checked else footer,
    ]


def card(label: str, value: str, note: str, kind: str = "") -> Markup:
    return tag("div", tag("span", label), tag("strong", value, class_=kind), tag("small", note))


def _goal_cards(result: Result) -> Iterator[Markup]:
    """With due dates, the bound is left to the verdict, which says what it does not show."""
    first = goal_words.standings(result)[0]
    if isinstance(result, CheckedPlan):
        yield from (
            card(goal_words.title(result), f"{s:,}", first.meaning) for s in result.scores[:1]
        )
        return
    proven = "the plan is optimal" if result.status == "optimal" else "this goal is at its best"
    yield card(goal_words.title(result), f"{first.value:,}", first.meaning)
    if (result.instance._columns.dues == NEVER).all():
        yield card("Lower bound", f"{first.bound:,}", "proven: no plan gets below this")
        yield card(
            "Gap", words.percent(first.gap), "the most left to gain" if first.gap else proven
        )


def _lateness_cards(timeline: Timeline, figures: Figures) -> Iterator[Markup]:
    length = partial(words.length, timeline)
    if figures.late or timeline.has_dues:
        note = f"of {counted(figures.total, figures.noun)}"
        note += f", including {figures.left_out:,} unscheduled" if figures.left_out else ""
        yield card(f"Late {figures.noun}s", f"{figures.late:,}", note, "late" * bool(figures.late))
    if figures.total_lateness:
        worst = f"in total; at worst {length(figures.worst_lateness)}"
        yield card("Lateness", length(figures.total_lateness), worst)


def _plan_cards(timeline: Timeline, figures: Figures) -> Iterator[Markup]:
    length = partial(words.length, timeline)
    if lead := figures.lead_times:
        note = f"on average, with {length(lead.mean_waiting)} between steps"
        yield card("Lead time", length(lead.mean), note)
    if timeline.columns.has_setups:
        note = f"in {counted(figures.changeovers, 'changeover')}"
        yield card("Changeover time", length(figures.changeover_time), note)
    if figures.use is not None:
        note = f"to the end, {words.moment(timeline, timeline.end)}"
        yield card("Machine use", words.share(figures.use), note)
    if (changes := changes_of(timeline)) is not None:
        yield card("Changed jobs", f"{changes.moved:,}", "moved since the earlier plan")


def _convergence(result: Result) -> Markup:
    lines = curves(result)
    if len({value for line in lines for value in line.values}) == 1:
        scope = " in the first goal" if len(result.goals) > 1 else ""
        return section("Convergence", f"The first plan found was already optimal{scope}.")
    note = (
        f"{goal_words.title(result)} during the search. "
        "The best possible plan lies between the two lines."
    )
    return section("Convergence", note, convergence_svg(lines))


def _asset(name: str) -> Markup:
    return Markup(files(__package__).joinpath("assets", name).read_text(encoding="utf-8"))
