"""Dates, times of day and days of the week as people write them."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import TypeAlias

from ...._base.errors import InputError
from .durations import DAY, seconds_in
from .grid import Cell, cell_text
from .numerals import plain

DateOrder: TypeAlias = Callable[[bool], str | None]
"""Gives the order that holds for 03/04/2027. If there is none and it is needed, it raises."""

DATE_ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = "january february march april may june july august september october november december"
_MONTH = {
    name[:length]: number for number, name in enumerate(_MONTHS.split(), 1) for length in (3, 4, 9)
}
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
_WEEKDAY = {
    name[:length]: number
    for number, name in enumerate(_WEEKDAYS.split())
    for length in (2, 3, 4, 5, 9)
}
_DAY_GROUPS = {
    **dict.fromkeys(("daily", "all", "everyday"), "mon-sun"),
    **dict.fromkeys(("weekdays", "weekday", "workdays"), "mon-fri"),
    **dict.fromkeys(("weekends", "weekend"), "sat-sun"),
}
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ][01]\d:\d\d(?::\d\d)?", re.ASCII)
_DATE = re.compile(
    r"(?:(?P<weekday>mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
    r"(?P<a>\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?(?P<mark>[-/. ]) ?"
    r"(?P<b>\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?(?:[-/. ]|[,.] )(?P<c>\d{4}|\d{1,2})"
    r"(?:(?:t|,? |, ?| at )(?P<time>\d.*?) ?(?P<offset>z|utc|[-+]\d\d(?::?\d\d)?)?)?",
    re.ASCII,
)
_TIME = re.compile(
    r"(\d{1,2})(?:[:h]([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?)? ?(?:([ap])\.?m\.?|h|hrs?|uhr)?",
    re.ASCII,
)
# Other ways to write 08:30, each with its usual form. A spreadsheet keeps 8.30 as 8.3, 0030 as 30.
_TIME_SPELLINGS = [
    (re.compile(pattern, re.ASCII), usual)
    for pattern, usual in (
        (r"^(\d\d?)\.(\d\d)\.(\d\d)(?!\d)", r"\1:\2:\3"),
        (r"^(\d\d?)[.,]?(\d\d)(?![\d:.,])", r"\1:\2"),
        (r"^(\d\d?)[.,]([0-4])$", r"\1:\g<2>0"),
        (r"^(2[5-9]|[3-5]\d)$", r"0:\1"),
        (r"^(?:12 )?noon$", "12:00"),
        (r"^(?:12 )?midnight$", "0:00"),
    )
]


def orders_shown(texts: Iterable[str]) -> set[str]:
    """The orders that some of the texts can only be read in."""
    orders = set()
    for text in texts:
        if found := re.search(r"(?<![\d/-])(\d\d?)[-/](\d\d?)[-/]\d{4}", text):
            first, second = int(found[1]), int(found[2])
            if (first > 12) != (second > 12):
                orders.add("dmy" if first > 12 else "mdy")
    return orders


def date_in(cell: Cell, order: DateOrder) -> date | None:
    """A `datetime` if the cell has a time of day, and None if it is not written like a date."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, date) else None
    if _ISO.fullmatch(cell):
        with suppress(ValueError):
            return datetime.fromisoformat(cell)
    if not (found := _DATE.fullmatch(" ".join(plain(cell).lower().split()))):
        return None
    if (parts := _year_month_day(found, order)) is None:
        return None
    try:
        day = date(*parts)
        moment = _with_time(day, found["time"], found["offset"]) if found["time"] else day
    except (OverflowError, ValueError):
        raise InputError("is not a date and time that exists") from None
    if found["weekday"] and _WEEKDAY[found["weekday"]] != day.weekday():
        raise InputError(f"names the wrong day: {day} is a {day:%A}")
    return moment


def _year_month_day(found: re.Match[str], order: DateOrder) -> tuple[int, int, int] | None:
    a, b, c = found["a"], found["b"], found["c"]
    if a.isalpha():
        layout = "mdy"
    elif len(a) > 2:
        layout = "ymd"
    elif b.isalpha():
        layout = "dmy"
    elif found["mark"] == " ":
        return None
    elif found["mark"] == ".":
        layout = order(False) or "dmy"
    else:
        is_clear = len(c) == 4 and (int(a) == int(b) or max(int(a), int(b)) > 12)
        layout = order(not is_clear) or ("dmy" if int(a) > 12 else "mdy")
    year, month, day = ((a, b, c)[layout.index(part)] for part in "ymd")
    if len(year) not in (2, 4) or not (day.isdigit() and (month.isdigit() or month in _MONTH)):
        return None
    return int(year) + 2000 * (len(year) == 2), _MONTH.get(month) or int(month), int(day)


def _with_time(day: date, text: str, offset: str | None) -> datetime:
    moment = datetime.combine(day, time()) + time_of_day(text)
    if not offset:
        return moment
    zone = time.fromisoformat("00:00" + ("Z" if offset.isalpha() else offset)).tzinfo
    return moment.replace(tzinfo=zone)


def time_of_day(cell: Cell) -> timedelta:
    """Since midnight, up to 24:00. A whole number is an hour."""
    seconds: float | None = None
    if isinstance(cell, time | timedelta | datetime):
        length = seconds_in(cell, str)
        seconds = None if length is None else float(length)
    elif found := _TIME.fullmatch(_usual_time(plain(cell_text(cell)).lower())):
        hour, half = int(found[1]), found[4]
        if not half or 1 <= hour <= 12:
            hour = hour % 12 + 12 * (half == "p") if half else hour
            seconds = hour * 3_600 + int(found[2] or 0) * 60
            seconds += float((found[3] or "0").replace(",", "."))
    if seconds is None or not 0 <= seconds <= DAY:
        raise InputError("is not a time of day like 08:00, 17:30 or 5:30 pm")
    return timedelta(seconds=seconds)


def _usual_time(text: str) -> str:
    for pattern, usual in () if ":" in text else _TIME_SPELLINGS:
        if pattern.match(text):
            return pattern.sub(usual, text)
    if re.fullmatch(r"\d\d?[.,]5", text):
        raise InputError("may be half past or ten to the hour; write it like 08:30")
    return text


def weekdays(cell: Cell) -> frozenset[int]:
    """Monday is 0. A range may pass the end of the week, as Sun-Thu does."""
    text = plain(cell_text(cell)).lower().replace("every day", "daily").replace(".", "")
    text = re.sub(r" *(?:-|\bto\b|\bthrough\b|\bthru\b) *", "-", text)
    days: set[int] = set()
    for part in re.split(r"(?:[,;/&+| ]|\band\b)+", text.strip(",; ")):
        ends = _DAY_GROUPS.get(part, part).split("-")
        if len(ends) > 2 or not all(end in _WEEKDAY for end in ends):
            raise InputError("is not days of the week like Mon-Fri, Sat or Mon, Wed")
        first, last = _WEEKDAY[ends[0]], _WEEKDAY[ends[-1]]
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    return frozenset(days)
