"""Reads a column by the type that the catalogue gives it."""

import re
from collections.abc import Callable, Container, Sequence
from datetime import date, datetime, time
from fractions import Fraction
from functools import partial
from typing import Any

from ...._base.errors import InputError
from ...._base.limits import MAX_NUMBER
from ...._model.numbers import Exact
from ..cells.catalogue import MOMENTS, TIMES, Type
from ..cells.dates import date_in
from ..cells.durations import UNIT_WORDS
from ..cells.grid import Cell, cell_text, folded
from .adoption import adopt, offered, set_aside
from .column import BLANKS, Column
from .doubts import doubt_label
from .problems import AmbiguousError
from .table import Table
from .timeline import FIRST_YEAR, ORIGIN_ADVICE, Timeline

_YES = "yes y true t 1 1.0 x \u2713 \u2714 ja j wahr oui vrai si s\xed"
_NO = "no n false f 0 0.0 nein falsch non faux"
_FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_AMOUNTS = (
    "pcs?|pieces?|parts?|units?|ea|each|stk|st|st\xfcck|x|kg|g|t|l|lbs?|mm|cm|km|ft|m[23\xb2\xb3]"
)
# A number format may show any unit of time too, such as m for metres.
_AMOUNT_UNIT = re.compile(rf"(?<=[\d ])(?:{_AMOUNTS}|{'|'.join(UNIT_WORDS)})\.?$", re.IGNORECASE)
_LARGEST_FACTOR = {"efficiency": 10}  # a bare share above this, or else above 1, is a percentage


def read_values(
    table: Table, name: str, timeline: Timeline, *, skip: Container[int] = (), needed: bool = False
) -> Sequence[Any]:
    """By row: None where the cell is blank or in `skip`, or where there is no such column."""
    values: Sequence[Any] | None = None
    if column := table.columns.get(name):
        values = parsed(table, column.overwritten(skip), timeline)
    elif column := offered(table, name):
        values = adopted_values(table, column.overwritten(skip), timeline, needed=needed)
    return values or [None] * len(table)


def adopted_values(
    table: Table, column: Column, timeline: Timeline, *, needed: bool = False
) -> Sequence[Any] | None:
    name = column.meaning.column
    type = table.kind.fields[name].type
    if type in MOMENTS and not (timeline.clock or column.is_meant) and _has_dates(column):
        set_aside(column, f"it holds dates ({ORIGIN_ADVICE})")
        return None
    if type in TIMES:
        doubt_label(column)
    return adopt(table, {name: column}, partial(parsed, table, column, timeline), needed=needed)


def parsed(table: Table, column: Column, timeline: Timeline) -> Sequence[Any]:
    """Times are exact, and in the timeline's unit."""
    type = table.kind.fields[column.meaning.column].type
    if type is Type.LENGTH:
        return timeline.lengths(table, column, _within_limits)
    if type in MOMENTS:
        role = "start" if type is Type.START else "end"
        return timeline.moments(table, column, _within_limits, role=role, may_be_past=True)
    if type is Type.SHARE:
        return table.read(column, partial(_share, column, _are_percentages(column)))
    return table.read(column, partial(_PARSERS[type], column))


def _within_limits(number: Exact) -> Exact:
    if not -MAX_NUMBER <= number <= MAX_NUMBER:
        raise InputError(f"is too large; the limit is {MAX_NUMBER:,}")
    return number


def _has_dates(column: Column) -> bool:
    texts = (cell_text(cell) for cell in column.distinct)
    return any(re.search(r"\d[-./]\w+[-./]\d", text[:100]) for text in texts)


def flag_in(cell: Cell) -> bool:
    flag = _FLAGS.get(folded(cell_text(cell)).rstrip("."))
    if flag is None:
        raise InputError("is not yes or no")
    return flag


def count_in(column: Column, cell: Cell) -> int:
    number = column.source.number(cell)
    if not isinstance(number, int) or number < 0:
        raise InputError("is not a count like 1 or 3")
    return int(_within_limits(number))


def _amount(column: Column, cell: Cell) -> Exact:
    bare = _AMOUNT_UNIT.sub("", cell[:200]).strip() if isinstance(cell, str) else cell
    number = column.source.number(bare)
    if number is None or number < 0:
        raise InputError("is not a number of pieces")
    return number


def _are_percentages(column: Column) -> bool | None:
    """Of its bare numbers. None where they are all 0 or 1, and the title speaks of per cent."""
    if column.source.grid.labels.get(column.index) == "%":
        return False
    numbers = []
    for cell in set(column.distinct).difference(BLANKS):
        try:
            numbers.append(column.source.number(cell) or 0)
        except InputError:  # reported when the cell is read
            continue
    highest = max(numbers, default=0)
    if not re.search("%|percent|pct", f"{column.title} {column.label}", re.IGNORECASE):
        return highest > _LARGEST_FACTOR.get(column.meaning.column, 1)
    return highest > 1 if highest > 1 or not set(numbers) <= {0, 1} else None


def _share(column: Column, are_percentages: bool | None, cell: Cell) -> Exact:
    has_sign = isinstance(cell, str) and cell.endswith("%")
    number = column.source.number(cell_text(cell)[:-1].strip() if has_sign else cell)
    if number is None or number < 0:
        raise InputError("is not a share like 75%")
    if number and not has_sign and are_percentages is None:
        raise AmbiguousError("may be 1% or 100%; write it with the sign")
    return Fraction(number, 100) if has_sign or are_percentages else number


def day_in(column: Column, cell: Cell, latest: time = time(23, 59)) -> date:
    """It may have the time 00:00, or one from `latest` on."""
    found = date_in(cell, column.source.date_order)
    if found is None or found.year < FIRST_YEAR:
        raise InputError("is not a date like 2027-12-24")
    if isinstance(found, datetime) and time() < found.time() < latest:
        raise InputError("has a time of day; put parts of days in the downtime table")
    return found.date() if isinstance(found, datetime) else found


_PARSERS: dict[Type, Callable[[Column, Cell], Any]] = {
    Type.TEXT: lambda _, cell: cell_text(cell),
    Type.FLAG: lambda _, cell: flag_in(cell),
    Type.NUMBER: _amount,
    Type.RATE: _amount,
    Type.COUNT: count_in,
    Type.DAY: day_in,
}
