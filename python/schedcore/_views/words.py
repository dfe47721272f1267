"""Times and figures as a planner would say them. With a clock, times are to the second."""

from datetime import date, datetime
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction

from .._base.errors import counted
from .._model.clock import UNIT_SECONDS, Clock, datetime_at
from .._model.numbers import Exact
from .._model.result import Result
from .facts.changes import Changes
from .facts.periods import Periods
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
    return f"{day(at)} {at:%H:%M}" + (f":{at:%S}" if at.second else "")


def day(at: date) -> str:
    return f"{at:%a} {at.day} {at:%b %Y}"


def short_moment(timeline: Timeline, time: Exact, today: date | None = None) -> str:
    """Without the year, and without the day if that is `today`."""
    if not (at := date_of(timeline.clock, time, timeline.columns.time_scale)):
        return moment(timeline, time)
    return f"{at:%a} {at.day} {at:%b} " * (at.date() != today) + f"{at:%H:%M}"


def periods(timeline: Timeline, found: Periods) -> list[str]:
    """When each begins."""
    if found.dates:
        form = "{0:%a} {0.day} {0:%b}" if found.days == 1 else "{0.day} {0:%b %Y}"
        return list(map(form.format, found.dates))
    return [moment(timeline, edge) for edge in found.edges[:-1].tolist()]


def length(timeline: Timeline, time: Exact) -> str:
    """With a clock, such as "26 h 5 min": a day could be taken for a working day."""
    if not timeline.clock or not time:
        return f"{timeline.in_units(time):,}"
    minutes, seconds = divmod(whole_seconds(timeline.clock, time, timeline.columns.time_scale), 60)
    parts = zip((*divmod(minutes, 60), seconds), ("h", "min", "s"), strict=True)
    return " ".join(f"{count:,} {unit}" for count, unit in parts if count) or "< 1 s"


def shift(timeline: Timeline, time: Exact) -> str:
    """Such as "2 h later"; nothing for none."""
    return (
        f"{length(timeline, max(time, -time))} {'later' if time > 0 else 'earlier'}" if time else ""
    )


def steadier(changes: Changes) -> str:
    """Advice where a replan changes much for little, or else nothing."""
    if (gain := changes.poor_gain) is None:
        return ""
    return (
        f"{changes.moved:,} of {counted(changes.shared, 'job')} changed for a gain of "
        f"{share(gain)}; for a steadier plan, use --max-changes, such as --max-changes 10%"
    )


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
