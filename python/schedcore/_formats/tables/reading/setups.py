"""The setups table: a row for each changeover, or a matrix of families."""

from collections.abc import Sequence
from dataclasses import replace

from ...._base.errors import InputError, shown
from ...._base.limits import MAX_SETUP_FAMILIES, MAX_TABLE_ROWS, require_at_most
from ..cells.grid import Cell, Grid, cell_text, folded
from ..cells.headers import HEADER_ROWS, has_header
from ..cells.vocabulary import SETUPS, Kind, is_slip, key
from .context import Context
from .layout import Column
from .table import Table
from .timeline import Timeline

_MATRIX = Kind("setups", required=("from",), titles={"from": "from"})
_CORNERS = ("", "from", "fromto", "family", "setup", "setups", "changeover", "changeovers")
_MOST_COMPARED = 200


def read_setups(
    grid: Grid, families: Sequence[str | None], timeline: Timeline, context: Context
) -> dict[tuple[str, str], float]:
    spelling = {folded(name): name for name in dict.fromkeys(families) if name is not None}
    used = set(spelling.values())

    def family(cell: Cell) -> str:
        if folded(cell_text(cell)) in ("*", "any", "all") and cell_text(cell) not in used:
            raise InputError("is no job's family; give each pair of families its own row")
        return spelling.setdefault(folded(cell_text(cell)), cell_text(cell))

    matrix = None if has_header(grid.rows, SETUPS, context.renames) else _as_matrix(grid)
    table = Table(matrix, _MATRIX, context) if matrix else Table(grid, SETUPS, context)
    befores = table.read(table.columns["from"], family, required=True)
    blocks: list[tuple[Sequence[str | None], Column]]
    if matrix:
        require_at_most(len(table) * len(table.extra), MAX_TABLE_ROWS, f"setups in {grid.name}")
        table.per_machine = table.extra  # so that their numbers show the decimal mark
        blocks = [([family(c.title)] * len(table), c) for c in table.extra if c.title]
    else:
        _refuse_machines(table)
        afters = table.read(table.columns["to"], family, required=True)
        blocks = [(afters, table.columns["duration"])]

    setups: dict[tuple[str, str], float] = {}
    for targets, column in blocks:
        times = timeline.lengths(table, column, timeline.stored, required=not matrix)
        for row, (before, after, time) in enumerate(zip(befores, targets, times, strict=True)):
            if before is None or after is None or time is None:
                continue
            if setups.setdefault((before, after), time) != time:
                pair = f"{shown(before)} to {shown(after)}"
                table.refuse(row, column, f"differs from an earlier time for {pair}")
    _doubt_families(table, {name for pair in setups for name in pair}, used)
    return setups


def _as_matrix(grid: Grid) -> Grid | None:
    """With "from" in the corner, if the families along a row are also those down the side."""
    for top, row in enumerate(grid.rows[:HEADER_ROWS]):
        filled = [index for index, cell in enumerate(row) if cell != ""]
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


def _refuse_machines(table: Table) -> None:
    for column in table.extra:
        if key(column.title) in ("machine", "machines") and any(column.cells):
            raise InputError(
                f"{table.grid.name}: {column.name(table.grid)}: changeovers are the same on every "
                "machine; remove the column"
            )


def _doubt_families(table: Table, named: set[str], used: set[str]) -> None:
    warn, place = table.problems.warn, table.grid.name
    if named and named.isdisjoint(used):
        warn(f"{place}: no job has a 'family' that this table names, so it has no effect")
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
