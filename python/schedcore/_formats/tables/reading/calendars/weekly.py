"""When shifts leave a machine or a pool's unit at work. Times are seconds on the wall, from the
Monday 00:00 of the origin's week.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ....._model.numbers import Exact
from ...cells.durations import DAY, WEEK

Span = tuple[Exact, Exact]
EVERYONE = 2**31  # the count of a shift that gives none
_REACH = 2  # days in which a shift is over


class Shift(NamedTuple):
    """Once a week, on the days from `first` to `last`. One on a date has that day as both."""

    weekday: int
    start: Exact  # from that day's midnight
    end: Exact
    headcount: int = EVERYONE
    first: int | None = None
    last: int | None = None

    def days(self, first: int, last: int) -> range:
        first = first if self.first is None else max(first, self.first)
        last = last if self.last is None else min(last, self.last)
        return range(first + (self.weekday - first) % 7, last + 1, 7)


def settled_from(shifts: Sequence[Shift]) -> int | None:
    """From when every week is the same. None if they always were."""
    days = [day for shift in shifts for day in (shift.first, shift.last) if day is not None]
    return (max(days) + _REACH) * DAY if days else None


def occurrences(shifts: Sequence[Shift]) -> int:
    """Until the weeks have settled."""
    last = (settled_from(shifts) or 0) // DAY
    return sum(len(shift.days(0, last)) for shift in shifts)


def levels(shifts: Sequence[Shift], since: Exact, until: Exact) -> Iterator[tuple[Exact, int]]:
    """Each moment in that span at which the number at work changes, with the new number."""
    changes: Counter[Exact] = Counter({since: 0})
    for shift in shifts:
        for day in shift.days(int(since // DAY) - _REACH, int(until // DAY)):
            changes[max(day * DAY + shift.start, since)] += shift.headcount
            changes[max(day * DAY + shift.end, since)] -= shift.headcount
    level = 0
    for moment in sorted(changes):
        if moment >= until:
            break
        level += changes[moment]
        yield moment, level


def gaps(shifts: Sequence[Shift], least: int, since: Exact, until: Exact) -> list[Span]:
    """When fewer than `least` are at work."""
    spans: list[Span] = []
    began: Exact | None = None
    for moment, level in (*levels(shifts, since, until), (until, least)):
        if level < least and began is None:
            began = moment
        elif level >= least and began is not None:
            spans.append((began, moment))
            began = None
    return spans


def lasting(shifts: Sequence[Shift]) -> list[Shift]:
    """As they are once the weeks have settled."""
    return [shift._replace(first=None) for shift in shifts if shift.last is None]


def weekly_gaps(shifts: Sequence[Shift], least: int) -> list[Span]:
    """Of a settled week. The last may reach into the next."""
    spans = gaps(lasting(shifts), least, 0, WEEK)
    if spans and spans[0][0] == 0 and spans[0][1] < WEEK:
        start = spans.pop()[0] if spans[-1][1] == WEEK else WEEK
        spans.append((start, WEEK + spans.pop(0)[1]))
    return spans


def most_at_work(shifts: Sequence[Shift]) -> int:
    """By the shifts that give a count."""
    counted = [shift for shift in shifts if shift.headcount != EVERYONE]
    until = max(settled_from(counted) or 0, 0) + WEEK
    return max(level for _, level in levels(counted, 0, until))
