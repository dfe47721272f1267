"""Which jobs wait for which: by an order's steps, and by the columns that name or time links."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import pairwise

from ....._base.errors import located
from ....._base.limits import MAX_LINKS, require_at_most
from ....._model.numbers import Exact
from ..adoption import adopt, offered, set_aside
from ..column import Column
from ..table import Table
from ..timeline import Timeline
from ..values import read_values
from .progress import Progress
from .references import References, Terms
from .routings import Routings
from .status import State
from .steps import Steps

Pair = tuple[int, int]  # the earlier and the later row
_PLAIN = Terms()
_BEFORE_THE_ROW = ("lag", "queue time", "max wait")
_AFTER_THE_ROW = ("wait after", "move time")


@dataclass
class Links:
    """Among the rows that are planned."""

    lags: dict[Pair, Exact] = field(default_factory=dict)
    max_lags: dict[Pair, Exact] = field(default_factory=dict)
    shares: dict[Pair, Exact] = field(default_factory=dict)
    ready: dict[int, Exact] = field(default_factory=dict)  # by row, after work that is done
    latest: dict[int, Exact] = field(default_factory=dict)  # the same, for a start by `max wait`

    def add(
        self, pair: Pair, lag: Exact, limit: Exact | None = None, share: Exact | None = None
    ) -> None:
        """Two links between the same rows become one."""
        self.lags[pair] = max(lag, self.lags.get(pair, 0))
        if limit is not None:
            self.max_lags[pair] = min(limit, self.max_lags.get(pair, limit))
        if share is not None:
            self.shares[pair] = share


class LinkReader:
    """A job waits for all that a closed one waited for."""

    def __init__(
        self,
        table: Table,
        timeline: Timeline,
        routings: Routings | None,
        steps: Steps,
        closed: set[int],
    ) -> None:
        self._table, self._timeline, self._steps, self._closed = table, timeline, steps, closed
        self._routings = routings
        self._references = References(table, timeline, routings, steps, closed)
        self._waits: dict[int, list[tuple[int, Terms]]] = defaultdict(list)

    def read(self, progress: Progress, outline: dict[int, range], *, has_now: bool) -> Links:
        """The `outline` has summaries and their rows."""
        self._follow_steps()
        self._follow_names()
        links = 0
        for summary, rows in outline.items():
            links += len(rows) * (1 + len(self._waits.get(summary, ())))
            with located(self._table.grid.name):
                require_at_most(links, MAX_LINKS, "links, with those of summaries")
            for row in rows:
                self._waits[row] += self._waits.get(summary, ())
            self._waits[summary] = [(row, _PLAIN) for row in rows]
        return self._timed(progress, has_now)

    def _follow_steps(self) -> None:
        pairs = [pair for stages in self._steps.stages.values() for pair in pairwise(stages)]
        with located(self._table.grid.name):
            require_at_most(sum(len(a) * len(b) for a, b in pairs), MAX_LINKS, "links")
        for earlier, later in pairs:
            for row in later:
                self._waits[row] = [(before, _PLAIN) for before in earlier]

    def _follow_names(self) -> None:
        table, merged = self._table, self._steps.merged
        for column in _best_of_each_source(table.offered.get("after", ())):
            read = partial(self._references.read, column)
            if (found := adopt(table, {"after": column}, read)) is not None:
                table.drop_extra(column)
                for row, references in found.items():
                    waits = ((at, terms) for named, terms in references for at in named.lasts)
                    self._waits[merged.get(row, row)] += waits
        if parents := offered(table, "parent order"):
            read = partial(self._references.read, parents)
            for row, references in (adopt(table, {"parent order": parents}, read) or {}).items():
                own = self._routings and self._steps.stages.get(self._routings.orders[row])
                for named, terms in references:
                    lasts = own[-1] if own and named.is_order else [merged.get(row, row)]
                    for first in () if named.lasts == lasts else named.firsts:
                        self._waits[first] += [(last, terms) for last in lasts]

    def _timed(self, progress: Progress, has_now: bool) -> Links:
        links, closed = Links(), self._closed
        lags, queues, limits = map(self._before_the_row, _BEFORE_THE_ROW)
        waits, moves = (self._after_the_row(name, progress) for name in _AFTER_THE_ROW)
        if not self._waits:
            return links
        trailing = [(wait or 0) + (move or 0) for wait, move in zip(waits, moves, strict=True)]
        for row, earlier in self._waits.items():
            for before, terms in () if row in closed else earlier:
                lag = ((lags[row] if terms.lag is None else terms.lag) or 0) + (queues[row] or 0)
                limit = limits[row] if terms.max_lag is None else terms.max_lag
                if before not in closed:
                    links.add((before, row), lag + trailing[before], limit, terms.share)
                    continue
                is_done = progress.states[before] is State.DONE
                for source in self._behind(before):
                    if source not in closed:
                        links.add((source, row), lag + trailing[source])
                    elif (end := progress.ends[source]) is not None and (
                        source == before or not is_done
                    ):
                        ready = end + lag + trailing[source]
                        links.ready[row] = max(ready, links.ready.get(row, ready))
                if is_done and progress.states[row] < State.RUNNING:
                    if (end := progress.ends[before]) is None:
                        self._tell_of_no_end(row, has_now and lag + trailing[before] > 0, limit)
                    elif limit is not None:
                        links.latest[row] = min(end + limit, links.latest.get(row, end + limit))
        return links

    def _tell_of_no_end(self, row: int, has_lag: bool, limit: Exact | None) -> None:
        table, job, text = (
            self._table,
            self._table.columns["job"],
            "follows a job with no 'actual end'",
        )
        if has_lag:
            table.note(row, job, f"{text}, so its lag is taken as over")
        if limit is not None:
            table.warn(row, job, f"{text}, so its longest wait is not kept")

    def _behind(self, row: int) -> Iterator[int]:
        """A closed row, and through closed rows all that it waited for."""
        seen, pending = {row}, [row]
        while pending:
            yield (row := pending.pop())
            for before, _ in self._waits.get(row, ()) if row in self._closed else ():
                if before not in seen:
                    seen.add(before)
                    pending.append(before)

    def _before_the_row(self, name: str) -> Sequence[Exact | None]:
        text = "has no effect: it is a wait before a job, after those that it follows"
        return self._lengths(name, self._closed, {r for r, own in self._waits.items() if own}, text)

    def _after_the_row(self, name: str, progress: Progress) -> Sequence[Exact | None]:
        if name not in self._table.offered:
            return [None] * len(self._table)
        cancelled = {row for row in self._closed if progress.states[row] is not State.DONE}
        followed = {before for own in self._waits.values() for before, _ in own}
        return self._lengths(name, cancelled, followed, "has no effect, as no job follows this one")

    def _lengths(
        self, name: str, skip: set[int], linked: set[int], otherwise: str
    ) -> Sequence[Exact | None]:
        table = self._table
        if (column := offered(table, name)) and not linked:
            set_aside(table.offered.pop(name)[0], "no job waits for another")
        lengths = read_values(table, name, self._timeline, skip=skip)
        if column and column.is_used:
            table.drop_extra(column)
            idle = (row for row, time in enumerate(lengths) if time and row not in linked)
            if (
                row := next((row for row in idle if row not in self._steps.merged), None)
            ) is not None:
                (table.warn if name in ("lag", "max wait") else table.note)(row, column, otherwise)
        return lengths


def _best_of_each_source(columns: Sequence[Column]) -> list[Column]:
    best: dict[object, Column] = {}
    for column in columns:
        if best.setdefault(column.source, column) is not column and not best[column.source].told:
            set_aside(column, "another column gives the after")
    return [column for column in columns if column.told or column in best.values()]


def transfer_shares(
    table: Table, timeline: Timeline, progress: Progress, links: Links
) -> dict[int, Exact]:
    """By row: the share of the pieces left after which the next step may start."""
    if "transfer batch" not in table.offered:
        return {}
    column, shares = table.offered["transfer batch"][0], dict[int, Exact]()
    if not links.lags:
        set_aside(column, "no job waits for another")
        return {}
    for row, batch in enumerate(read_values(table, "transfer batch", timeline)):
        whole, left = progress.quantities[row], progress.pieces_left[row]
        if batch and left is None and row not in table.faulty:
            table.refuse(row, column, "needs a 'quantity' too")
        elif batch and left and (to_make := max(batch - max((whole or left) - left, 0), 0)) < left:
            shares[row] = Fraction(to_make, left)
    return shares
