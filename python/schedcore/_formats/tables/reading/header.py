"""From a grid to a table: finds its header, and cuts what is below into columns."""

from collections.abc import Iterator
from itertools import chain

from ...._base.errors import counted, error_of, listed
from ..cells.catalogue import Kind
from ..cells.grid import Cell, Grid, cell_text, folded, quoted
from ..cells.headers import HEADER_ROWS, best_header
from .account import Heading
from .column import Column
from .context import Context
from .doubts import doubt_rows_above, no_header
from .layout import Arranger
from .source import Source
from .table import Table


def open_table(grid: Grid, kind: Kind, context: Context) -> Table:
    source, renames = Source(grid, kind, context), context.renames_for(kind)
    top, score = best_header(grid.rows, kind, renames)
    if not score:
        _list_likely_titles(source)
        raise error_of([source.fault(no_header(grid, kind))])
    header = grid.rows[top]
    rows = [
        index
        for index, row in enumerate(grid.rows[top + 1 :], top + 1)
        if row and (row[0] != "" or row.count("") < len(row)) and row != header
    ]
    table, body = Table(source, kind, rows), [grid.rows[index] for index in rows]
    source.account.rows = len(table)
    _refuse_spilt_rows(table, header, body)
    columns = [
        Column(source, index, title, cells[1:], rows, renames.get(folded(title)))
        for index, cells in enumerate(_transposed([header, *body]))
        if (title := cell_text(cells[0])) or cells.count("") < len(cells)
    ]
    context.titles_seen.update(folded(column.title) for column in columns)
    Arranger(table).arrange(_without_copies(columns))
    present = [*table.columns, *table.offered, *["duration"] * bool(table.per_machine)]
    if missing := kind.lacks([*present, *table.blank]):
        cause = (
            f"{grid.name}: {grid.row_name(top)}: the header has no {listed(missing)} column, "
            f"only {listed([cell_text(cell) for cell in header if cell != ''])}; "
            f'rename a column, or give --column "TITLE={missing[0]}"'
        )
        raise error_of([source.fault(cause, top)])
    doubt_rows_above(top, table)
    return table


def _list_likely_titles(source: Source) -> None:
    """So that `inspect` has something to explain: the first of the fullest rows."""
    rows = source.grid.rows[:HEADER_ROWS]
    fullest = max(rows, key=lambda row: len(set(row) - {""}), default=[])
    renames = source.context.renames_for(source.kind)
    for index, title in enumerate(map(cell_text, fullest)):
        if title:
            name = Column(source, index, title, (), ()).name
            source.account.headings[index] = Heading(name, title, renames.get(folded(title)))


def _refuse_spilt_rows(table: Table, header: list[Cell], body: list[list[Cell]]) -> None:
    """A separator inside a cell that is not quoted moves the rest of its row along."""
    grid = table.grid
    if grid.separator and max(map(len, body), default=0) > len(header):
        titled = max(index for index, title in enumerate(header, 1) if title != "")
        for row, cells in enumerate(body):
            if len(cells) > len(header) and any(cells[titled:]):
                table.faulty.add(row)
                cause = (
                    f"{grid.name}: {table.row_name(row)}, which begins with "
                    f"{quoted(cells[0])}, has {counted(len(cells), 'cell')} under a header of "
                    f"{len(header)}; put quotes around text with a {grid.separator!r}"
                )
                table.problems.add(table.source.fault(cause, table.rows[row]))
                body[row] = cells[: len(header)]


def _transposed(rows: list[list[Cell]]) -> Iterator[list[Cell]]:
    width = max(map(len, rows))
    if min(map(len, rows)) < width:
        rows = [[*row, *[""] * (width - len(row))] for row in rows]
    cells = list(chain.from_iterable(rows))
    return (cells[column::width] for column in range(width))


def _without_copies(columns: list[Column]) -> list[Column]:
    """Cells merged across columns leave the same column twice."""
    return [
        column
        for before, column in zip([None, *columns], columns, strict=False)
        if not (before and (before.title, before.cells) == (column.title, column.cells))
    ]
