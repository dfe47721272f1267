"""What exports do: one step on several rows, other kinds of work, waits, and near misses."""

from datetime import time, timedelta

import pytest
from table_support import UNUSED, links, read_noting, values, workbook


def test_every_idle_column_is_named_in_one_note(read):
    _, said = read(
        "job,p,machine,Farbe,Qty,Leer / A,1,M,rot,5,", downtime="start,end,Grund / 1,2,x"
    )
    [note] = [line for line in said.splitlines() if line.startswith(UNUSED)]
    assert ("'Farbe' and 'Qty';" in note, note.endswith("'Grund'"), "Leer" in note) == (
        True,
        True,
        False,
    )
    assert read("job,p,machine,Farbe / A,1,M,rot", columns={"farbe": "extra"})[1] == ""


@pytest.mark.parametrize(
    ("title", "good", "odd"),
    [
        ("after", "A", "Z"),
        ("lag", "5", "x"),
        ("remaining", "1", "?"),
        ("needs", "Ann", "0.5 Ann"),
        ("% done", "5", "n"),
    ],
)
@pytest.mark.parametrize("count", [2, 60])
def test_a_slip_does_not_switch_a_column_off(tables, title, good, odd, count):
    rows = "".join(f" / J{n},{n + 1},5,{good}" for n in range(count))
    slips = "".join(f" / K{n},{n + 1},5,{odd}{'x' * n}" for n in range(count // 2))
    jobs = f"order,step,p,{title} / A,1,5," + (rows + slips).replace("J1,", "J0,")
    assert f"{odd!r}" in tables.error(jobs)


def test_a_status_that_is_not_known_is_open(read):
    instance, said = read("job,p,machine,status / A,1,M,Done / B,1,M,Amber / C,1,M,Setup done")
    assert (values(instance, "name"), "'Amber' is not done" in said) == (["B", "C"], True)


def test_names_match_whatever_their_case_and_near_misses_are_told(read):
    instance, said = read(
        "order,step,p,machine,needs / Frame,1,1,M,Fitter / FRAME,2,1,M,Fiter / Frme,3,1,M,"
        " / W1,1,1,M, / W-01,2,1,M,"
    )
    assert links(instance) == {"Frame.1 > Frame.2": 0}
    for doubt in ("'Frme' and 'Frame', which", "'W1' and 'W-01', which", "two resources"):
        assert doubt in said
    assert (
        "two orders"
        not in read("order,step,p,machine / Frame,1,1,M / Frame,2,1,M / Flame,1,1,M")[1]
    )


def test_steps_side_by_side(read):
    instance, said = read(
        "order,step,description,machine,p,release,due,after / A,1,Cut,M,1,5,9, / A,1,Turn,M,2,,,"
        " / A,2,Fit,M,3,,, / B,1,Pack,M,1,,,A.1"
    )
    assert set(links(instance)) == {"A.1 > A.2", "A.1 (2) > A.2", "A.1 > B.1", "A.1 (2) > B.1"}
    assert (values(instance, "release"), "side by side" in said) == ([5, 5, 0, 0], True)
    instance, said = read("order,step,description,machine,p,due / A,1,Cut,M,1,9 / A,1,Turn,M,2,")
    assert (values(instance, "due"), "each has the order's due date" in said) == ([9, 9], True)


@pytest.mark.parametrize("step", ["10", "Cut"])
def test_alternatives_and_components(read, step):
    instance, said = read(
        f"order,step,machine,qty,min/pc,setup time,Bauteil / A,{step},S1,10,2,5,Board"
        f" / A,{step},S1,10,2,5,Edge"
        f" / A,{step},S2,,3,1,Board / A,{step}0,S1,,1,,"
    )
    assert values(instance, "duration") == [{"S1": 25, "S2": 31}, {"S1": 10}]
    assert (instance.jobs[0].extra["Bauteil"], len(links(instance))) == ("Board, Edge", 1)
    assert ("read as alternatives" in said, "read as one step" in said) == (True, True)


def test_the_alternative_that_was_taken_counts(read):
    jobs = "order,step,machine,p,status / A,1,S1,5,{} / A,1,S2,7,{} / A,2,S1,1,"
    assert values(read(jobs.format("cancelled", "open"))[0], "duration") == [{"S2": 7}, {"S1": 1}]
    assert values(read(jobs.format("open", "done"))[0], "name") == ["A.2"]
    assert read(jobs.format("open", "running"), now=0)[0].jobs[0].pinned["machine"] == "S2"
    assert (
        "TITLE=operation name"
        in read("order,step,machine,p,Text / A,1,S1,5,Cut / A,1,S2,7,Bore")[1]
    )


@pytest.mark.parametrize(
    ("titles", "cells", "duration"),
    [
        ("qty,pcs/h", "30,20", 90),
        ("qty,Run rate (parts per minute)", "30,4", 7.5),
        ("qty,time per batch,batch size", "301,40,100", 160),
        ("batch size,time per piece", "30,2", 60),
        ("qty,cycle time,cavities,setup time,teardown time", "101,2,4,10,3", 65),
        ("Run time,Setup time", "30,5", 35),
        ("Est. Setup Hours,Estimated run hours", "0.5,1", 90),
        ("Setup time,Setup unit,Run time,Run unit", "30,min,2,h", 150),
        ("qty,UoM,duration", "5,m,30", 30),
        ("duration (hh:mm:ss)", "1:30:30", 90.5),
        ("duration,Progress", "50,10%", 45),
        ("duration (mm:ss)", "90:30", 90.5),
        ("qty,cycle time [m:ss]", "10,1:30", 15),
        ("qty,qty done,duration", "10,4,50", 30),
        ("duration,Progress %", "50,0.4", 30),
    ],
)
def test_kinds_of_work(read, titles, cells, duration):
    assert read(f"job,machine,{titles} / A,M,{cells}")[0].jobs[0].duration == duration


@pytest.mark.parametrize(
    ("title", "meaning", "duration"),
    [
        ("Zeit [Std]", "duration", 120),
        ("Zeit in hours", "duration", 120),
        ("Zeit (h)", "duration (s)", 0.1),
        ("Takt (s)", "time per piece", 1),
    ],
)
def test_a_named_column_keeps_its_unit(read, title, meaning, duration):
    cell = 6 if "(s)" in meaning else 2
    instance, _ = read(f"job,machine,qty,{title} / A,M,30,{cell}", columns={title: meaning})
    assert instance.jobs[0].duration == duration


def test_number_formats_of_quantities_and_shares(tmp_path):
    jobs = [
        ["job", "qty", "min/pc", "% complete"],
        ["A", (50, '0" m"'), 2, (0.25, "0%")],
        ["B", (5, '0" kg"'), 1, (1, "0%")],
    ]
    assert values(
        read_noting(workbook(tmp_path / "a.xlsx", jobs=jobs), machines=1)[0], "duration"
    ) == [75]


def test_time_cells_under_minutes_and_seconds(tmp_path):
    def minutes(cell):
        path = workbook(tmp_path / "a.xlsx", jobs=[["job", "duration (mm:ss)"], ["A", cell]])
        return read_noting(path, machines=1)[0].jobs[0].duration

    assert minutes(time(0, 12, 30)) == 12.5
    with pytest.raises(ValueError, match="is stored as hours and minutes"):
        minutes(timedelta(hours=45))


def test_machines_that_differ(tables, read):
    machines = "machine,count,efficiency / Lathe,2,80 / Mill,,125 / Oven,unlimited,"
    instance, _ = read(
        "job,machine,p / A,Lathe,40 / B,Lathe 2; Mill,50 / C,Oven,9", machines=machines
    )
    assert [(m.name, m.unlimited) for m in instance.machines][1:] == [
        ("Lathe 2", False),
        ("Mill", False),
        ("Oven", True),
    ]
    assert values(instance, "duration")[:2] == [[50, 50, None, None], [None, 62.5, 40, None]]
    assert "no speed" in tables.error(
        "job,p / A,1", machines="machine,efficiency / L,0% / M,1 / N,1"
    )


@pytest.mark.parametrize("cell", ['"Lathe: 1:30, Mill = 45 min"', '"lathe:90;Mill:45,0"'])
def test_a_time_for_each_machine_in_one_cell(read, cell):
    assert values(read(f"job,duration / A,{cell} / B,7")[0], "duration") == [[90, 45], 7]


@pytest.mark.parametrize("cell", ["\"['Saw', 'Mill']\"", "[Saw; Mill]"])
def test_machines_as_a_program_lists_them(read, cell):
    assert [m.name for m in read(f"job,p,machines / A,1,{cell}")[0].machines] == ["Saw", "Mill"]


def test_what_the_model_cannot_say_is_refused(tables):
    for jobs, options, cause in (
        ("job,p,machine / A,1,M1+M2", {"machines": "M1,M2"}, "may mean both at once"),
        ("job,p,needs / A,1,m1", {}, "which is a machine"),
        ("job,p,after / 1,1, / 2,1,1 / 3,1,2FF+1", {}, "of the kind FF"),
        ("job,p,after / 1,1, / 2,1,1 / 3,1,2FS-5", {}, "negative lag"),
        ("job,p,family / A,1,a / B,1,b", {"setups": "from,to,time / a,b,X"}, "cannot forbid"),
        ('job,p,needs,crew size / A,1,"Ann, Crane",2', {}, "not the number of one need"),
        ("job,p,% complete / A,9,1 / B,9,0 / C,9,0", {}, "may be 1% or 100%"),
    ):
        assert cause in tables.error(jobs, **options)


def test_waits_add_up(read):
    instance, said = read(
        "order,step,machine,p,lag,queue time,wait after,Move hours / A,1,M,1,,9,20,1"
        " / A,2,M,1,3,4,, / A,3,M,1,,,5,"
    )
    assert links(instance) == {"A.1 > A.2": 87, "A.2 > A.3": 0}
    assert ("'9' has no effect" in said, "'5' has no effect" in said) == (True, True)


def test_an_outline_passes_its_links_on(read):
    instance, _ = read(
        "ID,Name,p,Predecessors,Outline Level,machine / 1,Buy,1,,1,M / 2,Frame,9,1,1,"
        " / 3,Cut,4,,2,M"
        " / 4,Weld,5,,2,M / 5,Ship,1,2,1,M"
    )
    assert set(links(instance)) == {"Buy > Cut", "Buy > Weld", "Cut > Ship", "Weld > Ship"}


def test_a_parent_order_waits_for_the_whole_of_its_parts(read):
    jobs = "order,step,machine,p,parent order / P,1,M,1,P / P,2,M,1, / S,1,M,1,P / S,2,M,1,"
    assert set(links(read(jobs)[0])) == {"P.1 > P.2", "S.1 > S.2", "S.2 > P.1"}


def test_patterns_of_families(read):
    jobs = "job,p,machine,family / A,1,M,Dark blue / B,1,M,dark red / C,1,M,white"
    instance, said = read(
        jobs, setups="from,to,time / *,*,1 / dark*,white,9 / dark red,white,5 / pale*,*,2"
    )
    setups = instance.to_dict()["setups"]
    assert [setups[name]["white"] for name in ("Dark blue", "dark red")] == [9, 5]
    assert "'pale*' fits no job" in said


def test_a_later_title_gives_way(read):
    jobs = "job,p,machine,Needed on / A,1,M,2027-03-02"
    instance, said = read(jobs)
    assert (instance.jobs[0].due, "'Needed on' has no effect" in said) == (None, True)
    assert read("job,p,machine,due,Needed on / A,1,M,5,7")[0].jobs[0].due == 5


@pytest.mark.parametrize(
    "titles", ["Manufacturing Order,Operation", "Order Nr,Operation", "MO,Work Order", "order,task"]
)
@pytest.mark.parametrize("more", [" / B,Cut,M,1", " / B,Cut,M,1 / B,Fit,M,1"])
def test_named_steps_run_as_they_are_listed(read, titles, more):
    instance, said = read(f"{titles},machine,p / A,Cut,M,1 / A,Fit,M,1{more}")
    assert ("A.Cut > A.Fit" in links(instance), "order of their rows" in said) == (True, True)
