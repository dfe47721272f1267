"""What the jobs need while they run, and during their changeovers."""

from collections import Counter
from collections.abc import Sequence
from typing import Self

from ..adoption import offered, set_aside
from ..column import Column
from ..resources import Resources
from ..shop import Shop
from ..table import Table
from ..timeline import Timeline
from ..values import read_values


class Needs:
    """`units` is by row and name, for one of the two kinds of need."""

    def __init__(self, table: Table, name: str, resources: Resources, shop: Shop) -> None:
        self._table, self._resources = table, resources
        self.units: Counter[tuple[int, str]] = Counter()
        self._columns: dict[tuple[int, str], Column] = {}
        for column in table.offered.get(name, ()):
            for row, needs in enumerate(resources.read(table, column, shop) or ()):
                for need, units in needs or ():
                    self.units[row, need] += units
                    self._columns[row, need] = column

    def with_crew_sizes(self, timeline: Timeline) -> Self:
        """The number of a job's one need. Without `needs`, of the plant's one resource."""
        table, counts = self._table, self._resources.counts
        if not (column := offered(table, "crew size")):
            return self
        if not self.units and len(counts) != 1:
            set_aside(column, "no 'needs' column says of whom")
            return self
        needs: dict[int, list[str]] = {}
        for row, name in self.units:
            needs.setdefault(row, []).append(name)
        for row, size in enumerate(read_values(table, "crew size", timeline)):
            if size is not None:
                self._take_crew_size(row, column, size, needs.get(row, []) if needs else [*counts])
        return self

    def _take_crew_size(self, row: int, column: Column, size: int, names: Sequence[str]) -> None:
        if len(names) == 1 and self.units[row, names[0]] in (0, 1, size):
            self.units[row, names[0]], self._columns[row, names[0]] = size, column
        elif not names and size:
            self._table.warn(row, column, "has no effect, as the job needs nobody")
        elif size > 1 and size not in (self.units[row, name] for name in names):
            cause = "is not the number of one need; write it in the needs, like 'Crane, 2 Fitter'"
            self._table.refuse(row, column, cause)

    def checked(self) -> list[tuple[int, str, int]]:
        """Once the shifts have said how large the pools are."""
        enough: set[tuple[str, int]] = set()
        for (row, name), units in self.units.items():
            if (name, units) not in enough:
                self._resources.require_enough(
                    self._table, row, self._columns[row, name], (name, units)
                )
                enough.update([(name, units)] * (row not in self._table.faulty))
        return [(row, name, units) for (row, name), units in self.units.items() if units]
