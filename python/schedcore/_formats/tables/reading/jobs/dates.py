"""When jobs may start and should end, how much they matter, and where they are pinned."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ....._base.errors import InputError
from ....._model.columns import NOT_PINNED
from ....._model.numbers import Exact, Ints
from ...cells.grid import Cell
from ...cells.numerals import storable
from ..bulk import Floats, as_floats, plain_moments, plain_numbers
from ..column import Column
from ..shop import Choice, Shop
from ..table import Table
from ..timeline import Timeline
from ..values import read_values
from .order_values import OrderValues
from .steps import Stage


@dataclass
class Dates:
    """By row, with NaN for a blank. None if there is no such column."""

    weight: Floats | None
    release: Floats | None
    due: Floats | None
    deadline: Floats | None


@dataclass
class Pins:
    machines: Ints
    starts: Floats


def read_dates(
    table: Table,
    timeline: Timeline,
    orders: Sequence[Sequence[Stage]] | None,
    ready: Mapping[int, Exact],
) -> Dates:
    """`ready` has the rows that wait out a lag after work that is done."""
    values = {
        "weight": _weights(table, has_steps=orders is not None),
        "release": _moments(table, "release", timeline, "start"),
        "due": _moments(table, "due", timeline, "due"),
        "deadline": _moments(table, "deadline", timeline, "due"),
    }
    if values["release"] is not None:  # what was released before the plan begins is simply ready
        values["release"] = np.maximum(values["release"], 0)
    if orders is not None:
        settle = OrderValues(table, orders).settled
        values = {name: None if own is None else settle(name, own) for name, own in values.items()}
    dates = Dates(**values)
    materials = enumerate(read_values(table, "material date", timeline))
    for row, time in (*ready.items(), *((r, t) for r, t in materials if t is not None)):
        if dates.release is None:
            dates.release = np.zeros(len(table))
        dates.release[row] = np.fmax(dates.release[row], float(timeline.rounded_up(max(time, 0))))
    return dates


def _weight(column: Column, cell: Cell) -> float:
    weight = column.source.number(cell)
    if weight is None:
        raise InputError("is not a number")
    if weight < 0:
        raise InputError("is negative")
    return storable(weight)


def _weights(table: Table, *, has_steps: bool) -> Floats | None:
    if not (column := table.columns.get("weight")):
        return np.full(len(table), np.nan) if has_steps else None
    weights = plain_numbers(column)
    return as_floats(table.read(column, partial(_weight, column))) if weights is None else weights


def _moments(table: Table, name: str, timeline: Timeline, role: str) -> Floats | None:
    if (column := table.columns.get(name)) is None:
        return None
    if (times := plain_moments(column, timeline)) is None:
        times = as_floats(timeline.moments(table, column, timeline.stored, role=role))
    return times


def read_pins(table: Table, shop: Shop, timeline: Timeline, choices: Sequence[Choice]) -> Pins:
    """A start may be in the past. It needs no machine where the job has only one."""
    on, at = table.columns.get("pinned machine"), table.columns.get("pinned start")
    starts = _moments(table, "pinned start", timeline, "start")
    pins = Pins(
        np.array(
            [NOT_PINNED if pin is None else pin for pin in table.read(on, shop.one)], np.int64
        ),
        np.full(len(table), np.nan) if starts is None else starts,
    )
    for row in np.flatnonzero(np.isnan(pins.starts) != (pins.machines == NOT_PINNED)).tolist():
        if row in table.faulty:
            continue
        if on and np.isnan(pins.starts[row]):
            table.refuse(row, on, "needs a 'pinned start' too; or put it under 'machines'")
        elif (choice := choices[row]) and len(choice) == 1:
            pins.machines[row] = choice[0]
        elif at:
            table.refuse(row, at, "needs a 'pinned machine' too")
    return pins
