"""The stops of one machine or resource, as the tables give them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ....._model.numbers import Exact
from ...cells.durations import DAY, WEEK
from ..timeline import Timeline
from .weekly import Shift, Span, gaps, weekly_gaps

OpenSpan = tuple[Exact, Exact | None]  # None is never


class Rule(NamedTuple):
    """A stop that recurs. One `on_the_wall` keeps its time of day, and is in seconds."""

    first: Exact
    every: Exact
    length: Exact
    on_the_wall: bool = False


@dataclass
class Stops:
    """They may lie before the origin."""

    listed: list[OpenSpan] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    shifts: list[Shift] | None = None  # None: it works day and night
    least: int = 1  # a pool's unit works while so many do
    breakdowns: list[OpenSpan] = field(default_factory=list)  # the listed ones, less holidays

    def between_shifts(self) -> list[Span]:
        return [] if self.shifts is None else weekly_gaps(self.shifts, self.least)

    def within(self, since: Exact, until: Exact, timeline: Timeline) -> Iterator[OpenSpan]:
        """All that reach into that span, in no order. One between shifts may be cut short."""
        for start, end in self._near(since, until, timeline):
            if start < until and (end is None or end > max(since, start)):
                yield start, end

    def _near(self, since: Exact, until: Exact, timeline: Timeline) -> Iterator[OpenSpan]:
        yield from self.listed
        for first, every, length, on_the_wall in self.rules:
            low, high = _on_the_wall(since, until, timeline) if on_the_wall else (since, until)
            start = first + max((low - length - first) // every, 0) * every
            while start < high:
                span = start, start + length
                yield _off_the_wall(span, timeline) if on_the_wall else span
                start += every
        if self.shifts is not None:
            monday, (low, high) = timeline.seconds_into_week(), _on_the_wall(since, until, timeline)
            for start, end in gaps(self.shifts, self.least, low + monday, high + monday + WEEK):
                yield _off_the_wall((start - monday, end - monday), timeline)


def _on_the_wall(since: Exact, until: Exact, timeline: Timeline) -> Span:
    return timeline.wall_seconds(since) - DAY, timeline.wall_seconds(until) + DAY


def _off_the_wall(span: Span, timeline: Timeline) -> Span:
    return timeline.at_wall_seconds(span[0]), timeline.at_wall_seconds(span[1])
