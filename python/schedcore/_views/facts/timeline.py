"""What every view of a schedule shows, worked out once. Times are on the instance's scale."""

from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..._base.errors import InputError
from ..._model.bookings import JOB, SERVICE, Holdings, holdings
from ..._model.clock import datetime_at
from ..._model.columns import NEVER, Calendar
from ..._model.downtime import Downtime
from ..._model.numbers import Exact, Flags, Ints, exact, unscaled
from ..._model.orders import Orders
from ..._model.result import Result
from ..colours import GROUPS
from .checked_plan import CheckedPlan
from .totals import Measure, outside, union

NO_GROUP = -1
_MOST_STOPS = 300_000  # of repeating downtime, over all calendars


class Outages(NamedTuple):
    """One calendar's downtime within the chart."""

    spans: Ints  # (stops, 2)
    complete: bool  # False: it repeats too often to draw, and only the listed stops are here


class Grouping(NamedTuple):
    """A column with few enough values to give each a colour."""

    title: str
    names: list[str]
    of_row: Ints  # or NO_GROUP
    rest: str = "(none)"  # the name for NO_GROUP


class MachineUse(NamedTuple):
    """How one machine spends the time until the plan's end."""

    name: str
    jobs: int
    late: int
    last_end: int
    work: int
    changeovers: int
    maintenance: int
    idle: int
    down: int

    @property
    def share(self) -> float | None:
        """Of its uptime outside maintenance; None if it has none."""
        busy = self.work + self.changeovers
        return busy / (busy + self.idle) if busy + self.idle else None


class Timeline:
    """Rows are those of `Result.schedule`; a lane is the rows of one machine."""

    def __init__(self, result: Result) -> None:
        if result.objective is None:
            raise InputError(f"there is no schedule to draw, as the status is {result.status}")
        self.result = result
        self.columns = columns = result.instance._columns
        self.rows = rows = result._findings.placements
        self.bookings = result._findings.bookings
        self.begins = self.bookings.begins(rows)  # of the changeovers
        self.services = services = self.bookings.services
        machines = np.array([rule.machine for rule in columns.maintenance], np.int64)
        self.service_machines: Ints = machines[services.rules]
        self.end = int(rows.ends.max(initial=0))
        self.begin = int(min(self.begins.min(initial=self.end), services.starts.min(initial=NEVER)))
        last = int(services.ends.max(initial=self.end))
        self.horizon = (last + last // 100) or columns.time_scale
        showable = datetime_at(columns.clock, 2 * self.horizon // columns.time_scale + 1)
        self.clock = columns.clock if showable else None
        self.lateness: Ints = np.maximum(rows.ends - columns.dues[rows.jobs], 0)
        self.late: Flags = self.lateness > 0
        column = rows.machines if columns.durations.shape[1] > 1 else 0
        self.work: Ints = columns.durations[rows.jobs, column].clip(0, rows.ends - rows.starts)
        self.paused: Flags = columns.resumable[rows.jobs] & (self.work < rows.ends - rows.starts)
        self.lane_starts: list[int] = np.searchsorted(
            rows.machines, np.arange(len(columns.machine_names) + 1)
        ).tolist()
        known: dict[Calendar, int] = {}
        self.calendar_of = [known.setdefault(own, len(known)) for own in columns.calendars]
        self.resource_calendar_of = [
            known.setdefault(own, len(known)) for own in columns.resource_calendars
        ]
        self._calendars = list(known)
        # Of a plan that is shown as it stands, and not as a search's result.
        self.violations = result.violations if isinstance(result, CheckedPlan) else None

    @cached_property
    def outages(self) -> list[Outages]:
        return [self._outages(own, _MOST_STOPS // len(self._calendars)) for own in self._calendars]

    @property
    def has_all_stops(self) -> bool:
        return all(outages.complete for outages in self.outages)

    @cached_property
    def holdings(self) -> Holdings:
        """The owners are rows, or services."""
        held = holdings(self.columns, self.rows, self.bookings)
        owners, of_jobs = held.owners.copy(), held.kinds != SERVICE
        owners[of_jobs] = self.row_of_job[owners[of_jobs]]
        return held._replace(owners=owners)

    def machines_of(self, held: Holdings) -> Ints:
        firsts = np.where(held.kinds == SERVICE, len(self.rows.jobs), 0)
        return np.concatenate([self.rows.machines, self.service_machines])[firsts + held.owners]

    @cached_property
    def held(self) -> Flags:
        """The rows that were moved by hand."""
        jobs = [self.columns.job_index.get(name, -1) for name in self.result._findings.held]
        return np.isin(self.rows.jobs, jobs)

    @cached_property
    def faults(self) -> dict[int, list[str]]:
        """The violations, by the row that each is about."""
        by_job = self.result.faults if isinstance(self.result, CheckedPlan) else {}
        rows = ((self.row_of_job.item(job), texts) for job, texts in by_job.items())
        return {row: texts for row, texts in rows if row >= 0}

    @cached_property
    def row_of_job(self) -> Ints:
        """-1 for a job that is left out."""
        rows = np.full(len(self.columns.job_names), -1)
        rows[self.rows.jobs] = np.arange(len(self.rows.jobs))
        return rows

    @cached_property
    def links(self) -> tuple[Ints, Ints, Ints]:
        """The row before, the row after and the lag of each."""
        links = self.columns.links
        before, after = self.row_of_job[links.before], self.row_of_job[links.after]
        placed = (before >= 0) & (after >= 0)
        return before[placed], after[placed], links.lags[placed]

    @cached_property
    def orders(self) -> Orders | None:
        """None if no job follows another, so that each is an order of its own."""
        return Orders(self.columns) if len(self.columns.links) else None

    @property
    def has_dues(self) -> bool:
        return bool((self.columns.dues != NEVER).any())

    @property
    def frozen_until(self) -> Exact | None:
        until = self.result.freeze_until
        return None if until is None else exact(until, "freeze_until") * self.columns.time_scale

    def in_units(self, time: Exact) -> float:
        return unscaled(time, self.columns.time_scale)

    def stops(self, machine: int) -> Ints:
        return self.outages[self.calendar_of[machine]].spans

    def resource_stops(self, resource: int) -> Ints:
        return self.outages[self.resource_calendar_of[resource]].spans

    def uptime(self, machine: int) -> Measure:
        return self._uptimes[self.calendar_of[machine]]

    @cached_property
    def _uptimes(self) -> list[Measure]:
        return [outside(outages.spans) for outages in self.outages]

    def service_spans(self, machine: int) -> Ints:
        machines, spans = self._services_by_machine
        return spans[slice(*machines.searchsorted([machine, machine + 1]))]

    @cached_property
    def _services_by_machine(self) -> tuple[Ints, Ints]:
        order = np.argsort(self.service_machines, kind="stable")
        return self.service_machines[order], np.transpose(self.services[1:])[order]

    def busy(self, machine: int) -> Ints:
        """The merged spans of its jobs, changeovers and services."""
        lane = slice(*self.lane_starts[machine : machine + 2])
        jobs = np.stack([self.begins[lane], self.rows.ends[lane]], axis=1)
        return union(jobs, self.service_spans(machine))

    def pieces(self, row: int) -> Ints:
        """The spans in which a job works: those between its pauses."""
        start, end = self.rows.starts[row], self.rows.ends[row]
        calendars = [self.calendar_of[self.rows.machines[row]], *self._held_calendars.get(row, ())]
        met = [
            stops[slice(*np.searchsorted(stops[:, 0], [start, end]))]
            for stops in (self.outages[calendar].spans for calendar in calendars)
        ]
        pauses = met[0] if len(met) == 1 else union(*met)
        return np.concatenate([[start], pauses.ravel().clip(max=end), [end]]).reshape(-1, 2)

    @cached_property
    def _held_calendars(self) -> dict[int, list[int]]:
        """By row, those of its resources that have stops."""
        held, found = self.holdings, dict[int, list[int]]()
        for row, resource in np.array([held.owners, held.resources]).T[held.kinds == JOB].tolist():
            if len(self.resource_stops(resource)):
                found.setdefault(row, []).append(self.resource_calendar_of[resource])
        return found

    def machine_use(self) -> list[MachineUse]:
        uses, uptimes = [], self.columns.problem.uptimes(self.end)
        for machine, name in enumerate(self.columns.machine_names):
            lane = slice(*self.lane_starts[machine : machine + 2])
            uptime = uptimes[machine]
            work, changeovers = int(self.work[lane].sum()), int(self.rows.setups[lane].sum())
            services = int(np.diff(self.service_spans(machine).clip(max=self.end)).sum())
            if self.columns.unlimited[machine]:  # the time in which it has any job
                occupied = np.diff(self.uptime(machine)(self.busy(machine))).sum()
                work, changeovers = round(occupied), 0
            uses.append(
                MachineUse(
                    name,
                    jobs=lane.stop - lane.start,
                    late=int(self.late[lane].sum()),
                    last_end=int(self.rows.ends[lane].max(initial=0)),
                    work=work,
                    changeovers=changeovers,
                    maintenance=services,
                    idle=max(uptime - work - changeovers - services, 0),
                    down=self.end - uptime,
                )
            )
        return uses

    @cached_property
    def family(self) -> Grouping | None:
        names = sorted(self.columns.family_names)  # so that colours last from plan to plan
        if not 1 < len(names) <= len(GROUPS):
            return None
        groups = np.array([*map(names.index, self.columns.family_names), NO_GROUP])
        return Grouping("Family", names, groups[self.columns.families[self.rows.jobs]])

    def groupings(self) -> list[Grouping]:
        """The families, then the user's own columns."""
        found = [self.family] if self.family else []
        for title, cells in self.columns.extra.items():
            names = list(set(cells) - {""})
            if 1 < len(names) <= len(GROUPS):
                index = {name: group for group, name in enumerate(sorted(names))}
                of_job = np.array([index.get(cell, NO_GROUP) for cell in cells])
                found.append(Grouping(title, list(index), of_job[self.rows.jobs]))
        return found

    def _outages(self, calendar: Calendar, most: int) -> Outages:
        most += len(calendar.stops)
        spans = list(islice(Downtime(calendar).stops(0, self.horizon), most + 1))
        if not (complete := len(spans) <= most):
            listed = Calendar(calendar.simplified().stops, ())
            spans = list(Downtime(listed).stops(0, self.horizon))
        return Outages(np.array(spans, np.int64).reshape(-1, 2), complete)
