"""CSV, TSV and their relatives."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from ...._base.errors import InputError
from ...._base.limits import MAX_TABLE_CELLS, MAX_TABLE_ROWS, require_at_most
from .catalogue import Kind
from .grid import Cell, Grid, require_size, unguarded, visible
from .headers import HEADER_ROWS, best_header

_SEPARATORS = ",;\t|"
_HINT = re.compile(r'"?sep=([^\w\s"]|\t)"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
_FENCE = re.compile(r"```\w*")
_SAMPLE = 2**18
_END = "\x1a"  # `visible` leaves none in the text


def text_grid(name: str, text: str, kind: Kind, renames: dict[str, str]) -> Grid:
    text = visible(text)
    require_at_most(max(text.count("\n"), text.count("\r")), MAX_TABLE_ROWS, "rows")
    if hint := _HINT.match(text):
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _fit(text[:_SAMPLE], mark, kind, renames))
    require_at_most(text.count(separator), MAX_TABLE_CELLS, "cells")
    rows: list[list[Cell]] = []
    try:
        rows.extend(_rows(f"{text}\n{_END}", separator))
    except csv.Error:
        raise InputError(
            f"row {len(rows) + 1}: a cell has over {csv.field_size_limit():,} characters; "
            "is a quotation mark left open?"
        ) from None
    if rows.pop() != [_END]:
        raise InputError(f"row {len(rows) + 1}: a quotation mark is never closed")
    if "```" in text:  # copied from Markdown with its fence
        rows = [[] if len(row) == 1 and _FENCE.fullmatch(str(row[0])) else row for row in rows]
    require_size(len(rows), max(map(len, rows), default=0))
    if '"' in text and len(text.splitlines()) > len(rows):
        _refuse_swallowed_rows(rows, separator)
    if '="' in text or re.search("'[-=+@\t\r]", text):
        rows = [[unguarded(str(cell)) for cell in row] for row in rows]
    return Grid(name, rows, separator, file=name)


def _rows(text: str, separator: str) -> Iterator[list[Cell]]:
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    return map(list, map(partial(map, str.strip), rows))


def _fit(sample: str, separator: str, kind: Kind, renames: dict[str, str]) -> tuple[int, int]:
    """The separator is the one that reveals the header; failing that, the most frequent."""
    rows: list[list[Cell]] = []
    if separator in sample:
        with suppress(csv.Error):
            rows.extend(islice(_rows(sample, separator), HEADER_ROWS))
    split = [row for row in rows if len(row) > 1]
    return best_header(split, kind, renames)[1], len(split)


def _refuse_swallowed_rows(rows: list[list[Cell]], separator: str) -> None:
    """Two stray quotation marks, as in 12" pipe, make one cell of all the rows between them."""
    for index, row in enumerate(rows):
        for cell in map(str, row):
            if len(row) > 1 and ("\n" in cell or "\r" in cell):
                lines = cell.splitlines()
                if cell.count(separator) >= (len(row) - 1) * (len(lines) - 1) and re.search(
                    rf"{re.escape(separator)}\d", cell
                ):
                    raise InputError(
                        f"row {index + 1}: a quoted cell runs over {len(lines)} lines that look "
                        "like rows; remove the stray quotation mark, or the line breaks"
                    )
