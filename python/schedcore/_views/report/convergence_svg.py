"""The report's convergence chart, which must not need Matplotlib."""

import math

from ..colours import COLOURS
from ..facts.convergence import Curve
from ..markup import Markup, tag

_WIDTH, _HEIGHT = 1100, 250
_LEFT, _RIGHT, _TOP, _BOTTOM = 110, 990, 14, 214


def convergence_svg(curves: list[Curve]) -> Markup:
    last = max(curve.seconds[-1] for curve in curves) or 1
    values = [value for curve in curves for value in curve.values]
    margin = (max(values) - min(values)) * 0.06 or max(values) * 0.01 or 1
    low, high = max(min(values) - margin, 0), max(values) + margin

    def x(seconds: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * seconds / last, 1)

    def y(value: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * (value - low) / ((high - low) or 1), 1)

    parts = [tag("path", d=f"M{_LEFT} {_BOTTOM}H{_RIGHT}", stroke=COLOURS["hatch"])]
    for value, text in _ticks(low, high):
        parts.append(tag("path", d=f"M{_LEFT} {y(value)}H{_RIGHT}", stroke=COLOURS["grid"]))
        parts.append(tag("text", text, x=_LEFT - 8, y=y(value) + 4, text_anchor="end"))
    unit, per_second = ("ms", 1000) if last < 0.1 else ("s", 1)
    for value, text in _ticks(0, last * per_second):
        place = {"x": x(value / per_second), "y": _BOTTOM + 28}
        parts.append(tag("text", f"{text} {unit}", text_anchor="middle", **place))
    label_y = -math.inf
    for label, colour, seconds, levels in curves:
        steps = dict.fromkeys(f"H{x(t)}V{y(v)}" for t, v in zip(seconds, levels, strict=True))
        start = f"M{x(seconds[0])} {y(levels[0])}"
        line = {"fill": "none", "stroke": colour, "stroke_width": 2}
        parts.append(tag("path", d=start + "".join(steps), **line))
        parts.append(tag("circle", cx=_RIGHT, cy=y(levels[-1]), r=3, fill=colour))
        label_y = max(y(levels[-1]) + 2, label_y + 15)
        parts.append(tag("text", label, x=_RIGHT + 10, y=label_y, style=f"fill:{colour}"))
    about = "The best plan's objective and the lower bound over the time of the search"
    return tag("svg", *parts, viewBox=f"0 0 {_WIDTH} {_HEIGHT}", role="img", aria_label=about)


def _ticks(low: float, high: float) -> list[tuple[float, str]]:
    if high <= low:  # huge values that share their nearest float
        return []
    power = math.floor(math.log10((high - low) / 6))
    step = next(size * 10.0**power for size in (1, 2, 5, 10) if 6 * size * 10**power >= high - low)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    counts = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [(count * step, f"{count * step:,.{decimals}f}") for count in counts]
