"""The setups table: a row for each changeover, or a matrix of families."""

import fnmatch
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from ...._base.errors import listed, located, shown
from ...._base.limits import MAX_SETUP_FAMILIES, MAX_TABLE_ROWS, require_at_most
from ..cells.catalogue import Field, Kind, Type, by_name
from ..cells.grid import Cell, Grid, cell_text, folded
from ..cells.headers import HEADER_ROWS, Meaning, has_header
from ..cells.lists import list_parts
from ..cells.spelling import MOST_COMPARED, is_slip, key
from ..cells.vocabulary import SETUPS
from .adoption import adopt, offered
from .column import Column
from .context import Context
from .header import open_table
from .shop import Choice, Shop
from .table import Table
from .timeline import Timeline
from .wildcards import ALL_MACHINES, ANY, ONE_MACHINE, SEVERAL_MACHINES, Changeover, Pair, Resolver

WILDCARDS = ("*", "any", "all")
_MATRIX = Kind(
    "setups",
    required=("from",),
    fields=by_name((Field("from"), Field("machine", titles="machines", since=2))),
    is_strict=False,
)
_CORNERS = ("", "from", "fromto", "family", "setup", "setups", "changeover", "changeovers", "job")
_FORBIDDEN = ("never", "x", "no", "forbidden", "not allowed", "inf", "\u221e")


def setups_table(grid: Grid, context: Context) -> Table:
    is_list = has_header(grid.rows, SETUPS, context.renames_for(SETUPS))
    matrix = None if is_list else _as_matrix(grid)
    table = open_table(matrix, _MATRIX, context) if matrix else open_table(grid, SETUPS, context)
    for column in table.offered.get("machine", ()):
        if column.told or key(column.title) in ("machine", "machines"):  # it was never carried
            table.columns["machine"] = replace(column, meaning=Meaning("machine"))
            table.columns["machine"].use("machine")
            table.drop_extra(table.offered.pop("machine")[0])
            break
    if matrix:
        require_at_most(len(table) * len(table.extra), MAX_TABLE_ROWS, f"setups in {grid.name}")
        table.extra = [
            c for c in table.extra if c.title and key(c.title) not in ("machine", "machines")
        ]
        table.per_machine, table.extra, table.source.account.is_matrix = table.extra, [], True
        for column in table.per_machine:
            column.use("duration")
            table.source.typed_cells[0].append((Type.LENGTH, column.cells))
    return table


def names_jobs(tables: Sequence[Table], jobs: Table) -> bool:
    """Whether changeovers are from job to job, as there are no families."""
    if not (tables and jobs.knows(3)) or "family" in jobs.columns:
        return False
    named = {
        folded(cell_text(cell)) for table in tables for cell in set(table.columns["from"].cells)
    }
    return any(folded(cell_text(cell)) in named for cell in set(jobs.columns["job"].cells))


class Setups:
    """`general` holds where a machine's own table, in `by_machine`, does not list the pair."""

    def __init__(
        self, shop: Shop, families: Mapping[str, str | None], starts: Sequence[str | None]
    ) -> None:
        self._shop = shop
        self._targets = [name for name in dict.fromkeys(families.values()) if name is not None]
        self._sources = list(filter(None, dict.fromkeys([*self._targets, *starts])))
        self._spelling = {folded(name): name for name in self._sources}
        self._used = set(self._sources)
        self._without_family = [job for job, family in families.items() if family is None]
        self._patterns: dict[str, list[str]] = {}  # the families that each stands for
        self.general: dict[Pair, float] = {}
        self.by_machine: list[dict[str, dict[str, float]]] = [{} for _ in shop.names]
        self.longest, self._knows_patterns = 0.0, True

    def read(self, table: Table, timeline: Timeline) -> None:
        self._knows_patterns = table.knows(3)
        rows: dict[tuple[int, ...] | None, dict[tuple[str, str], Changeover]] = {}
        for machines, before, after, time, row, column in self._cells(table, timeline):
            scope = (
                ALL_MACHINES if not machines else SEVERAL_MACHINES if machines[1:] else ONE_MACHINE
            )
            changeover = Changeover(before, after, scope, time, row, self._breadth(before, after))
            if rows.setdefault(machines, {}).setdefault((before, after), changeover).time != time:
                pair = f"{shown(before or '*')} to {shown(after or '*')}"
                table.refuse(row, column, f"differs from an earlier time for {pair}")
            self.longest = max(self.longest, time)
        named = {name for pairs in rows.values() for pair in pairs for name in pair}
        if ANY in named or self._patterns or rows.keys() - {None}:
            with located(table.grid.name):
                self._resolve(table, {key: list(pairs.values()) for key, pairs in rows.items()})
        else:
            self.general = {pair: row.time for pair, row in rows.get(None, {}).items()}
        self._doubt_families(table, named)

    def _breadth(self, *names: str) -> int:
        return sum(len(self._patterns.get(name, ())) for name in names)

    def _family(self, cell: Cell) -> str:
        name = cell_text(cell)
        if folded(name) in WILDCARDS and self._spelling.get(folded(name)) not in self._used:
            return ANY
        name = self._spelling.setdefault(folded(name), name)
        is_new = name not in self._used and name not in self._patterns
        if "*" in name and self._knows_patterns and is_new:
            pattern = re.compile(fnmatch.translate(re.sub(r"[?\[]", r"[\g<0>]", folded(name))))
            self._patterns[name] = [own for own in self._sources if pattern.match(folded(own))]
        return name

    def _cells(
        self, table: Table, timeline: Timeline
    ) -> Iterator[tuple[Choice, str, str, float, int, Column]]:
        befores = table.read(table.columns["from"], self._family, required=True)
        choices = self._machines(table)
        blocks: list[tuple[Sequence[str | None], Column]]
        if is_matrix := table.kind is _MATRIX:
            blocks = [([self._family(c.title)] * len(table), c) for c in table.per_machine]
        else:
            afters = table.read(table.columns["to"], self._family, required=True)
            blocks = [(afters, table.columns["duration"])]
        for targets, column in blocks:
            column = self._without_prohibitions(table, column, befores, targets)
            times = timeline.lengths(table, column, timeline.stored, required=not is_matrix)
            for row, (before, after, time) in enumerate(zip(befores, targets, times, strict=True)):
                if not (before is None or after is None or time is None or row in table.faulty):
                    yield choices[row], before, after, time, row, column

    def _without_prohibitions(
        self,
        table: Table,
        column: Column,
        befores: Sequence[str | None],
        afters: Sequence[str | None],
    ) -> Column:
        """The model cannot forbid a pair. A cross on the diagonal says that there is nothing."""
        words = {
            c: folded(c) for c in column.distinct if isinstance(c, str) and not c[:1].isdigit()
        }
        words = {cell: word for cell, word in words.items() if word in (*_FORBIDDEN, "n/a", "n.a.")}
        rows = {row for row, cell in enumerate(column.cells if words else ()) if cell in words}
        for row in sorted(row for row in rows if befores[row] != afters[row]):
            is_clear = words[str(column.cells[row])] in _FORBIDDEN and table.knows(3)
            (table.refuse if is_clear else table.warn)(
                row,
                column,
                "cannot forbid a changeover; give it a time that is too long to be chosen, or 0 if "
                "there is none",
            )
        return column.overwritten(rows, "" if table.kind is _MATRIX else 0)

    def _machines(self, table: Table) -> list[Choice]:
        if "machine" not in table.columns and (column := offered(table, "machine")):
            read = adopt(table, {"machine": column}, partial(table.read, column, self._shop.some))
            return read or [None] * len(table)
        return self._shop.read_choices(table, "machine")

    def _resolve(self, table: Table, rows: dict[Choice, list[Changeover]]) -> None:
        doubted: list[Pair] = []

        def doubt(winner: Changeover, loser: Changeover, pair: Pair) -> None:
            if not doubted:
                table.problems.warn(
                    f"{table.place(winner.row)} and {table.row_name(loser.row)} both fit "
                    f"{shown(pair[0])} to {shown(pair[1])}, and the first of these counts; "
                    "settle it with a row that names all that either does"
                )
            doubted.append(pair)

        resolver = Resolver(self._sources, self._targets, self._patterns, doubt)
        general = resolver.winners(rows.pop(None, ()), {})
        self.general = {pair: row.time for pair, row in general.items()}
        choices: list[list[Choice]] = [[] for _ in self.by_machine]
        for choice in rows:
            for machine in choice or ():
                choices[machine].append(choice)
        shared: dict[tuple[Choice, ...], dict[str, dict[str, float]]] = {}
        for machine, own in enumerate(map(tuple, choices)):
            if own not in shared:
                shared[own] = {}
                winners = resolver.winners((row for choice in own for row in rows[choice]), general)
                for (before, after), row in winners.items():
                    shared[own].setdefault(before, {})[after] = row.time
            self.by_machine[machine] = shared[own]

    def _doubt_families(self, table: Table, named: set[str]) -> None:
        warn, place, used = table.problems.warn, table.grid.name, self._used
        has_wildcard = ANY in named
        for pattern in (pattern for pattern, names in self._patterns.items() if not names):
            warn(f"{place}: {shown(pattern)} fits no job's family")
        fitting = (name for names in self._patterns.values() for name in names)
        named = named.union(fitting) - {ANY, *self._patterns}
        if not self._targets if has_wildcard else named and named.isdisjoint(self._targets):
            warn(f"{place}: no job has a 'family' that this table names, so it has no effect")
        elif self._without_family and (named or has_wildcard):
            warn(
                f"{place}: changeovers are between families, so jobs without one have none before "
                f"or after them, and may spare one: {listed(self._without_family, 5)} lack a family"
            )
        for name in () if has_wildcard else sorted(used - named - set(self._targets)):
            warn(f"{place}: a machine starts as {shown(name)}, which no job or changeover has")
        for name in sorted(named - used)[:MOST_COMPARED]:
            if any(self._spelling.get(folded(part)) in used for part in list_parts(name)):
                warn(f"{place}: {shown(name)} is read as one family; give each its own row")
        for strays, known, cause in (
            (named - used, used, "no job has the family"),
            (used - named, named, "there are no changeovers for the family"),
        ):
            keys = {key(name[:100]): name for name in sorted(known)[:MOST_COMPARED]}
            for stray in sorted(strays)[:MOST_COMPARED]:
                a = key(stray[:100])
                for b, name in keys.items():
                    if a == b or (len(b) > 2 and b.isalpha() and is_slip(a, b)):
                        warn(f"{place}: {cause} {shown(stray)}; is {shown(name)} meant?")


def _as_matrix(grid: Grid) -> Grid | None:
    """With "from" in the corner, if the families along a row are also those down the side."""
    for top, row in enumerate(grid.rows[:HEADER_ROWS]):
        filled = [index for index, cell in enumerate(row) if cell != ""]
        if filled and key(cell_text(row[filled[0]])) in ("machine", "machines") and filled[2:]:
            filled.pop(0)  # beside the matrix
        if len(filled) < 2 or len(filled) > MAX_SETUP_FAMILIES + 1:
            continue
        side = filled[0] if key(cell_text(row[filled[0]])) in _CORNERS else filled[0] - 1
        across = {folded(cell_text(row[index])) for index in filled if index > side}
        below = grid.rows[top + 1 : top + 1 + MAX_SETUP_FAMILIES]
        down = {folded(cell_text(cells[side])) for cells in below if 0 <= side < len(cells)}
        if 2 * len(across & down) > len(across):
            header = [*row[:side], "from", *row[side + 1 :]]
            return replace(grid, rows=[*([] for _ in range(top)), header, *grid.rows[top + 1 :]])
    return None
