"""pandas and polars data frames, without importing either."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

import numpy as np

from ...._base.errors import InputError, located
from .grid import Cell, Grid, require_size, tidy

_LONGEST_NUMBER = 1_000  # bits


def frame_grid(name: str, frame: Any) -> Grid:
    with located(name):
        require_size(*frame.shape)
        if hasattr(type(frame), "itertuples"):
            named = [level for level in frame.index.names if level and level not in frame.columns]
            series = list((frame.reset_index(named) if named else frame).items())
            columns = [_cells(title, column, column.isna()) for title, column in series]
        else:
            columns = [_cells(part.name, part, part.is_null()) for part in frame.get_columns()]
    return Grid(name, list(map(list, zip(*columns, strict=True))), is_frame=True)


def _cells(title: object, column: Any, missing: Any) -> list[Cell]:
    values = column.to_list()
    if str(column.dtype).lower() == "float32":  # keeps its 0.1 one tenth
        values = [v if not isinstance(v, float) else float(str(np.float32(v))) for v in values]
    pairs = zip(values, missing.to_list(), strict=True)
    return [_cell(title), *("" if absent else _cell(value) for value, absent in pairs)]


def _cell(value: object) -> Cell:
    if isinstance(value, np.number | np.bool_) and not isinstance(value, np.timedelta64):
        value = value.item()
    if isinstance(value, datetime | time):
        # As text, since a repeated hour's two readings compare equal.
        return value.isoformat()
    if isinstance(value, list | tuple | set | np.ndarray):
        return ", ".join(sorted(map(str, value)) if isinstance(value, set) else map(str, value))
    if isinstance(value, int) and value.bit_length() > _LONGEST_NUMBER:
        raise InputError("holds a number of over 300 digits")
    if isinstance(value, int | float | date | timedelta):
        return tidy(value)
    if isinstance(value, Decimal) and value.is_finite():
        return value
    return tidy(str(value).encode(errors="replace").decode())
