"""The shifts table. A shift belongs to the day on which it starts."""

from collections.abc import Iterator, Sequence

from ....._base.errors import InputError
from ....._model.numbers import Exact
from ...cells.dates import weekdays
from ...cells.durations import DAY, WEEK
from ..context import FIRST_FORMAT, FORMAT
from ..table import Table
from ..timeline import Timeline
from .breaks import read_breaks
from .stops import Calendars, Span
from .times_of_day import doubt_times, seconds_into_day

_MINUTE = 60
_ROUND_TIME = 5 * _MINUTE  # shifts change at such times


def add_shifts(calendars: Calendars, table: Table) -> None:
    calendars.require_origin(table)
    days = table.read(table.columns["days"], weekdays, required=True)
    shifts = _spans(table, calendars.timeline)
    breaks = read_breaks(table, shifts, calendars.timeline)
    rows_of_edges: dict[Exact, int] = {}
    for row, machines in calendars.rows(table):
        for start, end in _without(shifts[row], breaks[row]):
            rows_of_edges |= {start % DAY: row, end % DAY: row}
            begins = [(day * DAY + start) % WEEK for day in days[row] or ()]
            for stops in machines:
                stops.shifts.update((begin, begin + end - start) for begin in begins)
    _require_exact_edges(calendars, table, rows_of_edges)
    pairs = zip(calendars.shop.names, calendars.machines, strict=True)
    for name in [name for name, stops in pairs if len(table) and not stops.shifts][:3]:
        table.problems.warn(
            f"{table.grid.name}: {name!r} has no shifts, so it works day and night; "
            "confirm it with a row for Mon-Sun, 00:00 to 24:00"
        )


def _spans(table: Table, timeline: Timeline) -> list[Span]:
    """In seconds from the midnight before each shift."""
    first, last = table.columns["from"], table.columns["to"]
    starts, ends = (
        [time or 0 for time in table.read(column, seconds_into_day, required=True)]
        for column in (first, last)
    )
    doubt_times(table, [first, last])
    for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
        if row in table.faulty:
            continue
        if start == end:
            table.warn(row, last, "is also its start, so the shift is 24 hours")
        elif end < start <= DAY // 2 and 0 < end < min(8 * 3_600, start - _MINUTE):
            table.warn(row, last, "is the next morning; write 17:00 for 5 pm")
    ends = _joined(table, "to", ends, starts, timeline)
    starts = _joined(table, "from", starts, ends, timeline)
    return [(a, a + ((b - a) % DAY or DAY)) for a, b in zip(starts, ends, strict=True)]


def _joined(
    table: Table, name: str, times: list[Exact], others: Sequence[Exact], timeline: Timeline
) -> list[Exact]:
    """A shift to 23:59 or 13:59, or from 00:01, meets midnight or its neighbour with no stop."""
    meetings, column = {0, *(time % DAY for time in others)}, table.columns[name]
    joined: dict[Exact, Exact] = {}
    for row, time in enumerate(times):
        gap = (-time if name == "to" else time) % _ROUND_TIME
        meant = time + gap if name == "to" else time - gap
        if time in joined or not 0 < gap <= _MINUTE:
            continue
        is_last_second = gap <= 1 and name == "to" and timeline.unit != "s"
        if not (is_last_second or meant % DAY in meetings):
            continue
        clock = f"{meant // 3_600:02}:{meant % 3_600 // 60:02}"
        if table.format == FIRST_FORMAT and not is_last_second:
            joined[time] = time
            table.warn(row, column, f"leaves a short stop; write {clock}, or the format {FORMAT}")
        else:
            joined[time] = meant
            table.note(row, column, f"is read as {clock}")
    return [joined.get(time, time) for time in times]


def _without(shift: Span, breaks: list[Span]) -> Iterator[Span]:
    start, end = shift
    for stop, resume in [*sorted(breaks), (end, end)]:
        if start < stop:
            yield start, stop
        start = max(start, resume)


def _require_exact_edges(calendars: Calendars, table: Table, rows: dict[Exact, int]) -> None:
    """Where a machine stops or starts. Between two shifts that meet, any time will do."""
    timeline = calendars.timeline
    patterns = {frozenset(stops.shifts): stops for stops in calendars.machines}
    edges = {edge for stops in patterns.values() for gap in stops.between_shifts() for edge in gap}
    for edge in sorted({edge % DAY for edge in edges} & rows.keys()):
        try:
            timeline.stored(timeline.in_units((edge - timeline.seconds_into_week()) % DAY))
        except InputError as error:
            table.problems.add(
                f"{table.place(rows[edge])}: counted from the origin, a time in it {error}"
            )
