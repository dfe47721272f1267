"""A plan as a table, perhaps edited and saved again by a spreadsheet program."""

from collections.abc import Callable

from ...._model.clock import UNIT_SECONDS
from ...._model.columns import Columns
from ...._model.numbers import Exact, exact
from ...._model.plan import Plan, PlanRow
from .. import is_frame
from ..cells.grid import cell_texts
from ..cells.lists import matcher
from ..cells.vocabulary import PLAN
from .context import Context
from .problems import Problems, gathering
from .sources import one_grid
from .table import Table
from .timeline import Timeline


def read_plan(source: object, columns: Columns) -> Plan:
    """A row with neither machine nor start is a job that is left out."""

    def scaled(time: Exact) -> Exact:
        return exact(time * columns.time_scale, "it")

    def moments(title: str) -> list[Exact | None]:
        """Times are shown to the second. The exact one counts unless the shown one was edited."""
        shown, precise = (
            timeline.moments(table, table.columns.get(own), scaled, role="plan")
            for own in (title, f"exact {title}")
        )
        unit = UNIT_SECONDS[columns.clock.unit] if columns.clock else 1
        for row, (time, finer) in enumerate(zip(shown, precise, strict=True)):
            if time is None or finer is None:
                continue
            if -columns.time_scale <= 2 * unit * (time - finer) <= columns.time_scale:
                shown[row] = finer
        return shown

    rows, unscheduled = [], []
    context = Context(Problems(), columns.notation)
    with gathering("the plan frame" if is_frame(source) else source, context.problems):
        table = Table(one_grid(source, PLAN, context), PLAN, context)
        timeline = Timeline(columns.clock, columns.clock.unit if columns.clock else None, None)
        on, at = table.columns["machine"], table.columns["start"]
        jobs = table.columns["job"]
        job_named, machine_named = matcher(columns.job_index), matcher(columns.machine_index)
        starts, ends = moments("start"), moments("end")
        cells = zip(cell_texts(jobs.cells), cell_texts(on.cells), starts, strict=True)
        for row, (job, machine, start) in enumerate(cells):
            if row in table.faulty:
                continue
            if job == "":
                table.refuse(row, jobs, "is empty")
            elif machine != "" and start is not None:
                rows.append(PlanRow(job_named(job), machine_named(machine), start, ends[row]))
            elif machine == "" and start is None:
                unscheduled.append(job_named(job))
            else:
                empty = at if start is None else on
                table.refuse(row, empty, "is empty; a job needs both a machine and a start")
    return Plan(rows, unscheduled, families=_families(table, job_named))


def _families(table: Table, job_named: Callable[[str], str]) -> dict[str, str] | None:
    """They tell what a machine was left set up for, by jobs that are gone from the instance."""
    if not (column := table.columns.get("family")):
        return None
    pairs = zip(cell_texts(table.columns["job"].cells), cell_texts(column.cells), strict=True)
    return {job_named(job): family for job, family in pairs if family}
