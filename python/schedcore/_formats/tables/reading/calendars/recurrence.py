"""Turns stops into the model's downtime and periodic rules.

A periodic rule counts time as it passes, while a shift keeps to the clock on the wall. So where
clocks change, such stops are listed one by one as far as the work may reach, and recur from there.
"""

from collections.abc import Sequence
from datetime import UTC, timedelta
from typing import Any

from ....._base.errors import InputError
from ....._base.limits import MAX_PERIODIC_RULES, MAX_STOPS, require_at_most
from ....._model.calendars import RULE_KEYS
from ....._model.numbers import Exact
from ...cells.durations import DAY, WEEK
from ..problems import Problems
from ..timeline import Timeline
from .stops import OpenSpan, Rule, Stops
from .weekly import Span, gaps, occurrences, settled_from

_YEAR = 366 * DAY
_MOST_YEARS = 10


def calendar_records(
    names: Sequence[str], owners: Sequence[Stops], timeline: Timeline, horizon: int
) -> list[dict[str, Any]]:
    """`horizon` is in seconds: 0 if the clocks never change."""
    all_listed, all_rules, entries, unrolled = [], [], 0, 0
    of_shifts: dict[object, tuple[list[OpenSpan], list[Rule]]] = {None: ([], [])}
    for name, stops in zip(names, owners, strict=True):
        pattern = None if stops.shifts is None else (stops.least, *stops.shifts)
        if pattern not in of_shifts:
            unrolled += occurrences(stops.shifts or ())
            require_at_most(unrolled, MAX_STOPS, "shifts until the last date among them")
            of_shifts[pattern] = _between_shifts(stops, timeline)
        listed, rules = of_shifts[pattern]
        all_listed.append([*stops.listed, *listed])
        all_rules.append([*stops.rules, *rules])
        require_at_most(len(all_rules[-1]), MAX_PERIODIC_RULES, f"stops that repeat on {name!r}")
        entries += len(listed) + sum(1 + horizon // r.every * r.on_the_wall for r in all_rules[-1])
        require_at_most(
            entries, MAX_STOPS, "stops that repeat, with those listed for clock changes"
        )

    def stored(times: tuple[Exact | None, ...]) -> list[float | None]:
        try:
            return [None if time is None else timeline.stored(time) for time in times]
        except InputError as error:
            raise InputError(f"the start or end of a shift or stop {error}") from None

    laid_out: dict[Rule, tuple[list[Any], dict[str, Any]]] = {}
    records = []
    for name, listed, rules in zip(names, all_listed, all_rules, strict=True):
        to_come = ((a, b) for a, b in listed if b is None or b > 0 or a >= 0)
        downtime, periodic = [stored((max(start, 0), end)) for start, end in to_come], []
        for rule in rules:
            if rule not in laid_out:
                spans, rest = _lay_out(rule, timeline, horizon)
                recurring = dict(zip(RULE_KEYS, stored(rest[:3]), strict=True))
                laid_out[rule] = list(map(stored, spans)), recurring
            downtime += laid_out[rule][0]
            periodic.append(laid_out[rule][1])
        downtime.sort(key=lambda span: span[0] or 0)
        records.append({"name": name, "downtime": downtime, "periodic": periodic})
    return records


def _between_shifts(stops: Stops, timeline: Timeline) -> tuple[list[OpenSpan], list[Rule]]:
    """Listed while the weeks differ, and as rules from there."""
    monday, weekly, shifts = (
        timeline.seconds_into_week(),
        stops.between_shifts(),
        stops.shifts or (),
    )
    settled, is_idle = settled_from(shifts), weekly == [(0, WEEK)]
    if settled is None or settled <= monday:
        rules = [Rule((a - monday) % WEEK - WEEK, WEEK, b - a, True) for a, b in weekly]
        return ([(0, None)], []) if is_idle else ([], rules)
    until = settled + 2 * WEEK
    try:
        listed: list[OpenSpan] = [
            (
                timeline.at_wall_seconds(start - monday),
                None if end == until else timeline.at_wall_seconds(end - monday),
            )
            for start, end in gaps(shifts, stops.least, monday, until)
            if start < settled or is_idle
        ]
    except OverflowError:
        raise InputError("the shifts go beyond the year 9999") from None
    rules = [Rule(settled + (a - settled) % WEEK - monday, WEEK, b - a, True) for a, b in weekly]
    return listed, [] if is_idle else rules


def _lay_out(rule: Rule, timeline: Timeline, horizon: int) -> tuple[list[Span], Rule]:
    """The stops to list, and a rule for the rest that begins at time 0 or later."""
    first, every, length, on_the_wall = rule
    if first < 0:
        first = first % every - every
    if not (on_the_wall and horizon):
        if on_the_wall:
            first, every, length = map(timeline.in_units, (first, every, length))
        spans = [(0, first + length)] if first < 0 < first + length else []
        return [*spans], Rule(first + every * (first < 0), every, length)
    listed: list[Span] = []
    try:
        while first < horizon:
            start, end = map(timeline.at_wall_seconds, (first, first + length))
            if end > max(start, 0):
                listed.append((max(start, 0), end))
            first += every
        start = timeline.at_wall_seconds(first)
    except OverflowError:
        raise InputError("a stop that repeats goes beyond the year 9999") from None
    return listed, Rule(start, timeline.in_units(every), timeline.in_units(length))


def clock_change_horizon(
    timeline: Timeline, machines: list[Stops], ready: float, work: float, problems: Problems
) -> int:
    """Seconds that hold twice the `work` on any one machine from `ready` on, and two years more."""
    clock = timeline.clock
    if not (clock and clock.timezone):
        return 0
    if not any(stops.shifts or any(rule.on_the_wall for rule in stops.rules) for stops in machines):
        return 0
    shares = [1 - sum(b - a for a, b in stops.between_shifts()) / WEEK or 1 for stops in machines]
    ready, work = ready * timeline.unit_seconds, work * timeline.unit_seconds
    horizon = int(min(2 + (ready + 2 * work / min(shares)) // _YEAR, _MOST_YEARS)) * _YEAR
    try:
        origin = clock.origin.astimezone(UTC)
        weeks = (origin + timedelta(seconds=seconds) for seconds in range(0, horizon, WEEK))
        if len({week.astimezone(clock.origin.tzinfo).utcoffset() for week in weeks}) == 1:
            return 0
    except OverflowError:
        raise InputError("the origin is too near the year 9999") from None
    if ready + 2 * work / float(sum(shares)) > horizon:
        problems.warn(
            f"the work may take over {_MOST_YEARS} years; from then on, shifts and stops "
            "do not follow clock changes"
        )
    return horizon
