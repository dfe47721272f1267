"""Columns of times of day, where 8.30 and 1500 are read in the light of the others."""

import re
from collections.abc import Sequence

from ....._model.numbers import Exact
from ...cells.dates import time_of_day
from ...cells.durations import seconds_of
from ...cells.grid import Cell, cell_text
from ..column import Column
from ..table import Table

_MAY_BE_DECIMAL = re.compile(r"\d\d?[.,](?:25|50|[124])")
_ONLY_ON_A_CLOCK = re.compile(r"\d\d?[.,](?:15|30?|45)")


def seconds_into_day(cell: Cell) -> Exact:
    return seconds_of(time_of_day(cell))


def doubt_times(table: Table, columns: Sequence[Column]) -> None:
    cells = {cell: column for column in columns for cell in column.distinct}
    texts = list(map(cell_text, cells))
    has_four_digits = any(re.fullmatch(r"\d{3,4}", text) for text in texts)
    is_clock = any(map(_ONLY_ON_A_CLOCK.fullmatch, texts))
    for (cell, column), text in zip(cells.items(), texts, strict=True):
        if has_four_digits and re.fullmatch(r"[1-9]|1\d|2[0-4]", text):
            cause = f"may be {text}:00 or 00:{text:0>2}; write it with a colon"
            table.refuse(column.cells.index(cell), column, cause)
        elif _MAY_BE_DECIMAL.fullmatch(text) and not is_clock:
            doubt = "is read as hours and minutes, not as decimal hours; a colon settles it"
            table.warn(column.cells.index(cell), column, doubt)
            return
