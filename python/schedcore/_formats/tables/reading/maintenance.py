"""The maintenance table: services that the solver places."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any, TypeAlias

from ...._base.errors import InputError, located
from ...._base.limits import MAX_MAINTENANCE_RULES, require_at_most
from ...._model.numbers import Exact
from .calendars.periods import period_in
from .resources import Resources
from .shop import Shop
from .table import Table
from .timeline import Timeline
from .values import read_values

Times: TypeAlias = dict[str, Exact | None]
WHEN = ("earliest", "latest", "after work")  # columns that a table of fixed stops does not have
_DEFAULT_NAME = "Service"


class Maintenance:
    """`by_machine` has the rules as the model takes them."""

    def __init__(
        self,
        shop: Shop,
        resources: Resources,
        timeline: Timeline,
        now: Exact,
        unlimited: Sequence[bool],
    ) -> None:
        self._shop, self._resources, self._timeline, self._now = shop, resources, timeline, now
        self.by_machine: list[list[dict[str, Any]]] = [[] for _ in shop.names]
        self._limited = [machine for machine, flag in enumerate(unlimited) if not flag]
        self._rules = 0
        self._names: Counter[tuple[int, str]] = Counter()

    def read(self, table: Table) -> None:
        timeline, columns = self._timeline, table.columns
        if columns.keys().isdisjoint(WHEN):
            raise InputError(
                f"{table.grid.name}: the header has no 'latest' or 'after work' column; stops at "
                "fixed times have a 'start'"
            )
        names = ("name", "duration", "earliest", "latest", "after work", "worked")
        values = {name: read_values(table, name, timeline) for name in names}
        every = columns.get("every")
        periods = table.read(every, partial(period_in, every or columns["duration"], timeline))
        values["every"] = [period and period.length for period in periods]
        for row in (row for row, period in enumerate(periods) if period and period.days):
            table.refuse(row, columns["every"], "is not a period like 8 h, 1 day or weekly")
        needs = self._needs(table)
        for row, choice in enumerate(self._shop.read_choices(table, "machine")):
            own = {name: cells[row] for name, cells in values.items()}
            for times in () if row in table.faulty else self._times(table, row, own):
                with located(f"{table.place(row)}: a time in it"):
                    rule = {key: timeline.stored(t) for key, t in times.items() if t is not None}
                for machine in choice or self._limited:
                    name = self._distinct(machine, own["name"] or _DEFAULT_NAME)
                    self.by_machine[machine].append({"name": name, **rule, "needs": needs[row]})
                self._rules += len(choice or self._limited)
                require_at_most(self._rules, MAX_MAINTENANCE_RULES, "maintenance rules")

    def _needs(self, table: Table) -> list[Counter[str]]:
        needs: list[Counter[str]] = [Counter() for _ in range(len(table))]
        if column := table.columns.get("needs"):
            for row, cell in enumerate(self._resources.read(table, column, self._shop) or ()):
                for name, units in cell or ():
                    needs[row][name] += units
        return needs

    def _distinct(self, machine: int, name: str) -> str:
        self._names[machine, name] += 1
        return name if (count := self._names[machine, name]) == 1 else f"{name} ({count})"

    def _times(self, table: Table, row: int, own: dict[str, Any]) -> list[Times]:
        length, earliest, latest = own["duration"], own["earliest"], own["latest"]
        every, limit = own["every"], own["after work"]
        if not length:
            table.refuse(row, table.columns["duration"], "is no time that a service takes")
        elif limit is not None and (earliest, latest, every) == (None, None, None):
            return [{"length": length, "after_work": limit, "worked": own["worked"]}]
        elif limit is not None or latest is None or own["worked"] is not None:
            table.refuse_row(row, "a service needs either a 'latest' end, or 'after work'")
        elif earliest is not None and latest - earliest < length:
            table.refuse(row, table.columns["duration"], "does not fit between earliest and latest")
        else:
            if latest - length < self._now:
                text = "leaves no time for the service, which is taken as done"
                (table.note if every else table.warn)(row, table.columns["latest"], text)
            return self._windows(length, earliest or 0, latest, every)
        return []

    def _windows(
        self, length: Exact, opens: Exact, closes: Exact, every: Exact | None
    ) -> list[Times]:
        """Those that are left. A rule begins at time 0 or later, so an open one stands alone."""
        if (short_by := self._now + length - closes) > 0:
            if not every:
                return []
            later = -(-short_by // every) * every
            opens, closes = opens + later, closes + later
        first: Times = {"length": length, "earliest": max(opens, 0), "latest": closes}
        if not every or opens >= 0:
            return [first | {"every": every}]
        later = -(opens // every) * every
        return [
            first,
            first | {"earliest": opens + later, "latest": closes + later, "every": every},
        ]
