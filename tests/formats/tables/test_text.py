"""Text files as people save them, their headers, and their numbers."""

import gzip

import pytest
import schedcore as sc
from table_support import FRIDAY, read_noting

CLEAN = "job,duration,weight\nGehäuse,30,3\n007,1200,1.5\n"


@pytest.mark.parametrize(
    "contents",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", " \n", ",\n", "\n\n", "\n,,\n")),
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", ", ", "\xa0;")),
        gzip.compress(CLEAN.encode()),
        CLEAN.replace("ä", "a\u0308").replace("30", "\uff13\uff10\u200b"),
        f"```csv\n{CLEAN}```\n",
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Orders, week 2\n# Exported today\n\n" + CLEAN,
        "Order:,17,Time:,08:00\n" + CLEAN,
        CLEAN.replace("007", "job,duration,weight\n007"),
        CLEAN.replace("007", '="007"'),
        "job;duration;weight / Gehäuse;30;3 / 007;1.200;1,5",
        "job;duration;weight / Gehäuse;30,0;3 / 007;1\u202f200;1,50",
        "job;duration;weight / Gehäuse;3e1;3 / 007;1'200;1.5",
        'job,duration,weight / "Gehäuse","30","3" / 007,"1,200",1.5',
        "WEIGHT , Processing_Time,Job No. / 3,30,Gehäuse / 1.5,1200,007",
        "j,p,w / Gehäuse,30,3 / 007,1200,1.5",
        "Order,Run time (h),Weight (1-10) / Gehäuse,0.5,3 / 007,20,1.5",
        "name,Hours,jobWeight / Gehäuse,0:30,3 / 007,20,1.5",
    ],
)
def test_messy_files_read_as_the_clean_one(tables, contents):
    assert tables.read(contents) == sc.Instance(
        [sc.Job("Gehäuse", 30, weight=3), sc.Job("007", 1200, weight=1.5)], 1
    )


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Pièce", "cp1252"),
        ("Größe", "cp1252"),
        ("Châssis", "cp1252"),
        ("Ø 20", "cp1252"),
        ("Preis €", "cp1252"),
        ("20 µm", "cp1252"),
        ("¾", "cp1252"),
        ("Hřídel", "cp1250"),
        ("Koło zębate", "cp1250"),
        ("기어 박스", "cp949"),
        ("Корпус насоса", "cp1251"),
        ("ポンプの本体", "cp932"),
    ],
)
def test_a_code_page_is_guessed_aloud(tables, name, encoding):
    contents = f"job,duration\n{name},5\n".encode(encoding)
    instance, warned = tables.noting(contents)
    assert instance.jobs[0].name == name
    assert "--encoding" in warned
    assert tables.read(contents, encoding=encoding) == instance


@pytest.mark.parametrize(
    ("text", "minutes"),
    {
        **dict.fromkeys(["90", "1:30", "01:30:00", "90 min", "90m", "1.5 h", "1,5 Std."], 90),
        **dict.fromkeys(["1h30", "1 h 30 min", "PT1H30M", "5400 s", "1:30 h", "9E1"], 90),
        **{"1.5": 1.5, "0": 0, "25:00": 1500, "0:00:30": 0.5, "1 day, 2:00:00": 1560},
        **{"1.234,5": 1234.5, "1,234.5": 1234.5, "0,125": 0.125, "12,34,567": 1234567},
    }.items(),
)
def test_durations(tables, text, minutes):
    assert tables.read(f"job;duration / A;{text}").jobs[0].duration == minutes


@pytest.mark.parametrize(
    "text", ["1½", "10²", "1 1/2", "1:75", "5 kg", "NaN", "inf", "(5)", "5-", "1,2,3", "30 min 1 h"]
)
def test_what_is_no_duration_is_refused(tables, text):
    assert f"{text!r} is not a length of time" in tables.error(f"job;duration / A;{text}")


def test_the_unit_is_that_of_bare_numbers(tables):
    jobs = tables.read("job,duration / A,1:30 / B,1.5 / C,90 min", unit="h").jobs
    assert [job.duration for job in jobs] == [1.5] * 3


@pytest.mark.parametrize(
    ("jobs", "options", "cause", "remedy"),
    [
        ("job;duration / A;1.200", {}, "--decimal", {"decimal": "comma"}),
        ("job\tduration / A\t1,200", {}, "--decimal", {"decimal": "point"}),
        (
            "job,duration,due / A,5,03/04/2027 10:00",
            {"origin": FRIDAY},
            "--date-order",
            {"date_order": "mdy"},
        ),
        ("job,duration,due / A,5,2027-01-09 10:00", {}, "--origin", {"origin": FRIDAY}),
        (
            "job,duration,due / A,5,2027-01-09T10:00Z",
            {"origin": FRIDAY},
            "--timezone",
            {"timezone": "UTC"},
        ),
        ("job,duration / A,0:20", {"unit": "h"}, "--unit min", {"unit": "min"}),
        ("job,duration,Wieght / A,5,2", {}, "misspelt 'weight'", {"columns": {"wieght": "weight"}}),
        ("job,duration,due dat / A,5,2", {}, "misspelt 'due'", {"columns": {"due dat": "extra"}}),
        (
            "job,duration M1,duraton M2 / A,5,2",
            {"machines": 2},
            "misspelt 'duration'",
            {"columns": {"duraton M2": "duration M2"}},
        ),
        (
            "job,duration,run time / A,5,2",
            {},
            "each give the duration",
            {"columns": {"run time": "extra"}},
        ),
        (
            "Auftrag;Dauer / A;5",
            {},
            "--column",
            {"columns": {"Auftrag": "job", "Dauer": "duration (h)"}},
        ),
        ("job,duration / A,5", {"machines": None}, "--machines", {"machines": "Lathe,Mill"}),
        (
            "job,duration,machines / A,5,Lathe",
            {"machines": 2},
            "all the names",
            {"machines": ["Lathe", "Mill"]},
        ),
    ],
)
def test_the_option_that_a_message_names_settles_it(tables, jobs, options, cause, remedy):
    assert cause in tables.error(jobs, **options)
    assert tables.read(jobs, **options | remedy).jobs[0].name == "A"


def test_the_decimal_option_decides(tables):
    for mark, value in ("comma", 1200), ("point", 1.2):
        assert tables.read("job;duration / A;1.200", decimal=mark).jobs[0].duration == value


@pytest.mark.parametrize(
    ("jobs", "message"),
    [
        ("", "jobs.csv: is empty"),
        ("A,5 / B,6", "has no header"),
        ("job,weight / A,5", "row 1: the header has no 'duration' column"),
        ("job,duration / A,1,5", "row 2, which begins with 'A', has 3 cells"),
        ("job,duration, / A,1,5,", "has 4 cells"),
        ('job,duration / "A,5 / B,6', "row 2: a quotation mark is never closed"),
        ('job,duration / "A,5 / B,6 / Pipe 12",7', "row 2: a quoted cell runs over 3 lines"),
        ("job,duration / A,", "job 'A': the cell is empty"),
        ("job,duration / ,5", "column A 'job': the cell is empty"),
        ("job,duration,due / A,5,#N/A", "'#N/A' is a formula's error"),
        ("job,duration,weight / A,5,high", "'high' is not a number"),
        ("job,duration,resumable / A,5,maybe", "is not yes or no"),
        ("job,duration (min) / A,1:30", "may be h:mm or m:ss"),
        ("job,duration / A,0.3333333333", "more than 9 decimal places"),
        ("job,duration / A,9e15", "is too large"),
        ("job,duration,machines / A,5,M1 / B,5,M7", "job 'B': 'M7' names an unknown machine"),
        ("job,duration,pinned machine / A,5,M1", "needs a 'pinned start'"),
        ("job,duration,pinned start / A,5,0", "needs a 'pinned machine'"),
        ("job,duration M1,duration m1 / A,5,6", "another column has the durations"),
        ("<html><table>", "is a web page"),
        (b"\xef\xbb\xbfjob,duration\nPi\xe8ce,5\n", "line 2: not UTF-8"),
    ],
)
def test_faults_name_their_place_and_cause(tables, jobs, message):
    assert message in tables.error(jobs, machines="M1")


def test_faults_come_several_at_a_time(tables):
    jobs = "Title /  / job,duration,weight / A,-1,1 / B,2,x /  / A,3,1"
    assert tables.error(jobs, downtime="start,end / 9,3").splitlines() == [
        "4 problems:",
        "- jobs.csv: row 7, column A 'job': 'A' is already the job in row 4",
        "- jobs.csv: row 4, column B 'duration', job 'A': '-1' is negative",
        "- jobs.csv: row 5, column C 'weight', job 'B': 'x' is not a number",
        "- downtime.csv: row 2, column B 'end': '3' is before the start",
    ]
    many = tables.error("job,duration" + "".join(f" / J{n},x{n}" for n in range(500))).splitlines()
    assert (many[0], len(many)) == ("the first 20 problems:", 21)


@pytest.mark.parametrize(
    ("jobs", "doubt"),
    [
        ("job,duration,Priority / A,5,1", '--column "Priority=weight"'),
        ("job,duration,Weight (kg) / A,5,1", "has no effect"),
        ("job,duration,Due week / A,5,12", "has no effect"),
        ("job,duration,Setup time / A,5,1", "has no effect"),
        ("job,duration,d / A,5,1", "is read as 'due'"),
        ("job,duration,,Note / A,5,7,x", "has no title"),
        ('job,duration / A,"1,200"', "--decimal"),
        ("job,duration / A,1:30 / B,1.5", "is read as minutes"),
        ("A,5 / job,duration / B,6", "row 1 looks like data"),
        ("job,duration / A,5 / Subtotal,5 / B,6", "delete the row if it is a total"),
        ("job,duration,due date / A,5,46395", "looks like a date"),
        ("job,duration Lathe,duration Mill / A,0,5", "leave that cell empty"),
        ("job,duration Lathe,duration Mill / A,-,n/a", "has no machine"),
        ("job,duration estimate / A,5", "the only machine, 'estimate'"),
        ("job,duration,machine / A,5,Lathe / B,5,Lahte", "are read as two machines"),
        ("job,duration,machine / A,5,M1 / B,5,M1-M3", "are read as two machines"),
    ],
)
def test_doubts_are_told(tables, jobs, doubt):
    assert (
        doubt
        in tables.noting(jobs, machines=None if "machine" in doubt or "Lathe" in jobs else 1)[1]
    )


def test_a_total_is_left_out_only_if_it_adds_up(tables):
    for total, count in (11, 2), (4, 3):
        instance, warned = tables.noting(f"job,duration / A,5 / B,6 / Total,{total}")
        assert len(instance.jobs) == count
        assert "total" in warned


def test_every_column_of_the_jobs_table(tables):
    instance = tables.read(
        "job,duration,weight,release,due,deadline,family,resumable,machines,pinned machine,"
        "pinned start,Height,Note,Note"
        " / A,5,0.25,1,-2,30,Red,Yes,lathe; MILL 1,,,12,=1+1,x"
        " / B,6,,,-,,red,,Mill 2,mill 2,7.5,,,",
        machines=None,
        setups="from,to,duration / RED,red,0:15",
    )
    assert instance.to_dict() == {
        "format": "schedcore/1",
        "objective": "weighted_completion",
        "machines": [{"name": "lathe"}, {"name": "MILL 1"}, {"name": "Mill 2"}],
        "jobs": [
            {"name": "A", "duration": [5, 5, None], "weight": 0.25, "release": 1, "due": -2}
            | {"deadline": 30, "resumable": True, "family": "Red"}
            | {"extra": {"Height": "12", "Note": "=1+1", "Note (N)": "x"}},
            {"name": "B", "duration": [None, None, 6], "family": "Red"}
            | {"pinned": {"machine": "Mill 2", "start": 7.5}}
            | {"extra": {"Height": "", "Note": "", "Note (N)": ""}},
        ],
        "setups": {"Red": {"Red": 15}},
    }


@pytest.mark.parametrize(
    ("titles", "names", "durations"),
    [
        ("duration C,duration D", ["C", "D"], [1, 2]),
        ("Duration (Lathe),Duration: Mill (h)", ["Lathe", "Mill"], [1, 120]),
        ("duration_lathe_h,processing time on Mill H", ["lathe", "Mill H"], [60, 2]),
    ],
)
def test_durations_by_machine(tables, titles, names, durations):
    instance = tables.read(f"job,{titles} / A,1,2", machines=None)
    assert [machine.name for machine in instance.machines] == names
    assert instance.jobs[0].duration == durations


def test_setups_as_a_matrix_and_with_slips(tables):
    jobs = "job,duration,family / A,1,red / B,1,white"
    rows = tables.read(jobs, setups="from,to,duration / red,white,15 / white,red,2.5")
    for corner in ("", "from \\ to"):
        assert tables.read(jobs, setups=f"{corner},red,white / red,-,15 / white,2.5,") == rows
    assert "is 'white' meant?" in tables.noting(jobs, setups="from,to,time / red,whtie,1")[1]
    stray = tables.noting(jobs + " / C,1,red.", setups="from,to,time / red,white,1")[1]
    assert "no changeovers for the family 'red.'" in stray
    assert "differs" in tables.error(jobs, setups="from,to,time / red,white,1 / red,white,2")


def test_options_that_would_have_no_effect_are_refused(tables, write):
    assert "which no table has" in tables.error("job,duration / A,5", columns={"Termin": "due"})
    with pytest.raises(sc.InputError, match="--machines is for tables"):
        read_noting(write({"machines": [{"name": "M"}], "jobs": []}), machines=3)
