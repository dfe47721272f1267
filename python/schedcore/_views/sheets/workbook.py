"""A plan as a text table, or as a workbook with its figures beside it."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..._formats.tables.cells.grid import Cell
from ..._formats.tables.writing.sheets import (
    Sheet,
    require_xlsx_size,
    with_extra,
    write_text,
    write_xlsx,
)
from ..._model.columns import NEVER
from ..._model.instance import Instance
from ..._model.orders import ORDER, STEP
from ..._model.result import Result
from ..facts.changes import KINDS, changes_of
from ..facts.loads import resource_loads
from ..facts.order_times import order_times
from ..facts.timeline import Timeline
from ..summary import summary_lines
from .cells import lengths, moments, with_unit
from .plan import Table, plan_sheet
from .remedies import late_orders_sheet, load_sheet, waiting_sheet
from .work_lists import machine_lists_sheet, resource_lists_sheet


def write_plan(result: Result, path: Path) -> None:
    timeline = Timeline(result)
    if not path.name.lower().endswith(".xlsx"):
        write_text(plan_sheet(timeline), path, timeline.columns.notation.decimal)
        return
    makers = (
        *(plan_sheet, _summary, _violations, machine_lists_sheet, resource_lists_sheet),
        *(_orders, late_orders_sheet, waiting_sheet, load_sheet, _changes, _machines, _resources),
    )
    write_xlsx([sheet for make in makers if (sheet := make(timeline))], path)


def require_xlsx_plan(instance: Instance) -> None:
    columns = instance._columns
    names = (columns.job_names, columns.machine_names, columns.resource_names)
    groups = (*names, columns.family_names, columns.extra, *columns.extra.values())
    texts = (text for group in groups for text in group)
    require_xlsx_size(len(columns.job_names), len(columns.extra), texts)


def _summary(timeline: Timeline) -> Sheet:
    lines = [
        ("" if index else label, line)
        for label, text in summary_lines(timeline.result).items()
        for index, line in enumerate(text.split("\n"))
    ]
    labels, texts = zip(*lines, strict=True)
    return Sheet("summary", {"summary": labels, "value": texts})


def _violations(timeline: Timeline) -> Sheet | None:
    return Sheet("violations", {"violation": timeline.violations}) if timeline.violations else None


def _orders(timeline: Timeline) -> Sheet | None:
    """Each order's steps in time order, beside the end and the lateness of the whole order."""
    if timeline.orders is None:
        return None
    columns, placed, times = timeline.columns, timeline.rows, order_times(timeline)
    of_row = timeline.orders.of_job[placed.jobs]
    rows = np.lexsort((placed.jobs, placed.ends, placed.starts, of_row))
    jobs, whole = placed.jobs[rows].tolist(), np.searchsorted(times.orders, of_row[rows])
    lateness = with_unit(columns, "order lateness")

    def of_jobs(cells: Sequence[str]) -> list[Cell]:
        return [cells[job] for job in jobs]

    table: Table = {ORDER: [timeline.orders.names[order] for order in of_row[rows].tolist()]}
    if STEP in columns.extra:
        table[STEP] = of_jobs(columns.extra[STEP])
    table |= {
        "job": of_jobs(columns.job_names[:]),
        "machine": [columns.machine_names[machine] for machine in placed.machines[rows].tolist()],
        "start": moments(columns, placed.starts[rows]),
        "end": moments(columns, placed.ends[rows]),
        "order end": moments(columns, times.ends[whole]),
    }
    if timeline.has_dues:
        table["order due"] = moments(columns, times.dues[whole])
    table[lateness] = lengths(columns, times.lateness[whole])
    own = {title: cells for title, cells in columns.extra.items() if title not in (ORDER, STEP)}
    with_extra(table, {title: of_jobs(cells) for title, cells in own.items()})
    return Sheet("orders", table, alert=lateness)


def _changes(timeline: Timeline) -> Sheet | None:
    if not (changes := changes_of(timeline)):
        return None
    columns, names = timeline.columns, timeline.columns.job_names[:]
    jobs, kinds, machines_before, starts_before, machines, starts = zip(*changes, strict=True)
    before, now = (
        np.array([NEVER if time is None else time for time in times])
        for times in (starts_before, starts)
    )
    shifts = zip(lengths(columns, now - before), (before != NEVER) & (now != NEVER), strict=True)
    table: Table = {
        "job": [names[job] for job in jobs],
        "change": [KINDS[kind] for kind in kinds],
        "machine before": machines_before,
        "machine": machines,
        "start before": moments(columns, before),
        "start": moments(columns, now),
        with_unit(columns, "shift"): [shift if is_known else "" for shift, is_known in shifts],
    }
    return Sheet("changes", table)


def _machines(timeline: Timeline) -> Sheet:
    columns, uses = timeline.columns, timeline.machine_use()
    table: Table = {
        "machine": columns.machine_names,
        "use (%)": ["" if use.share is None else round(100 * use.share, 1) for use in uses],
        "jobs": [use.jobs for use in uses],
        "late jobs": [use.late for use in uses],
    }
    for kind in (
        "work",
        "changeovers",
        *["maintenance"] * bool(columns.maintenance),
        "idle",
        "down",
    ):
        times = np.array([getattr(use, kind) for use in uses])
        table[with_unit(columns, kind)] = lengths(columns, times)
    ends = np.array([use.last_end if use.jobs else NEVER for use in uses])
    table["last job ends"] = moments(columns, ends)
    if any(columns.starts_as):
        table["starts as"] = [family or "" for family in columns.starts_as]
    return Sheet("machines", table)


def _resources(timeline: Timeline) -> Sheet | None:
    if not (loads := resource_loads(timeline)):
        return None
    columns, full = timeline.columns, np.array([load.time_full for load in loads])
    table: Table = {
        "resource": columns.resource_names,
        "count": [load.capacity for load in loads],
        "jobs": [load.jobs for load in loads],
        "most in use": [load.peak for load in loads],
        "use (%)": [round(100 * load.share(timeline.end), 1) for load in loads],
        with_unit(columns, "all in use"): lengths(columns, full),
    }
    return Sheet("resources", table)
