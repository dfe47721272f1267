"""Whole columns at once, where every cell is plain and leaves nothing to report.

The `plain_` functions give None for any other column, to be read cell by cell. NaN is a blank.
"""

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from math import nan
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from ...._base.errors import InputError
from ...._model.numbers import Exact, NumberColumn, Place
from ..cells.dates import date_in, time_of_day
from ..cells.durations import DAY, seconds_of
from .column import Column
from .timeline import FIRST_YEAR, Timeline

Floats: TypeAlias = NDArray[np.float64]
_NUMBERS = re.compile(r"(?:[0-9]{1,9}+(?:\.[0-9]{1,2}+)?+\n|\n)*+")
_DATES_AND_TIMES = re.compile(r"(?:[-./0-9]{8,10}+[T ][0-9]{1,2}+(?::[0-9]{2}){1,2}+\n|\n)*+")


def _lines(column: Column) -> str | None:
    return None if column.unit or column.source.grid.lost else column.lines


def plain_numbers(column: Column) -> Floats | None:
    lines = _lines(column)
    if lines is None or not _NUMBERS.fullmatch(lines):
        return None
    cells = cast(Sequence[str | int], column.cells)
    if lines.startswith("\n") or "\n\n" in lines:
        return np.array([nan if cell == "" else float(cell) for cell in cells])
    return np.fromiter(map(float, cells), np.float64, len(cells))


def plain_moments(column: Column, timeline: Timeline) -> Floats | None:
    if (numbers := plain_numbers(column)) is not None:
        distinct = np.unique(numbers[~np.isnan(numbers)]).tolist()
        return None if timeline.may_be_coded_dates(column, distinct) else numbers
    lines = _lines(column)
    if lines is None or timeline.clock is None or not _DATES_AND_TIMES.fullmatch(lines):
        return None
    parts = lines.replace("T", " ").split()
    try:
        seconds = _seconds(parts[::2], parts[1::2], column, timeline)
    except (InputError, OverflowError):
        return None
    if seconds is None or (seconds % timeline.unit_seconds).any():
        return None
    moments = np.full(len(column.cells), nan)
    moments[list(map(bool, column.cells))] = seconds // timeline.unit_seconds
    return moments


def _seconds(
    days: list[str], times: list[str], column: Column, timeline: Timeline
) -> Floats | None:
    """There are few different days and times of day, however many cells there are."""

    def since_origin(day: date, seconds: float) -> float:
        moment = datetime.fromordinal(day.toordinal()) + timedelta(seconds=seconds)
        return float(timeline.since_origin(moment) * timeline.unit_seconds)

    into_day = {text: float(seconds_of(time_of_day(text))) for text in set(times)}
    if not any(seconds % DAY for seconds in into_day.values()):
        return None
    midnights, with_clock_change = {}, {}
    for text in set(days):
        day = date_in(text, column.source.date_order)
        if day is None or day.year < FIRST_YEAR:
            return None
        midnights[text] = since_origin(day, 0)
        if since_origin(day, DAY) - midnights[text] != DAY:
            with_clock_change[text] = day
    seconds: Floats = np.add([midnights[day] for day in days], [into_day[at] for at in times])
    for row, text in enumerate(days if with_clock_change else ()):
        if text in with_clock_change:
            seconds[row] = since_origin(with_clock_change[text], into_day[times[row]])
    return seconds


def as_floats(values: Sequence[float | Exact | None]) -> Floats:
    return np.array(values, np.float64)  # None becomes NaN


def number_column(values: Floats, place: Place) -> NumberColumn:
    missing = np.isnan(values)
    return NumberColumn(np.where(missing, 0, values), missing, place)
