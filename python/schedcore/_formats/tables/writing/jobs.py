"""An instance's jobs table."""

import re
from collections.abc import Sequence

import numpy as np

from ...._model.columns import CANNOT_RUN, NEVER, NO_FAMILY, NOT_PINNED, Columns
from ...._model.numbers import Ints, unscaled_list
from ..cells.grid import Cell
from ..cells.headers import added_meaning_of, meaning_of
from ..cells.job_columns import JOBS, ORDER_KEYS
from ..cells.spelling import key
from ..reading.doubts import misspelt
from .routes import after_cells, needs_cells
from .sheets import moment_cells, with_extra

Cells = dict[str, Sequence[Cell]]
_PLAIN_MACHINE = re.compile(r"\w[\w ./#-]*")


def length_cells(columns: Columns, values: Ints, blank: int = CANNOT_RUN) -> list[Cell]:
    numbers = unscaled_list(values, columns.time_scale)
    return ["" if v == blank else n for v, n in zip(values.tolist(), numbers, strict=True)]


def jobs_table(columns: Columns) -> Cells:
    table: Cells = {"job": columns.job_names[:]}
    table |= _durations(columns)
    names = columns.machine_names
    if (columns.weights != columns.weight_scale).any():
        table["weight"] = unscaled_list(columns.weights, columns.weight_scale)
    for title, times, default in (
        ("release", columns.releases, 0),
        ("due", columns.dues, NEVER),
        ("deadline", columns.deadlines, NEVER),
    ):
        if (times != default).any():
            table[title] = moment_cells(columns, times, default)
    if columns.family_names or columns.setups or any(columns.machine_setups):
        numbers = columns.families.tolist()
        table["family"] = ["" if n == NO_FAMILY else columns.family_names[n] for n in numbers]
    if columns.resumable.any():
        table["resumable"] = ["yes" if flag else "no" for flag in columns.resumable.tolist()]
    if (pinned := columns.pinned_machines != NOT_PINNED).any():
        pins = columns.pinned_machines.tolist()
        table["pinned machine"] = ["" if pin == NOT_PINNED else names[pin] for pin in pins]
        starts = np.where(pinned, columns.pinned_starts, NEVER)
        table["pinned start"] = moment_cells(columns, starts, NEVER)
    if columns.links:
        table["after"] = after_cells(columns)
    if columns.own_setups.any():
        table["own setup"] = length_cells(columns, columns.own_setups, 0)
    for title, needs in (("needs", columns.needs), ("setup needs", columns.setup_needs)):
        if needs:
            table[title] = needs_cells(columns, needs.rows(), len(columns.job_names))
    # A title such as "due" must not come back with a meaning.
    with_extra(table, {f"own {t}" if _takes_effect(t) else t: c for t, c in columns.extra.items()})
    return table


def own_titles(table: Cells, columns: Columns) -> list[str]:
    return list(table)[len(table) - len(columns.extra) :]


def may_count(title: str) -> bool:
    """Whether a column of the user's, such as "status", would be read again."""
    return bool(added_meaning_of(title, JOBS)) or key(title) in ORDER_KEYS


def _durations(columns: Columns) -> Cells:
    durations, names = columns.durations, columns.machine_names
    runs, longest = durations != CANNOT_RUN, durations.max(axis=1, initial=CANNOT_RUN)
    if durations.shape[1] == 1 and runs.all():
        return {"duration": length_cells(columns, longest)}
    # Steps have a machine or two each, and would leave most columns empty.
    is_uniform = runs.any(axis=1).all() and (~runs | (durations == longest[:, None])).all()
    if columns.links and is_uniform and all(map(_PLAIN_MACHINE.fullmatch, names)):
        lists = [", ".join(names[at] for at in np.flatnonzero(row)) for row in runs]
        return {"duration": length_cells(columns, longest), "machines": lists}
    return {
        _duration_title(name): length_cells(columns, durations[:, machine % durations.shape[1]])
        for machine, name in enumerate(names)
    }


def _takes_effect(title: str) -> bool:
    meaning = meaning_of(title, JOBS)
    if meaning is None:
        return misspelt(title, JOBS, JOBS.fields.keys() - {"job"}) is not None
    return meaning.column != "job" and not (meaning.loose and meaning.column == "duration")


def _duration_title(machine: str) -> str:
    meaning = meaning_of(f"duration {machine}", JOBS)
    if meaning is None or (meaning.machine, meaning.unit) != (machine, None):
        return f'duration "{machine}"'
    return f"duration {machine}"
