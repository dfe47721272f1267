"""The sheets of an Excel or OpenDocument workbook."""

import io
import os
import pickle
import re
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from ...._base.errors import InputError, located, shown
from ...._base.limits import (
    MAX_FILE_BYTES,
    MAX_TABLE_CELLS,
    MAX_WORKBOOK_MEMORY,
    MAX_WORKBOOK_SECONDS,
)
from .grid import Grid, require_size, tidy
from .number_formats import apply_formats

_SCRIPT = Path(__file__).with_name("workbook_process.py")
_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DAYS_UNTIL_1904 = 1_462
_STOPPED = (
    "is too large to read, or damaged; "
    "delete stray values far below or beside the table (Ctrl+End goes there)"
)


def is_workbook(data: bytes) -> bool:
    return data.startswith(_MARKS)


class Workbook:
    """The visible sheets, and the hidden ones among those `wanted`."""

    def __init__(self, name: str, data: bytes, wanted: Iterable[str]) -> None:
        self.name = name
        pattern = "|".join(r"[\W_]*".join(["", *map(re.escape, word), ""]) for word in wanted)
        with located(name):
            contents, *sheets = _run(data, pattern) or [_STOPPED]
            if isinstance(contents, str):
                raise InputError(contents)
        self.sheet_names: list[str] = contents[0]
        self._lost: str = contents[1]
        self._days_behind = _DAYS_UNTIL_1904 if contents[2] else 0
        self._sheets = dict(zip(self.sheet_names, sheets, strict=False))

    def grid(self, sheet: str, most_rows: int | None = None) -> Grid:
        name, contents = f"{self.name}: sheet {shown(sheet)}", self._sheets.get(sheet, _STOPPED)
        with located(name, file=self.name, sheet=sheet):
            if isinstance(contents, str):
                raise InputError(contents)
            rows, formats, merged = contents
            require_size(len(rows), max(map(len, rows), default=0))
        tidied = lru_cache(maxsize=None, typed=True)(tidy)  # most cells repeat
        cells = [list(map(tidied, row)) for row in rows[:most_rows]]
        labels = apply_formats(cells, formats)
        for (top, left), (bottom, right) in merged:
            if top < len(cells) and left < len(cells[top]):
                for row in cells[top : bottom + 1]:
                    row[left : right + 1] = [cells[top][left]] * len(row[left : right + 1])
        return Grid(
            name,
            cells,
            lost=self._lost,
            labels=labels,
            days_behind=self._days_behind,
            file=self.name,
            sheet=sheet,
        )


def _run(data: bytes, first: str) -> list[Any]:
    """All that the script answered before it ended, one way or another."""
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-S", _SCRIPT],
            input=pickle.dumps((MAX_WORKBOOK_MEMORY, data, first, MAX_FILE_BYTES, MAX_TABLE_CELLS)),
            capture_output=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))},
            timeout=MAX_WORKBOOK_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"is not read within the limit of {MAX_WORKBOOK_SECONDS} s") from None
    except OSError as error:
        raise InputError(f"the workbook reader cannot be started: {error}") from None
    stream, answers = io.BytesIO(done.stdout), []
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            answers.append(pickle.load(stream))
    return answers
