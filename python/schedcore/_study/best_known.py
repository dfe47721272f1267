"""A CSV file of the best values known."""

import csv
import io
from collections.abc import Callable, Collection
from pathlib import Path

from .._base.decoding import decode
from .._base.errors import InputError, located, shown
from .._base.files import read_bytes
from .._base.limits import MAX_BEST_KNOWN_BYTES
from .._batch.request import stem
from .._formats.instances import FORMAT_OF_EXTENSION
from .._formats.tables.cells.grid import folded, unguarded, visible
from .._formats.tables.cells.numerals import marks_shown, number_in
from .._model.numbers import unscaled

_NAME_TITLES = ("instance", "file", "name")
_VALUE_TITLES = ("best", "best known", "best_known", "best-known", "optimum")
_EXTENSIONS = (*FORMAT_OF_EXTENSION, ".txt", ".dat")
_HEADER_ROWS = 20
_LARGEST = 2**63


def read_best_known(
    path: Path, instances: Collection[str], warn: Callable[[str], None]
) -> dict[str, float]:
    """By instance. A row may name its file instead, and rows of other instances are passed over."""
    with located(path):
        text = decode(read_bytes(path, MAX_BEST_KNOWN_BYTES), None, warn)
        rows, separator = _rows(visible(text))
        marks = marks_shown(cell for _, _, cell in rows)

        def decimal_mark(_: str) -> str:
            if len(marks) == 1 or (not marks and separator == ","):
                return next(iter(marks), ".")
            raise InputError("reads two ways; write it with no separator of thousands")

        values: dict[str, float] = {}
        for line, written, cell in rows:
            is_file = written not in instances and written.lower().endswith(_EXTENSIONS)
            name = stem(written) if is_file else written
            if name in instances and cell:
                with located(f"line {line}"):
                    value = _value(cell, decimal_mark)
                    if values.setdefault(name, value) != value:
                        raise InputError(f"{shown(name)} already has the value {values[name]}")
        if not values:
            example = shown(next(iter(instances), ""))
            raise InputError(f"it has no value for any instance of the batch, such as {example}")
    return values


def _value(cell: str, decimal_mark: Callable[[str], str]) -> float:
    try:
        number = number_in(cell, decimal_mark)
    except InputError as error:
        raise InputError(f"{shown(cell)} {error}") from None
    if number is None or not 0 <= number <= _LARGEST:
        raise InputError(f"the best value must be a number from 0 to 2^63, not {shown(cell)}")
    return unscaled(number, 1)


def _rows(text: str) -> tuple[list[tuple[int, str, str]], str]:
    """(line, name, value) below the header, and the separator that reveals that header."""
    for separator in ",;\t|":
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
        try:
            headers = (_columns(row) for _, row in zip(range(_HEADER_ROWS), reader, strict=False))
            columns = next(filter(None, headers), None)
        except csv.Error:
            continue
        if columns is None:
            continue
        name, value, width = columns
        rows = []
        try:
            for row in reader:
                cells = [unguarded(cell.strip()) for cell in row] + [""] * width
                if any(cells[width:]):
                    raise csv.Error("it has more cells than the header")
                rows.append((reader.line_num, cells[name], cells[value]))
        except csv.Error as error:
            raise InputError(f"line {reader.line_num}: {error}") from None
        return rows, separator
    raise InputError("no header with the columns 'instance' and 'best' was found")


def _columns(row: list[str]) -> tuple[int, int, int] | None:
    titles = [folded(cell) for cell in row]
    name, value = (
        next((titles.index(title) for title in known if title in titles), None)
        for known in (_NAME_TITLES, _VALUE_TITLES)
    )
    return None if name is None or value is None else (name, value, len(row))
