"""The only calls against the flow of data.

`Result.save`, `plot_gantt` and the like are methods for users' convenience, but their work is done
in the layers that read, write and draw. They are found here by name, and loaded on first use.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def _provided_by(module: str, function: str) -> Callable[..., Any]:
    return lambda *arguments: getattr(import_module(f"schedcore.{module}"), function)(*arguments)


write_instance = _provided_by("_formats.instances", "write_instance")
read_result = _provided_by("_formats.plans", "read_result")
write_result = _provided_by("_views.outputs", "write_result")
plan_columns = _provided_by("_views.sheets.frame", "plan_columns")
summary_text = _provided_by("_views.summary", "summary_text")
notebook_html = _provided_by("_views.report.notebook", "notebook_html")
plot_gantt = _provided_by("_views.plots.drawing", "plot_gantt")
plot_convergence = _provided_by("_views.plots.drawing", "plot_convergence")
promise_text = _provided_by("_views.promise", "promise_text")
comparison_text = _provided_by("_views.comparison.text", "comparison_text")
write_comparison = _provided_by("_views.comparison.outputs", "write_comparison")
