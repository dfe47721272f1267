"""Cells as a file or frame holds them, before anything is known about their meaning."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import TypeAlias, cast

from ...._base.errors import shown
from ...._base.limits import MAX_TABLE_CELLS, MAX_TABLE_COLUMNS, MAX_TABLE_ROWS, require_at_most
from ...._model.clock import datetime_text

Cell: TypeAlias = str | int | float | Decimal | date | time | timedelta
"""A blank cell is the empty text."""

_ODD_CHARACTERS = {
    **dict.fromkeys("\0\x1a\u200b\u200e\u200f\u2060\ufeff", ""),
    **dict.fromkeys("\xa0\u2007\u2009\u202f", " "),
}
_GUARDED = re.compile(r"'*[=+\-@\t\r]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


@dataclass
class Grid:
    name: str  # the file and sheet, for messages
    rows: list[list[Cell]]
    separator: str | None = None  # of a text file
    is_frame: bool = False
    lost: str = ""  # what arrives as a blank from this type of file, though it is none
    labels: dict[int, str] = field(default_factory=dict)  # by column: a word in its number format
    days_behind: int = 0  # how much lower the numbers of its dates are than in most workbooks
    file: str | None = None
    sheet: str | None = None

    def row_number(self, index: int) -> int:
        """As a spreadsheet numbers it, or as a frame's position."""
        return index - 1 if self.is_frame else index + 1

    def row_name(self, index: int) -> str:
        return f"row {self.row_number(index)}"


def require_size(rows: int, columns: int) -> None:
    require_at_most(rows, MAX_TABLE_ROWS, "rows")
    require_at_most(columns, MAX_TABLE_COLUMNS, "columns")
    require_at_most(rows * columns, MAX_TABLE_CELLS, "cells")


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def visible(text: str) -> str:
    """Texts that look the same become the same."""
    if text.isascii():
        return text.replace("\0", "").replace("\x1a", "")
    for odd, usual in _ODD_CHARACTERS.items():
        text = text.replace(odd, usual)
    return unicodedata.normalize("NFC", text)


def folded(name: str) -> str:
    """For matching names whatever their letter case and spacing."""
    if name.isascii() and name.isalnum():
        return name.lower()
    return " ".join(unicodedata.normalize("NFKC", visible(name)).casefold().split())


def guarded(text: str) -> str:
    """With an apostrophe in front, where a spreadsheet would run the text as a formula."""
    return f"'{text}" if _GUARDED.match(text) else text


def unguarded(text: str) -> str:
    """Undoes `guarded`, and the ="007" by which exports keep their zeros."""
    if text.startswith("'") and _GUARDED.match(text):
        return text[1:]
    found = _TEXT_FORMULA.fullmatch(text)
    return found[1].strip() if found else text


def tidy(cell: Cell) -> Cell:
    """A typed cell without its invisible characters or binary noise."""
    if isinstance(cell, str):
        return visible(cell).strip()
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, float):
        # A spreadsheet works to 15 digits, and shows 0.1 + 0.2 as 0.3.
        return int(cell) if cell.is_integer() and abs(cell) < 1e21 else float(f"{cell:.15g}")
    return cell


def cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, datetime):
        return datetime_text(cell)
    if isinstance(cell, time):
        return cell.isoformat("auto" if cell.second or cell.microsecond else "minutes")
    return str(cell)


def cell_texts(cells: Sequence[Cell]) -> tuple[str, ...]:
    types = set(map(type, cells))
    if types <= {str}:
        return cast(tuple[str, ...], tuple(cells))
    return tuple(map(str if types <= {str, int, float} else cell_text, cells))


def quoted(cell: Cell) -> str:
    return shown(cell_text(cell))
