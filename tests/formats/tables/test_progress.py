"""Planning from now, with work that is done, partly done or running."""

import random

import pytest
import schedcore as sc
from support import uptime
from table_support import command, read_noting, values, workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MONDAY, NOON = "2027-03-01T00:00", "2027-03-01T12:00"
SHIFTS = "days,from,to / Mon-Fri,08:00,16:00"


def plan(instance, **options):
    result = sc.solve(instance, iterations=2_000, threads=1, **options)
    assert sc.check(instance, result).violations == []
    return {row.job: (row.machine, row.start, row.end) for row in result.schedule}


def test_nothing_begins_before_now_not_even_a_changeover(read):
    options = {"machines": "machine,starts as / M,red", "setups": "from,to,time / *,*,30"}
    instance, _ = read("job,p,family / A,10,white / B,0,red", now=100, **options)
    assert plan(instance) == {"B": ("M", 100, 100), "A": ("M", 130, 140)}


def test_now_as_an_option_and_as_a_setting(tables, tmp_path, write):
    jobs = [["job", "p", "due"], ["A", 5, "2027-03-01 13:00"]]
    path = workbook(tmp_path / "a.xlsx", jobs=jobs, settings=[["now", NOON], ["machines", 1]])
    assert read_noting(path)[0].jobs[0].due == 60
    assert read_noting(path, origin=MONDAY)[0].jobs[0] == sc.Job("A", 5, release=720, due=780)
    assert "before the origin" in tables.error("job,p / A,1", now=MONDAY, origin=NOON)
    assert "--now 'soon' is not a date" in tables.error("job,p / A,1", now="soon")
    plain = write({"machines": [{"name": "M"}], "jobs": [{"name": "A", "duration": 5}]})
    assert plan(sc.read(plain, now=2.5)) == {"A": ("M", 2.5, 7.5)}


@pytest.mark.parametrize("seed", range(15))
def test_what_remains_is_the_duration_less_the_uptime_since_the_start(read, seed):
    rng = random.Random(seed)
    start, now = sorted(rng.sample(range(14 * 1440), 2))
    tables = {
        "shifts": (
            "days,date,from,to / Mon-Fri,,08:00,16:00 / Thu,,22:00,03:00 / ,2027-03-06,9:00,11:00"
        ),
        "downtime": "start,end,every / 12:00,12:30,daily / 2027-03-02 09:00,2027-03-02 10:00,",
        "holidays": "date / 2027-03-09",
    }
    whole, _ = read("job,machine,p / A,M,1", origin=MONDAY, **tables)
    up = uptime(whole.to_dict()["machines"][0], 21 * 1440)
    at = [f"{whole.clock.to_datetime(time):%Y-%m-%d %H:%M}" for time in (start, now)]
    for options, offset in (({"origin": MONDAY}, 0), ({}, now)):
        instance, _ = read(
            f"job,machine,p,actual start / A,M,9000,{at[0]}", now=at[1], **tables, **options
        )
        assert instance.jobs[0].duration == 9000 - sum(up[start:now])
        assert plan(instance)["A"][1] == up.index(True, now) - offset


def test_a_job_that_cannot_end_before_a_stop_pauses_there(read):
    instance, said = read("job,machine,p,% complete / A,M,600,50", now=NOON, shifts=SHIFTS)
    assert (plan(instance), "pauses there" in said) == ({"A": ("M", 0, 1260)}, True)


def test_a_running_job_has_no_changeover_and_the_next_has_one(read):
    jobs = "job,machine,p,family,status,weight / A,M,50,red,Running,1 / B,M,5,white,Open,99"
    instance, _ = read(
        jobs, now=0, machines="machine,starts as / M,white", setups="from,to,time / *,*,9"
    )
    assert plan(instance) == {"A": ("M", 0, 50), "B": ("M", 59, 64)}


def test_a_breakdown_under_a_running_job(read):
    jobs = (
        "job,machines,qty,qty done,min/pc,setup time,actual machine / A,{},10,6,5,30,L1"
        " / B,L2,1,,1,,"
    )
    down = "machine,start,end / L1,0,500"
    instance, said = read(jobs.format("L1"), now=10, downtime=down)
    assert (plan(instance)["A"], "waits for 'L1' until 500" in said) == (("L1", 500, 520), True)
    instance, said = read(jobs.format("L1; L2"), now=10, downtime=down)
    assert (plan(instance)["A"], "may go on elsewhere" in said) == (("L2", 11, 61), True)


@pytest.mark.parametrize(
    ("jobs", "cause"),
    [
        ("job,machine,p,status / A,M,5,started / B,M,5,started", "'A' goes on first"),
        ("job,machine,p,status,after / A,M,5,open, / B,N,5,started,A", "waits for a job"),
        (
            "job,machine,p,status,needs / A,M,5,started,Ann / B,N,5,started,Ann",
            "hold what it needs",
        ),
        ("job,machine,p,status / A,M; N,5,started", "on which machine"),
        ("job,machine,p,actual start / A,M,5,-20", "should have ended"),
    ],
)
def test_progress_that_cannot_all_be_true_still_gives_a_plan(read, jobs, cause):
    instance, said = read(jobs, now=0)
    assert (len(plan(instance)), cause in said) == (len(instance.jobs), True)


def test_an_earlier_plan_tells_the_machine(tables, read):
    instance, _ = read("job,p,remaining,weight / A,90,50,1 / B,5,,9 / C,5,,9", now=60, machines=2)
    earlier = tables.file("plan.csv", "job,machine,start / A,M2,0 / B,M1,0 / C,M1,5")
    assert plan(instance, initial=earlier)["A"] == ("M2", 60, 110)


def test_the_table_wins_over_a_frozen_plan(tables, read):
    jobs = (
        "job,machine,p,family,status,remaining / A,M,100,red,in progress,70"
        " / B,N,100,red,not started,"
        " / C,O,100,red,, / D,P,100,red,in progress,"
    )
    instance, _ = read(
        jobs,
        machines="machine,starts as / M,blue / N,red / O,red / P,red",
        setups="from,to,time / *,*,60",
    )
    earlier = tables.file("plan.csv", "job,machine,start / A,M,0 / B,N,0 / C,O,0 / D,P,10")
    starts = {job: row[1] for job, row in plan(instance, initial=earlier, freeze_until=50).items()}
    assert starts == {"A": 50, "B": 50, "C": 0, "D": 10}


def test_without_now_a_status_pins_nothing(read):
    instance, said = read("job,machine,p,status / A,M,5,in progress")
    assert (instance.jobs[0].pinned, "with --now" in said) == (None, True)


def test_lags_outlast_the_work_that_is_done(read):
    instance, said = read(
        "order,step,machine,p,wait after,status,actual end / A,1,M,5,100,,20"
        " / A,2,M,5,,cancelled, / A,3,M,5,,,"
        " / B,1,M,5,100,,20 / B,2,M,5,,, / C,1,M,5,100,done, / C,2,M,5,,,",
        now=50,
    )
    assert (values(instance, "release"), "taken as over" in said) == ([120, 120, 50], True)


def test_check_goes_by_the_same_now(tables):
    jobs = tables.file("jobs.csv", "job,machine,p / A,M,5")
    early = tables.file("plan.csv", "job,machine,start / A,M,3")
    assert [command("check", jobs, early, "--now", now).exit_code for now in (3, 4)] == [0, 1]


def test_a_longest_wait_outlasts_the_work_that_is_done(read):
    jobs = (
        "job,machine,p,weight,after,max wait,actual end"
        " / Mix,T,60,1,,,20 / Fill,F,30,1,Mix,40, / Rush,F,25,99,,,"
    )
    assert [plan(read(jobs, now=now)[0])["Fill"][1] for now in (30, 40, 70)] == [55, 40, 95]
    assert "has waited longer" in read(jobs, now=70)[1]
    assert "'20' is after --now" in read(jobs, now=10)[1]


def test_a_job_has_begun_if_less_remains_than_any_machine_takes(read):
    jobs = "job,duration L1,duration L2,remaining / A,60,,50 / B,40,90,50"
    instance, said = read(jobs, now=0)
    assert ([bool(pin) for pin in values(instance, "pinned")], "'B'" in said) == (
        [True, False],
        False,
    )


def random_progress(rng):
    """Steps with any statuses, true or not, on two machines with changeovers and people."""
    choices = (
        ["M1", "M2", "M1; M2"],
        range(20, 200),
        "ab",
        ["", "", "in progress", "done", "not started"],
        ["", "", 15],
        ["", "Crew", "Ann", "Ann or Bo"],
        ["yes", "no"],
        ["", 10],
        ["", "Bo"],
    )
    header = "order,step,machine,p,family,status,remaining,needs,resumable,setup time,setup needs"
    rows = ([f"O{n // 2}", n % 2, *map(rng.choice, choices)] for n in range(6))
    return " / ".join([header, *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize("seed", range(25))
def test_any_progress_gives_a_valid_plan(read, seed):
    rng = random.Random(seed)
    jobs, now = random_progress(rng), rng.randrange(400, 1500)
    plant = {
        "machines": "M1,M2",
        "origin": MONDAY,
        "setups": "from,to,time / *,*,20",
        "resources": "resource / Ann / Bo / Crew",
        "downtime": "machine,start,end / M1,700,800",
        "shifts": "machine,days,from,to,count / ,Mon-Fri,6,22, / Ann,Mon-Fri,8,16,"
        " / Crew,daily,6,14,2 / Crew,daily,14,22,1",
    }
    fresh, _ = read(jobs, **plant, columns={"status": "extra", "remaining": "extra"})
    earlier = sc.solve(fresh, iterations=300, threads=1)
    from_now = read(jobs, **plant, now=now)[0]
    for options in ({}, {"initial": earlier}, {"initial": earlier, "freeze_until": now + 60}):
        rows = plan(from_now, **options).values()
        assert len(rows) == len(from_now.jobs)
        assert all(start >= now for _, start, _ in rows)
    frozen = plan(read(jobs, **plant)[0], initial=earlier, freeze_until=now)
    assert len(frozen) == len(from_now.jobs)
