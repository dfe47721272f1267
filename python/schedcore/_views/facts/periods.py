"""A plan's time, cut into the days of the wall clock."""

from datetime import date, datetime, time, timedelta
from math import ceil
from typing import NamedTuple

import numpy as np

from ..._model.numbers import Ints
from .timeline import Timeline

_MOST_DAYS_APART = 92  # a longer plan's load is shown by the week
_MOST_PLAIN_PERIODS = 30


class Periods(NamedTuple):
    edges: Ints  # one more than there are periods
    dates: list[date]  # on which each begins; none without a clock
    days: int  # in each


def days_of(timeline: Timeline, until: int, most: int, length: int = 1) -> Periods:
    """Up to `most` periods of `length` days, from the day on which work begins. Needs a clock."""
    clock, scale = timeline.clock, timeline.columns.time_scale
    assert clock is not None
    first, last = _first_and_last_day(timeline, until)
    count = min((last - first).days // length + 1, most)
    dates = [first + timedelta(length * index) for index in range(count)]
    after = dates[-1] + min(timedelta(length), date.max - timedelta(1) - dates[-1])

    def midnight(day: date) -> int:
        moment = datetime.combine(day, time(), clock.origin.tzinfo)
        return ceil(clock.to_time(moment) * scale)

    edges = np.array([*map(midnight, [*dates, after])], np.int64)
    return Periods(edges.clip(0), dates, length)


def load_periods(timeline: Timeline) -> Periods:
    """Days, or weeks in a long plan. Without a clock, round lengths of time."""
    if timeline.clock:
        first, last = _first_and_last_day(timeline, timeline.end)
        days = (last - first).days + 1
        length = 1 if days <= _MOST_DAYS_APART else 7 * ceil(days / (7 * _MOST_DAYS_APART))
        return days_of(timeline, timeline.end, _MOST_DAYS_APART, length)
    sizes = (size * 10**power for power in range(20) for size in (1, 2, 5))
    step = next(size for size in sizes if size * _MOST_PLAIN_PERIODS >= timeline.end)
    return Periods(np.arange(max(-(-timeline.end // step), 1) + 1) * step, [], 0)


def _first_and_last_day(timeline: Timeline, until: int) -> tuple[date, date]:
    clock, begin = timeline.clock, timeline.begin
    assert clock is not None
    moments = begin, max(until - 1, begin)
    first, last = (clock.to_datetime(timeline.in_units(moment)).date() for moment in moments)
    return first, last
