"""A result as a table, by machine in time order."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..._formats.tables.cells.grid import Cell
from ..._formats.tables.writing.sheets import Sheet, with_extra
from ..._model.columns import NEVER, NO_FAMILY, Columns
from ..._model.numbers import unscaled_list
from ..facts.changes import KINDS, SAME, changes_of
from ..facts.timeline import Timeline
from .cells import between_seconds, lengths, moments, with_unit

_MOST_NAMES = 20  # in one cell


def plan_sheet(timeline: Timeline) -> Sheet:
    """Jobs that are left out come last, with no machine and no times."""
    columns, placed = timeline.columns, timeline.rows
    left_out = np.flatnonzero(timeline.row_of_job < 0)
    jobs, blanks = np.concatenate([placed.jobs, left_out]), [""] * len(left_out)
    order, lateness = jobs.tolist(), with_unit(columns, "lateness")

    def by_row(cells: Sequence[str]) -> Sequence[Cell]:
        return list(map(cells.__getitem__, order))

    table: dict[str, Sequence[Cell]] = {
        "machine": [*map(columns.machine_names.__getitem__, placed.machines.tolist()), *blanks],
        "job": by_row(columns.job_names[:]),
        "start": [*moments(columns, placed.starts), *blanks],
        "end": [*moments(columns, placed.ends), *blanks],
    }
    if columns.has_setups:
        table[with_unit(columns, "setup")] = [*lengths(columns, placed.setups), *blanks]
    if columns.resumable.any():
        paused = placed.ends - placed.starts - timeline.work
        table[with_unit(columns, "paused")] = [*lengths(columns, paused), *blanks]
    if timeline.has_dues:
        table["due"] = moments(columns, columns.dues[jobs])
    table[lateness] = [*lengths(columns, timeline.lateness), *["not scheduled"] * len(left_out)]
    if (columns.deadlines != NEVER).any():
        table["deadline"] = moments(columns, columns.deadlines[jobs])
    if (columns.weights != columns.weight_scale).any():
        table["weight"] = unscaled_list(columns.weights[jobs], columns.weight_scale)
    if columns.family_names:
        numbers = columns.families[jobs].tolist()
        table["family"] = ["" if n == NO_FAMILY else columns.family_names[n] for n in numbers]
    if len(columns.links):
        table["after"] = by_row(_jobs_before(columns))
    if len(columns.needs):
        table["needs"] = by_row(_needs(columns))
    if (changes := changes_of(timeline)) is not None:
        table["change"] = ["" if kind == SAME else KINDS[kind] for kind in changes.kinds[jobs]]
    if any(between_seconds(columns, times).size for times in (placed.starts, placed.ends)):
        # So that the plan reads back exactly.
        for title, times in (("exact start", placed.starts), ("exact end", placed.ends)):
            table[title] = [*lengths(columns, times), *blanks]
    with_extra(table, {title: by_row(cells) for title, cells in columns.extra.items()})
    return Sheet("plan", table, alert=lateness)


def _jobs_before(columns: Columns) -> list[str]:
    names, links = columns.job_names[:], columns.links
    return _lists(len(names), links.after.tolist(), map(names.__getitem__, links.before.tolist()))


def _needs(columns: Columns) -> list[str]:
    names, needs = columns.resource_names, columns.needs
    pairs = zip(needs.resources.tolist(), needs.units.tolist(), strict=True)
    texts = (names[own] if units == 1 else f"{units} {names[own]}" for own, units in pairs)
    return _lists(len(columns.job_names), needs.jobs.tolist(), texts)


def _lists(count: int, jobs: list[int], texts: Iterable[str]) -> list[str]:
    """Each job's texts, with commas."""
    own: list[list[str]] = [[] for _ in range(count)]
    for job, text in zip(jobs, texts, strict=True):
        own[job].append(text)
    return [", ".join(names[:_MOST_NAMES]) + ", ..." * (len(names) > _MOST_NAMES) for names in own]
