"""A job's setup time: part of its duration, or a changeover of its own."""

from collections.abc import Sequence
from functools import partial

from ....._base.errors import InputError
from ....._model.numbers import Exact
from ...cells.spelling import words
from ..adoption import adopt, set_aside
from ..column import Column
from ..shop import Shop
from ..table import Table
from ..timeline import Timeline
from ..values import adopted_values, read_values
from .ticks import Times, in_ticks

_RUNNING_ALONE = frozenset(("run", "runtime", "prod", "production", "processing", "machining"))


class SetupTimes:
    """`added` has the columns that are part of the duration, with their times in ticks."""

    def __init__(self, table: Table, shop: Shop, timeline: Timeline, *, by_quantity: bool) -> None:
        self._table, self._shop, self._timeline = table, shop, timeline
        self.own: list[Exact | None] = list(read_values(table, "own setup", timeline))
        for column in table.offered.get("own setup", ()):
            if column.is_used:
                table.drop_extra(column)
        self.added: dict[Column, Times] = {}
        self.adds_to_durations = True
        offers = table.offered.get("setup time", [])
        general = [column for column in offers if not column.machine]
        for column in general[1:]:
            set_aside(column, "another column gives the setup time")
        columns = [column for column in offers if column.machine] + general[:1]
        if "setup needs" in (*table.offered, *table.blank):
            self._take_as_own(columns)
            return
        self.adds_to_durations = any(column.told for column in columns) or self._are_run_times()
        for column in columns:
            if not (self.adds_to_durations or by_quantity):
                set_aside(
                    column, f"the duration may include it ({column.option('setup time')} adds it)"
                )
            elif times := self._read(column):
                self.added[column] = in_ticks(times)
                column.use("setup time", may_be_told=self.adds_to_durations or not table.durations)

    def _are_run_times(self) -> bool:
        """A duration may already hold its setup time, but a run time does not."""
        titles = [set(words(column.title)) for column in self._table.durations]
        is_clear = all(title & _RUNNING_ALONE and "total" not in title for title in titles)
        return self._table.knows(3) and is_clear

    def _read(self, column: Column) -> Times | None:
        if column.machine and column.machine not in self._shop:
            adopt(self._table, {"setup time": column}, partial(self._refuse_machine, column))
            return None
        return adopted_values(self._table, column, self._timeline)

    def _refuse_machine(self, column: Column) -> None:
        try:
            self._shop.members(column.machine or "")
        except InputError as error:
            raise InputError(f"{column.place} {error}") from None

    def _take_as_own(self, columns: Sequence[Column]) -> None:
        for column in columns:
            for row, time in enumerate(self._read(column) or ()):
                if time is not None and self.own[row] not in (None, time):
                    cause = "differs by machine, which a setup with 'setup needs' cannot"
                    self._table.refuse(row, column, cause)
                elif time is not None:
                    self.own[row] = time
