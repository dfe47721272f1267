"""Times in parts of the unit so small that nearly all are whole: fractions are slow."""

from collections.abc import Sequence
from typing import TypeAlias

from ....._base.limits import MAX_DECIMALS
from ....._model.numbers import Exact
from ...cells.durations import DAY

Times: TypeAlias = Sequence[Exact | None]  # by row
TICKS_IN_LAST_DECIMAL = DAY
TICKS: int = TICKS_IN_LAST_DECIMAL * 10**MAX_DECIMALS  # in one unit


def in_ticks(times: Times) -> Times:
    def ticks(time: Exact) -> Exact:
        whole, rest = divmod(time.numerator * TICKS, time.denominator)
        return time * TICKS if rest else whole

    if not any(times):
        return times
    return [time * TICKS if type(time) is int else time and ticks(time) for time in times]
