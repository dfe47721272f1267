"""The setups table: a row for each changeover, or a matrix of families."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...._base.errors import located, shown
from ...._base.limits import MAX_SETUP_FAMILIES, MAX_TABLE_ROWS, require_at_most
from ..cells.grid import Cell, Grid, cell_text, folded
from ..cells.headers import HEADER_ROWS, has_header
from ..cells.lists import list_parts
from ..cells.spelling import is_slip, key
from ..cells.vocabulary import SETUPS, Kind
from .adoption import adopt, offered
from .column import Column
from .context import Context
from .shop import Choice, Shop
from .table import Table
from .timeline import Timeline
from .wildcards import ALL_MACHINES, ONE_MACHINE, SEVERAL_MACHINES, Changeover, Pair, Resolver

WILDCARDS = ("*", "any", "all")
_MATRIX = Kind("setups", required=("from",), titles={"from": "from"}, added={"machine": "machines"})
_CORNERS = ("", "from", "fromto", "family", "setup", "setups", "changeover", "changeovers")
_MOST_COMPARED = 200
_ANY = ""  # no family has this name


def setups_table(grid: Grid, context: Context) -> Table:
    matrix = None if has_header(grid.rows, SETUPS, context.renames) else _as_matrix(grid)
    table = Table(matrix, _MATRIX, context) if matrix else Table(grid, SETUPS, context)
    for column in table.offered.get("machine", ()):
        if column.told or key(column.title) in ("machine", "machines"):  # it was never carried
            table.columns["machine"] = table.offered.pop("machine")[0]
            table.drop_extra(table.columns["machine"])
            break
    if matrix:
        require_at_most(len(table) * len(table.extra), MAX_TABLE_ROWS, f"setups in {grid.name}")
        table.per_machine, table.extra = table.extra, []  # so their numbers show the decimal mark
    table.set_adopted({})
    return table


class Setups:
    """`general` holds where a machine's own table, in `by_machine`, does not list the pair."""

    def __init__(
        self, shop: Shop, families: Sequence[str | None], starts: Sequence[str | None]
    ) -> None:
        self._shop = shop
        self._targets = [name for name in dict.fromkeys(families) if name is not None]
        self._sources = list(filter(None, dict.fromkeys([*self._targets, *starts])))
        self._spelling = {folded(name): name for name in self._sources}
        self._used = set(self._sources)
        self._lacks_family = None in families
        self.general: dict[Pair, float] = {}
        self.by_machine: list[dict[str, dict[str, float]]] = [{} for _ in shop.names]
        self.longest = 0.0

    def read(self, table: Table, timeline: Timeline) -> None:
        rows: dict[tuple[int, ...] | None, dict[tuple[str, str], Changeover]] = {}
        for machines, before, after, time, row, column in self._cells(table, timeline):
            scope = (
                ALL_MACHINES if not machines else SEVERAL_MACHINES if machines[1:] else ONE_MACHINE
            )
            changeover = Changeover(before or None, after or None, scope, time, row)
            if rows.setdefault(machines, {}).setdefault((before, after), changeover).time != time:
                pair = f"{shown(before or '*')} to {shown(after or '*')}"
                table.refuse(row, column, f"differs from an earlier time for {pair}")
            self.longest = max(self.longest, time)
        named = {name for pairs in rows.values() for pair in pairs for name in pair}
        if _ANY in named or rows.keys() - {None}:
            with located(table.grid.name):
                self._resolve(table, {key: list(pairs.values()) for key, pairs in rows.items()})
        else:
            self.general = {pair: row.time for pair, row in rows.get(None, {}).items()}
        self._doubt_families(table, named)

    def _family(self, cell: Cell) -> str:
        name = cell_text(cell)
        if folded(name) in WILDCARDS and self._spelling.get(folded(name)) not in self._used:
            return _ANY
        return self._spelling.setdefault(folded(name), name)

    def _cells(
        self, table: Table, timeline: Timeline
    ) -> Iterator[tuple[Choice, str, str, float, int, Column]]:
        befores = table.read(table.columns["from"], self._family, required=True)
        choices = self._machines(table)
        blocks: list[tuple[Sequence[str | None], Column]]
        if is_matrix := table.kind is _MATRIX:
            blocks = [
                ([self._family(c.title)] * len(table), c) for c in table.per_machine if c.title
            ]
        else:
            afters = table.read(table.columns["to"], self._family, required=True)
            blocks = [(afters, table.columns["duration"])]
        for targets, column in blocks:
            times = timeline.lengths(table, column, timeline.stored, required=not is_matrix)
            for row, (before, after, time) in enumerate(zip(befores, targets, times, strict=True)):
                if not (before is None or after is None or time is None or row in table.faulty):
                    yield choices[row], before, after, time, row, column

    def _machines(self, table: Table) -> list[Choice]:
        if "machine" not in table.columns and (column := offered(table, "machine")):
            read = adopt(table, {"machine": column}, lambda: table.read(column, self._shop.some))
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

        resolver = Resolver(self._sources, self._targets, doubt)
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
        has_wildcard, named = _ANY in named, named - {_ANY}
        if not self._targets if has_wildcard else named and named.isdisjoint(self._targets):
            warn(f"{place}: no job has a 'family' that this table names, so it has no effect")
        elif has_wildcard and self._lacks_family:
            warn(f"{place}: * stands for families, so jobs without one have no changeovers")
        for name in () if has_wildcard else sorted(used - named - set(self._targets)):
            warn(f"{place}: a machine starts as {shown(name)}, which no job or changeover has")
        for name in sorted(named - used)[:_MOST_COMPARED]:
            if any(self._spelling.get(folded(part)) in used for part in list_parts(name)):
                warn(f"{place}: {shown(name)} is read as one family; give each its own row")
        for strays, known, cause in (
            (named - used, used, "no job has the family"),
            (used - named, named, "there are no changeovers for the family"),
        ):
            keys = {key(name[:100]): name for name in sorted(known)[:_MOST_COMPARED]}
            for stray in sorted(strays)[:_MOST_COMPARED]:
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
