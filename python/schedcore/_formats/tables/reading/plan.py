"""A plan as a table, perhaps edited and saved again by a spreadsheet program."""

from collections import Counter
from collections.abc import Callable, Collection
from functools import cache

from ...._model.clock import UNIT_SECONDS
from ...._model.columns import Columns
from ...._model.numbers import Exact, exact
from ...._model.plan import Plan, PlanRow
from .. import is_frame
from ..cells.grid import Cell, cell_text, folded
from ..cells.vocabulary import PLAN
from .context import Context
from .problems import gathering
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
    with gathering("the plan frame" if is_frame(source) else source) as problems:
        context = Context(problems, columns.notation)
        table = Table(one_grid(source, PLAN, context), PLAN, context)
        timeline = Timeline(columns.clock, columns.clock.unit if columns.clock else None, None)
        on, at = table.columns["machine"], table.columns["start"]
        jobs = table.columns["job"]
        job_named, machine_named = _matcher(columns.job_index), _matcher(columns.machine_index)
        starts, ends = moments("start"), moments("end")
        for row, (job, machine, start) in enumerate(zip(jobs.cells, on.cells, starts, strict=True)):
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
    return Plan(rows, unscheduled)


def _matcher(names: Collection[str]) -> Callable[[Cell], str]:
    """Finds the name that a cell stands for, such as 007 for 7, where only one fits."""

    @cache
    def by_loose_form() -> dict[str, str]:
        forms = list(map(_loose_form, names))
        counts = Counter(forms)
        return {form: name for form, name in zip(forms, names, strict=True) if counts[form] == 1}

    def match(cell: Cell) -> str:
        text = cell_text(cell)
        return text if text in names else by_loose_form().get(_loose_form(text), text)

    return match


def _loose_form(name: str) -> str:
    text = folded(name).lstrip("'")
    return text.lstrip("0") if text.isdigit() else text
