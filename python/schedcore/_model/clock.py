"""The link between an instance's times and the calendar on the wall."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, tzinfo
from fractions import Fraction

from .._base.errors import InputError, shown, unknown
from .numbers import Number, exact

UNIT_SECONDS = {"s": 1, "min": 60, "h": 3_600, "d": 86_400}
_MICROSECOND = timedelta(microseconds=1)


@dataclass(frozen=True, init=False)
class Clock:
    """Time 0 is `origin`, and time counts in `unit`: "s", "min", "h" or "d" (24 hours).

    With a `timezone` such as "Europe/Berlin", time is what really passes, so a night with a
    clock change is an hour shorter or longer. Date-times may be given as ISO 8601 text.
    """

    origin: datetime
    unit: str
    timezone: str | None

    def __init__(self, origin: date | str, unit: str = "min", timezone: str | None = None) -> None:
        if not isinstance(unit, str) or unit not in UNIT_SECONDS:
            raise unknown("unit", unit, UNIT_SECONDS)
        moment = _as_datetime(origin)
        if timezone is None:
            timezone = getattr(moment.tzinfo, "key", None)
        if timezone is not None:
            moment = _in_zone(moment, zone_named(timezone))
        object.__setattr__(self, "origin", moment)
        object.__setattr__(self, "unit", unit)
        object.__setattr__(self, "timezone", timezone)

    def to_datetime(self, time: Number) -> datetime:
        """The date-time of `time`. Raises `OverflowError` outside the years 1 to 9999."""
        passed = _MICROSECOND * round(exact(time, "time") * UNIT_SECONDS[self.unit] * 10**6)
        if self.origin.tzinfo is None:
            return self.origin + passed
        return (self.origin.astimezone(UTC) + passed).astimezone(self.origin.tzinfo)

    def to_time(self, moment: datetime | str) -> int | Fraction:
        """The exact time of `moment`. One that a clock change skips or repeats needs an offset."""
        moment, zone = _as_datetime(moment), self.origin.tzinfo
        if zone is not None:
            passed = _in_zone(moment, zone).astimezone(UTC) - self.origin.astimezone(UTC)
        elif moment.tzinfo is None:
            passed = moment - self.origin
        else:
            raise InputError(f"{moment} has a UTC offset, but the origin has no time zone")
        return exact(Fraction(passed // _MICROSECOND, UNIT_SECONDS[self.unit] * 10**6), "time")


def datetime_at(clock: Clock | None, time: Number) -> datetime | None:
    """For display: None without a clock, or for a time that no date can show."""
    try:
        return clock.to_datetime(time) if clock else None
    except OverflowError:
        return None


def datetime_text(moment: datetime) -> str:
    return moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")


def _as_datetime(value: object) -> datetime:
    if isinstance(value, datetime):
        return value
    try:
        return datetime.fromisoformat(value.isoformat() if isinstance(value, date) else value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise InputError(f"{shown(value)} is not a date-time like 2027-01-08T08:00") from None


def zone_named(name: str) -> tzinfo:
    import zoneinfo

    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, OSError, TypeError, ValueError):
        raise unknown("time zone", name, sorted(zoneinfo.available_timezones())) from None


def _in_zone(moment: datetime, zone: tzinfo) -> datetime:
    if moment.tzinfo is None:
        moment, later = (moment.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
        if moment.utcoffset() != later.utcoffset():
            raise InputError(
                f"a clock change in {zone} skips or repeats {moment:%Y-%m-%d %H:%M}; "
                f"write {moment.isoformat()} or {later.isoformat()}"
            )
    try:
        return moment.astimezone(UTC).astimezone(zone)
    except OverflowError:
        raise InputError(f"{moment} is outside the years 1 to 9999") from None
