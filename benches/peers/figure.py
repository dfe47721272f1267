"""Quality against time, one panel per instance."""

from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .runs import OWN, Contest

_STYLES: dict[str, dict[str, Any]] = {
    OWN: {"color": "#1f63a8", "linewidth": 2.5, "marker": "o", "zorder": 3},
    "CP-SAT": {"color": "#d98200", "marker": "s"},
    "HiGHS": {"color": "#2f9160", "marker": "^", "linestyle": "--"},
    "PyJobShop": {"color": "#9b59b6", "marker": "x", "linestyle": ":"},
}
_FIRST_SECOND = 0.001
_LINEAR_BELOW = 0.01  # per cent; the axis is logarithmic above
_ROWS = 2


def draw(contests: list[Contest], longest: float, path: Path) -> None:
    columns = -(-len(contests) // _ROWS)
    figure = Figure((4 * columns, 6.2), layout="constrained")
    panels = figure.subplots(_ROWS, columns, sharex=True, squeeze=False).T.ravel()
    for ax, contest in zip(panels, contests, strict=False):
        _panel(ax, contest)
        ax.set_xlim(_FIRST_SECOND, 1.6 * longest)
    for ax in panels[len(contests) :]:
        ax.set_visible(False)
    figure.supxlabel("Seconds", size="medium")
    figure.supylabel("Above the best schedule of the run", size="medium")
    handles, labels = panels[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=len(labels), frameon=False)
    figure.savefig(path, dpi=120)


def _panel(ax: Axes, contest: Contest) -> None:
    best = min(run.objective for run in contest.runs.values())
    highest = _LINEAR_BELOW
    for solver, run in contest.runs.items():
        points = [*run.improvements, (max(run.seconds, run.improvements[-1][0]), run.objective)]
        seconds = [max(at, _FIRST_SECOND) for at, _ in points]
        excess = [100 * (value - best) / max(best, 1) for _, value in points]
        highest = max(highest, *excess)
        ax.step(seconds, excess, where="post", markevery=[-1], label=solver, **_STYLES[solver])
    ax.set_xscale("log")
    ax.set_yscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.5)
    ax.set_ylim(-0.3 * _LINEAR_BELOW, 2.5 * highest)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_major_formatter("{x:g} %")
    ax.set_title(contest.name, size="medium")
    ax.grid(color="#e9ecef")
    ax.spines[["top", "right"]].set_visible(False)
