"""Times as the cells of a plan's sheets."""

from dataclasses import replace

import numpy as np

from ..._formats.tables.cells.grid import Cell
from ..._formats.tables.writing.sheets import moment_cells
from ..._model.clock import UNIT_SECONDS, Clock
from ..._model.columns import NEVER, Columns
from ..._model.numbers import Ints, unscaled_list
from ..words import whole_seconds


def with_unit(columns: Columns, title: str) -> str:
    return f"{title} ({columns.clock.unit})" if columns.clock else title


def lengths(columns: Columns, times: Ints) -> list[Cell]:
    return list(unscaled_list(times, columns.time_scale))


def between_seconds(columns: Columns, times: Ints) -> Ints:
    """The indices of the times that a clock cannot show to the second."""
    unit = UNIT_SECONDS[columns.clock.unit] if columns.clock else 0
    step = columns.time_scale // np.gcd(unit, columns.time_scale)
    return np.flatnonzero((times % step != 0) & (times != NEVER))


def moments(columns: Columns, times: Ints) -> list[Cell]:
    """Date-times are rounded to the second, and NEVER is blank."""
    cells, odd = moment_cells(columns, times, NEVER), between_seconds(columns, times)
    if odd.size and (clock := columns.clock):
        seconds = [whole_seconds(clock, time, columns.time_scale) for time in times[odd].tolist()]
        by_second = replace(columns, clock=Clock(clock.origin, "s", clock.timezone), time_scale=1)
        rounded = moment_cells(by_second, np.array(seconds))
        for index, cell in zip(odd.tolist(), rounded, strict=True):
            if not isinstance(cell, int | float):  # beyond the calendar, the number stays
                cells[index] = cell
    return cells
