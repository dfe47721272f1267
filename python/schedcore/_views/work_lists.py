"""The work lists of machines and people, as columns for the workbook and the report."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from .._model.bookings import JOB, SERVICE, SETUP
from .._model.columns import NEVER
from .._model.numbers import Ints
from . import words
from .facts import own_columns
from .facts.duties import Duties, machine_duties, resource_duties
from .facts.order_times import whole_orders
from .facts.timeline import Timeline

LATE = "order late by"
DUE = "order due"
_MOST_NAMES = 4  # in one cell
Cells = dict[str, Sequence[str] | Ints]  # by title: texts, or moments with NEVER for none


class WorkLists(NamedTuple):
    """A row for each duty and day. A column that says nothing is left out."""

    noun: str  # whose lists they are
    owners: list[str]
    days: list[date]  # none without a clock
    columns: Cells
    own: dict[str, Sequence[str]]  # the user's columns
    is_complete: bool


def machine_lists(timeline: Timeline, most: int) -> WorkLists:
    duties, placed = machine_duties(timeline, most), timeline.rows
    is_job = duties.kinds == JOB
    starts = duties.begins.copy()
    starts[is_job] = placed.starts[duties.items[is_job]]
    held, names = _resources(timeline, duties), timeline.columns.machine_names
    keys = list(zip(duties.kinds.tolist(), duties.items.tolist(), strict=True))
    before, after, _ = timeline.links
    columns: Cells = {
        "set up at": np.where(duties.begins < starts, duties.begins, NEVER),
        "start": starts,
        "end": duties.ends,
        "job": _names(timeline, duties),
        "for the setup": [held.get((SETUP, item), "") * (kind == JOB) for kind, item in keys],
        "needs": [held.get(key, "") for key in keys],
        "from": _linked_machines(timeline, duties, after, before),
        "to": _linked_machines(timeline, duties, before, after),
    }
    return _lists(timeline, "machine", names, duties, columns)


def resource_lists(timeline: Timeline, most: int) -> WorkLists:
    duties = resource_duties(timeline, most)
    of_services = np.where(duties.kinds == SERVICE, len(timeline.rows.jobs), 0)
    machines = np.concatenate([timeline.rows.machines, timeline.service_machines])
    tasks = {JOB: "run", SETUP: "set up", SERVICE: "maintain"}
    columns: Cells = {
        "start": duties.begins,
        "end": duties.ends,
        "task": [tasks[kind] for kind in duties.kinds.tolist()],
        "machine": [
            timeline.columns.machine_names[at] for at in machines[of_services + duties.items]
        ],
        "job": _names(timeline, duties),
    }
    return _lists(timeline, "resource", timeline.columns.resource_names, duties, columns)


def _lists(
    timeline: Timeline,
    noun: str,
    owners: Sequence[str],
    duties: Duties,
    columns: Cells,
) -> WorkLists:
    of_jobs, orders = duties.kinds != SERVICE, whole_orders(timeline)
    rows = duties.items[of_jobs]

    def spread(values: Ints, blank: int) -> Ints:
        column = np.full(len(of_jobs), blank)
        column[of_jobs] = values[rows]
        return column

    notes: list[Iterable[str]] = [
        np.where(duties.begins < duties.day_begins, "carried over", ""),
        [
            f"until {words.short_moment(timeline, end)}" if end > day_end else ""
            for end, day_end in zip(duties.ends.tolist(), duties.day_ends.tolist(), strict=True)
        ],
        np.where(spread(timeline.held.astype(np.int64), 0), "moved by hand", ""),
        np.where(of_jobs & np.isin(duties.items, list(timeline.faults)), "breaks a rule", ""),
    ]
    for title, cells in columns.items():
        if isinstance(cells, np.ndarray):  # so that the time of day says it all
            is_today = (duties.day_begins <= cells) & (cells < duties.day_ends + (title == "end"))
            columns[title] = np.where(is_today, cells, NEVER)
    lateness = spread(orders.lateness, 0).tolist()
    columns |= {
        DUE: spread(orders.dues, NEVER),
        LATE: [words.length(timeline, time) if time else "" for time in lateness],
        "note": [", ".join(filter(None, parts)) for parts in zip(*notes, strict=True)],
    }
    jobs = spread(timeline.rows.jobs, -1).tolist()
    own: dict[str, Sequence[str]] = {
        title: [cells[job] if job >= 0 else "" for job in jobs]
        for title, cells in own_columns.of_jobs(timeline).items()
    }
    used = {title: cells for title, cells in columns.items() if _says_something(cells)}
    names = [owners[owner] for owner in duties.owners.tolist()]
    return WorkLists(noun, names, duties.days, used, own, duties.is_complete)


def _says_something(cells: Sequence[str] | Ints) -> bool:
    return bool((cells != NEVER).any()) if isinstance(cells, np.ndarray) else any(cells)


def _names(timeline: Timeline, duties: Duties) -> list[str]:
    columns, jobs, rules = timeline.columns, timeline.rows.jobs, timeline.services.rules
    return [
        f"{columns.maintenance[rules[item]].name} (maintenance)"
        if kind == SERVICE
        else columns.job_names[jobs.item(item)]
        for kind, item in zip(duties.kinds.tolist(), duties.items.tolist(), strict=True)
    ]


def _resources(timeline: Timeline, duties: Duties) -> dict[tuple[int, int], str]:
    """By kind and owner, what it holds."""
    held, names = timeline.holdings, timeline.columns.resource_names
    texts: dict[tuple[int, int], list[str]] = defaultdict(list)
    table = np.array(held[:4]).T[np.isin(held.owners, duties.items)]
    for kind, owner, resource, units in table.tolist():
        texts[kind, owner].append(f"{units} " * (units > 1) + names[resource])
    return {key: _some(own) for key, own in texts.items()}


def _linked_machines(timeline: Timeline, duties: Duties, rows: Ints, others: Ints) -> list[str]:
    """For each duty that is among `rows`, the machines of the `others` beside it."""
    names, listed = timeline.columns.machine_names, np.isin(rows, duties.items)
    machines: dict[int, list[str]] = defaultdict(list)
    for row, machine in np.array([rows, timeline.rows.machines[others]]).T[listed].tolist():
        machines[row].append(names[machine])
    pairs = zip(duties.kinds.tolist(), duties.items.tolist(), strict=True)
    return [_some(machines.get(item, ())) if kind == JOB else "" for kind, item in pairs]


def _some(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:_MOST_NAMES]) + ", ..." * (len(distinct) > _MOST_NAMES)
