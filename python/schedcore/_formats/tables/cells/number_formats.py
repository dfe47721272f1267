"""What a workbook's number format adds to a number: leading zeros, or a unit."""

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from .durations import UNIT_WORDS
from .grid import Cell

Places = Sequence[tuple[int, int]]  # rows and columns
_SECTION = re.compile(r'((?:"[^"]*"|[\\_*].|\[[^]]*\]|[^;])*+);')
_CONDITION = re.compile(r"\[(<>|<=|>=|[<>=]) *(-?\d+(?:\.\d+)?) *\]")
# Quoted text, an escaped character, a currency, what shows no text (padding, colours, digits), or
# any other character.
_TOKEN = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^]-]*)[^]]*\]|[_*].|\[[^]]*\]|general|e[-+]|[0#?]|(.)', re.IGNORECASE
)
_LABEL = re.compile(r"[^\W\d_]+|%")
_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


class _Section(NamedTuple):
    """The part of a format for the numbers that meet a condition."""

    compare: Callable[[float, float], bool]
    limit: float
    code: str
    label: str


def apply_formats(rows: list[list[Cell]], formats: Mapping[str, Places]) -> dict[int, str]:
    """Make text of numbers such as 007 and 2 h. Gives, by column, a label that is no known unit."""
    labels = {}
    for whole, places in formats.items():
        sections = _sections(whole)
        for row, column in places:
            number = rows[row][column] if row < len(rows) else None
            if not isinstance(number, int | float):
                continue
            _, _, code, label = next(
                (part for part in sections if part.compare(number, part.limit)), sections[-1]
            )
            if label.lower() in UNIT_WORDS:
                digits = re.sub(r"\.\d{3}$", r"\g<0>0", f"{number:.15g}")  # 1.125 may be thousands
                rows[row][column] = f"{digits} {label}"
            elif label and number:
                labels[column] = label
            elif re.fullmatch("00+", code) and number % 1 == 0:
                rows[row][column] = f"{number:0{len(code)}.0f}"
    return labels


def _sections(whole: str) -> list[_Section]:
    """Unless they name conditions, they are for positive numbers, negative ones, and the rest."""
    codes = [code for code in _SECTION.findall(f"{whole};")[:3] if "@" not in code] or [""]
    usual = [(">" if len(codes) == 3 else ">=", "0"), ("<", "0"), ("=", "0")]
    sections = []
    for code, default in zip(codes, usual, strict=False):
        sign, limit = found.groups() if (found := _CONDITION.search(code)) else default
        sections.append(_Section(_COMPARISONS[sign], float(limit), code, _label(code)))
    return sections


def _label(code: str) -> str:
    """The word beside the number. Of "min/pc" and "hour(s)", the first."""
    text = "".join(map("".join, _TOKEN.findall(code)))
    found = _LABEL.search(text)
    return found[0] if found else ""
