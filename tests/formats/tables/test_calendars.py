"""Dates, shifts, holidays and clock changes."""

import random
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
import schedcore as sc
from support import uptime
from table_support import FRIDAY

JOB = "job,duration / A,5"
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


@pytest.mark.parametrize(
    "text",
    [
        *("2027-01-13 14:30", "2027-01-13T14:30:00.000", "2027/1/13 14:30", "13.01.2027 14:30"),
        *("13/01/2027 14:30", "1/13/2027 2:30 PM", "13-Jan-27 14:30", "13.1.27, 14h30"),
        *("Wed 13 January 2027 14:30", "Jan 13th, 2027 at 2:30pm", "7590", "126.5 h"),
        *("2027-01-13T13:30Z", "2027-01-13 19:00+05:30", "2027-01-13T08:30:00-0500"),
    ],
)
def test_ways_to_write_a_moment(tables, text):
    instance = tables.read(
        f"job;duration;due / A;5;{text}", origin=FRIDAY, timezone="Europe/Berlin"
    )
    assert instance.jobs[0].due == 5 * 1440 + 390


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2027-02-30 10:00", "not a date and time that exists"),
        ("2027-01-13 25:00", "not a date and time that exists"),
        ("Mon 13 Jan 2027", "is a Wednesday"),
        ("13/01/27 10:00", "--date-order"),
        ("14:00", "a time with no date"),
        ("46400.5", "a date stored as a number"),
        ("46400.7083333333", "a date stored as a number"),
        ("20270113", "a date stored as a number"),
        ("next week", "is not a number, or a date"),
        ("2027-03-28 02:30", "skips or repeats"),
        ("2027-10-31 02:30", "2027-10-31T02:30:00+01:00"),
    ],
)
def test_moments_that_are_refused(tables, text, cause):
    jobs = f"job,duration,due / A,5,{text}"
    assert cause in tables.error(jobs, origin=FRIDAY, timezone="Europe/Berlin")


def test_other_dates_or_the_option_settle_the_order(tables):
    def month(other, **options):
        jobs = f"job,duration,due / A,5,03/04/2027 10:00 / B,5,{other} 10:00"
        instance = tables.read(jobs, origin=FRIDAY, **options)
        return instance.clock.to_datetime(instance.jobs[0].due).month

    assert (month("25/04/2027"), month("04/25/2027")) == (4, 3)
    assert (month("05/05/2027", date_order="dmy"), month("5/5/27", date_order="mdy")) == (4, 3)
    with pytest.raises(sc.InputError, match="exists"):
        month("25/04/2027", date_order="mdy")


def test_dates_without_a_time(tables):
    jobs = "job,duration,release,due / A,5,2027-01-09,2027-01-09"
    instance, warned = tables.noting(jobs, origin=FRIDAY)
    assert (instance.jobs[0].release, instance.jobs[0].due) == (960, 2400)
    assert "--due-time" in warned
    for table in (jobs, jobs + " 00:00:00"):
        assert tables.read(table, origin=FRIDAY, due_time="17:00").jobs[0].due == 1980
    instance, warned = tables.noting(jobs + " 00:00", origin=FRIDAY)
    assert (instance.jobs[0].due, "start of that day" in warned) == (960, True)


def test_date_and_time_in_two_columns(tables):
    jobs = "job,duration,Due time,Due date / A,5,10:00,08.01.2027"
    assert tables.read(jobs, origin=FRIDAY).jobs[0].due == 120


def test_what_lies_before_the_origin(tables):
    instance = tables.read(
        "job,duration,release,due / A,5,2027-01-01 08:00,2027-01-08 07:00",
        origin=FRIDAY,
        downtime="start,end,every / 2027-01-07 08:00,2027-01-07 09:00, / "
        "2027-01-08 07:00,2027-01-08 08:10, / 2027-01-01 07:30,2027-01-01 08:30,daily",
    )
    assert (instance.jobs[0].release, instance.jobs[0].due) == (0, -60)
    assert instance.machines[0].downtime == ((0, 10), (0, 30))
    assert instance.machines[0].periodic == ({"first": 1410, "every": 1440, "length": 60},)
    pinned = "job,duration,pinned machine,pinned start / A,65,M1,2027-01-08 07:00"
    assert tables.read(pinned, origin=FRIDAY).jobs[0] == sc.Job(
        "A", 5, pinned={"machine": "M1", "start": 0}
    )


def test_downtime_and_holidays(tables):
    instance = tables.read(
        JOB,
        machines=2,
        origin=FRIDAY,
        downtime="Machine,From,Until,Duration / ,10,20, / m2,30,,1:00 / M1,9000,never,",
        holidays="date,to,machine,Name / 2027-01-09,,,Feast / 2027-01-11,2027-01-12,M2,",
    )
    assert [machine.downtime for machine in instance.machines] == [
        ((10, 20), (960, 2400), (9000, None)),
        ((10, 20), (30, 90), (960, 2400), (3840, 6720)),
    ]


@pytest.mark.parametrize(
    ("options", "doubt"),
    [
        ({"downtime": "start,end / 2027-01-11,2027-01-12"}, "all of that day is included"),
        ({"downtime": "start,end / 10,"}, "down for good"),
        ({"downtime": "Anlage,start,end / M1,1,2"}, "holds machines"),
        ({"shifts": "machine,days,from,to / M1,Mon,8,17"}, "'M2' has no shifts"),
        ({"shifts": "days,from,to / Mon,9:00,5:00"}, "write 17:00"),
        ({"shifts": "days,from,to,Break / Mon,8,17,30"}, "'Break' has no effect"),
    ],
)
def test_doubts_about_calendars(tables, options, doubt):
    assert doubt in tables.noting(JOB, machines=2, origin=FRIDAY, **options)[1]


def test_days_of_work_beside_shifts_are_doubted(tables):
    shifts = "days,from,to / weekdays,8 am,5 pm"
    assert "24 hours" in tables.noting("job,duration / A,2 days", origin=FRIDAY, shifts=shifts)[1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"shifts": "days,from,to / Mon,8,17", "origin": None}, "--origin"),
        ({"shifts": "days,from,to / Mon-Fry,8,17"}, "is not days of the week"),
        ({"shifts": "days,from,to / Mon,8.75,17"}, "is not a time of day"),
        ({"downtime": "start,end,every / 0,60,7"}, "never ends"),
        ({"downtime": "start,end,every / 0,60,monthly"}, "is not a period"),
        ({"downtime": "start,end,duration / 0,60,50"}, "give only one"),
        ({"holidays": "date / 2027-01-11 12:00"}, "has a time of day"),
        ({"origin": "03/04/2027"}, "--date-order"),
        ({"timezone": "Europe/Berln"}, "did you mean 'Europe/Berlin'"),
    ],
)
def test_faults_in_calendars(tables, options, cause):
    assert cause in tables.error(JOB, **{"origin": FRIDAY, **options})


@pytest.mark.parametrize(("origin", "hours"), [("2027-03-27T22:00", 7), ("2027-10-30T22:00", 9)])
def test_the_night_of_a_clock_change(tables, origin, hours):
    options = {"shifts": "days,from,to / Sat,22:00,06:00", "timezone": "Europe/Berlin"}
    instance = tables.read("job,duration,resumable / A,10,yes", origin=origin, unit="h", **options)
    [row] = sc.solve(instance).schedule
    assert row.pauses[0][0] == hours
    assert row.end_at.hour == (22 + 10 - hours) % 24


def test_a_stop_every_day_keeps_its_hour_and_one_every_24_hours_does_not(tables):
    for every, start in ("1 day", 23), ("24 h", 24):
        instance = tables.read(
            JOB,
            origin="2027-03-27T12:00",
            unit="h",
            timezone="Europe/Berlin",
            downtime=f"start,end,every / 2027-03-27 12:00,2027-03-27 13:00,{every}",
        )
        assert uptime(instance.to_dict()["machines"][0], 30).index(False, 1) == start


@pytest.mark.parametrize("seed", range(40))
def test_shifts_agree_with_the_clock_on_the_wall(tables, seed):
    rng = random.Random(seed)
    zone = rng.choice([None, "Europe/Berlin", "America/New_York", "Australia/Sydney", "Asia/Tokyo"])
    origin = datetime(2027, rng.choice([3, 10]), rng.randint(1, 28), rng.randint(4, 23))
    hours = [0, *range(4, 24)]  # no edge falls in the hour of a clock change
    shifts = [
        (rng.randrange(7), rng.randrange(7), rng.choice(hours), rng.choice(hours))
        for _ in range(rng.randint(1, 4))
    ]
    rows = [f"{DAYS[day]}-{DAYS[(day + more) % 7]},{a}:00,{b}:00" for day, more, a, b in shifts]
    options = {"origin": origin, "unit": "h", "timezone": zone}
    instance, _ = tables.noting(JOB, shifts=" / ".join(["days,from,to", *rows]), **options)
    staffed = {
        ((day + step) * 24 + a + hour) % 168
        for day, more, a, b in shifts
        for step in range(more + 1)
        for hour in range((b - a) % 24 or 24)
    }
    local = ZoneInfo(zone or "UTC")
    begin = origin.replace(tzinfo=local).astimezone(UTC)
    walls = [(begin + timedelta(hours=hour)).astimezone(local) for hour in range(9_000)]
    expected = [wall.weekday() * 24 + wall.hour in staffed for wall in walls]
    assert uptime(instance.to_dict()["machines"][0], 9_000) == expected
    instance.save(tables.folder / "saved.json")
    assert sc.read(tables.folder / "saved.json") == instance


@pytest.mark.parametrize("seed", range(10))
def test_whole_columns_read_as_their_cells_do(tables, seed):
    """A unit in the title turns the shortcut for plain columns off."""
    rng = random.Random(seed)
    layout = rng.choice(["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M"])
    moments = [
        datetime(2027, 3, 27, 3) + timedelta(minutes=rng.randrange(3_000)) for _ in range(50)
    ]
    rows = "".join(
        f" / J{n},{rng.randrange(9_999) / 100},{'' if at.hour == 2 else at.strftime(layout)}"
        for n, at in enumerate(moments)
    )
    options = {"origin": "2027-03-27T20:00", "timezone": rng.choice([None, "Europe/Berlin"])}
    by_cell = tables.read(f"job,duration (min),due (min){rows}", **options)
    assert tables.read(f"job,duration,due{rows}", **options) == by_cell
