"""Workbooks and data frames."""

import re
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pandas as pd
import polars as pl
import pytest
import schedcore as sc
import xlsxwriter
from support import ROOT
from table_support import FRIDAY, TABLES, Formula, read_noting, workbook

JOBS = [["job", "duration"], ["A", 5]]


@pytest.fixture
def book(tmp_path):
    return lambda **sheets: workbook(tmp_path / "book.xlsx", **sheets)


def test_cells_mean_what_they_show(book):
    path = book(
        Orders=[
            ["job", "duration", "due", "resumable", "weight"],
            [(7, "000"), time(1, 30), datetime(2027, 1, 9), True, 0.1 + 0.2],
            [12, timedelta(hours=25), date(2027, 1, 9), False],
            [Formula("=Cover"), (1.125, '0.000" h"'), (46395.416666, "d.m.yy h:mm")],
            ["D", (25.5 / 24, "h:mm")],
        ],
        settings=[["Origin", datetime(2027, 1, 8, 8)], ["due time", time(17)], ["machines", 2]],
    )
    instance, warned = read_noting(path)
    assert (len(instance.machines), warned) == (2, "")
    assert list(instance.jobs) == [
        sc.Job("007", 90, due=960, resumable=True, weight=0.3),
        sc.Job("12", 1500, due=1980),
        sc.Job("=Cover", 67.5, due=120),
        sc.Job("D", 1530),
    ]


def test_broken_cells_are_not_taken_for_empty_ones(book):
    rows = [["A", 5, "#N/A"], ["B", 5, Formula("=B3*2")], ["C", (-0.5, "h:mm"), (45, "d.m.yy")]]
    with pytest.raises(sc.InputError) as caught:
        sc.read(book(jobs=[["job", "duration", "due"], *rows]), machines=1)
    for message in (
        "book.xlsx: sheet 'jobs': row 2, column C 'due', job 'A': '#N/A' is a formula's error",
        "job 'B': '#UNCALCULATED!' is a formula with no stored value",
        "job 'C': '-0.5' is negative",
        "job 'C': '1900-02-14' is a number or a length of time formatted as a date",
    ):
        assert message in str(caught.value)


def test_a_formula_counts_only_with_its_value(tmp_path):
    def with_value(value):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, JOBS[0])
            sheet.write(1, 0, "A")
            sheet.write_formula(1, 1, "=2*3", None, value)
        return sc.read(tmp_path / "book.xlsx", machines=1)

    assert with_value(6).jobs[0].duration == 6
    with pytest.raises(sc.InputError, match="recalculate"):
        with_value(0)


def test_a_merged_cell_holds_for_all_its_rows(book):
    stops = [["machine", "start", "end"], ["Lathe", 1, 2], [None, 3, 4], ["Mill", 5, 6]]
    path = book(jobs=JOBS, downtime=stops)
    edited = openpyxl.load_workbook(path)
    edited["downtime"].merge_cells("A2:A3")
    edited["downtime"].sheet_state = "hidden"
    edited.save(path)
    assert [m.downtime for m in sc.read(path).machines] == [((1, 2), (3, 4)), ((5, 6),)]


def test_finding_the_sheets(book):
    stops = [["machine", "start", "end"], ["M1", 1, 2]]
    instance, warned = read_noting(book(Notes=[["Hello"]], Week=JOBS, Repairs=stops), machines=1)
    assert len(instance.jobs) == 1
    assert "'Repairs' is not read; if it is the downtime table, name it 'downtime'" in warned
    assert re.search("no effect on the plan: .*'Notes'; .*'Repairs'$", warned)
    path = book(One=JOBS, Two=[*JOBS, ["B", 6]])
    with pytest.raises(sc.InputError, match="--sheet"):
        sc.read(path, machines=1)
    assert len(sc.read(path, machines=1, sheet="two").jobs) == 2
    assert "not from 'Two'" in read_noting(book(Orders=JOBS, Two=JOBS), machines=1)[1]


def test_options_win_over_sheets(book, write):
    path = book(
        jobs=JOBS,
        machines=[["Name"], ["Saw"], ["Drill"]],
        downtime=[["start", "end"], [1, 2]],
        settings=[["Setting", "Value"], ["objective", "Weighted completion"]],
    )
    instance = sc.read(path, objective="makespan", downtime=write("start,end\n3,4", "d.csv"))
    assert instance.objective == "makespan"
    assert instance.machines == (sc.Machine("Saw", ((3, 4),)), sc.Machine("Drill", ((3, 4),)))
    with pytest.raises(sc.InputError, match="row 1: unknown setting 'orign'; did you mean"):
        sc.read(book(jobs=JOBS, settings=[["orign", FRIDAY]]))


def test_text_dates_among_date_cells_are_doubted(book):
    rows = [["A", 5, datetime(2027, 2, 1, 9)], ["B", 5, "13/01/2027 09:00"]]
    path = book(jobs=[["job", "duration", "due"], *rows])
    assert "may be swapped" in read_noting(path, machines=1, origin=FRIDAY)[1]


@pytest.mark.parametrize("name", ["orders.ods", "orders.xls"])
def test_the_example_as_libreoffice_saves_it(name):
    instance, warned = read_noting(TABLES / name, objective="weighted_tardiness, total_setup")
    assert instance == sc.read(ROOT / "examples" / "orders.xlsx")
    assert "empty cell" not in warned


@pytest.mark.parametrize("name", ["error.ods", "error.xls"])
def test_a_formulas_error_in_other_types_of_workbook(name):
    with pytest.raises(sc.InputError, match="job 'A': '#DIV/0!' is a formula's error"):
        sc.read(TABLES / name, machines=1)


def test_a_merged_cell_in_an_open_document_is_warned_of(tmp_path):
    with (
        zipfile.ZipFile(TABLES / "orders.ods") as plain,
        zipfile.ZipFile(tmp_path / "merged.ods", "w") as merged,
    ):
        cell = b"<table:table-cell "
        for name in plain.namelist():
            part = plain.read(name).replace(cell, cell + b'table:number-rows-spanned="2" ', 1)
            merged.writestr(name, part)
    _, warned = read_noting(tmp_path / "merged.ods", objective="weighted_tardiness, total_setup")
    assert "an empty cell for the lower rows of a merged cell" in warned


def test_the_contents_count_and_not_the_extension(book, write, tmp_path):
    assert len(sc.read(book(jobs=JOBS).rename(tmp_path / "book.csv"), machines=1).jobs) == 1
    assert len(sc.read(write("job\tduration\nA\t5", "export.xls"), machines=1).jobs) == 1
    with zipfile.ZipFile(tmp_path / "letter.xlsx", "w") as archive:
        archive.writestr("word/document.xml", "<a/>")
    with pytest.raises(sc.InputError, match="not a workbook"):
        sc.read(tmp_path / "letter.xlsx")


@pytest.mark.parametrize(
    "load",
    [
        pd.read_csv,
        lambda path: pd.read_csv(path).convert_dtypes(),
        lambda path: pd.read_csv(path, index_col=0),
        pl.read_csv,
        lambda path: pl.read_csv(path, try_parse_dates=True),
    ],
)
def test_frames_read_as_their_files_do(load):
    jobs, shifts, stops = (TABLES / f"week-{name}.csv" for name in ("jobs", "shifts", "downtime"))
    from_frames = sc.read(load(jobs), shifts=load(shifts), downtime=load(stops), origin=FRIDAY)
    assert from_frames == sc.read(jobs, shifts=shifts, downtime=stops, origin=FRIDAY)


def test_typed_columns_of_frames():
    dues = pd.to_datetime(["2027-10-31 00:30Z", "2027-10-31 01:30Z", None])
    frame = pd.DataFrame(
        {
            "job": [1.0, 2.0, 3.0],
            "duration": pd.to_timedelta(["90min", "1D", "30s"]),
            "weight": pd.Series([0.1, None, 2], dtype="float32"),
            "due": dues.tz_convert("Europe/Berlin"),
            "machines": [["M1"], ["M1", "M2"], None],
        }
    )
    assert list(sc.read(frame, origin="2027-10-31T00:00", timezone="Europe/Berlin").jobs) == [
        sc.Job("1", [90, None], weight=0.1, due=150),
        sc.Job("2", 1440, due=210),
        sc.Job("3", 0.5, weight=2),
    ]
    with pytest.raises(sc.InputError, match="the jobs frame: row 1, column 'duration', job 'B'"):
        sc.read(pl.DataFrame({"job": ["A", "B"], "duration": [1.0, float("nan")]}), machines=1)


def test_a_unit_in_a_number_format_counts(book):
    minutes = {
        **dict.fromkeys(['General" h"', '0 "h"', '0" hour"', r"0.0\ \h", '"h "0', '0" Std."'], 120),
        **dict.fromkeys(['[Blue]#,##0.00_)" hours";[Red]-0" hours"', '# ?/?" hr"'], 120),
        **dict.fromkeys(['[=1]0" hour";0" hours"', '[$-409]General" hour(s)"', '0"h/pc"'], 120),
        **dict.fromkeys(['[=0]"-";0.0" h"', "0.0 [$h]", "0.0 [$h-407]", '0" h";;"-";@'], 120),
        **{'[<1]0" h";[<3]0" d";0" w"': 2880, '[>5]0" h";0': 2, '0";h"': 120, '0;0" h"': 2},
        **{'0" day"': 2880, r"0\ \d\a\y\s": 2880, '0" week"': 20160, '0" minute"': 2},
        **dict.fromkeys(["General", "0.00", "0.0E+00", r"#,##0_);\(#,##0\)", r'0" "\ '], 2),
    }
    rows = [[code, (2, code)] for code in minutes]
    instance, warned = read_noting(book(jobs=[JOBS[0], *rows]), machines=1, unit="min")
    assert ([job.duration for job in instance.jobs], warned) == (list(minutes.values()), "")


def rewritten(path, part, pattern, replacement):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part], count = re.subn(pattern, replacement, parts[part])
    assert count
    with zipfile.ZipFile(path, "w") as archive:
        for name, contents in parts.items():
            archive.writestr(name, contents)
    return path


@pytest.mark.parametrize("places", [rb' r="[A-Z]\d+"', rb' r="[A-Z]?\d+"', rb' r="B\d+"'])
def test_cells_that_do_not_give_their_place(book, places):
    path = book(jobs=[*JOBS, ["B", (2, '0" h"')], ["C", 3]])
    instance = sc.read(
        rewritten(path, "xl/worksheets/sheet1.xml", places, b""), machines=1, unit="min"
    )
    assert [job.duration for job in instance.jobs] == [5, 120, 3]


def test_a_calculated_zero_counts(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, JOBS[0])
        sheet.write_row(1, 0, ["A", "=1-1"])
    path = rewritten(tmp_path / "book.xlsx", "xl/workbook.xml", b'OnLoad="1"', b'OnLoad="0"')
    assert sc.read(path, machines=1).jobs[0].duration == 0


def test_an_unknown_unit_in_a_number_format_is_doubted(book):
    path = book(jobs=[["job", "duration", "Mass"], ["A", (2, '0" shifts"'), (3, '0" kg"')]])
    instance, warned = read_noting(path, machines=1)
    assert instance.jobs[0] == sc.Job("A", 2, extra={"Mass": "3"})
    assert "'duration' shows 'shifts'" in warned
    assert "kg" not in warned


@pytest.mark.parametrize("from_1904", [False, True])
def test_both_date_systems(tmp_path, from_1904):
    def read(duration, due, code):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx", {"date_1904": from_1904}) as book:
            clock = book.add_format({"num_format": "h:mm"})
            jobs, shifts = book.add_worksheet("jobs"), book.add_worksheet("shifts")
            jobs.write_row(0, 0, ["job", "duration", "due"])
            jobs.write_row(1, 0, ["A", duration], clock)
            jobs.write(1, 2, due, book.add_format({"num_format": code}))
            shifts.write_row(0, 0, ["days", "from", "to"])
            shifts.write_row(1, 0, ["daily", 1 / 3, 1], clock)
        return sc.read(tmp_path / "book.xlsx", machines=1, origin=FRIDAY)

    instance = read(26 / 24, datetime(2027, 1, 8, 10), "d.m.yy h:mm")
    assert instance.jobs[0] == sc.Job("A", 26 * 60, due=120)
    assert instance.machines[0].periodic[0]["length"] == 8 * 60
    with pytest.raises(sc.InputError, match="a number or a length of time formatted as a date"):
        read(1, 900, "d.m.yy")
    with pytest.raises(sc.InputError, match="a date stored as a number"):
        read(1, datetime(2027, 1, 9), "0")
