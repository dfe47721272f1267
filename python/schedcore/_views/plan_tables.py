"""A result as a table, by machine in time order."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .._formats.tables.cells.grid import Cell
from .._formats.tables.writing.sheets import (
    Sheet,
    moment_cells,
    require_xlsx_size,
    with_extra,
    write_text,
    write_xlsx,
)
from .._model.columns import NEVER, NO_FAMILY
from .._model.instance import Instance
from .._model.numbers import Ints, unscaled_list
from .._model.result import Result


def write_plan(result: Result, path: Path) -> None:
    if not path.name.lower().endswith(".xlsx"):
        write_text(_plan(result), path, result.instance._columns.notation.decimal)
        return
    lines = [line.partition("  ") for line in str(result).splitlines()]
    summary: dict[str, Sequence[Cell]] = {
        "summary": [label for label, _, _ in lines],
        "value": [text.strip() for _, _, text in lines],
    }
    write_xlsx([_plan(result), Sheet("summary", summary)], path)


def require_xlsx_plan(instance: Instance) -> None:
    columns = instance._columns
    groups = (columns.job_names, columns.machine_names, columns.family_names, columns.extra)
    texts = (text for group in (*groups, *columns.extra.values()) for text in group)
    require_xlsx_size(len(columns.job_names), len(columns.extra), texts)


def _plan(result: Result) -> Sheet:
    """Jobs that are left out come last, with no machine and no times."""
    columns, placed = result.instance._columns, result._findings.placements
    left_out = np.flatnonzero(result.machine_indices < 0)
    jobs, blanks = np.concatenate([placed.jobs, left_out]), [""] * len(left_out)
    order, unit = jobs.tolist(), f" ({columns.clock.unit})" if columns.clock else ""

    def lengths(values: Ints) -> list[Cell]:
        return [*unscaled_list(values, columns.time_scale), *blanks]

    def by_row(cells: Sequence[str]) -> Sequence[Cell]:
        return list(map(cells.__getitem__, order))

    table: dict[str, Sequence[Cell]] = {
        "machine": [*map(columns.machine_names.__getitem__, placed.machines.tolist()), *blanks],
        "job": by_row(columns.job_names[:]),
        "start": [*moment_cells(columns, placed.starts), *blanks],
        "end": [*moment_cells(columns, placed.ends), *blanks],
    }
    if columns.setups:
        table[f"setup{unit}"] = lengths(placed.setups)
    if columns.resumable.any():
        own_column = placed.machines * (columns.durations.shape[1] > 1)
        work = columns.durations[placed.jobs, own_column]
        table[f"paused{unit}"] = lengths(placed.ends - placed.starts - work)
    if (columns.dues != NEVER).any():
        table["due"] = moment_cells(columns, columns.dues[jobs], NEVER)
    late = lengths(np.maximum(placed.ends - columns.dues[placed.jobs], 0))
    table[f"lateness{unit}"] = [*late[: len(placed.jobs)], *["not scheduled"] * len(left_out)]
    if (columns.deadlines != NEVER).any():
        table["deadline"] = moment_cells(columns, columns.deadlines[jobs], NEVER)
    if (columns.weights != columns.weight_scale).any():
        table["weight"] = unscaled_list(columns.weights[jobs], columns.weight_scale)
    if columns.family_names:
        numbers = columns.families[jobs].tolist()
        table["family"] = ["" if n == NO_FAMILY else columns.family_names[n] for n in numbers]
    with_extra(table, {title: by_row(cells) for title, cells in columns.extra.items()})
    return Sheet("plan", table, alert=f"lateness{unit}")
