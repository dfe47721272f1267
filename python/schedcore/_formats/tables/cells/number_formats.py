"""What a workbook's number format adds to a number: leading zeros, or a unit."""

import re
from collections.abc import Mapping, Sequence

from .durations import UNIT_WORDS
from .grid import Cell

Places = Sequence[tuple[int, int]]  # rows and columns
# Quoted text, an escaped character, what shows no text (padding, colours, digits), or any other.
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^]]*\]|general|e[-+]|[0#?]|(.)', re.IGNORECASE)
_LABEL = re.compile(r"[^\W\d_]+|%")


def apply_formats(rows: list[list[Cell]], formats: Mapping[str, Places]) -> dict[int, str]:
    """Make text of numbers such as 007 and 2 h. Gives, by column, a label that is no known unit."""
    labels = {}
    for code, places in formats.items():
        label = _label(code)
        for row, column in places:
            number = rows[row][column] if row < len(rows) else None
            if not isinstance(number, int | float):
                continue
            if label.lower() in UNIT_WORDS:
                digits = re.sub(r"\.\d{3}$", r"\g<0>0", f"{number:.15g}")  # 1.125 may be thousands
                rows[row][column] = f"{digits} {label}"
            elif label:
                labels[column] = label
            elif re.fullmatch("00+", code) and number % 1 == 0:
                rows[row][column] = f"{number:0{len(code)}.0f}"
    return labels


def _label(code: str) -> str:
    """The word beside the number. Of "min/pc" and "hour(s)", the first."""
    text = "".join(map("".join, _TOKEN.findall(code)))
    found = _LABEL.search(text)
    return found[0] if found else ""
