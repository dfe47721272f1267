"""Orders with several steps, which run one after the other."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from ....._base.errors import InputError
from ...cells.grid import Cell, cell_text, cell_texts
from ...cells.headers import meaning_of
from ...cells.spelling import key
from ...cells.vocabulary import JOBS, ORDER_KEYS
from ..adoption import adopt, is_meant, set_aside
from ..column import Column
from ..table import BLANKS, Table

_STEP = re.compile(
    r"(?:(?:op|oper|operation|step|seq|no|nr|ag|s|#)[-. ]{0,2})?"
    r"(\d{1,18}(?:[.,]\d{1,9})?)(?![\d.,]*\d)(.*)|([a-z])",
    re.IGNORECASE | re.DOTALL,
)
Rank = tuple[Decimal, str]


@dataclass
class Routings:
    """`orders` and `steps` are by row. A row with no order stands alone."""

    orders: Sequence[str]
    steps: Sequence[str]
    rows: dict[str, list[int]]  # of each order, in running order
    columns: tuple[Column, Column]

    def links(self) -> list[tuple[int, int]]:
        return [link for rows in self.rows.values() for link in pairwise(rows)]

    def kept(self, rows: Sequence[int]) -> "Routings":
        new = {row: index for index, row in enumerate(rows)}
        left = ((name, [new[row] for row in own if row in new]) for name, own in self.rows.items())
        orders, steps = ([cells[row] for row in rows] for cells in (self.orders, self.steps))
        return Routings(orders, steps, {name: own for name, own in left if own}, self.columns)


def find_routings(table: Table) -> Routings | None:
    """Where the jobs have no names of their own, the table's job column is given them."""
    job, offers = table.columns["job"], table.offered.get("step", [])
    namers = [column for column in table.extra if _may_name_jobs(column)]
    if not (offers or namers):
        return None
    has_names = len(set(job.cells)) == len(table) and "" not in job.cells
    numbered = [column for column in offers if column.told or _is_numbered(column)]
    step = next(iter(numbered or offers), None)
    lacks_steps = not numbered and (step is None or "after" in table.offered)
    if (lacks_steps and not has_names and _take_other_names(table)) or step is None:
        return None
    order = _order_column(table, step, namers, has_names)
    if order is None:
        if not (_may_name_jobs(step) or any(map(_is_order, [job, *namers]))):
            set_aside(table, step, "no 'order' column says which rows belong together")
        return None
    needed = not has_names
    routings = adopt(
        table, {"step": step}, lambda: _read(table, order, step, needed), needed=needed
    )
    if routings:
        for other in () if step.told else numbered[1:]:
            set_aside(table, other, f"{step.title!r} gives the step")
        table.offered["order"] = [order]
        table.set_adopted(table.adopted | {order.index: "order"})
        if needed:
            pairs = zip(routings.orders, routings.steps, strict=True)
            names = [f"{name}.{number}" if name and number else name for name, number in pairs]
            table.columns["job"] = replace(order, cells=names)
            if job.index not in (order.index, step.index):
                table.extra = sorted([*table.extra, job], key=lambda column: column.index)
    return routings


def other_names(table: Table) -> list[Column]:
    """Columns such as "ID" that also tell each row from the others."""
    namers = (c for c in table.extra if _may_name_jobs(c) and c.index not in table.adopted)
    return [column for column in namers if len(set(column.cells) - {""}) == len(table)]


def _may_name_jobs(column: Column) -> bool:
    meaning = meaning_of(column.told or column.title, JOBS)
    return meaning is not None and meaning.column == "job"


def _is_order(column: Column) -> bool:
    return key(column.told or column.title) in ORDER_KEYS


def _is_numbered(column: Column) -> bool:
    return all(cell in BLANKS or _STEP.fullmatch(cell_text(cell)) for cell in set(column.cells))


def _take_other_names(table: Table) -> bool:
    """As with an order on several rows, each with a task of its own."""
    job = table.columns["job"]
    for column in () if job.told else other_names(table):
        if (meaning := meaning_of(column.title, JOBS)) and not meaning.loose:
            table.columns["job"] = column
            table.drop_extra(column)
            table.extra = sorted([*table.extra, job], key=lambda column: column.index)
            table.set_adopted(table.adopted)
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
    if not has_names and job.index == step.index:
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


def _repeats(cells: Sequence[object]) -> bool:
    filled = [cell for cell in cells if cell not in BLANKS]
    return len(set(filled)) < len(filled)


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


def _read(table: Table, order: Column, step: Column, needed: bool) -> Routings:
    orders = [name or "" for name in table.read(order, cell_text)]
    # An export may write 10 as 10.0.
    steps = ["" if text in BLANKS else text.removesuffix(".0") for text in cell_texts(step.cells)]
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(orders):
        if name:
            rows.setdefault(name, []).append(row)
    ranks: Sequence[Rank | None]
    numbers = sum(bool(_STEP.fullmatch(text)) for text in set(steps))
    if (needed or is_meant(table, step)) and 2 * numbers < len(set(steps) - {""}):
        table.problems.warn(
            f"{table.grid.name}: {step.name(table.grid)} holds no numbers, so the steps of an "
            "order run in the order of their rows"
        )
        ranks = [
            (Decimal(row), "") if text else None
            for row, text in enumerate(table.read(step, cell_text))
        ]
    else:
        ranks = table.read(step, _rank)
    for own in rows.values():
        own.sort(key=lambda row: ranks[row] or (Decimal(), ""))
        for before, row in pairwise(own):
            if ranks[before] is None:
                if before not in table.faulty:
                    table.refuse(before, step, "is empty, but its order has several rows")
            elif ranks[before] == ranks[row]:
                table.refuse(
                    row, step, f"is already a step of this order, in {table.row_name(before)}"
                )
    return Routings(orders, steps, rows, (order, step))
