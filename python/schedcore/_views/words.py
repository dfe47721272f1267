"""Times and figures as a planner would say them. With a clock, times are to the second."""

from datetime import datetime
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction

from .._base.errors import counted
from .._model.clock import UNIT_SECONDS, Clock, datetime_at
from .._model.numbers import Exact
from .._model.result import Result
from .facts.timeline import Timeline

UNDRAWN_STOPS = "Downtime that repeats too often to be told apart is not drawn."


def percent(gap: float) -> str:
    """Rounded up, so that a gap never shows as smaller than it is."""
    rounded = Context(3, ROUND_CEILING).multiply(Decimal(str(gap)), 100)
    return "< 0.001 %" if 0 < gap < 1e-5 else f"{float(rounded):g} %"


def share(part: float) -> str:
    return f"{100 * part:.1f} %"


def printable(name: str) -> str:
    return name if name.isprintable() else repr(name)


def whole_seconds(clock: Clock, time: Exact, scale: int) -> int:
    """A half is rounded up, as the report's chart does."""
    return int((2 * time * UNIT_SECONDS[clock.unit] + scale) // (2 * scale))


def date_of(clock: Clock | None, time: Exact, scale: int) -> datetime | None:
    if not clock:
        return None
    return datetime_at(clock, Fraction(whole_seconds(clock, time, scale), UNIT_SECONDS[clock.unit]))


def moment(timeline: Timeline, time: Exact) -> str:
    if not (at := date_of(timeline.clock, time, timeline.columns.time_scale)):
        return f"{timeline.in_units(time):,}"
    return f"{at:%a} {at.day} {at:%b %Y %H:%M}" + (f":{at:%S}" if at.second else "")


def length(timeline: Timeline, time: int) -> str:
    """With a clock, such as "26 h 5 min": a day could be taken for a working day."""
    if not timeline.clock or not time:
        return f"{timeline.in_units(time):,}"
    minutes, seconds = divmod(whole_seconds(timeline.clock, time, timeline.columns.time_scale), 60)
    parts = zip((*divmod(minutes, 60), seconds), ("h", "min", "s"), strict=True)
    return " ".join(f"{count:,} {unit}" for count, unit in parts if count) or "< 1 s"


def size(timeline: Timeline) -> str:
    jobs = counted(len(timeline.rows.jobs), "job")
    if timeline.orders is not None:
        jobs += f" of {counted(len(timeline.orders), 'order')}"
    return f"{jobs} on {counted(len(timeline.columns.machine_names), 'machine')}"


def extent(timeline: Timeline) -> str:
    if not len(timeline.rows.jobs):
        return size(timeline)
    first = moment(timeline, int(timeline.rows.starts.min()))
    return f"{size(timeline)}, from {first} to {moment(timeline, timeline.end)}"


def search_account(result: Result) -> str:
    return (
        f"Method {result.method}, seed {result.seed}: {counted(result.iterations, 'iteration')} in "
        f"{result.seconds:.2f} s (stopped: {result.stopped_by.replace('_', ' ')})."
    )
