"""A plan as a table, perhaps edited and saved again by a spreadsheet program."""

import re
from collections.abc import Callable
from contextlib import suppress

from ...._base.errors import InputError
from ...._base.limits import MAX_NUMBER
from ...._model.clock import UNIT_SECONDS
from ...._model.columns import Columns
from ...._model.numbers import Exact, exact
from ...._model.plan import Members, Plan, PlanRow, PlanService
from .. import is_frame
from ..cells.grid import Cell, cell_text, cell_texts
from ..cells.lists import matcher
from ..cells.vocabulary import PLAN
from .bulk import plain_moments
from .column import Column
from .context import Context
from .header import open_table
from .problems import Problems, gathering
from .resources import names_in
from .sources import one_grid
from .table import Table
from .timeline import Timeline
from .values import flag_in

_USES = re.compile(r"(setup[ _])?uses[ _](.+)", re.IGNORECASE | re.DOTALL)


def read_plan(source: object, columns: Columns) -> Plan:
    """A row with neither machine nor start is a job left out. One with no job is a service."""
    rows, services, unscheduled = [], [], []
    context = Context(Problems(), columns.notation)
    with gathering("the plan frame" if is_frame(source) else source, context.problems):
        table = open_table(one_grid(source, PLAN, context), PLAN, context)
        on, at, jobs = (table.columns[name] for name in ("machine", "start", "job"))
        job_named, machine_named = matcher(columns.job_index), matcher(columns.machine_index)
        service_named = matcher({rule.name for rule in columns.maintenance})
        starts, ends = (_moments(table, columns, title) for title in ("start", "end"))
        begins = _moments(table, columns, "setup start" if any(columns.resumable_setups) else "")
        uses, setup_uses = _members(table, columns)
        names = table.read(table.columns.get("maintenance"), cell_text)
        cells = zip(cell_texts(jobs.cells), cell_texts(on.cells), starts, ends, strict=True)
        for row, (job, machine, start, end) in enumerate(cells):
            if row in table.faulty:
                continue
            if job == "" and not names[row]:
                table.refuse(row, jobs, "is empty")
            elif job and machine == "" and start is None:
                unscheduled.append(job_named(job))
            elif machine == "" or start is None:
                empty = at if start is None else on
                table.refuse(row, empty, "is empty; a job needs both a machine and a start")
            elif job:
                times = start, end, begins[row]
                rows.append(
                    PlanRow(
                        job_named(job), machine_named(machine), *times, uses[row], setup_uses[row]
                    )
                )
            else:
                name = service_named(names[row] or "")
                services.append(PlanService(name, machine_named(machine), start, end, uses[row]))
        held = _held(table, job_named)
    families = _families(table, job_named)
    return Plan(rows, unscheduled, families=families, maintenance=services, held=held)


def _moments(table: Table, columns: Columns, title: str) -> list[Exact | None]:
    """Times are shown to the second. The exact one counts unless the shown one was edited."""

    def scaled(time: Exact) -> Exact:
        return exact(time * columns.time_scale, "it")

    def read(column: Column | None) -> list[Exact | None]:
        plain = plain_moments(column, timeline) if column else None
        if plain is not None and (plain % 1 == 0).all() and (abs(plain) <= largest).all():
            return [time * columns.time_scale for time in plain.astype(int).tolist()]
        return timeline.moments(table, column, scaled, role="plan")

    largest = MAX_NUMBER // columns.time_scale
    timeline = Timeline(columns.clock, columns.clock.unit if columns.clock else None, None)
    shown, precise = (read(table.columns.get(own)) for own in (title, f"exact {title}"))
    unit = UNIT_SECONDS[columns.clock.unit] if columns.clock else 1
    for row, (time, finer) in enumerate(zip(shown, precise, strict=True)):
        if time is None or finer is None:
            continue
        if -columns.time_scale <= 2 * unit * (time - finer) <= columns.time_scale:
            shown[row] = finer
    return shown


def _members(table: Table, columns: Columns) -> list[list[Members | None]]:
    """By row, from the columns "uses <group>"; and the same from "setup uses <group>"."""
    found: list[list[dict[str, list[str]] | None]] = [[None] * len(table) for _ in range(2)]
    group_named, member_named = (
        matcher(set(columns.group_names)),
        matcher(set(columns.resource_names)),
    )

    def members(cell: Cell) -> list[str]:
        is_one = member_named(cell_text(cell)) in columns.resource_names
        return list(map(member_named, [cell_text(cell)] if is_one else names_in(cell)))

    for column in table.extra if columns.group_names else ():
        title = _USES.fullmatch(column.title)
        if title and (group := group_named(title[2])) in columns.group_names:
            rows = found[bool(title[1])]
            for row, names in enumerate(table.read(column, members)):
                if names:
                    rows[row] = (rows[row] or {}) | {group: names}
    return [list(rows) for rows in found]


def _held(table: Table, job_named: Callable[[str], str]) -> list[str] | None:
    """A column of the user's own may have the title, and then says neither yes nor no."""

    def is_held(cell: Cell) -> bool:
        with suppress(InputError):
            return flag_in(cell)
        return False

    if not (column := table.columns.get("held")):
        return None
    pairs = zip(cell_texts(table.columns["job"].cells), table.read(column, is_held), strict=True)
    return [job_named(job) for job, held in pairs if held and job]


def _families(table: Table, job_named: Callable[[str], str]) -> dict[str, str] | None:
    """They tell what a machine was left set up for, by jobs that are gone from the instance."""
    if not (column := table.columns.get("family")):
        return None
    pairs = zip(cell_texts(table.columns["job"].cells), cell_texts(column.cells), strict=True)
    return {job_named(job): family for job, family in pairs if family}
