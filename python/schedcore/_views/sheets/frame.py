"""The plan table for a data frame, whose columns each hold one type."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, tzinfo
from typing import Any

from ..._base.errors import InputError
from ..._formats.tables.cells.grid import Cell
from ..._model.result import Result
from ..facts.timeline import Timeline
from .plan import plan_sheet

_MOMENTS = ("start", "end", "due", "deadline", "order due", "setup start")


def plan_columns(result: Result) -> dict[str, list[Any]]:
    if result.objective is None:
        raise InputError(f"there is no schedule for a table, as the status is {result.status}")
    sheet, clock = plan_sheet(Timeline(result)), result.instance.clock
    table: dict[str, list[Any]] = {}
    for title, cells in sheet.columns.items():
        kinds = set(map(type, cells))
        if clock and (datetime in kinds or title in _MOMENTS):
            table[title] = [_moment(cell, clock.origin.tzinfo) for cell in cells]
        elif title == sheet.alert or kinds & {int, float}:
            table[title] = _numbers(cells, float if float in kinds else int)
        else:
            table[title] = [None if cell == "" else cell for cell in cells]
    return table


def _moment(cell: Cell, zone: tzinfo | None) -> datetime | None:
    """A sheet has the time on the wall, and text with an offset where a clock change repeats it."""
    if isinstance(cell, str):
        with suppress(ValueError):
            return datetime.fromisoformat(cell).astimezone(zone)
    return cell.replace(tzinfo=zone) if isinstance(cell, datetime) else None


def _numbers(cells: Sequence[Cell], kind: type) -> list[Any]:
    return [kind(cell) if isinstance(cell, int | float) else None for cell in cells]
