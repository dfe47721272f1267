"""The plots of a report. Needs the `stats` extra."""

import io
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from statistics import fmean
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from .._views.plots.text import as_label
from .inference import Design
from .scores import Score, Study, grouped, present, size_classes

_STYLE = {
    "svg.fonttype": "none",  # the browser has more fonts
    "pdf.fonttype": 42,  # publishers refuse the default
    "svg.hashsalt": "schedcore",
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e8eb",
}
_WIDTH = 10
_LONGEST_LABEL = 48
_RPD = "RPD (%)"
_JOBS, _MACHINES = "Jobs (n)", "Machines (m)"


def rendered(draw: Callable[[], Figure], formats: Iterable[str]) -> dict[str, bytes]:
    """The contents of a file in each format."""
    files = {}
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = draw()
        for format in formats:
            file, no_date = io.BytesIO(), {"CreationDate" if format == "pdf" else "Date": None}
            figure.savefig(file, format=format, metadata=no_date)
            files[format] = file.getvalue()
    return files


def boxes_by_method(study: Study) -> Figure:
    methods = study.compared
    figure = Figure((_WIDTH, 0.9 + 0.35 * len(methods)), layout="constrained")
    quality, time = figure.subplots(1, 2, sharey=True)
    # Matplotlib 3.10 renamed the argument.
    lying = (
        {"orientation": "horizontal"} if matplotlib.__version_info__ >= (3, 10) else {"vert": False}
    )
    for index, scores in enumerate(methods.values()):
        _box(quality, study.rpds(scores), index, 0.6, index, **lying)
        _box(time, [score.run.seconds for score in scores], index, 0.6, index, **lying)
    quality.set_yticks(range(len(methods)), [as_label(name, _LONGEST_LABEL) for name in methods])
    quality.set(xlabel=_RPD, ylim=(len(methods) - 0.5, -0.5))
    time.set(xlabel="Seconds")
    return figure


def boxes_by_jobs(study: Study) -> Figure:
    return _boxes_by_size(study, lambda score: score.run.jobs, _JOBS)


def boxes_by_machines(study: Study) -> Figure:
    return _boxes_by_size(study, lambda score: score.run.machines, _MACHINES)


def _boxes_by_size(study: Study, size: Callable[[Score], int], title: str) -> Figure:
    classes = size_classes(list(map(size, study.scores)))
    levels, count = list(dict.fromkeys(classes.values())), len(study.by_method)
    figure = Figure((_WIDTH, max(3.2, 0.25 * count)), layout="constrained")
    ax, width = figure.subplots(), 0.8 / count
    for index, scores in enumerate(study.compared.values()):
        for level, group in grouped(scores, lambda score: classes[size(score)]).items():
            position = levels.index(level) - 0.4 + (index + 0.5) * width
            _box(ax, study.rpds(group), position, min(0.85 * width, 0.3), index)
    _label_levels(ax, levels, title)
    ax.set(ylabel=_RPD)
    _name_methods(figure, study.by_method)
    return figure


def improving_methods(study: Study) -> dict[str, list[Score]]:
    """Without those that never gain over their start, such as rules."""
    return {
        method: scores
        for method, scores in study.compared.items()
        if any(score.improvement for score in scores)
    }


def improvement_by_jobs(study: Study) -> Figure:
    """Bars of the mean gain over the start."""
    methods = improving_methods(study)
    classes = size_classes([score.run.jobs for score in study.scores])
    levels, width = list(dict.fromkeys(classes.values())), 0.8 / len(methods)
    figure = Figure((_WIDTH, max(3.2, 0.25 * len(methods))), layout="constrained")
    ax, colours = figure.subplots(), [list(study.by_method).index(method) for method in methods]
    for index, (scores, colour) in enumerate(zip(methods.values(), colours, strict=True)):
        for level, group in grouped(scores, lambda score: classes[score.run.jobs]).items():
            if gains := present(score.improvement for score in group):
                position = levels.index(level) - 0.4 + (index + 0.5) * width
                ax.bar(position, fmean(gains), 0.9 * width, color=_colour(colour), alpha=0.7)
    _label_levels(ax, levels, _JOBS)
    ax.set(ylabel="Mean improvement over the start (%)")
    _name_methods(figure, methods, colours)
    return figure


def _name_methods(figure: Figure, methods: Collection[str], colours: Sequence[int] = ()) -> None:
    patches = [Patch(color=_colour(index), alpha=0.7) for index in colours or range(len(methods))]
    labels = [as_label(name, _LONGEST_LABEL) for name in methods]
    figure.legend(patches, labels, loc="outside right upper", frameon=False)


def effects(design: Design) -> Figure:
    """The main effects of n and of m, and their interaction."""
    figure = Figure((_WIDTH, 3), layout="constrained")
    by_jobs, by_machines, both = figure.subplots(1, 3, sharey=True)
    observations = design.observations
    overall = fmean(observation.rpd for observation in observations)
    for ax, levels, groups, title in (
        (by_jobs, design.jobs, grouped(observations, lambda each: each.jobs), _JOBS),
        (
            by_machines,
            design.machines,
            grouped(observations, lambda each: each.machines),
            _MACHINES,
        ),
    ):
        _means(ax, levels, groups, color="#333")
        ax.axhline(overall, color="#888", linestyle="--", linewidth=0.8)
        _label_levels(ax, levels, title)
        ax.set(title="Main effect")
    for index, machines in enumerate(design.machines):
        cell = (each for each in observations if each.machines == machines)
        groups = grouped(cell, lambda each: each.jobs)
        _means(both, design.jobs, groups, color=_colour(index), label=f"m = {machines}")
    _label_levels(both, design.jobs, _JOBS)
    both.set(title="Interaction")
    by_jobs.set(ylabel=f"Mean {_RPD}")
    figure.legend(loc="outside right upper", frameon=False)
    return figure


def _means(ax: Axes, levels: list[str], groups: Mapping[str, Sequence[Any]], **style: Any) -> None:
    places = [place for place, level in enumerate(levels) if level in groups]
    means = [fmean(each.rpd for each in groups[levels[place]]) for place in places]
    ax.plot(places, means, marker="o", markersize=4, **style)


def _box(
    ax: Axes, values: Sequence[float], position: float, width: float, colour: int, **extra: Any
) -> None:
    if values:
        shade = _colour(colour)
        ax.boxplot(
            [values],
            positions=[position],
            widths=width,
            manage_ticks=False,
            patch_artist=True,
            boxprops={"facecolor": (shade, 0.35), "edgecolor": shade},
            medianprops={"color": shade, "linewidth": 2},
            whiskerprops={"color": shade},
            capprops={"color": shade},
            flierprops={"markersize": 3, "markeredgecolor": shade},
            **extra,
        )


def _label_levels(ax: Axes, levels: list[str], title: str) -> None:
    crowded = sum(len(level) + 2 for level in levels) > 110 / len(ax.figure.axes) ** 1.2
    slant: dict[str, Any] = {"rotation": 45, "ha": "right"} if crowded else {}
    ax.set_xticks(range(len(levels)), levels, **slant)
    ax.set(xlabel=title, xlim=(-0.5, len(levels) - 0.5))
    ax.grid(False, axis="x")


def _colour(index: int) -> Any:
    """The ten strong colours first, then their pale twins."""
    return matplotlib.colormaps["tab20"](2 * index % 20 + index // 10 % 2)
