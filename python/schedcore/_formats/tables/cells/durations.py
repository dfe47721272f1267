"""Lengths of time that carry their own unit: 1:30, 90 min, 1 h 30, and time cells."""

import re
from datetime import datetime, time, timedelta
from fractions import Fraction

from ...._model.numbers import Exact
from .grid import Cell
from .numerals import DecimalMark, number_in, plain

DAY = 86_400
WEEK = 7 * DAY
UNIT_WORDS = {
    word: seconds
    for seconds, names in {
        1: "s sec secs second seconds",
        60: "m min mins minute minutes",
        3_600: "h hr hrs hour hours std",
        DAY: "d day days",
        WEEK: "w wk wks week weeks",
    }.items()
    for word in names.split()
}
_ON_A_CLOCK = re.compile(
    r"(?:(\d+) ?(?:d|days?),? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?(?:h|hrs?))?", re.ASCII
)
_AMOUNT = re.compile(r"([\d.,' ]*\d(?:e[-+]?\d+)?) ?([a-z]+)\.?,? ?", re.ASCII)
_ISO = re.compile(r"p(?:(\d+[dw])|(\d+d)?t(.+))")
_DAYS_ZERO = (datetime(1899, 12, 31), datetime(1904, 1, 1))  # of a workbook's two date systems
_LONGEST_TIME_CELL = timedelta(days=32)
_MICROSECOND = timedelta(microseconds=1)


def seconds_of(length: timedelta) -> Exact:
    if length.microseconds:
        return Fraction(length // _MICROSECOND, 10**6)
    return length.days * DAY + length.seconds


def seconds_in(cell: Cell, decimal_mark: DecimalMark) -> Exact | None:
    """None if the cell is not such a length."""
    if isinstance(cell, timedelta):
        return seconds_of(cell)
    if isinstance(cell, time):
        return seconds_of(datetime.combine(datetime.min, cell) - datetime.min)
    if isinstance(cell, datetime) and cell.tzinfo is None:
        for zero in _DAYS_ZERO:  # a time cell of 24 hours or more arrives as a date
            if timedelta() <= cell - zero < _LONGEST_TIME_CELL:
                return seconds_of(cell - zero)
    if not isinstance(cell, str):
        return None
    text = plain(cell).lower()
    length = _unsigned(text.removeprefix("-"), decimal_mark)
    return -length if length and text.startswith("-") else length


def _unsigned(text: str, decimal_mark: DecimalMark) -> Exact | None:
    if found := _ON_A_CLOCK.fullmatch(text):
        days, hours, minutes = (int(part or 0) for part in found.groups()[:3])
        whole = days * DAY + hours * 3_600 + minutes * 60
        return whole + Fraction(found[4]) if found[4] else whole
    if found := _ISO.fullmatch(text):
        text = "".join(found.groups(""))
    total: Exact = 0
    position, last_unit = 0, 2 * WEEK
    while found := _AMOUNT.match(text, position):
        amount, unit = number_in(found[1], decimal_mark), UNIT_WORDS.get(found[2])
        if amount is None or unit is None or unit >= last_unit:
            return None
        total, position, last_unit = total + amount * unit, found.end(), unit
    if last_unit == 3_600 and re.fullmatch("[0-5][0-9]", text[position:]):
        return total + 60 * int(text[position:])
    return total if 0 < position == len(text) else None
