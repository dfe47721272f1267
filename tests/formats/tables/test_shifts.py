"""Times of day as plants write them, breaks, and stops that come every day."""

from datetime import time

import pytest
from support import uptime
from table_support import read_noting, workbook

JOB = "job,duration / A,5"
MONDAY = "2027-03-01T00:00"
WEEK = 7 * 1440


def week(instance, machine=0):
    """The spans of uptime, as "Mon 08:00-12:00"."""
    up = [False, *uptime(instance.to_dict()["machines"][machine], WEEK), False]
    edges = [minute for minute in range(WEEK + 1) if up[minute] != up[minute + 1]]
    days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]

    def clock(minute):
        return f"{minute // 60 % 24:02}:{minute % 60:02}"

    return [
        f"{days[a // 1440]} {clock(a)}-{clock(b)}"
        for a, b in zip(edges[::2], edges[1::2], strict=True)
    ]


@pytest.fixture
def shifts(tables):
    def read(rows, titles="", **options):
        instance, said = tables.noting(
            JOB, origin=MONDAY, shifts=f"days;from;to{titles} / {rows}", **options
        )
        return week(instance), said

    return read


@pytest.mark.parametrize(
    "times",
    [
        "8.30;17.00",
        "8,30;17,00",
        "0830;1700",
        "830;1700",
        "8.3;17",
        "8.30 am;5 pm",
        "8.30 Uhr;17 Uhr",
        "08.30.00;17.00.00",
        "0830h;1700 hrs",
        "8:30;16:59:59",
    ],
)
def test_ways_to_write_a_shift(shifts, times):
    assert shifts(f"Mon;{times}")[0] == ["Mon 08:30-17:00"]


def test_times_that_a_workbook_keeps_as_numbers(tmp_path):
    rows = [["days", "from", "to"], ["Mon", 1500, 30], ["Wed", 0, (630, "0000")]]
    points = [rows[0], ["Mon", (8.3, "0.00"), 17.45], ["Tue", time(6), time(23, 59, 59)]]
    for table, spans in (
        (rows, ["Mon 15:00-00:30", "Wed 00:00-06:30"]),
        (points, ["Mon 08:30-17:45", "Tue 06:00-00:00"]),
    ):
        path = workbook(tmp_path / "a.xlsx", jobs=[["job", "p"], ["A", 1]], shifts=table)
        assert week(read_noting(path, machines=1, origin=MONDAY)[0]) == spans


def test_times_that_read_two_ways(tables, shifts):
    assert "not as decimal hours" in shifts("Mon;8.50;17.00")[1]
    for times, cause in (
        ("8.5,17", "half past"),
        ("1500,15", "15:00 or 00:15"),
        ("860,1700", "not a time"),
    ):
        assert cause in tables.error(JOB, origin=MONDAY, shifts=f"days,from,to / Mon,{times}")


@pytest.mark.parametrize(
    ("rows", "spans"),
    [
        ("Mon-Tue;00:00;23:59", ["Mon 00:00-00:00"]),
        ("Mon-Tue;00:01;2359", ["Mon 00:00-00:00"]),
        ("Mon-Tue;12:00 AM;11:59:59 PM", ["Mon 00:00-00:00"]),
        ("Mon-Tue;06:00;05:59", ["Mon 06:00-06:00"]),
        ("Mon;06:00;13:59 / Mon;14:00;22:00 / Mon;22:01;23:30", ["Mon 06:00-23:30"]),
    ],
)
def test_the_last_minute_is_no_stop(shifts, rows, spans):
    found, said = shifts(rows)
    assert (found, "is read as" in said, "next morning" in said) == (spans, True, False)


def test_a_shift_with_no_neighbour_keeps_its_minute(shifts):
    assert shifts("Mon;06:01;13:59") == (["Mon 06:01-13:59"], "")


def test_the_end_of_a_day_in_other_tables(tables):
    instance = tables.noted(
        "job,duration,due,deadline / A,5,2027-03-01 23:59,2027-03-01 23:59:59",
        origin=MONDAY,
        downtime="start,end / 2027-03-02 00:00,2027-03-02 23:59",
        holidays="from,to / 2027-03-04 00:00:00,2027-03-04 23:59:59",
    )
    assert (instance.jobs[0].due, instance.jobs[0].deadline) == (1439, 1440)
    assert instance.machines[0].downtime == ((1440, 2880), (4320, 5760))


def test_an_inexact_time_is_blamed_on_its_own_table(tables):
    for table, rows in (
        ("shifts", "days,from,to / Mon,8:00,9:20"),
        ("downtime", "from,to,every / 8:00,9:20,daily"),
    ):
        assert tables.error(JOB, origin=MONDAY, unit="h", **{table: rows}).startswith(
            f"{table}.csv: row 2"
        )
    meeting = "days,from,to / Mon,8:00,9:20 / Mon,9:20,10:00"
    assert tables.read(JOB, origin=MONDAY, unit="h", shifts=meeting).machines[0].periodic


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        (";break from;break to", "12:00;12:30"),
        (";Lunch start;Lunch end", "1200;1230"),
        (";Break start;Break (min)", "12.00;30"),
        (";break to;break from", "12:30;12:00"),
        (";Breaks", "12:00 \u2013 12:30"),
    ],
)
def test_a_break_in_the_row(shifts, titles, cells):
    spans, said = shifts(f"Mon;8:00;17:00;{cells} / Tue;8:00;9:00", titles)
    assert spans == ["Mon 08:00-12:00", "Mon 12:30-17:00", "Tue 08:00-09:00"]
    assert "reading" in said


def test_several_breaks_in_a_night(shifts):
    spans = ["Mon 22:00-23:45", "Tue 00:15-02:00", "Tue 02:30-06:00"]
    titles = ";break 1 from;break 1 to;Break2 from;Break2 to"
    assert shifts("Mon;22:00;6:00;23:45;0:15;2:00;2:30", titles)[0] == spans
    assert shifts("Mon;22:00;6:00;2:00-2:30, 23:45-0:15", ";breaks")[0] == spans


@pytest.mark.parametrize(
    ("cells", "cause"), [("18:00;19:00", "within its shift"), ("12:00;", "is empty")]
)
def test_a_break_that_cannot_be_read_is_not_used(shifts, cells, cause):
    spans, warned = shifts(
        f"Mon;8:00;17:00;{cells} / Mon;8:00;17:00;9:00;9:15", ";break from;break to"
    )
    assert (spans, cause in warned, "no effect" in warned) == (["Mon 08:00-17:00"], True, True)


@pytest.mark.parametrize(
    "stops",
    [
        *("start,end,every / 13:00,14:00,daily", "start,end,every / 1 pm,2 pm,1 day"),
        *("start,end,every / 13.00,14.00,daily", "start,end,every / 1300,1400,every day"),
        *("start,duration,every / 13:00,60,24 h", "start,end,every / 13,14,Mon-Fri"),
        *(
            "start,end,days / 13:00,14:00,weekdays",
            "start,end,every,day / 13:00,14:00,weekly,Mon-Tue",
        ),
    ],
)
@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_a_stop_at_the_same_time_each_day(tables, stops, zone):
    options = {"shifts": "days,from,to / Mon-Tue,9,17", "downtime": stops, "timezone": zone}
    assert week(tables.noting(JOB, origin=MONDAY, **options)[0]) == [
        f"{day} {span}" for day in ("Mon", "Tue") for span in ("09:00-13:00", "14:00-17:00")
    ]


def test_a_daily_stop_over_the_origin_and_a_clock_change(tables):
    stops = "start,end,every / 22:00,06:00,daily / 2027-03-27 12:00,2027-03-27 13:00,"
    options = {"origin": "2027-03-27T02:00", "unit": "h", "timezone": "Europe/Berlin"}
    machine = tables.read(JOB, downtime=stops, **options).machines[0]
    assert machine.downtime[:4] == ((0, 4), (10, 11), (20, 27), (43, 51))
    no_origin = tables.read(JOB, downtime="start,end,every / 22:00,06:00,daily").machines[0]
    assert no_origin.periodic == ({"first": 1320, "every": 1440, "length": 480},)


def test_daily_stops_in_doubt(tables):
    instance, warned = tables.noting(JOB, origin=MONDAY, downtime="start,end,every / 600,630,daily")
    assert (instance.machines[0].periodic[0]["first"], "from the origin" in warned) == (600, True)
    assert "'every' with 'daily'" in tables.error(
        JOB, origin=MONDAY, downtime="from,to / 9:00,9:15"
    )
