"""A result as a notebook shows it: the summary, the report's chart and the first rows."""

from ..._model.result import Result
from ..facts.timeline import Timeline
from ..markup import table, tag
from ..summary import first_rows, summary_lines
from .chart_data import analysis_of
from .page import gantt_chart, page

_ROWS_SHOWN = 10
_MOST_JOBS_DRAWN = 20_000  # the chart's data is stored in the notebook
_LEFT = "text-align:left;white-space:pre-line"


def notebook_html(result: Result) -> str:
    facts = (
        tag("tr", tag("th", label, style=_LEFT), tag("td", text, style=_LEFT))
        for label, text in summary_lines(result).items()
    )
    parts: list[str] = [tag("table", *facts)]
    if count := len(result.schedule):
        headings, *rows = first_rows(result, _ROWS_SHOWN)
        too_many = "Too many jobs for a chart here: use .save('plan.html') or .plot_gantt()."
        parts.append(_chart(result) if count <= _MOST_JOBS_DRAWN else tag("p", too_many))
        parts.append(table(headings, rows))
        if count > len(rows):
            parts.append(tag("p", f"... and {count - len(rows):,} more rows in .schedule"))
    # The classes keep MathJax from reading names with $ signs as formulas.
    return str(tag("div", *parts, class_="tex2jax_ignore mathjax_ignore"))


def _chart(result: Result) -> str:
    """In a frame of its own, so that the notebook's styles and the chart's stay apart."""
    timeline = Timeline(result)
    height = min(200 + 36 * len(result.instance._columns.machine_names), 640)
    return tag(
        "iframe",
        srcdoc=page("Gantt chart", gantt_chart(timeline, analysis_of(timeline)), kind="framed"),
        sandbox="allow-scripts",
        title="Gantt chart",
        style=f"width:100%;height:{max(height, 340)}px;border:0",
    )
