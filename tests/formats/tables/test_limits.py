"""No table crashes or hangs its reader, and one past the limits is refused in little memory."""

import gzip
import io
import os
import random
import sys
import zipfile
from contextlib import suppress

import openpyxl
import pytest
import schedcore as sc
from schedcore._formats.tables.cells import workbooks
from support import ROOT, run
from table_support import FRIDAY, TABLES, workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
JOBS = [["job", "duration"], ["A", 5]]
MEMORY_CAP = 2**30


def capped(*arguments):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))

    done = run("solve", *arguments, preexec_fn=cap, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    return done.stderr


def huge_file(path):
    with path.open("wb") as file:
        file.truncate(2**29)


def far_cell(reference):
    def make(path):
        book = openpyxl.load_workbook(workbook(path, jobs=JOBS))
        book["jobs"][reference] = 1
        book.save(path)

    return make


def huge_part(path):
    with zipfile.ZipFile(workbook(path, jobs=JOBS), "a") as archive:
        archive.writestr("xl/more.xml", "")
        archive.getinfo("xl/more.xml").file_size = 2**30


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
@pytest.mark.parametrize(
    ("name", "make", "message"),
    [
        ("a.csv", huge_file, "larger than the limit of 256 MiB"),
        ("a.csv.gz", gzip.compress(b"\n" * 2**20) * 300, "unpacked, the file is larger"),
        ("a.csv", b"\n" * 5_000_000, "too many rows"),
        ("a.csv", b"job,duration" + b"," * 20_000, "too many columns"),
        ("a.csv", b"job,duration" + b"," * 9_000 + b"\nA,1" * 9_000, "too many cells"),
        ("a.xlsx", huge_part, "unpacked, the file is larger"),
        ("a.xlsx", far_cell("XFD1048576"), "sheet 'jobs': is too large to read"),
        (
            "a.xlsx",
            lambda path: workbook(path, jobs=[*JOBS, *[[]] * 9_000, [None] * 9_000 + [1]]),
            "stray values",
        ),
    ],
    ids=["file", "gzip", "rows", "columns", "cells", "zip", "corner", "stray"],
)
def test_refusals_under_a_memory_cap(tmp_path, name, make, message):
    path = tmp_path / name
    path.write_bytes(make) if isinstance(make, bytes) else make(path)
    assert message in capped(path, "--machines", 1)


def test_a_far_cell_is_refused_with_no_cap_on_memory(tmp_path, monkeypatch):
    """Unpacked, these would take 2 GB, and be refused only afterwards and in other words."""
    monkeypatch.setattr(workbooks, "MAX_WORKBOOK_MEMORY", -1)
    far_cell("BH1048576")(tmp_path / "a.xlsx")
    with pytest.raises(sc.InputError, match="sheet 'jobs': is too large to read"):
        sc.read(tmp_path / "a.xlsx", machines=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"downtime": "start,end" + " / 1,2" * 300}, "too many stops and shifts"),
        ({"shifts": "days,from,to / daily,8,17", "timezone": "Europe/Berlin"}, "clock changes"),
        ({"downtime": "start,end,every" + " / 1,2,9" * 1_001, "machines": 1}, "stops that repeat"),
        ({"machines": 10_001}, "too many machines"),
    ],
)
def test_calendars_past_the_limits(tables, options, message):
    assert message in tables.error(
        "job,duration / A,5", **{"machines": 10_000, "origin": FRIDAY, **options}
    )


SAMPLES = {
    "jobs": "job,duration,weight,release,due,deadline,family,resumable,machines,pinned machine,"
    "pinned start\nA,1:30,1.5,0,2027-01-09 10:00,,red,yes,M1,M1,10\nB,5,2,,90,900,white,no,M2,,",
    "downtime": "machine,start,end,every\nM1,2027-01-09 10:00,2027-01-09 11:00,1 d\n,5,9,",
    "shifts": "machine,days,from,to\n,Mon-Fri,08:00,17:00\nM2,Sat,22:00,06:00",
    "holidays": "date,to\n2027-01-11,2027-01-12",
    "setups": "from,to,duration\nred,white,15",
}
ROUTED_SAMPLES = {
    "jobs": "order,step,machine,qty,time per piece,setup time,status,remaining,after,lag,needs,"
    "due,weight,family\nA,10,Saws,5,2,1,done,,,,,90,2,red\nA,20,M2,5,1.5,,open,3,,5,Ann,,,red\n"
    "B,10,,1,9,2,,,A + 1,,2 Fitter,70,,white",
    "machines": "machine,group,starts as\nM1,Saws,red\nM2,Saws,",
    "resources": "resource,count\nAnn,\nFitter,2",
    "downtime": "start,end,every,days\n12:00,12:30,daily,\n1500,1700,weekly,Fri",
    "shifts": "days,from,to,break from,break to\nMon-Fri,8.30,23:59,10:00,10:15",
    "setups": "machine,from,to,duration\n,*,*,15\nSaws,red,*,5",
}
ODD_CELLS = [
    *("", "-", "0", "-1", "1e999", "1e-999", "9" * 12, "9" * 5_000, "0.000000001", '"1,200"'),
    *("0001-01-01", "9999-12-31", "9999-12-31 24:00", "9999-12-31T23:59-23:59", "1905-01-01 00:00"),
    *(
        "2027-03-28 02:30",
        "2027-01-09T10:00:00.1234567Z",
        "03/04/27",
        "99/99/9999",
        "24:00",
        "0:00:01",
    ),
    *(
        "1 s",
        "99999999 w",
        "P1D",
        "never",
        "all",
        "Total",
        "#N/A",
        '"',
        "\0",
        "\u0663",
        "\xb2",
        "*",
    ),
    *("job", "duration", "duration M1", "due time", "due date", "from", "M1 M2", "Sun-Sat", ","),
]
OPTIONS = {
    "origin": [FRIDAY] * 6
    + [None, "0001-01-01", "9999-12-31T23:00", "2027-01-08T08:00:00.5+05:30"],
    "timezone": [None] * 8 + ["Europe/Berlin", "Pacific/Apia"],
    "unit": [None, None, None, "s", "h", "d"],
    "machines": [None, 2, "M1,M2"],
    "due_time": [None, "17:00"],
}


def with_odd_cells(text, rng, more=()):
    rows = [line.split(",") for line in text.splitlines()]
    for _ in range(rng.randint(1, 3)):
        row = rng.choice(rows[rng.random() < 0.8 :])
        row[rng.randrange(len(row))] = rng.choice([*ODD_CELLS, *more])
    return "\n".join(map(",".join, rows))


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        data[at : at + rng.choice([0, 1, 1, 5])] = rng.choice(
            [rng.randbytes(1), rng.randbytes(2), b"", b"9" * 9, b"-", data[at // 2 : at // 2 + 9]]
        )
    return bytes(data)


def table_case(tables, seed):
    rng = random.Random(seed)
    texts, name = dict(SAMPLES), rng.choice(["jobs", *SAMPLES])
    texts[name] = (
        with_odd_cells(texts[name], rng) if seed % 4 else damaged(texts[name].encode(), rng)
    )
    options = {key: rng.choice(values) for key, values in OPTIONS.items()}
    with suppress(sc.InputError):
        return tables.noting(**texts, **options)[0]


def test_any_table_is_read_whole_or_refused(tables):
    instances = list(filter(None, (table_case(tables, seed) for seed in range(200))))
    assert 10 < len(instances) < 200
    for instance in instances:
        assert sc.Instance.from_dict(instance.to_dict()) == instance


def routed_case(tables, seed):
    rng = random.Random(seed)
    texts, name = dict(ROUTED_SAMPLES), rng.choice(["jobs", "jobs", *ROUTED_SAMPLES])
    texts[name] = with_odd_cells(texts[name], rng, ["A", "B.10", "20", "done", "step", "Saws"] * 3)
    texts["machines"] = tables.file("machines.csv", texts["machines"])
    options = {key: rng.choice(OPTIONS[key]) for key in ("origin", "timezone", "unit")}
    with suppress(sc.InputError):
        return tables.noting(**texts, **options)[0]


def test_any_routing_is_read_whole_or_refused(tables):
    instances = list(filter(None, (routed_case(tables, seed) for seed in range(120))))
    assert 5 < len(instances) < 120
    for instance in instances:
        assert sc.Instance.from_dict(instance.to_dict()) == instance


PLANT_SAMPLES = {
    "jobs": "order,part,qty,due,status,after,parent order,material date\n"
    "W1,Pin,10,2027-01-12 10:00,open,,W2,\nW2,Cog,5,90,started,,,2027-01-09 10:00\n"
    "W3,Cog,9,,,W1 + 5 (max 900),,",
    "routings": "order,part,step,description,machine,pcs/h,duration,cavities,setup time,"
    "setup needs,needs,crew size,wait after,max wait,transfer batch,% done,actual start,"
    "actual end,actual machine,UoM,family\n"
    ",Pin,10,Cut,Saw,20,,2,5,Setter,Crew,2,30,,4,,,,,min,red\n"
    ",Pin,10,Cut,Mill,30,,,5,,,,,,,,,,,,\n,Pin,10,Bore,Mill,,9,,,,Ann or Bo,,,,,,,,,,\n"
    ",Cog,10,Cut,Mill,,1,,,,,,,,,,,,,h,white\nW2,,10,Cut,Saw,,5,,,,,,10,,,,,-5,Saw 1,,red\n"
    "W2,,20,Fit,Mill,,50,,,,Crew,,,99,,,-9,,,,\nW2,,30,Fit,Oven,7,,,,,,,,,,40,,,,,",
    "machines": "machine,count,efficiency,resumable setups\n"
    "Saw,2,80%,yes\nMill,,,\nOven,unlimited,,",
    "resources": "resource,count,skills\nAnn,,Setter\nBo,,Setter\nCrew,,",
    "shifts": "machine,days,date,valid from,valid until,working day,from,to,count\n"
    ",Mon-Fri,,,2027-06-01,,6:00,22:00,\n,,2027-01-09,,,yes,8:00,12:00,\n"
    "Crew,daily,,2027-01-01,,,6:00,14:00,2\nCrew,Mon-Fri,,,,,14:00,22:00,1",
    "downtime": "machine,person,start,end,every\nMill,,0,30,\n,Ann,12:00,12:30,daily",
    "setups": "from,to,duration\nr*,white,15\n*,*,5",
    "maintenance": "machine,name,duration,earliest,latest,every,after work,worked,needs\n"
    "Mill,Oil,5,-10,200,weekly,,,Setter\nSaw,,5,,,,600,9,",
}


def plant_case(tables, seed):
    rng = random.Random(seed)
    texts, name = dict(PLANT_SAMPLES), rng.choice(["jobs", "routings", "routings", *PLANT_SAMPLES])
    words = [
        "W1",
        "Pin",
        "10",
        "done",
        "Saw",
        "Ann",
        "Crew",
        "2",
        "0.3",
        "50%",
        "yes",
        "2027-01-08",
    ]
    texts[name] = with_odd_cells(texts[name], rng, [*words, "", "", "0"] * 6)
    texts["machines"] = tables.file("machines.csv", texts["machines"])
    options = {key: rng.choice(OPTIONS[key][:5]) for key in ("origin", "unit")}
    options |= {"now": rng.choice([None, 0, 7]), "timezone": rng.choice(OPTIONS["timezone"])}
    with suppress(sc.InputError):
        return tables.noting(**texts, **options)[0]


def test_any_plant_is_read_whole_or_refused(tables):
    instances = list(filter(None, (plant_case(tables, seed) for seed in range(100))))
    assert 5 < len(instances) < 100
    for instance in instances:
        assert sc.Instance.from_dict(instance.to_dict()) == instance


def plan_case(tables, seed):
    rng = random.Random(seed)
    clock = rng.choice([None, sc.Clock(FRIDAY), sc.Clock(FRIDAY, "h", "Europe/Berlin")])
    instance = sc.Instance([sc.Job("A", 5), sc.Job("B", 1.5)], 1, clock=clock)
    plan = with_odd_cells("job,machine,start,end\nA,M1,0,5\nB,M1,5,6.5", rng)
    with suppress(sc.InputError):
        return sc.check(instance, tables.file("plan.csv", plan))


def test_any_plan_is_judged_or_refused(tables):
    assert {type(plan_case(tables, seed)) for seed in range(100)} == {sc.Verdict, type(None)}


def layout_case(tables, seed):
    rng = random.Random(seed)
    texts = {"fanjul": b"1 2 1 2 0 5 1 6", "pcmax": b"p p_cmax 2 2 4 5 0", "bpp": b"2 9 4 5"}
    layout, text = rng.choice([*texts.items(), ("prdw", b"1 4 0 9 2")])
    with suppress(sc.InputError):
        return sc.read(tables.file("case", damaged(text, rng)), format=layout)


def test_any_text_layout_is_read_or_refused(tables):
    assert {type(layout_case(tables, seed)) for seed in range(400)} == {sc.Instance, type(None)}


def workbook_case(tables, seed):
    rng = random.Random(seed)
    path = [ROOT / "examples" / "orders.xlsx", TABLES / "orders.ods", TABLES / "orders.xls"][
        seed % 3
    ]
    data = bytearray(path.read_bytes())
    if zipfile.is_zipfile(path):
        copy = io.BytesIO()
        with zipfile.ZipFile(path) as archive, zipfile.ZipFile(copy, "w") as changed:
            names = [name for name in archive.namelist() if "xl/" in name or "content" in name]
            chosen = rng.choice(names)
            for name in archive.namelist():
                part = archive.read(name)
                changed.writestr(name, damaged(part, rng) if name == chosen else part)
        data = copy.getvalue()
    else:
        for _ in range(8):
            data[rng.randrange(len(data))] = rng.randrange(256)
    with suppress(sc.InputError):
        return sc.read(tables.file("book.xlsx", bytes(data)))


def test_any_workbook_is_read_or_refused(tables, capfd):
    assert {type(workbook_case(tables, seed)) for seed in range(12)} == {sc.Instance, type(None)}
    assert capfd.readouterr().err == ""
