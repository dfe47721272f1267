"""The machines that each job may run on."""

import re
from functools import partial

import numpy as np

from ....._base.errors import located
from ....._base.limits import MAX_CELLS, require_at_most
from ....._model.numbers import Flags
from ...cells.grid import cell_text
from ..adoption import adopt
from ..shop import Choice, Shop, listed_names
from ..table import Table, and_more

_BOTH = re.compile(r"\+|&|\band\b", re.IGNORECASE)


def read_choices(table: Table, shop: Shop) -> list[Choice]:
    choices = shop.read_choices(table, "machines")
    for column in table.offered.get("alternative machines", ()):
        read = partial(table.read, column, shop.some)
        if others := adopt(table, {"alternative machines": column}, read):
            pairs = zip(choices, others, strict=True)
            choices = [(*own, *other) if own and other else own for own, other in pairs]
    _refuse_several_at_once(table, shop)
    return choices


def _refuse_several_at_once(table: Table, shop: Shop) -> None:
    if not (column := table.columns.get("machines")):
        return
    for cell in column.distinct:
        parts = [] if cell_text(cell) in shop else listed_names(cell_text(cell))
        both = [part for part in parts if part not in shop and _BOTH.search(part)]
        if both:
            row = column.cells.index(cell)
            report = table.refuse if "+" in both[0] and table.knows(3) else table.warn
            report(
                row,
                column,
                "may mean both at once, but a job runs on one machine. Write a choice with commas; "
                "or make the second a resource, and put it under 'needs'",
            )
            return


def doubt_steps_without_machines(table: Table, choices: list[Choice]) -> None:
    """Such a step is often done outside, and would take a machine's time here."""
    if column := table.columns.get("machines"):
        rows = [row for row, cell in enumerate(column.cells) if cell == "" and not choices[row]]
        if 0 < 2 * len(rows) <= len(table) and not table.per_machine:
            table.warn(
                rows[0],
                column,
                f"names no machine, so this step may take any{and_more(len(rows))}. Write 'any' if "
                "that is meant; for work outside, name a machine whose count is unlimited",
            )


def allowed_by(choices: list[Choice], table: Table, shop: Shop) -> Flags | None:
    """By row and machine. None if all may run anywhere."""
    if not any(choices):
        return None
    width = len(shop.names)
    with located(table.grid.name):
        require_at_most(len(table) * width, MAX_CELLS, "durations (jobs x machines)")
    numbers = {choice: number for number, choice in enumerate(dict.fromkeys(choices))}
    patterns = np.zeros((len(numbers), width), np.bool_)
    for choice, number in numbers.items():
        patterns[number, slice(None) if choice is None else list(choice)] = True
    return patterns[list(map(numbers.__getitem__, choices))]
