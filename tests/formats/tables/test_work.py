"""Times per piece, status and remaining work, and titles that only resemble known ones."""

import pytest
import schedcore as sc
from table_support import read_noting, workbook


def durations(instance):
    return {job.name: job.duration for job in instance.jobs}


@pytest.mark.parametrize(
    ("title", "time"),
    {
        **dict.fromkeys(["time per piece", "Run time per piece", "run_time_per_unit"], 2),
        **dict.fromkeys(["Cycle time", "timePerPiece", "Duration (per part)", "min/pc"], 2),
        **dict.fromkeys(["Processing time/piece", "Minutes per unit", "Run time each"], 2),
        **dict.fromkeys(
            ["Cycle time (s)", "sec/pc", "Time per piece [sec]", "cycle time (s/pc)"], 120
        ),
        **{"Run time (h) per 30 pcs": 1, "min per 100": 200, "Unit time": "0:02:00"},
    }.items(),
)
def test_quantity_times_time_per_piece_plus_setup(tables, title, time):
    jobs = f"job,Qty,{title},Setup (h) / A,100,{time},0.5 / B,3 pcs,{time}, / Total,103,,"
    instance, said = tables.noting(jobs)
    assert durations(instance) == {"A": 230, "B": 6}
    assert instance.machines[0].name == "M1"
    assert f"'Qty' as quantity, {title!r} as time per piece, 'Setup (h)' as setup time" in said


def test_times_per_piece_by_machine(tables):
    jobs = (
        "job,quantity,time per piece Lathe,Cycle time Mill (s),setup time / A,10,2,30,5 / B,1,,60,"
    )
    assert durations(tables.noted(jobs, machines=None)) == {"A": [25, 10], "B": [None, 1]}


def test_products_are_exact_or_rounded_aloud(tables):
    assert durations(tables.noted("job;qty;cycle time / A;3;0,1 / B;3;20 s")) == {"A": 0.3, "B": 1}
    jobs = "job,qty,cycle time (s) / A,100,20"
    instance, warned = tables.noting(jobs)
    assert (durations(instance), "rounded up to 0.1 min" in warned) == ({"A": 33.4}, True)
    assert durations(tables.noted(jobs, unit="s")) == {"A": 2000}


def test_a_duration_wins_over_pieces(tables):
    instance, warned = tables.noting("job,duration,quantity,time per piece,setup time / A,7,2,3,1")
    assert durations(instance) == {"A": 7}
    assert warned.count("has no effect") == 2
    mixed = "job,duration,quantity,time per piece,setup time / A,7,,, / B,,2,5,1"
    assert durations(tables.noted(mixed)) == {"A": 7, "B": 11}
    told = tables.read("job,duration,Setup / A,7.1,0.2", columns={"Setup": "setup time"})
    assert durations(told) == {"A": 7.3}


@pytest.mark.parametrize(
    ("jobs", "cause"),
    [
        ("job,run time per piece / A,2", "there is no 'quantity' column"),
        ("job,qty,run time per batch / A,9,2", "needs a 'batch size'"),
        ("job,quantity,time per piece / A,,2", "column B 'quantity', job 'A': the cell is empty"),
        ("job,quantity,time per piece / A,2,", "job 'A': the cell is empty"),
        ("job,quantity,time per piece / A,many,2", "'many' is not a number of pieces"),
        ("job,quantity,time per piece / A,1e9,1e9", "times the quantity is too large"),
    ],
)
def test_faults_by_the_piece(tables, jobs, cause):
    assert cause in tables.error(jobs)


def test_words_after_duration_are_not_taken_for_a_machine_in_silence(tables):
    assert durations(tables.read("job,run time per job / A,2")) == {"A": 2}
    assert "the only machine, 'total'" in tables.noting("job,run time total / A,2")[1]
    both = tables.noting("job,duration planned,duration actual / A,2,3", machines=2)[1]
    assert "a machine called 'actual'" in both


@pytest.mark.parametrize(
    "done",
    ["Done", "CANCELLED", "Canceled", "90 - Closed", "100% complete", "REL TECO", "erledigt"],
)
def test_closed_jobs_are_left_out(tables, done):
    others = [
        "Open",
        "",
        "In progress",
        "Not done",
        "50% done",
        "Partially completed",
        "Waiting for paint",
    ]
    rows = "".join(f" / J{n},5,{status}," for n, status in enumerate(others))
    instance = tables.noted(
        f"job,duration,Order status,machine / A,,{done},Gone{rows}", machines="M"
    )
    assert [job.extra["Order status"] for job in instance.jobs] == others


def test_other_ways_to_say_done(tables):
    assert durations(tables.noted("job,duration,Completed / A,1,yes / B,2,")) == {"B": 2}
    assert durations(tables.noted("job,duration,status / A,1,done / A,2,open")) == {"A": 2}
    assert durations(tables.noted("job,duration,status / A,1,done")) == {}
    assert "so it is planned" in tables.noting("job,duration,status / A,1,On hold")[1]


def test_remaining_work(tables):
    assert durations(
        tables.noted("job,duration,Time left / A,30,10 min / B,,5 / C,7, / D,9,0")
    ) == {
        "A": 10,
        "B": 5,
        "C": 7,
    }
    by_machine = "job,duration M1,duration M2,remaining (h) / A,90,,1"
    assert durations(tables.noted(by_machine, machines=2)) == {"A": [60, None]}
    pieces = "job,qty,cycle time,qty done,open qty / A,10,2,4, / B,10,2,,1"
    assert durations(tables.noted(pieces)) == {"A": 12, "B": 2}
    assert "unlike 'hours'" in tables.noting("job,hours,remaining / A,3,1")[1]
    assert "is empty" in tables.error("job,duration,remaining / A,,1 / B,,")


@pytest.mark.parametrize(
    ("title", "good", "odd"),
    [
        ("status", "Green", "Amber"),
        ("remaining", "1", "half"),
        ("after", "B", "lunch"),
        ("needs", "Ann", "3"),
    ],
)
def test_a_column_is_carried_unless_most_of_its_cells_can_be_read(tables, title, good, odd):
    jobs = f"job,duration,{title} / A,5,{good} / B,6,{odd}"
    carried = sc.Instance(
        [sc.Job("A", 5, extra={title: good}), sc.Job("B", 6, extra={title: odd})], 1
    )
    instance, warned = tables.noting(jobs)
    assert instance == carried
    assert f"job 'B': {odd!r}" in warned or title == "status"
    assert f"{title!r} has no effect on the plan" in warned
    assert "reading" not in warned
    assert tables.read(jobs, columns={title: "extra"}) == carried


def test_a_meaning_that_is_asked_for_holds(tables):
    told = {"Stand": "status", "Rest": "remaining"}
    instance, warned = tables.noting(
        "job,duration,Stand,Rest / A,5,Done, / B,6,Amber,2", columns=told
    )
    assert (durations(instance), "'Amber' is not done" in warned) == ({"B": 2}, True)
    assert "'x' is not a length" in tables.error("job,duration,Stand,Rest / A,5,,x", columns=told)


@pytest.mark.parametrize(
    "title",
    [
        *("Planned start", "Planned start date", "Planned machine", "Release rate", "Release note"),
        *(
            "Headline",
            "Die date",
            "Due rate",
            "Processing line",
            "Mixed start",
            "Source",
            "Reusable",
        ),
        *("Latest send", "Releases", "Machine no", "Freight", "Lease time", "Read time"),
    ],
)
def test_real_words_are_no_misspelling(tables, title):
    assert tables.noting(f"job,duration,{title} / A,5,7")[0].jobs[0].extra == {title: "7"}


@pytest.mark.parametrize(
    "title",
    ["Pined strat", "dedlin date", "Quantiy", "depnds on", "Operator", "Successor"],
)
def test_what_may_be_meant_to_count_is_warned_about(tables, title):
    assert f"{title!r} has no effect" in tables.noting(f"job,duration,{title} / A,5,7")[1]


def test_slips_are_still_refused(tables):
    for title in ("pinned strat", "Relase date", "deadlnie", "famly"):
        assert "misspelt" in tables.error(f"job,duration,{title} / A,5,7")
    assert "holds units of time" in tables.noting("job,duration,Einheit / A,5,h / B,5,min")[1]


def test_what_remains_may_be_no_time(tables, tmp_path):
    shares = workbook(tmp_path / "a.xlsx", jobs=[["job", "p", "remaining"], ["A", 8, (0.5, "0%")]])
    for instance, warned in (
        read_noting(shares, machines=1),
        tables.noting("job,p,Remaining (%) / A,8,50"),
    ):
        assert (durations(instance), "has no effect" in warned) == ({"A": 8}, True)
    assert "more work remaining than in all" in tables.noting("job,p,remaining days / A,8,3")[1]
