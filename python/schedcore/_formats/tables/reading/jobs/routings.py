"""Orders with several steps, which run one after the other."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from ....._base.errors import InputError, shown
from ...cells.grid import Cell, cell_text, cell_texts, folded
from ...cells.headers import Meaning, meaning_of
from ...cells.job_columns import JOBS, ORDER_KEYS, WORK_ORDER_KEYS
from ...cells.spelling import key, near_misses
from ..adoption import adopt, set_aside
from ..column import BLANKS, Column
from ..table import Table

_STEP = re.compile(
    r"(?:(?:op|oper|operation|step|seq|no|nr|ag|s|#)[-. ]{0,2})?"
    r"(\d{1,18}(?:[.,]\d{1,9})?)(?![\d.,]*\d)(.*)|([a-z])",
    re.IGNORECASE | re.DOTALL,
)
Rank = tuple[Decimal, str]


@dataclass
class Routings:
    """The lists are by row. A row with no order stands alone."""

    orders: list[str]
    steps: list[str]
    ranks: Sequence[Rank | None] | None  # None where the steps have names, and run as listed
    rows: dict[str, list[int]]  # of each order, in running order
    order_column: Column
    step_column: Column | None
    names_jobs: bool  # whether the jobs are called <order>.<step>


def find_routings(table: Table) -> Routings | None:
    """Where the jobs have no names of their own, the table's job column is given them."""
    offers = table.offered.get("step", [])
    numbered = [column for column in offers if column.told or _is_numbered(column)]
    step = next(iter(numbered or offers), None)
    if order := table.columns.pop("order", None):
        routings: Routings | None = _read(table, order, step, names_jobs=True)
    else:
        routings = _among_columns(table, step, bool(numbered))
    if routings is None:
        return None
    for other in () if step and step.told else numbered[1:]:
        set_aside(other, f"{numbered[0].title!r} gives the step")
    job, order, step = table.columns["job"], routings.order_column, routings.step_column
    if routings.names_jobs:
        pairs = zip(routings.orders, routings.steps, strict=True)
        names = [f"{name}.{number}" if name and number else name for name, number in pairs]
        table.columns["job"] = replace(order, cells=names)
        if job.key not in (order.key, step and step.key):
            table.carry(job)
    names_too = step is not None and step.key == job.key and not routings.names_jobs
    is_news = step is not None and step.source is order.source
    order = replace(order, meaning=step.meaning) if step and is_news else order
    order.use("order", may_be_told=not names_too)
    if step:
        step.use("step", may_be_told=not names_too)
    _doubt_order_names(table, routings)
    return routings


def _among_columns(table: Table, step: Column | None, is_numbered: bool) -> Routings | None:
    job = table.columns["job"]
    namers = [column for column in table.extra if _may_name_jobs(column)]
    if not (step or namers):
        return None
    has_names = len(job.distinct) == len(table) and "" not in job.cells
    if step and has_names and _is_order(job) and table.knows(3):
        has_names = not _repeats(job.cells)  # in another letter case
    if step is None and table.knows(3) and "after" not in table.offered:
        step = _names_of_steps(job, namers, has_names)
    lacks_steps = not is_numbered and (step is None or "after" in table.offered)
    if (lacks_steps and not has_names and _take_other_names(table)) or step is None:
        return None
    if (order := _order_column(table, step, namers, has_names)) is None:
        if not (_may_name_jobs(step) or any(map(_is_order, [job, *namers]))):
            set_aside(step, "no 'order' column says which rows belong together")
        return None
    read = partial(_read, table, order, step, names_jobs=not has_names)
    return adopt(table, {"step": step}, read, needed=not has_names)


def _names_of_steps(job: Column, namers: list[Column], has_names: bool) -> Column | None:
    """The work orders of a manufacturing order are its steps. So are tasks that orders share."""
    orders = [column for column in (job, *namers) if _is_order(column)]
    wholes = [column for column in orders if key(column.label) not in WORK_ORDER_KEYS]
    parts = [column for column in orders if column not in wholes]
    if not (wholes and parts and _repeats(wholes[0].cells)):
        tasks = [
            c
            for c in (job, *namers)
            if not _is_order(c) and (not c.meaning.loose or key(c.label) == "name")
        ]
        is_shared = orders and tasks and _repeats(tasks[0].cells) and _repeats(orders[0].cells)
        parts = tasks if is_shared and not has_names else []
    return replace(parts[0], meaning=Meaning("step", since=3)) if parts else None


def other_names(table: Table) -> list[Column]:
    """Columns such as "ID" that also tell each row from the others."""
    namers = (c for c in table.extra if _may_name_jobs(c) and not c.is_used)
    return [column for column in namers if len(set(column.distinct) - {""}) == len(table)]


def _may_name_jobs(column: Column) -> bool:
    meaning = meaning_of(column.label, JOBS)
    if meaning is None:
        return _is_order(column) and column.source.context.knows(3)
    return meaning.column == "job"


def _is_order(column: Column) -> bool:
    return key(column.label) in ORDER_KEYS


def _is_numbered(column: Column) -> bool:
    return all(cell in BLANKS or _STEP.fullmatch(cell_text(cell)) for cell in column.distinct)


def _take_other_names(table: Table) -> bool:
    """As with an order on several rows, each with a task of its own."""
    job = table.columns["job"]
    for column in () if job.told else other_names(table):
        if (meaning := meaning_of(column.title, JOBS)) and not meaning.loose:
            table.columns["job"] = column
            table.drop_extra(column)
            table.carry(job)
            column.use("job")
            if "after" not in table.offered:
                table.problems.warn(
                    f"{table.grid.name}: rows with the same {job.title!r} may run in any order; "
                    "if they are its steps, add a 'step' column"
                )
            return True
    return False


def _order_column(
    table: Table, step: Column, namers: list[Column], has_names: bool
) -> Column | None:
    """One in which some order has several rows; if possible, none with a step twice."""
    job = table.columns["job"]
    candidates = [*filter(_is_order, namers), job]
    if not has_names and (job.index == step.index or key(job.label) == "operation"):
        candidates += namers
    if not has_names:  # an order may be written on its first row only
        candidates = [_filled_down(column, step) for column in candidates]
    repeated = [
        column for column in candidates if column.index != step.index and _repeats(column.cells)
    ]
    if not repeated:
        return None
    column = min(repeated, key=lambda column: _steps_twice(column, step))
    written = next(other for other in (job, *namers) if other.index == column.index)
    if list(written.cells) != list(column.cells):
        table.warn(written.cells.index(""), written, "is empty, and is read as the order above it")
    return column


def _repeats(cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells if cell not in BLANKS]
    distinct = set(filled)
    return len(distinct) < len(filled) or len(set(map(folded, map(cell_text, distinct)))) < len(
        filled
    )


def _steps_twice(order: Column, step: Column) -> int:
    pairs = [pair for pair in zip(order.cells, step.cells, strict=True) if pair[0] != ""]
    return len(pairs) - len(set(pairs))


def _filled_down(order: Column, step: Column) -> Column:
    if "" not in order.cells:
        return order
    cells = list(order.cells)
    for row in range(1, len(cells)):
        if cells[row] == "" and step.cells[row] != "":
            cells[row] = cells[row - 1]
    return replace(order, cells=cells)


def _rank(cell: Cell) -> Rank:
    if not (found := _STEP.fullmatch(cell_text(cell))):
        raise InputError("is not the number of a step")
    return Decimal((found[1] or "0").replace(",", ".")), (found[2] or found[3] or "").lower()


def _read(table: Table, order: Column, step: Column | None, *, names_jobs: bool) -> Routings:
    spelling: dict[str, str] = {}

    def name(cell: Cell) -> str:
        text = cell_text(cell)
        return spelling.setdefault(folded(text), text) if table.knows(3) else text

    orders = [own or "" for own in table.read(order, name)]
    rows: dict[str, list[int]] = {}
    for row, own in enumerate(orders):
        if own:
            rows.setdefault(own, []).append(row)
    if step is None:
        steps = [""] * len(table)
        for listed in rows.values():
            for place, row in enumerate(listed, 1):
                steps[row] = str(place)
        table.problems.note(
            f"{table.grid.name}: with no 'step' column, steps run as they are listed"
        )
        return Routings(orders, steps, None, rows, order, step, names_jobs)
    # An export may write 10 as 10.0.
    steps = ["" if text in BLANKS else text.removesuffix(".0") for text in cell_texts(step.cells)]
    is_new = step.meaning.since > 2 or (step.key == table.columns["job"].key and table.knows(3))
    ranks = _ranks(
        table,
        step,
        set(steps) - {""},
        may_be_names=names_jobs or step.is_meant or is_new,
    )
    for listed in (listed for listed in rows.values() if listed[1:]):
        for row in (row for row in listed if not steps[row] and row not in table.faulty):
            table.refuse(row, step, "is empty, but its order has several rows")
        if ranks:
            listed.sort(key=lambda row: ranks[row] or (Decimal(), ""))
    return Routings(orders, steps, ranks, rows, order, step, names_jobs)


def _ranks(
    table: Table, step: Column, texts: set[str], *, may_be_names: bool
) -> Sequence[Rank | None] | None:
    numbers = sum(bool(_STEP.fullmatch(text)) for text in texts)
    if not may_be_names or 2 * numbers >= len(texts):
        return table.read(step, _rank)
    table.read(step, cell_text)
    step.warn("holds no numbers, so the steps of an order run in the order of their rows")
    return None


def _doubt_order_names(table: Table, routings: Routings) -> None:
    """Two names that are nearly the same, and have no step in common, may be one order."""
    for a, b in near_misses(sorted(routings.rows, key=lambda name: len(routings.rows[name]))):
        steps = [{routings.steps[row] for row in routings.rows[name]} for name in (a, b)]
        if steps[0].isdisjoint(steps[1]):
            routings.order_column.warn(
                f"has {shown(a)} and {shown(b)}, which are read as two orders"
            )
