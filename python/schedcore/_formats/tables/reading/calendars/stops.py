"""Each machine's stops, as the tables give them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ....._base.errors import InputError, located
from ....._base.limits import MAX_STOPS, require_at_most
from ....._model.numbers import Exact
from ...cells.durations import WEEK
from ..shop import Shop
from ..table import Table
from ..timeline import ORIGIN_ADVICE, Timeline

Span = tuple[Exact, Exact]


class Rule(NamedTuple):
    """A stop that recurs. One `on_the_wall` keeps its time of day, and is in seconds."""

    first: Exact
    every: Exact
    length: Exact
    on_the_wall: bool = False


@dataclass
class Stops:
    listed: list[tuple[Exact, Exact | None]] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    shifts: set[Span] = field(default_factory=set)  # in seconds from Monday 00:00

    def between_shifts(self) -> list[Span]:
        if not self.shifts:
            return []
        spans = sorted(self.shifts)
        gaps, reached = [], max(spans[0][0], max(end for _, end in spans) - WEEK)
        for start, end in [*spans, (spans[0][0] + WEEK, 0)]:
            if start > reached:
                gaps.append((reached, start))
            reached = max(reached, end)
        return gaps


class Calendars:
    def __init__(self, shop: Shop, timeline: Timeline) -> None:
        self.shop, self.timeline = shop, timeline
        self.machines = [Stops() for _ in shop.names]
        self._entries = 0

    def require_origin(self, table: Table) -> None:
        if len(table) and not self.timeline.clock:
            raise InputError(f"{table.grid.name}: {table.kind.name} need a date: {ORIGIN_ADVICE}")

    def rows(self, table: Table) -> Iterable[tuple[int, list[Stops]]]:
        """The rows without a fault, each with the machines that it is for."""
        choices = self.shop.read_choices(table, "machine")
        self._entries += sum(len(choice or self.machines) for choice in choices)
        with located(table.grid.name):
            require_at_most(self._entries, MAX_STOPS, "stops and shifts (rows x machines)")
        for row, choice in enumerate(choices):
            if row not in table.faulty:
                yield row, [self.machines[m] for m in choice] if choice else self.machines
