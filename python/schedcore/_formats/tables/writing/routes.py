"""Links and needs as cells of the jobs table. Unless all names are plain, all are in quotes."""

import re
from decimal import Decimal

from ...._model.columns import Columns
from ...._model.numbers import unscaled
from ..cells.lists import in_quotes
from ..cells.numerals import reads_either_way

_PLAIN_JOB = re.compile(r"\w[\w ./#-]*(?<!FS)")
_PLAIN_RESOURCE = re.compile(r"(?!.* and\b)[^\W\d][\w ./#-]*")


def after_cells(columns: Columns) -> list[str]:
    """Such as "Cut, Paint + 120"."""
    names = columns.job_names[:]
    if not all(map(_PLAIN_JOB.fullmatch, names)):
        names = list(map(in_quotes, names))
    parts: list[list[str]] = [[] for _ in names]
    for before, after, lag in columns.links.rows():
        parts[after].append(names[before] + (_lag(lag, columns.time_scale) if lag else ""))
    return list(map(", ".join, parts))


def _lag(lag: int, scale: int) -> str:
    number = format(Decimal(str(unscaled(lag, scale))), "f")
    return f" + {number}{'0' * reads_either_way(number)}"


def needs_cells(columns: Columns) -> list[str]:
    """Such as "Crane, 2 Fitter"."""
    names = columns.resource_names
    are_plain = all(map(_PLAIN_RESOURCE.fullmatch, names))
    parts: list[list[str]] = [[] for _ in range(len(columns.job_names))]
    for job, resource, units in columns.needs.rows():
        name = names[resource] if are_plain else in_quotes(names[resource])
        counted = f"{units} {name}" if are_plain else f"{name} x{units}"
        parts[job].append(name if units == 1 else counted)
    return list(map(", ".join, parts))
