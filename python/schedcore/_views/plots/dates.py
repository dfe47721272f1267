"""A Matplotlib axis of date-times."""

from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta
from importlib import import_module
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import Formatter

from ..._model.clock import UNIT_SECONDS, Clock

_dates: Any = import_module("matplotlib.dates")  # it has no type annotations


def use_dates(ax: Axes, clock: Clock) -> tuple[float, float]:
    """Gives where time 0 is on the x axis, and how long one unit is there."""
    zone = clock.origin.tzinfo or UTC
    ax.xaxis_date(zone)
    ax.xaxis.set_major_locator(_ShopLocator(zone, minticks=7, maxticks=14))
    ax.xaxis.set_major_formatter(_TwoLines(zone))
    return _dates.date2num(clock.origin), UNIT_SECONDS[clock.unit] / UNIT_SECONDS["d"]


class _ShopLocator(_dates.AutoDateLocator):  # type: ignore[misc]
    """Mondays where there are too many days to name."""

    def get_locator(self, dmin: datetime, dmax: datetime) -> Any:
        if not 14 <= abs(dmax - dmin).days <= 100:
            return super().get_locator(dmin, dmax)
        mondays = _dates.WeekdayLocator(_dates.MO, tz=self.tz)
        mondays.set_axis(self.axis)
        return mondays


class _TwoLines(Formatter):
    """Such as the time, over the date wherever that changes."""

    def __init__(self, zone: object) -> None:
        self._zone = zone

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{self._moment(x):%a %d %b %Y %H:%M}"

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        moments = list(map(self._moment, values))
        if any(moment.time() != time() for moment in moments):
            above = "%H:%M:%S" if any(moment.second for moment in moments) else "%H:%M"
            below = "%a %d %b"
        elif any(moment.day != 1 for moment in moments):
            above, below = "%a %d", "%b %Y"
        else:
            above, below = "%b", "%Y"
        axis: Any = self.axis
        left, labels, last = min(axis.get_view_interval()), [], ""
        for value, moment in zip(values, moments, strict=True):
            context = f"{moment:{below}}" if value >= left else ""
            labels.append(f"{moment:{above}}\n{context if context != last else ' '}")
            last = context
        return labels

    def _moment(self, x: float) -> datetime:
        moment: datetime = _dates.num2date(x, self._zone) + timedelta(milliseconds=1)
        return moment.replace(microsecond=0)  # days as floats are not exact
