"""Asks the core which of the work that has begun can stay."""

from math import ceil, floor

import numpy as np

from ... import _core
from ..._base.errors import InputError
from ..._model.bookings import Bookings, service_needs
from ..._model.columns import NOT_PINNED, Columns
from ..._model.initial import GONE, InitialPlan
from ..._model.numbers import Exact, Flags, Ints
from ..._model.plan import Plan, RowTable
from .finished_work import finished_pieces
from .maintenance import windows_served
from .people import Staffing
from .pieces import FINISHED, PINNED, SERVICE, STARTED, Pieces
from .words import fault_text, planned_again, started_text


def _odd_starts(table: RowTable, columns: Columns) -> dict[int, Exact]:
    """By job, those that are not whole numbers from 0 on."""
    if set(map(type, table.starts)) <= {int} and min(table.starts, default=0) >= 0:
        return {}
    jobs, rows = table.known(columns)
    starts = zip(jobs.tolist(), map(table.starts.__getitem__, rows.tolist()), strict=True)
    return {job: start for job, start in starts if type(start) is not int or start < 0}


class Past:
    """`kept` is what stays, by machine in running order, and `services` are those among it."""

    def __init__(
        self, columns: Columns, plan: Plan, initial: InitialPlan, bookings: Bookings, until: Exact
    ) -> None:
        self._columns, self._bookings, self._until = columns, bookings, until
        finished, self.families, self.warnings = finished_pieces(columns, plan, until)
        self._odd = _odd_starts(RowTable.of(plan.rows), columns)
        self._is_frozen: Flags = np.zeros(len(columns.job_names), np.bool_)
        self._services = self._services_begun()
        rules, starts, _ = (column[self._services] for column in bookings.services)
        machines = np.array([rule.machine for rule in columns.maintenance], np.int64)[rules]
        services = Pieces.of_kind(SERVICE, rules, machines, starts)
        self._pieces = Pieces(*np.hstack([services, finished, self._jobs(initial), self._pins()]))
        self._settle()

    def staffings(self) -> tuple[Staffing, Staffing]:
        columns, bookings = self._columns, self._bookings
        return (
            Staffing.of(columns, columns.needs, bookings.uses, self._is_frozen),
            Staffing.of(columns, columns.setup_needs, bookings.setup_uses, self._is_frozen),
        )

    def _services_begun(self) -> Ints:
        """A service that is in no window of its rule any more is not among them."""
        services, begun = self._bookings.services, []
        early = np.flatnonzero(services.starts < ceil(self._until))
        for rule, own in windows_served(self._columns, services, early).items():
            for service, turn in own:
                if turn is not None:
                    begun.append(service)
                else:
                    subject = started_text(self._columns, True, rule, services.starts.item(service))
                    self.warnings.append(f"{subject} but now is outside its window; it is left out")
        return np.array(begun, np.int64)

    def _jobs(self, initial: InitialPlan) -> Pieces:
        columns, starts = self._columns, initial.starts.copy()
        has_begun = starts < ceil(self._until)
        for at in np.flatnonzero(np.isin(initial.jobs, list(self._odd))).tolist():
            start = self._odd[initial.jobs.item(at)]
            if start < self._until:
                has_begun[at], starts[at] = True, max(floor(start), -1)
        pins = columns.pinned_machines[initial.jobs]
        kinds = np.where(pins == NOT_PINNED, STARTED, PINNED)
        jobs = Pieces.of_kind(kinds, initial.jobs, initial.machines, starts)
        has_begun &= initial.machines != GONE
        is_at_pin = (pins == jobs.machines) & (columns.pinned_starts[jobs.indices] == starts)
        moved = jobs.where(has_begun & (kinds == PINNED) & ~is_at_pin)
        for job, start in zip(moved.indices.tolist(), moved.starts.tolist(), strict=True):
            subject = started_text(columns, False, job, self._odd.get(job, start))
            self.warnings.append(f"{subject} but is pinned elsewhere; the pin holds")
        jobs = jobs.where(has_begun & ((kinds == STARTED) | is_at_pin))
        self._is_frozen[jobs.indices] = True
        return jobs

    def _pins(self) -> Pieces:
        """Those that are not among the jobs that have begun."""
        machines, starts = self._columns.pinned_machines, self._columns.pinned_starts
        jobs = np.flatnonzero((machines != NOT_PINNED) & ~self._is_frozen)
        return Pieces.of_kind(PINNED, jobs, machines[jobs], starts[jobs])

    def _settle(self) -> None:
        columns, pieces = self._columns, self._pieces
        while True:
            kept, ends, faults, self.worked = self._ask_core()
            pins = [pieces.indices[piece] for piece, *_ in faults if pieces.kinds[piece] == PINNED]
            if not (columns.group_names and self._is_frozen[pins].any()):
                break
            self._is_frozen[pins] = False  # other people may be able to keep these pins
        pieces = pieces._replace(ends=ends)
        for fault in faults:
            kind, index, _, start, _ = (column.item(fault[0]) for column in pieces)
            if kind == STARTED:
                self._is_frozen[index] = False
            stated = self._odd.get(index, start) if kind == STARTED else start
            subject = started_text(columns, kind == SERVICE, index, stated)
            text = f"{subject} but now {fault_text(columns, pieces, *fault)}"
            if kind != PINNED:
                self.warnings.append(planned_again(columns, text, self._until))
            elif fault[1] == "wear":  # the search itself names what else is wrong with a pin
                raise InputError(f"{text}; it is pinned, so give the initial plan that service")
        self.kept, self.services = (
            pieces.where(kept),
            self._services[kept[kept < len(self._services)]],
        )
        for job, stated in self._odd.items():
            if self._is_frozen[job]:
                raise InputError(
                    f"{started_text(columns, False, job, stated)}, which has more decimals than "
                    "any time in the instance; round that start to freeze it"
                )

    def _ask_core(self) -> tuple[Ints, Ints, list[tuple[int, str, int]], list[int]]:
        columns, bookings, pieces = self._columns, self._bookings, self._pieces
        jobs = np.flatnonzero((pieces.kinds != SERVICE) & (pieces.kinds != FINISHED))
        of_job = np.full(len(columns.job_names), -1)
        of_job[pieces.indices[jobs]] = jobs
        of_service = np.full(len(bookings.services.rules), -1)
        of_service[self._services] = np.arange(len(self._services))
        needs = service_needs(columns, bookings.services)
        services = Staffing.of(columns, needs, bookings.service_uses, of_service >= 0)
        work, changeovers = (staffing.held(columns, of_job) for staffing in self.staffings())

        def changeover_after(piece: int, job: int) -> int:
            family = self.families[pieces.indices.item(piece)]
            return columns.changeover(pieces.machines.item(piece), family, columns.family(job))

        held = [np.hstack([work, services.held(columns, of_service)]), changeovers]
        until = ceil(self._until)
        return _core.freeze(columns.problem, until, np.array(pieces), held, changeover_after)
