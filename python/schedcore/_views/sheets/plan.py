"""A result as a table, by machine in time order."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ..._formats.tables.cells.grid import Cell
from ..._formats.tables.writing.sheets import Sheet, with_extra
from ..._model.bookings import Uses
from ..._model.columns import NEVER, NO_FAMILY, Columns
from ..._model.numbers import Ints, unscaled_list
from ..._model.routes import Needs
from ..facts.changes import KINDS, SAME, changes_of
from ..facts.order_times import whole_orders
from ..facts.timeline import Timeline
from .cells import between_seconds, lengths, moments, with_unit

_MOST_NAMES = 20  # in one cell
Table = dict[str, Sequence[Cell]]


def plan_sheet(timeline: Timeline) -> Sheet:
    """A service has a row among its machine's jobs. Jobs that are left out come last."""
    table = _jobs(timeline)
    if len(timeline.services.rules):
        table = _with_services(timeline, table)
    return Sheet("plan", table, alert=with_unit(timeline.columns, "lateness"), page_by="machine")


def _jobs(timeline: Timeline) -> Table:
    columns, placed = timeline.columns, timeline.rows
    left_out = np.flatnonzero(timeline.row_of_job < 0)
    jobs, blanks = np.concatenate([placed.jobs, left_out]), [""] * len(left_out)
    order, lateness = jobs.tolist(), with_unit(columns, "lateness")

    def by_row(cells: Sequence[str]) -> Sequence[Cell]:
        return list(map(cells.__getitem__, order))

    table: Table = {
        "machine": [*map(columns.machine_names.__getitem__, placed.machines.tolist()), *blanks],
        "job": by_row(columns.job_names[:]),
        "start": [*moments(columns, placed.starts), *blanks],
        "end": [*moments(columns, placed.ends), *blanks],
    }
    if columns.has_setups:
        table[with_unit(columns, "setup")] = [*lengths(columns, placed.setups), *blanks]
    times = {"start": placed.starts, "end": placed.ends}
    if any(columns.resumable_setups):
        times["setup start"] = np.where(placed.setups > 0, timeline.begins, NEVER)
        table["setup start"] = [*moments(columns, times["setup start"]), *blanks]
    if columns.resumable.any():
        paused = placed.ends - placed.starts - timeline.work
        table[with_unit(columns, "paused")] = [*lengths(columns, paused), *blanks]
    if timeline.has_dues:
        table["due"] = moments(columns, columns.dues[jobs])
    table[lateness] = [*lengths(columns, timeline.lateness), *["not scheduled"] * len(left_out)]
    if timeline.has_dues and timeline.orders is not None:
        whole = whole_orders(timeline)
        table["order due"] = [*moments(columns, whole.dues), *blanks]
        table[with_unit(columns, "order lateness")] = [*lengths(columns, whole.lateness), *blanks]
    if (columns.deadlines != NEVER).any():
        table["deadline"] = moments(columns, columns.deadlines[jobs])
    if (columns.weights != columns.weight_scale).any():
        table["weight"] = unscaled_list(columns.weights[jobs], columns.weight_scale)
    if columns.family_names:
        numbers = columns.families[jobs].tolist()
        table["family"] = ["" if n == NO_FAMILY else columns.family_names[n] for n in numbers]
    if len(columns.links):
        table["after"] = by_row(_jobs_before(columns))
    for title, needs in (("needs", columns.needs), ("setup needs", columns.setup_needs)):
        if len(needs):
            table[title] = by_row(_needs(columns, needs))
    table |= _uses(columns, "uses", timeline.bookings.uses, order)
    table |= _uses(columns, "setup uses", timeline.bookings.setup_uses, order)
    if len(timeline.services.rules):  # so that the user's own columns cannot take these titles
        of_services = _uses(columns, "uses", timeline.bookings.service_uses, [-1] * len(order))
        table |= {title: table.get(title, cells) for title, cells in of_services.items()}
        table["maintenance"] = [""] * len(order)
    if timeline.held.any():
        table["held"] = [*("yes" * held for held in timeline.held.tolist()), *blanks]
    if timeline.violations:
        table["violations"] = ["; ".join(timeline.faults.get(row, ())) for row in range(len(order))]
    if (changes := changes_of(timeline)) is not None:
        table["change"] = ["" if kind == SAME else KINDS[kind] for kind in changes.kinds[jobs]]
    if any(between_seconds(columns, own).size for own in (*times.values(), *timeline.services[1:])):
        for title, own in times.items():  # so that the plan reads back exactly
            table[f"exact {title}"] = [*_exactly(columns, own), *blanks]
    with_extra(table, {title: by_row(cells) for title, cells in columns.extra.items()})
    return table


def _with_services(timeline: Timeline, table: Table) -> Table:
    columns, placed, (rules, starts, ends) = timeline.columns, timeline.rows, timeline.services
    own: Table = {
        "machine": [columns.machine_names[machine] for machine in timeline.service_machines],
        "start": moments(columns, starts),
        "end": moments(columns, ends),
        "exact start": _exactly(columns, starts),
        "exact end": _exactly(columns, ends),
        "maintenance": [columns.maintenance[rule].name for rule in rules],
        **_uses(columns, "uses", timeline.bookings.service_uses, range(len(rules))),
    }
    last = np.full(len(columns.job_names) - len(placed.jobs), NEVER)
    machines = np.concatenate([placed.machines, last, timeline.service_machines])
    order = np.lexsort((np.concatenate([placed.starts, last, starts]), machines)).tolist()
    both = {title: [*cells, *own.get(title, [""] * len(rules))] for title, cells in table.items()}
    return {title: [cells[row] for row in order] for title, cells in both.items()}


def _exactly(columns: Columns, times: Ints) -> list[Cell]:
    pairs = zip(lengths(columns, times), times.tolist(), strict=True)
    return ["" if time == NEVER else cell for cell, time in pairs]


def _uses(columns: Columns, title: str, uses: Uses, owners: Sequence[int]) -> Table:
    """A column for each group, with a name for each unit."""
    named = uses.names(columns)
    nobody: Mapping[str, tuple[str, ...]] = {}
    return {
        f"{title} {group}": [", ".join(named.get(owner, nobody).get(group, ())) for owner in owners]
        for group in (columns.group_names[number] for number in np.unique(uses.groups))
    }


def _jobs_before(columns: Columns) -> list[str]:
    names, links = columns.job_names[:], columns.links
    return _lists(len(names), links.after.tolist(), map(names.__getitem__, links.before.tolist()))


def _needs(columns: Columns, needs: Needs) -> list[str]:
    names = columns.need_names
    pairs = zip(needs.resources.tolist(), needs.units.tolist(), strict=True)
    texts = (names[own] if units == 1 else f"{units} {names[own]}" for own, units in pairs)
    return _lists(len(columns.job_names), needs.jobs.tolist(), texts)


def _lists(count: int, jobs: list[int], texts: Iterable[str]) -> list[str]:
    """Each job's texts, with commas."""
    own: list[list[str]] = [[] for _ in range(count)]
    for job, text in zip(jobs, texts, strict=True):
        own[job].append(text)
    return [", ".join(names[:_MOST_NAMES]) + ", ..." * (len(names) > _MOST_NAMES) for names in own]
