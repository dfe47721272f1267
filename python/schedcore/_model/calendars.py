"""The calendars of machines or of resources, from users' records."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from .._base.errors import InputError, shown
from .._base.limits import MAX_PERIODIC_RULES, MAX_STOPS, require_at_most
from .columns import NEVER, Calendar
from .numbers import NumberColumn
from .records import optional_list, read_parts

RULE_KEYS = ("first", "every", "length")


class CalendarDraft:
    """All the stops and rules, end to end in columns, in users' units."""

    def __init__(self, records: Sequence[Any], kind: str) -> None:
        self._places = [f"{kind} {shown(record['name'])}" for record in records]
        self._edges = {"downtime": [0], "periodic": [0]}
        stops: list[Sequence[Any]] = []
        rules: list[Sequence[Any]] = []
        for place, record in zip(self._places, records, strict=True):
            downtime = optional_list(record, "downtime", place)
            periodic = optional_list(record, "periodic", place)
            require_at_most(len(stops) + len(downtime), MAX_STOPS, "stops")
            require_at_most(len(periodic), MAX_PERIODIC_RULES, f"periodic rules on {place}")
            stops += [_span(span, place, index) for index, span in enumerate(downtime)]
            for index, rule in enumerate(periodic):
                rules.append(read_parts(rule, RULE_KEYS, f"{place}: periodic[{index}]"))
            self._edges["downtime"].append(len(stops))
            self._edges["periodic"].append(len(rules))

        starts = self._column("downtime", "start", [span[0] for span in stops])
        ends = self._column("downtime", "end", [span[1] for span in stops])
        backwards = ends.values < starts.values
        if ends.missing is not None:
            backwards &= ~ends.missing
        ends.refuse(backwards, "is before its start")
        first, every, length = (
            self._column("periodic", key, [rule[index] for rule in rules])
            for index, key in enumerate(RULE_KEYS)
        )
        every.refuse(every.values == 0, "must be above 0")
        self.times = (starts, ends, first, every, length)

    def scaled(self, scale: int) -> tuple[Calendar, ...]:
        whole = [column.scaled(scale, NEVER).tolist() for column in self.times]
        stops = self._by_owner("downtime", whole[:2])
        return tuple(map(Calendar, stops, self._by_owner("periodic", whole[2:])))

    def _by_owner(self, key: str, columns: list[list[int]]) -> list[Any]:
        entries = tuple(zip(*columns, strict=True))
        return [entries[first:last] for first, last in pairwise(self._edges[key])]

    def _column(self, key: str, part: str, cells: list[Any]) -> NumberColumn:
        def place(cell: int) -> str:
            owner = bisect_right(self._edges[key], cell) - 1
            return f"{self._places[owner]}: {key}[{cell - self._edges[key][owner]}]: {part}"

        return NumberColumn.of(cells, place, optional=part == "end").not_negative()


def _span(span: object, place: str, index: int) -> Sequence[Any]:
    if isinstance(span, np.ndarray):
        span = span.tolist()
    if not isinstance(span, list | tuple) or len(span) != 2:
        raise InputError(f"{place}: downtime[{index}] must be [start, end], not {shown(span)}")
    return span
