"""The jobs' families, and what finished work has left the machines set up for."""

from ...cells.grid import cell_text, folded
from ..shop import Shop
from ..table import Table
from .progress import Progress, only_machine


def read_families(table: Table, jobs_are_families: bool) -> list[str | None]:
    first: dict[str, str] = {}
    column = table.columns.get("job" if jobs_are_families else "family")
    return table.read(
        column, lambda cell: first.setdefault(folded(cell_text(cell)), cell_text(cell))
    )


def last_families(
    table: Table, shop: Shop, progress: Progress, jobs_are_families: bool
) -> dict[int, str | None]:
    """By machine: that of the job which ended last on it."""
    ended = sorted((end, row) for row, end in enumerate(progress.ends) if end is not None)
    if not ended or not (jobs_are_families or "family" in table.columns):
        return {}
    families = read_families(table.select([row for _, row in ended]), jobs_are_families)
    last: dict[int, str | None] = {}
    for (_, row), family in zip(ended, families, strict=True):
        machine = progress.machines[row]
        if (machine := only_machine(table, shop, row) if machine is None else machine) is not None:
            last[machine] = family
    return last
