"""Which jobs wait for which: by an order's steps, and by the columns `after` and `lag`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ....._base.errors import InputError, shown, unknown
from ...cells.grid import cell_text, cell_texts
from ...cells.lists import NOTHING, list_parts, matcher, quoted_name
from ..adoption import adopt, offered, set_aside
from ..column import Column
from ..table import Table
from ..timeline import Timeline
from .routings import Routings, other_names

Waits = dict[int, list[tuple[int, float | None]]]  # by row: earlier rows, with lags of their own
Links = dict[tuple[int, int], float]  # lags, by the earlier and the later row
_WITH_LAG = re.compile(r"(.*?) ?\(?(?:FS)? ?\+ ?([^+()]+)\)?|(.*\d) ?FS", re.DOTALL)
_LONGEST_PART = 1_000


def read_links(
    table: Table, timeline: Timeline, routings: Routings | None, closed: set[int]
) -> Links:
    """Among the rows that are not `closed`. A job waits for all that a closed one waited for."""
    waits: Waits = (
        {after: [(before, None)] for before, after in routings.links()} if routings else {}
    )
    if column := offered(table, "after"):
        reader = _After(table, column, timeline, routings, closed)
        if (named := adopt(table, {"after": column}, reader.read)) is not None:
            table.drop_extra(column)
            for row, earlier in named.items():
                waits.setdefault(row, []).extend(earlier)
    lags = _lags(table, timeline, waits, closed)
    links: Links = {}
    for row, earlier in waits.items():
        for before, own_lag in () if row in closed else earlier:
            lag = (lags[row] if own_lag is None else own_lag) or 0
            for source in _open_sources(before, waits, closed) if before in closed else (before,):
                links[source, row] = max(lag, links.get((source, row), 0))
    return links


def _open_sources(row: int, waits: Waits, closed: set[int]) -> Iterator[int]:
    seen, pending = {row}, [row]
    while pending:
        for before, _ in waits.get(pending.pop(), ()):
            if before not in seen:
                seen.add(before)
                if before in closed:
                    pending.append(before)
                else:
                    yield before


def _lags(
    table: Table, timeline: Timeline, waits: Waits, closed: set[int]
) -> Sequence[float | None]:
    lags = None
    if column := offered(table, "lag"):
        if waits:
            cells = ["" if row in closed else cell for row, cell in enumerate(column.cells)]
            open_ = replace(column, cells=cells)
            lags = adopt(
                table, {"lag": column}, lambda: timeline.lengths(table, open_, timeline.stored)
            )
        else:
            set_aside(table, column, "no job waits for another")
        if lags is not None:
            table.drop_extra(column)
            table.doubt_labels(column)
            for row in [row for row, lag in enumerate(lags) if lag and row not in waits][:1]:
                table.warn(
                    row,
                    column,
                    "has no effect: it is the wait before a job, after those that it follows",
                )
    return lags or [None] * len(table)


class _After:
    """A cell lists jobs, orders, or steps of its own order. "Paint + 2 h" has a lag."""

    def __init__(
        self,
        table: Table,
        column: Column,
        timeline: Timeline,
        routings: Routings | None,
        closed: set[int],
    ) -> None:
        self._table, self._column, self._timeline, self._closed = table, column, timeline, closed
        self._orders = routings.orders if routings else None
        self._rows: dict[str, int] = {}
        for other in reversed(other_names(table)):
            self._rows |= {name: row for row, name in enumerate(cell_texts(other.cells))}
        if routings:
            self._rows |= {name: rows[-1] for name, rows in routings.rows.items()}
            pairs = enumerate(zip(routings.orders, routings.steps, strict=True))
            self._rows |= {f"{order}.{step}": row for row, (order, step) in pairs if order and step}
        names = cell_texts(table.columns["job"].cells)
        self._rows |= {names[row]: row for row in closed}
        self._rows |= {name: row for row, name in enumerate(names) if row not in closed}
        self._match = matcher(self._rows)

    def read(self) -> Waits:
        waits: Waits = {}
        for row, text in enumerate(self._table.read(self._column, cell_text)):
            try:
                if text and (earlier := self._cell(text, row)):
                    waits[row] = earlier
            except InputError as error:
                if row not in self._closed:
                    self._table.refuse(row, self._column, str(error))
        return waits

    def _find(self, name: str, row: int) -> int | None:
        order = self._orders[row] if self._orders else ""
        own_step = self._rows.get(f"{order}.{name}") if order else None
        if own_step is not None and name in self._rows and self._rows[name] != own_step:
            raise InputError(
                f"may be the step {shown(name)} or another job; write it in full, or in quotes"
            )
        return self._rows.get(self._match(name)) if own_step is None else own_step

    def _cell(self, text: str, row: int) -> list[tuple[int, float | None]]:
        if not text.startswith('"') and (whole := self._find(text, row)) is not None:
            return [(whole, None)]
        if text.lower() in NOTHING or text == "0":
            return []
        return [wait for part in list_parts(text) for wait in self._part(part, row)]

    def _part(self, part: str, row: int) -> list[tuple[int, float | None]]:
        if (quoted := quoted_name(part)) and quoted[0] in self._rows:
            lag = _WITH_LAG.fullmatch(quoted[1][:_LONGEST_PART])
            if not quoted[1] or (lag and lag[1] == ""):
                return [(self._rows[quoted[0]], self._lag(lag[2]) if lag else None)]
        if (before := self._find(part, row)) is not None:
            return [(before, None)]
        pieces = [self._find(piece, row) for piece in re.split(r"\s+and\s+|\s*&\s*|\s+", part)]
        if None not in pieces:
            return [(before, None) for before in pieces if before is not None]
        found = _WITH_LAG.fullmatch(part) if len(part) <= _LONGEST_PART else None
        if found and (before := self._find(found[1] or found[3] or "", row)) is not None:
            return [(before, self._lag(found[2]) if found[2] else None)]
        raise InputError(f"names an {unknown('job', part, self._rows)}")

    def _lag(self, text: str) -> float:
        lag = self._timeline.length(self._table, self._column, text.strip())
        if lag is None or lag < 0:
            raise InputError(f"has {shown(text)} after a +, which is not a lag like 90 or 1.5 h")
        return self._timeline.stored(lag)
