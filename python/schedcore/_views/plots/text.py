"""Users' names in Matplotlib, where they must stay text."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.font_manager import fontManager
from matplotlib.text import Text
from numpy.typing import NDArray

from ..._model.numbers import Flags, Ints
from ..colours import COLOURS

# For the scripts that Matplotlib's own font lacks.
_FALLBACK_FONTS = (
    "Noto Sans CJK JP",
    "Microsoft YaHei",
    "Yu Gothic",
    "Malgun Gothic",
    "Nirmala UI",
    "Arial Unicode MS",
    "WenQuanYi Zen Hei",
)
_LABEL_POINTS = 7.5


def as_label(name: str, longest: int) -> str:
    """On one line, and without the control characters that SVG forbids."""
    short = name if len(name) <= longest else name[: longest - 1] + "…"
    return "".join(letter if letter.isprintable() else " " for letter in short)


def literal_text() -> dict[str, Any]:
    """Properties under which `$` and `\\` are ordinary letters."""
    family = [*rcParams["font.family"], *_installed_fallbacks()]
    return {"parse_math": False, "usetex": False, "fontfamily": family}


@cache
def _installed_fallbacks() -> list[str]:
    installed = set(fontManager.get_font_names())
    return [font for font in _FALLBACK_FONTS if font in installed]


class BarLabels(Artist):
    """Names each job in its widest bar if it fits. That is decided when drawn, so zooming works."""

    zorder = 3

    def __init__(
        self, names: Sequence[str], jobs: Ints, lanes: Ints, spans: NDArray[Any], light: Flags
    ) -> None:
        super().__init__()
        self._names, self._jobs, self._lanes = names, jobs, lanes
        self._spans, self._light = spans, light
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        ax: Any = self.axes
        to_pixels = ax.transData.transform
        size: Any = renderer.points_to_pixels(_LABEL_POINTS)
        left = ax.get_xlim()[0]
        across, lane_height = np.abs(to_pixels((left + 1, 1)) - to_pixels((left, 0)))
        height = 0.68 * lane_height
        if not self.get_visible() or height < size:
            return
        spans = self._spans.clip(*sorted(ax.get_xlim()))
        widths = (spans[:, 1] - spans[:, 0]) * across
        top, bottom = sorted(ax.get_ylim())
        in_view = (widths > 0) & (top < self._lanes) & (self._lanes < bottom)
        bars = np.flatnonzero(in_view & (widths > size))
        if len(bars) < in_view.sum() / 3:  # a few names among many bars would seem to stress them
            return
        widest = {self._jobs.item(bar): bar for bar in bars[np.argsort(widths[bars])].tolist()}
        text = Text(ha="center", va="center", size=_LABEL_POINTS, **literal_text())
        text.set(figure=ax.figure, transform=ax.transData, linespacing=1.05)
        for job, bar in widest.items():
            colour = "white" if self._light[bar] else COLOURS["ink"]
            text.set(position=(spans[bar].mean(), self._lanes[bar]), color=colour)
            for label, rotation in _layouts(as_label(self._names[job], 40)):
                length = height if rotation else widths[bar]
                if length < 0.3 * size * max(map(len, label.split("\n"))):  # cheaper than measuring
                    continue
                text.set(text=label, rotation=rotation)
                box = text.get_window_extent(renderer)
                if box.width + size / 4 <= widths[bar] and box.height <= height:
                    text.draw(renderer)
                    break


def _layouts(label: str) -> list[tuple[str, int]]:
    """Texts and rotations, the best first: level, upright, in two lines."""
    breaks = [at + 1 for at, letter in enumerate(label[:-1]) if letter in " -_/"]
    middle = sorted(breaks, key=lambda at: abs(2 * at - len(label)))[:1]
    return [
        (label, 0),
        (label, 90),
        *((f"{label[:at].rstrip()}\n{label[at:]}", 0) for at in middle),
    ]
