"""People, pools and maintenance, shifts by date, and timed links."""

import csv
import random
import shlex
from datetime import date, timedelta

import pytest
import schedcore as sc
from rule_support import Exhaustive, random_plant
from support import ROOT, uptime
from table_support import command, read_noting, values, workbook

pytestmark = pytest.mark.filterwarnings("default")
MONDAY = "2027-03-01T00:00"
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


def test_choices_skills_and_crews(read):
    instance, _ = read(
        "job,machine,p,needs,setup needs,setup time,crew size / A,M,5,ann or Bo,Setter,9,"
        " / B,M,5,Welder,,,2",
        resources='name,skills / Ann,"Welder, Setter" / Bo,welder',
    )
    assert [(job.needs, job.setup_needs, job.setup, job.duration) for job in instance.jobs] == [
        ({"Ann or Bo": 1}, {"Setter": 1}, 9, 5),
        ({"Welder": 2}, None, 0, 5),
    ]
    assert [list(one.groups) for one in instance.resources] == [
        ["Welder", "Setter", "Ann or Bo"],
        ["Welder", "Ann or Bo"],
    ]


@pytest.mark.parametrize("title", ["resource", "Name", "Employee"])
def test_a_row_for_each_skill(read, title):
    resources = f"{title},Skill / Ann,Welder / Ann,Setter / Bo,Welder"
    instance, _ = read("job,machine,p,needs / A,M,5,2 Welder", resources=resources)
    assert [one.groups for one in instance.resources] == [("Welder", "Setter"), ("Welder",)]


def test_people_in_a_column_of_their_own(read):
    jobs = "job,machine,p,needs / A,M,5,Ann"
    instance, _ = read(jobs, downtime="machine,resource,start,end / ,Ann,1,2 / M,,3,4")
    assert (instance.machines[0].downtime, instance.resources[0].downtime) == (((3, 4),), ((1, 2),))
    assert "'Wer' holds resources" in read(jobs, downtime="Wer,start,end / Ann,1,2")[1]


def test_calendars_name_people(read):
    instance, _ = read(
        "job,machine,p,needs,status / A,M,5,Ann, / B,M,5,Bo,done",
        origin=MONDAY,
        downtime='machine,start,end / "M, ann",1,2 / Bo,3,4 / ,5,6',
        holidays="employee,date / Ann,2027-03-02",
    )
    assert {one.name: one.downtime for one in (*instance.machines, *instance.resources)} == {
        "M": ((1, 2), (5, 6)),
        "Ann": ((1, 2), (1440, 2880)),
        "Bo": ((3, 4),),
    }


def random_shift(rng):
    """Its cells, and the hours from the first Monday in which it is worked."""
    start, length, count = rng.randrange(24), rng.randint(1, 20), rng.randint(1, 2)
    first, last = sorted(rng.sample(range(-3, 20), 2))
    text = [date(2027, 3, 1) + timedelta(days=day) for day in (first, last)]
    weekdays, kind = rng.sample(range(7), 3), rng.randrange(5)
    names = " ".join(DAYS[day] for day in weekdays)
    cells = [
        f",{text[0]},,",
        f"{names},,,",
        f"{names},,{text[0]},",
        f"{names},,,{text[1]}",
        f"{names},,{text[0]},{text[1]}",
    ][kind]
    span = range(first if kind in (2, 4) else -7, last + 1 if kind > 2 else 42)
    days = [day for day in span if day % 7 in weekdays] if kind else [first]
    hours = [24 * day + start + hour for day in days for hour in range(length)]
    return f"{cells},{start}:00,{(start + length) % 24}:00,{count}", hours * count


@pytest.mark.parametrize("seed", range(30))
def test_unit_k_of_a_pool_is_up_whenever_k_are_there(read, seed):
    rng = random.Random(seed)
    rows, hours = zip(*(random_shift(rng) for _ in range(rng.randint(1, 4))), strict=True)
    header = "machine,days,date,valid from,valid until,from,to,count"
    shifts = " / ".join([header, *(f"Crew,{row}" for row in rows)])
    offset = rng.randrange(48)
    origin = f"2027-03-0{1 + offset // 24}T{offset % 24:02}:00"
    instance, _ = read("job,machine,p,needs / A,M,0,Crew", origin=origin, unit="h", shifts=shifts)
    there = [0] * 900
    for one in instance.to_dict()["resources"]:
        there = [a + one["count"] * b for a, b in zip(there, uptime(one, 900), strict=True)]
    worked = [hour for own in hours for hour in own]
    assert there == [worked.count(offset + hour) for hour in range(900)]


def test_shifts_by_date_follow_the_clock_change(read):
    shifts = (
        "days,date,from,to,working day / Mon,,08:00,09:00, / ,2027-03-28,08:00,09:00,"
        " / ,2027-03-29,,,no"
    )
    instance, _ = read(
        "job,machine,p / A,M,1",
        origin="2027-03-27",
        timezone="Europe/Berlin",
        unit="h",
        shifts=shifts,
    )
    up = uptime(instance.to_dict()["machines"][0], 300)
    assert [hour for hour in range(300) if up[hour]] == [24 + 7, 9 * 24 + 7]


def test_a_start_date_beside_a_time_is_the_first_day(read):
    shifts = "days,start time,end time,start date,end date / Mon,08:00,09:00,2027-03-08,2027-03-15"
    instance, _ = read("job,machine,p / A,M,1", origin=MONDAY, unit="h", shifts=shifts)
    assert instance.machines[0].downtime == ((0, 176), (177, 344), (345, None))


def test_faults_in_shifts(tables):
    def error(shifts, **options):
        return tables.error("job,p,needs / A,1,Crew", origin=MONDAY, shifts=shifts, **options)

    assert "is a Tuesday" in error(
        "date,day,from,to / 2027-03-01,Mon,8,9 / 2027-03-08,Mon,8,9 / 2027-03-02,Mon,8,9"
    )
    assert "before the first day" in error(
        "days,from,to,valid from,valid to / Mon,8,9,2027-03-09,2027-03-02"
    )
    assert "its count is 2" in error(
        "machine,days,from,to,count / Crew,Mon,8,9,3", resources="resource,count / Crew,2"
    )


def rules(instance):
    return [machine.get("maintenance") for machine in instance.to_dict()["machines"]]


def test_maintenance(read):
    instance, _ = read(
        "job,p / A,5",
        machines="machine,count / M,1 / Oven,unlimited",
        origin=MONDAY,
        maintenance="machine,name,duration,earliest,latest,every,after work,worked,needs"
        " / ,Oil,1 h,2027-02-28 12:00,2027-03-01 12:00,weekly,,,Fitter / M,,15,,,,8 h,60,",
    )
    oil = {"length": 60, "needs": {"Fitter": 1}}
    assert rules(instance) == [
        [
            {"name": "Oil", "earliest": 0, "latest": 720, **oil},
            {"name": "Oil (2)", "earliest": 9360, "latest": 10800, "every": 10080, **oil},
            {"name": "Service", "length": 15, "after_work": 480, "worked": 60},
        ],
        None,
    ]


def test_windows_of_the_past_and_faults_in_maintenance(tables, read):
    windows = "name,duration,earliest,latest,every / Once,5,0,50, / Often,5,0,50,80"
    instance, said = read("job,machine,p / A,M,5", now=100, maintenance=windows)
    assert rules(instance) == [
        [{"name": "Often", "length": 5, "earliest": 80, "latest": 130, "every": 80}]
    ]
    assert "taken as done" in said
    for row, cause in (("5,0,4,", "does not fit"), ("5,0,9,9", "either"), (",0,9,", "is no time")):
        assert cause in tables.error(
            "job,p / A,1", maintenance=f"duration,earliest,latest,after work / {row}"
        )


def test_a_sheet_of_maintenance_with_fixed_times_is_downtime(tmp_path, read):
    def machine(*rows):
        path = workbook(tmp_path / "a.xlsx", jobs=[["job", "p"], ["A", 1]], Maintenance=rows)
        return read_noting(path, machines=1)[0].machines[0]

    assert machine(["start", "duration"], [5, 2]).downtime == ((5, 7),)
    assert len(machine(["latest", "duration"], [5, 2]).maintenance) == 1
    assert read("job,machine,p / A,M,1", maintenance="start,end / 5,7")[0].machines[0].downtime == (
        (5, 7),
    )


def test_timed_links(read):
    instance, _ = read(
        "order,step,machine,qty,qty done,min/pc,setup time,transfer batch,max wait,after"
        " / A,1,M,90,,1,10,15,, / A,2,M,,,1,,,0, / B,1,M,50,5,1,,14,, / B,2,M,,,1,,,,"
        " / C,1,M,1,,1,,,,A.1 + 5 (max 1 h) (share 50%)"
    )
    assert [job.get("after") for job in instance.to_dict()["jobs"]][1:] == [
        [{"job": "A.1", "max_lag": 0, "share": 0.25}],
        None,
        [{"job": "B.1", "share": 0.2}],
        [{"job": "A.1", "lag": 5, "max_lag": 60, "share": 0.5}],
    ]


def simplified(instance):
    columns, data = instance._columns, instance.to_dict()
    for owner in (*data["machines"], *data.get("resources", ())):
        owner.pop("downtime", None), owner.pop("periodic", None)
    for job in data["jobs"]:
        del job["duration"]
    calendars = [own.simplified() for own in (*columns.calendars, *columns.resource_calendars)]
    return data, calendars, columns.durations.tolist()


@pytest.mark.parametrize("seed", range(60))
def test_convert_loses_nothing(tmp_path, seed):
    clock = [None, {"origin": MONDAY}, {"origin": "2027-03-01T23:50"}][seed % 3]
    instance = sc.Instance.from_dict(random_plant(seed) | {"clock": clock})
    instance.save(tmp_path / "a.json")
    table = tmp_path / ("b.xlsx" if seed < 5 else "b.csv")
    options = shlex.split(command("convert", tmp_path / "a.json", table).stdout)[3:]
    done = command("convert", table, tmp_path / "c.json", *options)
    assert done.exit_code == 0, done.stderr
    assert simplified(sc.read(tmp_path / "c.json")) == simplified(instance)


@pytest.mark.parametrize("seed", range(25))
def test_a_plan_with_people_and_services_reads_back(tmp_path, seed):
    best = Exhaustive(data := random_plant(seed))
    if not best.plan:
        return
    records = [{"machine": "", "start": "", "job": job} for job in best.plan.get("unscheduled", ())]
    for row in (*best.plan["schedule"], *best.plan.get("maintenance", ())):
        record = {key: row.get(key) for key in ("job", "machine", "start", "end", "setup_start")}
        for key in ("uses", "setup_uses"):
            for group, names in (row.get(key) or {}).items():
                record[f"{key.replace('_', ' ')} {group}"] = ", ".join(names)
        records.append(record | {"maintenance": row.get("name")})
    with (tmp_path / "plan.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for own in records for key in own)))
        writer.writeheader()
        writer.writerows(records)
    verdict = sc.check(sc.Instance.from_dict(data), tmp_path / "plan.csv")
    assert (verdict.violations, verdict.goals) == ([], best.values)


def test_the_example_with_people(tmp_path):
    instance, said = read_noting(ROOT / "examples" / "people.xlsx")
    assert (said, values(instance, "setup")[:3]) == ("", [60, 30, 0])
    assert [one.name for one in instance.resources] == ["Ann", "Bo", "Operator 1", "Operator 2"]
    instance.save(tmp_path / "again.xlsx")
    assert read_noting(tmp_path / "again.xlsx") == (instance, "")
    result = sc.solve(instance, iterations=2_000, threads=1)
    assert len(result.maintenance) > 0
    for name in ("plan.xlsx", "plan.csv"):
        result.save(tmp_path / name)
        verdict = sc.check(instance, tmp_path / name)
        assert (verdict.violations, verdict.objective) == ([], result.objective)
