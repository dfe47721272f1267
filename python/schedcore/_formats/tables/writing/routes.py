"""Links and needs as cells of the jobs table. Unless all names are plain, all are in quotes."""

import re
from collections.abc import Iterable
from decimal import Decimal

from ...._model.columns import Columns
from ...._model.numbers import unscaled
from ...._model.routes import NO_MAX_LAG
from ..cells.lists import in_quotes
from ..cells.numerals import reads_either_way

_PLAIN_JOB = re.compile(r"\w[\w ./#-]*(?<!FS)")
_PLAIN_RESOURCE = re.compile(r"(?!.* and\b)[^\W\d][\w ./#-]*")


def after_cells(columns: Columns) -> list[str]:
    """Such as "Cut, Paint + 120 (max 240)"."""
    names, limits, scale = columns.job_names[:], columns.link_limits, columns.time_scale
    if not all(map(_PLAIN_JOB.fullmatch, names)):
        names = list(map(in_quotes, names))
    parts: list[list[str]] = [[] for _ in names]
    for link, (before, after, lag) in enumerate(columns.links.rows()):
        text = names[before] + (f" + {_length(lag, scale)}" if lag else "")
        if limits and (most := limits.max_lags.item(link)) != NO_MAX_LAG:
            text += f" (max {_length(most, scale)})"
        if limits and (share := limits.shares.item(link)) < 1:
            text += f" (share {Decimal(repr(share)):f})"
        parts[after].append(text)
    return list(map(", ".join, parts))


def _length(time: int, scale: int) -> str:
    number = format(Decimal(str(unscaled(time, scale))), "f")
    return number + "0" * reads_either_way(number)


def needs_cells(columns: Columns, needs: Iterable[tuple[int, int, int]], count: int) -> list[str]:
    """Such as "Crane, 2 Fitter", from the owners of needs, what they need, and the units."""
    names = columns.need_names
    are_plain = all(map(_PLAIN_RESOURCE.fullmatch, names))
    parts: list[list[str]] = [[] for _ in range(count)]
    for owner, need, units in needs:
        name = names[need] if are_plain else in_quotes(names[need])
        counted = f"{units} {name}" if are_plain else f"{name} x{units}"
        parts[owner].append(name if units == 1 else counted)
    return list(map(", ".join, parts))


def names_cell(names: Iterable[str]) -> str:
    return ", ".join(name if _PLAIN_JOB.fullmatch(name) else in_quotes(name) for name in names)
