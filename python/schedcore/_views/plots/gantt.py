"""The Gantt chart in Matplotlib."""

import warnings
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..._model.numbers import Ints
from .. import words
from ..colours import COLOURS, GROUPS, UNGROUPED
from ..facts.timeline import NO_GROUP, Timeline
from .dates import use_dates
from .text import BarLabels, as_label, literal_text

_BAR = 0.36  # half a bar's height, in lanes
_MOST_MACHINE_NAMES = 80
_MOST_OUTLINED = 150  # bars in a lane; with more, the gaps would wash the colours out
_MOST_SHAPES = 20_000  # with more, bars that touch are joined, and vector files hold an image
_MOST_HATCHED = 1_000  # stops; hatching is slow, and does not show on narrow ones
_HATCHED = {"facecolor": COLOURS["down"], "edgecolor": COLOURS["hatch"], "hatch": "////"}


def gantt_size(timeline: Timeline) -> tuple[float, float]:
    lanes = min(len(timeline.columns.machine_names), _MOST_MACHINE_NAMES)
    return 12, 1.7 + max(min(0.85 * lanes, 5), 0.2 * lanes)


class GanttPlot:
    def __init__(self, timeline: Timeline, ax: Axes) -> None:
        self._timeline, self._ax = timeline, ax
        self._keys: list[tuple[Artist, str]] = []
        self._origin, unit = use_dates(ax, timeline.clock) if timeline.clock else (0.0, 1.0)
        self._step = unit / timeline.columns.time_scale

    def draw(self) -> None:
        self._axes()
        self._jobs()
        self._changeovers()
        self._services()
        self._downtime()
        self._pauses()
        if (until := self._timeline.frozen_until) is not None:
            line = self._ax.axvline(self._x(float(until)), color=COLOURS["accent"], linestyle="--")
            self._keys.append((line, "Frozen until"))
        self._legend()

    def _x(self, time: Any) -> Any:
        return self._origin + time * self._step

    def _bars(
        self, lanes: Ints, starts: Ints, ends: Ints, low: float, high: float, **style: Any
    ) -> None:
        xs = self._x(np.stack([starts, ends, ends, starts], axis=1))
        ys = lanes[:, None] + np.array([low, low, high, high])
        corners: Any = np.stack([xs, ys], axis=2)
        bars = PolyCollection(corners, rasterized=len(xs) > _MOST_SHAPES, **style)
        self._ax.add_collection(bars, autolim=False)

    def _jobs(self) -> None:
        timeline, family = self._timeline, self._timeline.family
        rows, starts, ends = _pieces(timeline)
        lanes, late = timeline.rows.machines[rows], timeline.late[rows]
        if family:
            palette, shades = [*GROUPS, UNGROUPED], family.of_row[rows]
            for group in np.unique(shades).tolist():
                name = "(no family)" if group == NO_GROUP else family.names[group]
                self._keys.append((Patch(facecolor=palette[group]), name))
        else:
            palette, shades = [COLOURS["job"], COLOURS["late"]], late.astype(np.int64)
            name = "On time" if timeline.has_dues else "Job"
            self._keys.append((Patch(facecolor=palette[0]), name))
        first, last = _runs(lanes, starts, ends, shades)
        crowd = np.bincount(lanes, minlength=1).max()
        outline = 0.6 if crowd <= _MOST_OUTLINED / 3 else 0.25 if crowd <= _MOST_OUTLINED else 0
        self._bars(
            *(lanes[first], starts[first], ends[last], -_BAR, _BAR),
            facecolors=to_rgba_array(palette)[shades[first]],
            edgecolors="white",
            linewidths=outline,
            gid="jobs",
        )
        if late.any():
            mark = Line2D([], [], color=COLOURS["late"], linewidth=3, solid_capstyle="butt")
            self._keys.append((mark if family else Patch(facecolor=COLOURS["late"]), "Late"))
        if family:
            style = {"facecolors": COLOURS["late"], "linewidths": 0, "gid": "late"}
            self._bars(lanes[late], starts[late], ends[late], 0.68 * _BAR, _BAR, **style)
        instant = starts == ends
        inks = np.where(late[instant], COLOURS["late"], COLOURS["ink"]).tolist()
        self._ax.vlines(self._x(starts[instant]), lanes[instant] - 0.4, lanes[instant] + 0.4, inks)
        names, jobs = timeline.columns.job_names, timeline.rows.jobs[rows]
        spans = np.stack([self._x(starts), self._x(ends)], axis=1)
        self._ax.add_artist(BarLabels(names, jobs, lanes, spans, light=late & (not family)))

    def _changeovers(self) -> None:
        rows = self._timeline.rows
        if (needed := rows.setups > 0).any():
            style: dict[str, Any] = {"facecolor": COLOURS["changeover"], "linewidth": 0}
            lanes, ends = rows.machines[needed], rows.starts[needed]
            starts = self._timeline.begins[needed]
            self._bars(
                lanes, starts, ends, -_BAR / 2, _BAR / 2, gid="changeovers", snap=False, **style
            )
            self._keys.append((Patch(**style), "Changeover"))

    def _services(self) -> None:
        _, starts, ends = self._timeline.services
        if len(starts):
            style: dict[str, Any] = {"facecolor": COLOURS["service"], "linewidth": 0}
            lanes = self._timeline.service_machines
            self._bars(lanes, starts, ends, -_BAR, _BAR, gid="services", snap=False, **style)
            self._keys.append((Patch(**style), "Maintenance"))

    def _downtime(self) -> None:
        stops = list(map(self._timeline.stops, range(len(self._timeline.calendar_of))))
        lanes = np.repeat(np.arange(len(stops)), list(map(len, stops)))
        if lanes.size:
            starts, ends = np.concatenate(stops).T
            look = _HATCHED if lanes.size <= _MOST_HATCHED else {"facecolor": COLOURS["unhatched"]}
            style: dict[str, Any] = {"linewidth": 0, **look}
            self._bars(lanes, starts, ends, -0.5, 0.5, zorder=0.8, gid="downtime", **style)
            self._keys.append((Patch(**style), "Downtime"))
        if not self._timeline.has_all_stops:
            warnings.warn(words.UNDRAWN_STOPS, stacklevel=2)

    def _pauses(self) -> None:
        rows, paused = self._timeline.rows, self._timeline.paused
        if paused.any():
            spans = self._x(rows.starts[paused]), self._x(rows.ends[paused])
            style: dict[str, Any] = {"color": COLOURS["muted"], "linewidth": 1}
            self._ax.hlines(rows.machines[paused], *spans, zorder=0.9, gid="pauses", **style)
            self._keys.append((Line2D([], [], **style), "Job paused"))

    def _axes(self) -> None:
        ax, timeline = self._ax, self._timeline
        names = timeline.columns.machine_names
        named = range(0, len(names), -(-len(names) // _MOST_MACHINE_NAMES))
        labels = [as_label(names[lane], 32) for lane in named]
        ax.set_yticks(named, labels, **literal_text())
        ax.set_ylim(len(names) - 0.5, -0.5)
        if not timeline.clock:
            whole = timeline.columns.time_scale == 1
            ax.xaxis.set_major_locator(ticker.MaxNLocator(steps=[1, 2, 5, 10], integer=whole))
            ax.xaxis.set_major_formatter("{x:,.12g}")
            ax.set_xlabel("Time")
        ax.set_xlim(self._x(0), self._x(timeline.horizon))
        ax.grid(axis="x", color=COLOURS["grid"])
        ax.set_axisbelow(True)
        ax.tick_params(axis="x", color=COLOURS["hatch"])
        ax.tick_params(axis="y", length=0, pad=6)
        ax.spines[["top", "right", "left"]].set_visible(False)
        ax.spines["bottom"].set_color(COLOURS["hatch"])

    def _legend(self) -> None:
        handles, labels = zip(*self._keys, strict=True)
        legend = self._ax.legend(
            handles,
            ["label"] * len(handles),  # set below, as a label that starts with _ may be dropped
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=len(handles) if len(handles) <= 10 else -(-len(handles) // 2),
            frameon=False,
            fontsize="small",
            borderaxespad=0.2,
            borderpad=0,
            handlelength=1.4,
            handletextpad=0.5,
            columnspacing=1.4,
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set(text=as_label(label, 18), **literal_text())


def _pieces(timeline: Timeline) -> tuple[Ints, Ints, Ints]:
    """The row, start and end of each span of work, in the order of the rows."""
    placed, paused = timeline.rows, np.flatnonzero(timeline.paused)
    pieces = [timeline.pieces(row) for row in paused.tolist()]
    counts = np.ones(len(placed.jobs), np.int64)
    counts[paused] = list(map(len, pieces))
    rows = np.repeat(np.arange(len(counts)), counts)
    starts, ends = placed.starts[rows], placed.ends[rows]
    if pieces:
        starts[timeline.paused[rows]], ends[timeline.paused[rows]] = np.concatenate(pieces).T
    return rows, starts, ends


def _runs(lanes: Ints, starts: Ints, ends: Ints, shades: Ints) -> tuple[Ints, Ints]:
    """The first and last piece of each bar to draw."""
    begins = np.ones(len(lanes), bool)
    if len(lanes) > _MOST_SHAPES:
        begins[1:] = (np.diff(lanes) != 0) | (np.diff(shades) != 0) | (starts[1:] != ends[:-1])
    return np.flatnonzero(begins), np.flatnonzero(np.roll(begins, -1))
