"""How often a stop or a service comes."""

from contextlib import suppress
from typing import NamedTuple

from ....._base.errors import InputError
from ....._model.numbers import Exact
from ...cells.dates import weekdays
from ...cells.durations import DAY, WEEK
from ...cells.grid import Cell, cell_text, folded
from ..column import Column
from ..timeline import Timeline

_PERIODS = {"daily": "1 d", "day": "1 d", "weekly": "1 w", "week": "1 w", "fortnightly": "2 w"}


class Period(NamedTuple):
    length: Exact
    in_days: bool  # as opposed to 24 h, which does not follow clock changes
    days: frozenset[int] | None = None  # of the week, where the cell names them


def period_in(column: Column, timeline: Timeline, cell: Cell) -> Period:
    if isinstance(cell, str):
        text = folded(cell).removeprefix("every ").removeprefix("each ")
        cell = _PERIODS.get(text, text)
        with suppress(InputError):
            return Period(timeline.in_units(WEEK), True, weekdays(cell))
    period = timeline.length(column, cell)
    if period is None or period <= 0:
        raise InputError("is not a period above 0 like 480, 8 h, 1 day, weekly or Mon-Fri")
    timeline.stored(period)
    in_days = (column.unit or 0) >= DAY or not {"d", "w"}.isdisjoint(cell_text(cell))
    return Period(period, in_days and period * timeline.unit_seconds % DAY == 0)
