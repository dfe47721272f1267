"""The Matplotlib plots, on a user's axes or in a file. Matplotlib is loaded only when used."""

import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from ..._base.errors import InputError, shown
from ..._base.extras import import_extra
from ..._base.files import atomic_write
from ..._model.result import Result
from .. import goal_words, words
from ..colours import COLOURS
from ..facts.convergence import curves
from ..facts.timeline import Timeline

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Text stays text in vector files, and the same plan gives the same file.
_FILE_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "schedcore", "pdf.fonttype": 42}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_DOTS_PER_INCH = 150
_MISSING_LETTER = r"Glyph \d+ .* missing|Matplotlib currently does not support"
_NO_FONT = "no font that Matplotlib found has all the names' letters; .html and .svg show them"


def require_matplotlib() -> None:
    import_extra("matplotlib", extra="plot", purpose="drawing a chart")


def plot_gantt(result: Result, ax: "Axes | None") -> "Axes":
    require_matplotlib()
    from .gantt import GanttPlot, gantt_size

    timeline = Timeline(result)
    ax = _given_or_new(ax, gantt_size(timeline))
    GanttPlot(timeline, ax).draw()
    return ax


def plot_convergence(result: Result, ax: "Axes | None") -> "Axes":
    require_matplotlib()
    if not (lines := curves(result)):
        raise InputError(f"there is no search to draw, as the status is {result.status}")
    ax = _given_or_new(ax, (7, 4))
    for label, colour, seconds, values in lines:
        ax.step(seconds, values, "o-", where="post", markevery=[-1], color=colour, label=label)
    ax.set(xlabel="Seconds", ylabel=goal_words.title(result))
    ax.yaxis.set_major_formatter("{x:,.12g}")
    ax.grid(color=COLOURS["grid"])
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False)
    return ax


def write_picture(result: Result, path: Path) -> None:
    import matplotlib.style
    from matplotlib.figure import Figure

    from .gantt import GanttPlot, gantt_size

    timeline = Timeline(result)
    kind = path.name.rpartition(".")[2].lower()
    with matplotlib.style.context(["default", _FILE_STYLE]):
        figure = Figure(gantt_size(timeline), layout="constrained")  # no pyplot, so no window
        GanttPlot(timeline, figure.add_subplot()).draw()
        title = f"{words.extent(timeline)}\n{goal_words.standing(result)}"
        figure.suptitle(title, x=0.005, ha="left", size="medium", linespacing=1.5, wrap=True)
        with atomic_write(path) as file, warnings.catch_warnings(record=True) as caught:
            warnings.filterwarnings("always", _MISSING_LETTER)
            figure.savefig(file, format=kind, dpi=_DOTS_PER_INCH, metadata=_UNDATED.get(kind))
    for text in dict.fromkeys(str(warning.message) for warning in caught):
        if not re.match(_MISSING_LETTER, text):
            warnings.warn(text, stacklevel=2)
        elif kind != "svg":  # which is shown in the viewer's fonts
            warnings.warn(_NO_FONT, stacklevel=2)


def _given_or_new(ax: "Axes | None", size: tuple[float, float]) -> "Axes":
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(figsize=size, layout="constrained").add_subplot()
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one Matplotlib Axes, not {shown(ax)}")
    return ax
