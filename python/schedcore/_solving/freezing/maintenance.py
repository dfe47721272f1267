"""Frozen services keep their times: each becomes a rule whose window it fills."""

from collections import defaultdict
from collections.abc import Mapping
from math import ceil

import numpy as np

from ..._base.limits import MAX_SERVICES, require_at_most
from ..._model.bookings import Bookings, Placements, Services, Uses, service_needs
from ..._model.columns import Columns, MaintenanceRule
from ..._model.numbers import Exact, Ints
from .people import Staffing
from .words import maintenance_text


def windows_served(
    columns: Columns, services: Services, chosen: Ints
) -> Mapping[int, list[tuple[int, int | None]]]:
    """By rule, the chosen services in order, each with the number of its window, or None."""
    by_rule: dict[int, list[tuple[int, int | None]]] = defaultdict(list)
    unserved: dict[int, int] = defaultdict(int)
    for service in chosen[np.argsort(services.starts[chosen], kind="stable")].tolist():
        rule, start, end = (column.item(service) for column in services)
        turn, fits = unserved[rule], True
        if window := columns.maintenance[rule].window:
            earliest, latest, every = window
            turn = max(turn, -((latest - end) // every)) if every else turn
            fits = earliest <= start - turn * every and end - turn * every <= latest
            fits &= bool(every) or not turn
        if fits:
            unserved[rule] = turn + 1
        by_rule[rule].append((service, turn if fits else None))
    return by_rule


class FrozenMaintenance:
    """`rules` are those of the frozen problem, and `bookings` has the plan's services by them."""

    def __init__(
        self, columns: Columns, bookings: Bookings, kept: Ints, worked: list[int], until: Exact
    ) -> None:
        self._columns, self._until = columns, ceil(until)
        self.warnings: list[str] = []
        self._rules: list[tuple[MaintenanceRule, int, int]] = []  # with its source and service
        services = bookings.services
        is_kept = np.isin(np.arange(len(services.rules)), kept)
        needs = service_needs(columns, services)
        self._staffing = Staffing.of(columns, needs, bookings.service_uses, is_kept)
        held = defaultdict(list)
        for service, need, units in self._staffing.needs.rows():
            held[service].append((need, units))
        served = windows_served(columns, services, kept)
        rest = np.full(len(columns.maintenance), -1)
        of_service = np.full(len(services.rules), -1)
        for number, rule in enumerate(columns.maintenance):
            unserved = 0
            for service, turn in served.get(number, ()):
                self._add_missed(number, range(unserved, turn or 0))
                window = (services.starts.item(service), services.ends.item(service), 0)
                of_service[service], unserved = len(self._rules), (turn or 0) + 1
                fixed = rule._replace(window=window, wear=None, needs=tuple(held[service]))
                self._rules.append((fixed, number, service))
            if left := self._rest(number, unserved, worked[number]):
                rest[number] = len(self._rules)
                self._rules.append((left, number, -1))
        self.rules = tuple(rule for rule, _, _ in self._rules)
        rules = np.where(services.starts < self._until, of_service, rest[services.rules])
        renamed = bookings._replace(
            services=services._replace(rules=rules), service_uses=self._staffing.others
        )
        self.bookings = _only(renamed, np.flatnonzero(rules >= 0))

    def _add_missed(self, number: int, turns: range) -> None:
        """Windows without a service, before one that has its service."""
        require_at_most(len(self._rules) + len(turns), MAX_SERVICES, "services before the freeze")
        rule = self._columns.maintenance[number]
        earliest, latest, every = rule.window or (0, 0, 0)
        for turn in turns:
            window = (earliest + turn * every, latest + turn * every, 0)
            self._rules.append((rule._replace(window=window), number, -1))
        if turns:
            self._warn(number, latest + turns[0] * every)

    def _rest(self, number: int, unserved: int, worked: int) -> MaintenanceRule | None:
        """What is left of a rule once so many of its services are done."""
        rule = self._columns.maintenance[number]
        if rule.wear:
            return rule._replace(wear=(rule.wear[0], worked))
        earliest, latest, every = rule.window or (0, 0, 0)
        if unserved and not every:
            return None
        earliest, latest = earliest + unserved * every, latest + unserved * every
        if latest - rule.length < self._until:
            self._warn(number, latest)
        elif not every:
            earliest = max(earliest, self._until)
        return rule._replace(window=(earliest, latest, every))

    def _warn(self, number: int, latest: int) -> None:
        self.warnings.append(
            f"{maintenance_text(self._columns, number)} was not done in time for its window that "
            f"ends at {self._columns.time_text(latest)}; if due, it is planned in the past"
        )

    def restored(self, found: Bookings, placements: Placements) -> Bookings:
        """By the instance's rules. A window that opens after its machine's last job has none."""
        if not self._rules:
            return found
        sources, originals = np.array([rule[1:] for rule in self._rules])[found.services.rules].T
        fixed = self._staffing.fixed
        position = dict(zip(originals.tolist(), range(len(originals)), strict=True))
        fixed = fixed._replace(owners=np.array([position[one] for one in fixed.owners], np.int64))
        last_ends = np.zeros(len(self._columns.machine_names), np.int64)
        np.maximum.at(last_ends, placements.machines, placements.ends)
        done, due = np.zeros(len(self._columns.maintenance), np.int64), []
        for service in np.argsort(found.services.starts, kind="stable").tolist():
            rule = self._columns.maintenance[sources[service]]
            done[sources[service]] += 1
            if rule.wear or done[sources[service]] <= rule.windows_due(
                last_ends.item(rule.machine)
            ):
                due.append(service)
        whole = found._replace(
            services=found.services._replace(rules=sources),
            service_uses=Uses(*np.hstack([found.service_uses, fixed])),
        )
        return _only(whole, np.sort(np.array(due, np.int64)))


def _only(bookings: Bookings, services: Ints) -> Bookings:
    """With only these services, which are in ascending order."""
    uses = np.array(bookings.service_uses)[:, np.isin(bookings.service_uses.owners, services)]
    return bookings._replace(
        services=Services(*(column[services] for column in bookings.services)),
        service_uses=Uses(np.searchsorted(services, uses[0]), *uses[1:]),
    )
