"""The shifts table. A shift belongs to the day on which it starts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta

from ....._base.errors import InputError
from ....._model.numbers import Exact
from ...cells.durations import DAY, WEEK
from ...cells.spelling import MOST_COMPARED
from ..adoption import offered, set_aside
from ..context import FORMAT
from ..table import Table
from ..timeline import Timeline
from ..values import adopted_values, read_values
from .breaks import read_breaks
from .owners import Calendars, Owners
from .shift_days import Days, read_days
from .stops import Stops
from .times_of_day import doubt_times, seconds_into_day
from .weekly import EVERYONE, Shift, Span, weekly_gaps

_MINUTE = 60
_ROUND_TIME = 5 * _MINUTE  # shifts change at such times


def add_shifts(calendars: Calendars, table: Table) -> None:
    calendars.require_origin(table)
    timeline = calendars.timeline
    days = read_days(table, timeline)
    flags = read_values(table, "working day", timeline)
    free = {row for row, works in enumerate(flags) if works is False}
    spans = _spans(table, timeline, free)
    breaks = read_breaks(table, spans, timeline)
    owners = calendars.owners(table)
    counts = _counts(table, timeline, owners)
    rows_of_edges: dict[Exact, int] = {}
    rows_of_owners: dict[int, list[int]] = defaultdict(list)
    for row in (row for row in range(len(table)) if row not in table.faulty):
        weekdays, first, last, on = days[row]
        if on and row in free:
            for stops in owners[row].all():
                stops.listed.append((timeline.on_day(on), timeline.on_day(on, timedelta(days=1))))
            continue
        pieces = [] if row in free else list(_without(spans[row], breaks[row]))
        rows_of_edges |= {edge % DAY: row for piece in pieces for edge in piece}
        for stops, count in _at_work(owners[row], counts[row]):
            stops.shifts = stops.shifts or []
            if count and pieces:
                stops.shifts += [Shift(d, *p, count, first, last) for d in weekdays for p in pieces]
                rows_of_owners[id(stops)] += [row] * (count == EVERYONE)
    _require_exact_edges(calendars, table, rows_of_edges)
    for rows in set(map(tuple, rows_of_owners.values())):
        _doubt_rows_within_others(table, rows, days, spans)
    if any(own.machines for own in owners) or "person" in table.offered:
        _doubt_machines(calendars, table)


def _counts(table: Table, timeline: Timeline, owners: Sequence[Owners]) -> Sequence[int | None]:
    """A count is for a pool, or for several machines or people that the row names."""
    counts = None
    if column := offered(table, "count"):
        named = table.columns.get("machine")
        alone = {
            row
            for row, own in enumerate(owners)
            if not (own.resources or (own.machines[1:] and named and named.cells[row] != ""))
        }
        if (counted := column.overwritten(alone)).is_empty():
            set_aside(column, "none of its rows names a resource or several machines")
        elif counts := adopted_values(table, counted, timeline):
            for row in [row for row in sorted(alone) if column.cells[row] not in ("", 1, "1")][:1]:
                table.warn(row, column, "has no effect, as its row names no pool")
            for row, (own, count) in enumerate(zip(owners, counts, strict=True)):
                sizes = [len(members) for members in (own.machines, *own.resources) if members[1:]]
                if count and count > min(sizes, default=count):
                    table.refuse(row, column, f"is more than the {min(sizes)} that the row names")
    return counts or [None] * len(table)


def _at_work(owners: Owners, count: int | None) -> Iterator[tuple[Stops, int]]:
    """Of several, the first so many work."""
    for members in (owners.machines, *owners.resources):
        is_pool = members is not owners.machines and len(members) == 1
        for place, stops in enumerate(members):
            yield (
                stops,
                EVERYONE if count is None else count if is_pool else EVERYONE * (place < count),
            )


def _doubt_rows_within_others(
    table: Table, rows: Sequence[int], days: Sequence[Days], spans: Sequence[Span]
) -> None:
    weekly = [row for row in rows if days[row].first is days[row].last is None][:MOST_COMPARED]
    for row in rows:
        start, end = spans[row]
        around = (other for other in weekly if spans[other][0] <= start and end <= spans[other][1])
        longer = [other for other in around if spans[other] != spans[row]]
        if longer and days[row].weekdays <= {day for o in longer for day in days[o].weekdays}:
            table.problems.warn(
                f"{table.place(row)} lies within {table.row_name(longer[0])}. Shifts add up, so it "
                "does not shorten that one; take its days out of the longer row"
            )
            return


def _doubt_machines(calendars: Calendars, table: Table) -> None:
    pairs = list(zip(calendars.shop.names, calendars.machines, strict=True))
    for name in [name for name, stops in pairs if len(table) and stops.shifts is None][:3]:
        table.problems.warn(
            f"{table.grid.name}: {name!r} has no shifts, so it works day and night; "
            "confirm it with a row for Mon-Sun, 00:00 to 24:00"
        )
    for name, stops in pairs:
        if stops.shifts is not None and all(shift.last is not None for shift in stops.shifts):
            text = f"{name!r} has no shift that goes on, so it stops for good after its last one"
            table.problems.note(f"{table.grid.name}: {text}")
            break


def _spans(table: Table, timeline: Timeline, free: set[int]) -> list[Span]:
    """In seconds from the midnight before each shift. A day that is `free` needs no times."""
    first = table.columns["from"].overwritten(free, "00:00")
    last = table.columns["to"].overwritten(free, "24:00")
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
        if not (table.knows(2) or is_last_second):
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
    patterns = {frozenset(stops.shifts) for stops in calendars.machines if stops.shifts}
    gaps = (gap for shifts in patterns for gap in weekly_gaps(list(shifts), 1))
    edges = {edge for gap in gaps if gap != (0, WEEK) for edge in gap}
    for edge in sorted({edge % DAY for edge in edges} & rows.keys()):
        try:
            timeline.stored(timeline.in_units((edge - timeline.seconds_into_week()) % DAY))
        except InputError as error:
            table.refuse_row(rows[edge], f"counted from the origin, a time in it {error}")
