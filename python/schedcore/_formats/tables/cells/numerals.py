"""Numbers as people write them: with either decimal mark, and with thousands set apart."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import date, time, timedelta
from decimal import Decimal
from typing import TypeAlias

from ...._base.errors import InputError
from ...._base.limits import MAX_DECIMALS, MAX_NUMBER
from ...._model.numbers import Exact, exact
from .grid import Cell

DecimalMark: TypeAlias = Callable[[str], str]
"""Gives the decimal mark that holds for a text such as "1,200", or raises."""

_LONGEST = 100
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    point: re.compile(
        rf"[-+]?(?=\{point}?\d)(?:\d*|[1-9]\d{{0,2}}([ '{group}])(?:\d{{2,3}}\1)*\d{{3}})"
        rf"(?:\{point}\d*)?(?:[eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for point, group in (".,", ",.")
}
_SIGNS = str.maketrans("\u2212\u2013\u2014\u2019", "---'")


def plain(text: str) -> str:
    """With full-width digits and typographic signs as their ASCII forms."""
    if len(text) > _LONGEST:
        raise InputError("is too long for a number or a time")
    if text.isascii():
        return text
    # Folding would turn 1½ into 11/2, and 10² into 102.
    folded = (
        c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text
    )
    return "".join(folded).translate(_SIGNS)


def reads_either_way(text: str) -> bool:
    return bool(_EITHER_WAY.fullmatch(text))


def marks_shown(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some of the texts can only be read with."""
    marks = set()
    for text in texts:
        number = text.rstrip("abcdefghijklmnopqrstuvwxyz ")[:_LONGEST]
        fitting = [point for point, form in _FORMS.items() if form.fullmatch(number)]
        if len(fitting) == 1:
            marks.add(fitting[0])
    return marks


def number_in(cell: Cell, decimal_mark: DecimalMark) -> Exact | None:
    """None if the cell is not a bare number."""
    if isinstance(cell, int):
        return cell
    if isinstance(cell, date | time | timedelta):
        return None
    if not isinstance(cell, str):
        return _exact(cell)
    text = plain(cell)
    if text.isascii() and text.isdigit():
        return int(text)
    for point in decimal_mark(text) if reads_either_way(text) else ".,":
        if _FORMS[point].fullmatch(text):
            return _exact(Decimal(re.sub(rf"[^-+\deE{point}]", "", text).replace(",", ".")))
    return None


def _exact(number: float | Decimal) -> Exact:
    try:
        return exact(number, "it")
    except InputError:
        raise InputError("is not a finite number within the limits") from None


def storable(number: Exact, advice: str = "round it") -> float:
    """As the model takes it. Within the limits, a float stands for its decimal exactly."""
    if not -MAX_NUMBER <= number <= MAX_NUMBER:
        raise InputError(f"is too large; the limit is {MAX_NUMBER:,}")
    if number.denominator == 1:
        return number.numerator
    if 10**MAX_DECIMALS % number.denominator:
        raise InputError(f"needs more than {MAX_DECIMALS} decimal places; {advice}")
    if abs(number.numerator) > MAX_NUMBER:
        raise InputError(f"has too many digits; {advice}")
    return float(number)
