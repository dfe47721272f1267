"""Cells that name other jobs, as under `after`: "Cut", "10", "Paint + 2 h (max 4 h)"."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ....._base.errors import InputError, shown, unknown
from ....._model.numbers import Exact
from ...cells.grid import cell_text, cell_texts
from ...cells.lists import NOTHING, list_parts, matcher, quoted_name
from ..column import Column
from ..table import Table
from ..timeline import Timeline
from .routings import Routings, other_names
from .steps import Steps

_WITH_LAG = re.compile(r"(.*?) ?\(?(?:FS)? ?\+ ?([^+()]+)\)?|(.*\d) ?FS", re.DOTALL)
_WITH_LIMIT = re.compile(r"(.*?) ?\((max|share) ([^()]+)\)", re.DOTALL)
_OTHER_KIND = re.compile(r"\d ?(SS|FF|SF)\b")
_NEGATIVE_LAG = re.compile(r"\d ?FS ?-")
_SHARE = re.compile(r"(?:\d{1,20}/[1-9]\d{0,19}|\d{0,3}\.?\d{1,400})%?", re.ASCII)
_LONGEST_PART = 1_000


class Terms(NamedTuple):
    """Of one link, where its cell gives them."""

    lag: Exact | None = None
    max_lag: Exact | None = None
    share: Exact | None = None


class Named(NamedTuple):
    """A job, or an order's first and last steps."""

    firsts: list[int]
    lasts: list[int]
    is_order: bool = False
    by: Column | None = None  # a column of other names


Reference = tuple[Named, Terms]


class References:
    """A name is a job's, an order's, that of a step of the same order, or a row's ID."""

    def __init__(
        self,
        table: Table,
        timeline: Timeline,
        routings: Routings | None,
        steps: Steps,
        closed: set[int],
    ) -> None:
        self._table, self._timeline, self._closed = table, timeline, closed
        self._routings, self._steps = routings, steps

    @cached_property
    def _named(self) -> dict[str, Named]:
        table, merged = self._table, self._steps.merged

        def alone(row: int, by: Column | None = None) -> Named:
            rows = [merged.get(row, row)]
            return Named(rows, rows, by=by)

        named: dict[str, Named] = {}
        for other in reversed(other_names(table)):
            named |= {name: alone(row, other) for row, name in enumerate(cell_texts(other.cells))}
        for order, stages in self._steps.stages.items():
            named[order] = Named(stages[0], stages[-1], is_order=True) if stages else Named([], [])
        names = cell_texts(table.columns["job"].cells)
        named |= {names[row]: alone(row) for row in self._closed}
        named |= {name: alone(row) for row, name in enumerate(names) if row not in self._closed}
        return self._own_steps | named | self._side_by_side

    @cached_property
    def _own_steps(self) -> dict[str, Named]:
        steps = self._routings.steps if self._routings else []
        return {
            f"{order}.{steps[stage[0]]}": Named(stage, stage)
            for order, stages in self._steps.stages.items()
            for stage in reversed(stages)
            if stage
        }

    @property
    def _side_by_side(self) -> dict[str, Named]:
        """A number stands for all the operations that share it."""
        return {name: named for name, named in self._own_steps.items() if named.firsts[1:]}

    def read(self, column: Column) -> dict[int, list[Reference]]:
        """By row."""
        self._column, self._match = column, matcher(self._named)
        found = {}
        for row, text in enumerate(self._table.read(column, cell_text)):
            try:
                if text and (references := list(self._cell(text, row))):
                    found[row] = references
            except InputError as error:
                if row not in self._closed:
                    self._table.refuse(row, column, str(error))
        return found

    def _find(self, name: str, row: int) -> Named | None:
        order = self._routings.orders[row] if self._routings else ""
        own_step = self._own_steps.get(f"{order}.{name}") if order else None
        if own_step and name in self._named and self._named[name].lasts != own_step.lasts:
            raise InputError(
                f"may be the step {shown(name)} or another job; write it in full, or in quotes"
            )
        named = own_step or self._named.get(self._match(name))
        if named and named.by and not named.by.is_used:
            named.by.use("id")
        return named

    def _cell(self, text: str, row: int) -> Iterator[Reference]:
        if not text.startswith('"') and (whole := self._find(text, row)):
            yield whole, Terms()
        elif text.lower() not in NOTHING and text != "0":
            for part in list_parts(text):
                yield from self._part(part, row)

    def _part(self, part: str, row: int) -> list[Reference]:
        if quoted := quoted_name(part):
            rest, terms = self._terms(quoted[1])
            if quoted[0] in self._named and not rest:
                return [(self._named[quoted[0]], terms)]
        if named := self._find(part, row):
            return [(named, Terms())]
        pieces = [self._find(piece, row) for piece in re.split(r"\s+and\s+|\s*&\s*|\s+", part)]
        if None not in pieces:
            return [(named, Terms()) for named in pieces if named]
        if kind := _OTHER_KIND.search(part):
            raise InputError(
                f"has a link of the kind {kind[1]}, but a job can only wait for another's end; "
                "to start along with one, write it like 'Cut (share 0)'"
            )
        if _NEGATIVE_LAG.search(part):
            raise InputError("has a negative lag; for an overlap, write it like 'Cut (share 0.5)'")
        name, terms = self._terms(part)
        if named := self._find(name, row):
            return [(named, terms)]
        raise InputError(f"names an {unknown('job', part, self._named)}")

    def _terms(self, text: str) -> tuple[str, Terms]:
        """What comes before them, and they."""
        limits: dict[str, Exact] = {}
        if len(text) > _LONGEST_PART:
            return text, Terms()
        while (found := _WITH_LIMIT.fullmatch(text)) and found[2] not in limits:
            read = self._share if found[2] == "share" else self._length
            text, limits[found[2]] = found[1], read(found[3].strip())
        lag = None
        if found := _WITH_LAG.fullmatch(text):
            text = found[1] or found[3] or ""
            lag = self._length(found[2].strip()) if found[2] else None
        return text, Terms(lag, limits.get("max"), limits.get("share"))

    def _length(self, text: str) -> Exact:
        length = self._timeline.length(self._column, text)
        if length is None or length < 0:
            raise InputError(f"has {shown(text)}, which is not a lag like 90 or 1.5 h")
        return self._timeline.checked(length)

    def _share(self, text: str) -> Exact:
        share = Fraction(text.removesuffix("%")) if _SHARE.fullmatch(text) else -1
        share = Fraction(share, 100) if text.endswith("%") else share
        if not 0 <= share <= 1:
            raise InputError(f"has {shown(text)}, which is not a share like 0.5, 1/3 or 50%")
        return share
