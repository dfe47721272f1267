"""The rows that are planned: not closed, no summaries, and one for each step."""

from dataclasses import dataclass
from typing import Self

from ....._model.numbers import Exact
from ..table import Table
from .links import Links, Pair
from .steps import Stage, Steps


@dataclass
class Remaining:
    """Rows are numbered afresh. `with_alternatives` has theirs after those of `table`."""

    rows: list[int]  # their old numbers
    table: Table
    with_alternatives: Table
    owners: list[int]  # the row to which each alternative adds its machines
    stages: list[list[Stage]]  # by order
    _new: dict[int, int] | None  # None if no row is gone

    @classmethod
    def of(cls, table: Table, steps: Steps, gone: set[int]) -> Self:
        rows = [row for row in range(len(table)) if row not in gone]
        if not gone:
            return cls(rows, table, table, [], list(steps.stages.values()), None)
        new = {row: index for index, row in enumerate(rows)}
        others = [row for row in steps.alternatives if steps.merged[row] in new]
        own = table.select(rows)
        orders = (
            [kept for stage in stages if (kept := [new[row] for row in stage if row in new])]
            for stages in steps.stages.values()
        )
        owners, stages = [new[steps.merged[row]] for row in others], list(filter(None, orders))
        return cls(
            rows, own, table.select([*rows, *others]) if others else own, owners, stages, new
        )

    def renumbered(self, links: Links) -> Links:
        if (new := self._new) is None:
            return links

        def pairs(values: dict[Pair, Exact]) -> dict[Pair, Exact]:
            return {(new[before], new[after]): value for (before, after), value in values.items()}

        ready, latest = (
            {new[r]: time for r, time in own.items()} for own in (links.ready, links.latest)
        )
        return Links(pairs(links.lags), pairs(links.max_lags), pairs(links.shares), ready, latest)

    def take_over_from_alternatives(self) -> None:
        """What was found in reading the longer table."""
        table, longer = self.table, self.with_alternatives
        carried = {column.key for column in longer.extra}
        table.faulty |= {row for row in longer.faulty if row < len(table)}
        table.extra = [column for column in table.extra if column.key in carried]
