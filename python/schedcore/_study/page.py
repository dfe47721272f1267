"""A report as one HTML file that needs no network and runs no script."""

import re
from base64 import b64encode
from collections.abc import Iterator

from .._base.errors import counted
from .._views.markup import Markup, joined, tag
from . import charts, inference, tables
from .scores import Study
from .tables import Table

_MOST_ROWS = 2_000
_FIGURE = re.compile(r"(< )?[-\d,.]+(e-\d+| to [\d,]+)?")
_STYLE = Markup("""
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2330; max-width: 64rem; margin: 2rem auto;
       padding: 0 1rem; }
h1 { margin-bottom: 0; overflow-wrap: anywhere; }
h2 { margin: 2.2rem 0 .3rem; border-bottom: 1px solid #d8dce2; }
h3 { margin: 1.4rem 0 .2rem; overflow-wrap: anywhere; }
p { color: #4a5363; margin: .3rem 0 .7rem; }
img { width: 100%; margin-top: .8rem; }
summary { cursor: pointer; margin: .6rem 0; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .7rem; text-align: left; border-bottom: 1px solid #e6e8eb; }
th { position: sticky; top: 0; background: #f3f5f7; }
.figure { text-align: right; white-space: nowrap; }
.scroll { overflow: auto; max-height: 80vh; }
.caveats { background: #fff6e0; border-left: 4px solid #e0a100; padding: .6rem 2rem; }
@media print { .scroll { max-height: none; } }
""")


def page(study: Study) -> str:
    title = f"Batch {study.batch._path.resolve().name}"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("link", rel="icon", href="data:,"),
        tag("title", title),
        tag("style", _STYLE),
    )
    with charts.chart_style():
        sections = [*_overview(study), *_tests(study), *_effects(study), *_details(study)]
    return "<!doctype html>\n" + tag(
        "html", head, tag("body", tag("h1", title), *sections), lang="en"
    )


def _overview(study: Study) -> Iterator[Markup]:
    counts = (study.scores, "run"), (study.by_method, "method"), (study.by_instance, "instance")
    yield tag("p", "{} of {} on {}.".format(*(counted(len(all), noun) for all, noun in counts)))
    if caveats := study.caveats():
        yield tag("ul", *(tag("li", text) for text in caveats), class_="caveats")
    yield tag("h2", "Methods")
    yield _table(tables.by_method(study))
    yield tag(
        "p",
        f"{study.basis()} It is 100 (objective - reference) / reference. "
        "Improved is the mean gain over the starting schedule, in percent. A method wins an "
        "instance with the lowest mean objective over its seeds; Alone leaves out the ties.",
    )
    yield _image(charts.boxes_by_method(study), "Box plots of RPD and time by method")
    yield tag("h2", "Sizes")
    yield _image(charts.boxes_by_jobs(study), "Box plots of RPD by number of jobs")
    yield _image(charts.boxes_by_machines(study), "Box plots of RPD by number of machines")
    if bars := charts.improvement_by_jobs(study):
        yield _image(bars, "Bars of the improvement over the start by number of jobs")
    yield tag("details", tag("summary", "The figures for each size"), _table(tables.by_size(study)))


def _tests(study: Study) -> Iterator[Markup]:
    unit = "one seed" if len(study.by_instance) == 1 else "an instance's mean over its seeds"
    too_few = "This needs two methods with two instances in common, or two seeds of a single one."
    yield tag("h2", "Paired Wilcoxon test")
    yield tag(
        "p",
        f"Two-sided signed-rank test on RPD, where an observation is {unit}. Ties are dropped. "
        "Holm's p allows for the number of comparisons: below 0.05, the two methods differ.",
    )
    yield _table(inference.wilcoxon_tests(study), too_few)
    yield tag("h2", "Two-sample t-test")
    yield tag(
        "p",
        "Welch's test on the same observations. It ignores the pairing, so differences between "
        "instances can hide one between methods. A dash means that nothing varies.",
    )
    yield _table(inference.t_tests(study), too_few)
    yield tag("h3", "Lower bounds against the optimum")
    yield _table(inference.bound_tests(study), "This needs two instances with a proven optimum.")


def _effects(study: Study) -> Iterator[Markup]:
    yield tag("h2", "Two-factor ANOVA")
    yield tag("p", "How the numbers of jobs and machines affect RPD; type II sums of squares.")
    for method in study.by_method:
        design = inference.design(study, method)
        table = inference.anova(design)
        yield tag("h3", method)
        yield _table(table, "This needs instances of at least two sizes.")
        if len(table) > 1:
            if design.by_seed:
                yield tag("p", "No size has two instances, so the seeds serve as replications.")
            yield _image(charts.effects(design), f"Main effects and interaction for {method}")


def _details(study: Study) -> Iterator[Markup]:
    yield tag("h2", "Instances")
    yield _table(tables.by_instance(study))
    each = _table(tables.by_instance_and_method(study))
    yield tag("details", tag("summary", "Each method on each instance"), each)
    if failures := study.batch.failures:
        yield tag("h2", "Failures")
        yield _table([["What and why"], *([text] for text in failures)])
    yield tag("h2", "Options")
    yield _table(tables.options(study))


def _table(table: Table, if_empty: str = "") -> Markup:
    header, *rows = table
    if not rows:
        return tag("p", tag("em", if_empty))
    shown = rows[:_MOST_ROWS]
    numeric = [all(map(_FIGURE.fullmatch, column)) for column in zip(*shown, strict=True)]

    def line(kind: str, cells: list[str]) -> Markup:
        styles = ({"class_": "figure"} if is_figure else {} for is_figure in numeric)
        return tag("tr", *(tag(kind, cell, **s) for cell, s in zip(cells, styles, strict=True)))

    body = tag("tbody", *(line("td", row) for row in shown))
    parts = [tag("div", tag("table", tag("thead", line("th", header)), body), class_="scroll")]
    if hidden := len(rows) - len(shown):
        parts.append(tag("p", f"And {hidden:,} more. The CSV report has every finished run."))
    return joined(parts)


def _image(svg: str, description: str) -> Markup:
    source = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
    return Markup(tag("img", src=source, alt=description).removesuffix("</img>"))
