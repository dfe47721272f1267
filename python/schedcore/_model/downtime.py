"""When a machine or resource is down, by arithmetic: periodic rules are never unrolled."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from math import ceil, floor, lcm
from typing import Self

from .columns import NEVER, Calendar, Columns
from .numbers import Exact

FOREVER = 10**100  # beyond any time that a plan may hold


class Downtime:
    def __init__(self, calendar: Calendar) -> None:
        stops, self._rules = calendar.simplified()
        self._starts = [start for start, _ in stops]
        self._ends = [FOREVER if end == NEVER else end for _, end in stops]

    @classmethod
    def joint(cls, calendars: Iterable[Calendar]) -> Self:
        """Down whenever any of them is."""
        stops: set[tuple[int, int]] = set()
        rules: set[tuple[int, int, int]] = set()
        for calendar in calendars:
            stops.update(calendar.stops)
            rules.update(calendar.rules)
        return cls(Calendar(tuple(stops), tuple(sorted(rules))))

    def next_down(self, time: Exact) -> Exact:
        """The first moment from `time` on at which the machine is down, or FOREVER."""
        stop = bisect_right(self._ends, time)
        soonest: Exact = max(time, self._starts[stop]) if stop < len(self._starts) else FOREVER
        for first, every, length in self._rules:
            if time < first:
                soonest = min(soonest, first)
            else:
                phase = (time - first) % every
                soonest = min(soonest, time if phase < length else time - phase + every)
        return soonest

    def next_up(self, time: Exact) -> Exact:
        """The first moment from `time` on at which the machine is up, or FOREVER."""
        since, cycle = time, 1
        while time < FOREVER:
            stop = bisect_right(self._ends, time)
            if stop < len(self._starts) and self._starts[stop] <= time:
                since = time = self._ends[stop]
                continue
            for first, every, length in self._rules:
                if time >= first and (phase := (time - first) % every) < length:
                    time += length - phase
                    cycle = lcm(cycle, every)
                    break
            else:
                return time
            if time - since >= cycle:  # the rules cover a whole cycle, and so every later one
                break
        return FOREVER

    def first_clash(self, start: Exact, end: Exact) -> Exact | None:
        """Where `[start, end)` first meets a stop. An instant may sit on a stop's edge."""
        if start < end:
            down = self.next_down(start)
            return down if down < end else None
        inside = all(self.next_down(side) == side for side in (ceil(start) - 1, floor(start)))
        return start if inside else None

    def stops(self, start: Exact, end: Exact) -> Iterator[tuple[Exact, Exact]]:
        """The merged downtime within `[start, end)`, cut to it."""
        while (down := self.next_down(start)) < end:
            start = self.next_up(down)
            yield down, min(start, end)

    def finish(self, start: Exact, work: Exact) -> Exact:
        """When `work` is done if it begins at `start` and pauses over stops, or FOREVER."""
        time, mark, work_at_mark = start, start, work
        cycle, change = self._pattern(time)
        while work > (window := self.next_down(time) - time):
            work -= window
            time = self.next_up(time + window)
            if time == FOREVER:
                return FOREVER
            if time == mark + cycle and time <= change:
                # One whole cycle is measured, so all but the last of the others can be skipped.
                per_cycle = work_at_mark - work
                cycles = min(-(-work // per_cycle) - 1, (change - time) // cycle)
                time, work = time + cycles * cycle, work - cycles * per_cycle
            if time >= min(mark + cycle, change):
                mark, work_at_mark = time, work
                cycle, change = self._pattern(time)
        return time + work

    def _pattern(self, time: Exact) -> tuple[int, int]:
        """The cycle with which downtime repeats from `time` on, and until when it does."""
        stop = bisect_right(self._ends, time)
        changes = [first for first, _, _ in self._rules if first > time]
        cycle = lcm(*(every for first, every, _ in self._rules if first <= time))
        return cycle, min([*changes, *self._starts[stop : stop + 1]], default=FOREVER)


class JointDowntimes:
    """When a machine, or any of some resources, is down. Each combination is made once."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._made: dict[tuple[int, frozenset[int]], Downtime] = {}
        self._alone: dict[int, Downtime] = {}
        first: dict[Calendar, int] = {}
        self._alike = {
            resource: first.setdefault(calendar, resource)
            for resource, calendar in enumerate(columns.resource_calendars)
            if any(calendar)
        }

    def of(self, machine: int, resources: Iterable[int] = ()) -> Downtime:
        key = machine, frozenset(self._alike[one] for one in resources if one in self._alike)
        if key not in self._made:
            theirs = (self._columns.resource_calendars[resource] for resource in key[1])
            self._made[key] = Downtime.joint([self._columns.calendars[machine], *theirs])
        return self._made[key]

    def of_resource(self, resource: int) -> Downtime:
        if resource not in self._alone:
            self._alone[resource] = Downtime(self._columns.resource_calendars[resource])
        return self._alone[resource]
