"""Work that has begun goes on first, on its machine, and nothing else begins before `now`."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import islice

import numpy as np

from ....._base.errors import InputError, located, shown
from ....._base.limits import MAX_CELLS, MAX_DECIMALS, MAX_STOPS, require_at_most
from ....._model.clock import datetime_at, datetime_text
from ....._model.columns import NOT_PINNED
from ....._model.numbers import Exact, exact
from ....._model.reported import Begun, Reported
from ..calendars.owners import Calendars, Unit
from ..calendars.stops import Stops
from ..table import and_more
from .pipeline import Jobs
from .status import State

_MOST_STOPS_PASSED = 2_000  # in looking for a moment when all that a job needs is up


class Running:
    """Changes the `jobs`. Without `now`, only what began before the origin is taken up."""

    def __init__(
        self,
        jobs: Jobs,
        calendars: Calendars,
        units: Sequence[Unit],
        unlimited: Sequence[bool],
        now: Exact | None,
    ) -> None:
        self._jobs, self._calendars, self._unlimited = jobs, calendars, unlimited
        self._table, self._progress, self._timeline = jobs.table, jobs.progress, calendars.timeline
        self._has_now, self._now = now is not None, now or 0
        self._units: dict[str, list[Unit]] = defaultdict(list)
        for unit in units:
            for name in (unit.name, *unit.groups):
                self._units[name].append(unit)
        self._held: Counter[str] = Counter()
        self._later: dict[int, Begun] = {}
        self.occupied: dict[int, int] = {}  # by machine, the job that goes on there

    def go_on(self) -> Reported | None:
        """Gives what only an earlier plan can settle."""
        jobs, progress = self._jobs, self._progress
        self._take_past_pins()
        begun = jobs.work.begun.union(progress.rows(State.RUNNING))
        begun = {row for row in begun if row < len(jobs.names)}
        waiting = {after for _, after in jobs.links.lags} if begun else set()
        needs: dict[int, list[tuple[str, int]]] = defaultdict(list)
        for (row, name), units in jobs.needs.units.items() if begun else ():
            needs[row].append((name, units))
        for row in sorted(begun, key=self._precedence):
            with located(self._table.place(row)):
                self._go_on(row, row in waiting, needs[row])
        self._tell_of_later()
        self._keep_longest_waits()
        self._hold_back()
        return self._reported(begun)

    def _precedence(self, row: int) -> tuple[bool, float, int]:
        """Of two on one machine, the one that is said to be running, or that started last."""
        start = self._progress.starts[row]
        is_running = self._progress.states[row] is State.RUNNING
        return not is_running, math.inf if start is None else -float(start), row

    def _take_past_pins(self) -> None:
        pins, progress, table = self._jobs.pins, self._progress, self._table
        for row in np.flatnonzero(pins.starts < float(self._now)).tolist():
            if not (table.knows(3) or self._has_now):
                table.refuse(row, table.columns["pinned start"], "is before the origin")
            if progress.starts[row] is None:
                progress.starts[row] = exact(pins.starts[row], "it")
            progress.states[row] = State.RUNNING

    def _go_on(self, row: int, is_waiting: bool, needs: list[tuple[str, int]]) -> None:
        jobs, progress, table = self._jobs, self._progress, self._table
        start = progress.starts[row]
        machine, is_rest = self._machine(row), progress.says_what_remains(row)
        if not self._has_now and (start is None or start > 0):
            if is_rest:
                jobs.work.own_setups[row] = 0
            if not is_waiting:
                self._later[row] = Begun(machine, None if is_rest else start, is_rest)
            return
        if start is not None and start > self._now:
            table.refuse(row, table.offered["actual start"][0], "is after --now")
            return
        jobs.pins.machines[row], jobs.pins.starts[row] = NOT_PINNED, math.nan
        if start is not None and not is_rest:
            self._take_off_time_since(row, start, machine)
        if is_waiting:
            self._wait(row, machine, "has begun, but waits for a job that is not done")
        elif machine is None:
            self._later[row], jobs.work.own_setups[row] = Begun(None, None, True), 0
        elif machine in self.occupied and not self._unlimited[machine]:
            other = shown(jobs.names[self.occupied[machine]])
            self._wait(row, machine, f"has begun, but {other} goes on first on its machine")
        elif (held := self._hold(needs)) is None:
            self._wait(row, machine, "has begun, but other jobs that have begun hold what it needs")
        elif self._pin(row, machine, held):
            self._held.update(unit.name for unit in held)
            self.occupied[machine], jobs.work.own_setups[row] = row, 0
            if jobs.dates.release is not None:
                jobs.dates.release[row] = 0

    def _machine(self, row: int) -> int | None:
        jobs, machine = self._jobs, self._progress.machines[row]
        if machine is None and jobs.pins.machines[row] != NOT_PINNED:
            machine = int(jobs.pins.machines[row])
        durations, width = jobs.work.durations[row], len(self._calendars.machines)
        able = np.flatnonzero(~np.isnan(np.broadcast_to(durations, width)))
        if machine is None:
            return int(able[0]) if len(able) == 1 else None
        if machine not in able and len(set(durations[able % len(durations)].tolist())) == 1:
            durations[machine] = durations[able[0]]  # it has been moved there
        elif machine not in able:
            name = shown(self._calendars.shop.names[machine])
            raise InputError(f"it has begun on {name}, but has no duration there")
        return machine

    def _take_off_time_since(self, row: int, start: Exact, machine: int | None) -> None:
        """The same share is done, on whichever machine it goes on."""
        durations = self._jobs.work.durations[row]
        if np.isnan(durations).all():
            return
        own = int(np.nanargmax(durations)) if machine is None else machine
        whole = exact(durations[own % len(durations)], "it")
        left = max(whole - self._uptime(self._calendars.machines[own], start), 0)
        if whole and not left:
            text = "should have ended by now, and is planned to end at once; give what remains"
            self._table.warn(row, self._table.columns["job"], text)
        for at in np.flatnonzero(durations > 0).tolist():
            share = exact(durations[at], "it") * Fraction(left, whole or 1)
            is_exact = durations[at] == float(whole)
            durations[at] = self._timeline.rounded_up(left) if is_exact else self._in_steps(share)

    def _in_steps(self, time: Exact) -> float:
        return float(-(-time // self._timeline.step) * self._timeline.step)

    def _uptime(self, stops: Stops, since: Exact) -> Exact:
        spans = list(islice(stops.within(since, self._now, self._timeline), MAX_STOPS + 1))
        require_at_most(len(spans), MAX_STOPS, "stops since it started")
        uptime: Exact = 0
        for start, end in [*sorted(spans, key=lambda span: span[0]), (self._now, None)]:
            uptime += max(start - since, 0)
            since = max(since, self._now if end is None else end)
        return uptime

    def _hold(self, needs: list[tuple[str, int]]) -> list[Unit] | None:
        """One entry for each unit: those that are free and up soonest."""
        held: list[Unit] = []
        for name, count in sorted(needs, key=lambda need: len(self._units[need[0]])):
            members = self._units[name]
            free = [
                unit
                for unit in members
                for _ in range(min(unit.units - self._held[unit.name] - held.count(unit), count))
            ]
            if len(free) < count:
                return None
            if members[1:]:
                free.sort(
                    key=lambda u: math.inf if (up := self._next_up([u.stops])) is None else up
                )
            held += free[:count]
        return held

    def _next_up(self, calendars: Sequence[Stops]) -> Exact | None:
        moment, instant = self._now, Fraction(1, 10**MAX_DECIMALS)
        for _ in range(_MOST_STOPS_PASSED):
            spans = (
                s for own in calendars for s in own.within(moment, moment + instant, self._timeline)
            )
            ends = [end for _, end in spans]
            if not ends or None in ends:
                return None if ends else moment
            moment = max(end for end in ends if end is not None)
        return None

    def _pin(self, row: int, machine: int, held: list[Unit]) -> bool:
        jobs, table, timeline = self._jobs, self._table, self._timeline
        stops, job = self._calendars.machines[machine], table.columns["job"]
        name, durations = shown(self._calendars.shop.names[machine]), jobs.work.durations[row]
        calendars = [stops, *{unit.name: unit.stops for unit in held}.values()]
        start = self._next_up(calendars)
        is_broken = start is None or any(
            begin < start and (end is None or end > self._now) for begin, end in stops.breakdowns
        )
        able = np.count_nonzero(~np.isnan(np.broadcast_to(durations, len(self._unlimited))))
        if is_broken and able > 1:
            self._wait(row, None, f"has begun on {name}, which is down, and may go on elsewhere")
            return False
        if start is None:
            table.warn(
                row, job, f"has begun on {name}, and it or what the job needs is down for good"
            )
            return False
        if is_broken:
            text = f"has begun, and waits for {name} until {self._text(start)}"
            table.warn(row, job, f"{text}; to move it, list other machines that it may run on")
        end = start + exact(durations[machine % len(durations)], "it")
        if not jobs.resumable[row] and any(
            any(own.within(start, end, timeline)) for own in calendars
        ):
            jobs.resumable[row] = True
            table.note(
                row, job, "has begun and cannot end before the next stop, so it pauses there"
            )
        jobs.pins.machines[row], jobs.pins.starts[row] = machine, timeline.stored(start)
        return True

    def _wait(self, row: int, machine: int | None, text: str) -> None:
        """It is planned like any other, with what remains and its setup."""
        work, width = self._jobs.work, len(self._unlimited)
        if setup := work.spared.pop(row, 0):
            work.durations[row] = np.round(work.durations[row] + setup, MAX_DECIMALS)
        if machine is not None and width > 1:
            if work.durations.shape[1] < width:
                require_at_most(
                    len(work.durations) * width, MAX_CELLS, "durations (jobs x machines)"
                )
                work.durations = work.durations.repeat(width, axis=1)
            work.durations[row, np.arange(width) != machine] = math.nan
        self._table.warn(row, self._table.columns["job"], text)

    def _text(self, time: Exact) -> str:
        moment = datetime_at(self._timeline.clock, time)
        return datetime_text(moment) if moment else f"{self._timeline.stored(time):g}"

    def _tell_of_later(self) -> None:
        table, rows = self._table, list(self._later)
        if rows and self._has_now:
            text = "has begun, but on which machine? Add an 'actual machine', or give --initial"
            table.warn(rows[0], table.columns["job"], text + and_more(len(rows)))
        elif rows and table.knows(3):
            text = f"has begun{and_more(len(rows))}; with --now, such work goes on first"
            is_timed = any(begun.start is not None for begun in self._later.values())
            (table.warn if is_timed else table.note)(rows[0], table.columns["job"], text)

    def _keep_longest_waits(self) -> None:
        """After work that is done. A latest start is a deadline, for a job of one fixed length."""
        jobs, table, job = self._jobs, self._table, self._table.columns["job"]
        for row, latest in jobs.links.latest.items():
            lengths = set(jobs.work.durations[row][~np.isnan(jobs.work.durations[row])].tolist())
            if latest < self._now:
                table.warn(row, job, "has waited longer than its 'max wait' already")
            elif lengths:
                if len(lengths) > 1 or jobs.resumable[row]:
                    text = f"must start by {self._text(latest)}, which the plan may not keep"
                    table.warn(row, job, f"{text}, as its length is not fixed; pin it to be sure")
                if not jobs.resumable[row]:
                    if jobs.dates.deadline is None:
                        jobs.dates.deadline = np.full(len(table), math.nan)
                    end = float(self._timeline.rounded_up(latest + exact(max(lengths), "it")))
                    jobs.dates.deadline[row] = np.fmin(jobs.dates.deadline[row], end)

    def _hold_back(self) -> None:
        """A stop until now keeps changeovers and services back too."""
        if self._now > 0:
            dates, now = self._jobs.dates, self._timeline.stored(self._now)
            dates.release = np.fmax(
                now, np.zeros(len(self._table)) if dates.release is None else dates.release
            )
            for stops in self._calendars.machines:
                stops.listed.append((0, self._now))

    def _reported(self, begun: set[int]) -> Reported | None:
        """An open job has not begun, if the table marks those that have."""
        waiting = (
            frozenset(self._progress.rows(State.NOT_BEGUN, *[State.OPEN] * bool(begun))) - begun
        )
        if not (
            self._has_now or self.occupied or (self._table.knows(3) and (self._later or waiting))
        ):
            return None
        return Reported(self._now if self._has_now else None, self._later, waiting, self.occupied)
