"""Plans as tables and back, `convert` and `template`."""

import csv
import shlex
from datetime import datetime

import openpyxl
import pandas as pd
import pytest
import schedcore as sc
from schedcore._cli import cli
from support import ROOT, document, random_document
from table_support import FRIDAY, UNUSED, command, read_noting

ORDERS = ROOT / "examples" / "orders.xlsx"
NAMES = ["=Cover", "007", "+1", "'=x", "@home", "a,b", 'say "x"', "two\nlines", "<r>x</r>", "1e3"]
pytestmark = pytest.mark.filterwarnings("default")


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_the_columns_of_a_plan(tables, tmp_path):
    instance = tables.read(
        "job,duration,due,weight,family,resumable,Customer,End use"
        " / B,240,2027-01-08 12:00,1,white,yes,=Hale,x"
        " / A,60,2027-01-08 09:00,2.5,red,no,North,y",
        origin=FRIDAY,
        objective="weighted_tardiness",
        columns={"End use": "extra"},
        downtime="start,end / 2027-01-08 12:00,2027-01-08 13:00",
        setups="from,to,duration / red,white,15",
    )
    result = sc.solve(instance)
    result.save(tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text("utf-8-sig").splitlines() == [
        "machine,job,start,end,setup (min),paused (min),due,lateness (min),weight,family,"
        "Customer,End use",
        "M1,A,2027-01-08 08:00,2027-01-08 09:00,0,0,2027-01-08 09:00,0,2.5,red,North,y",
        "M1,B,2027-01-08 09:15,2027-01-08 14:15,15,60,2027-01-08 12:00,135,1,white,'=Hale,x",
    ]
    result.save(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [book["plan"][cell].value for cell in ("C3", "H3", "K3")] == [
        datetime(2027, 1, 8, 9, 15),
        135,
        "=Hale",
    ]
    assert book["plan"]["K3"].data_type == "s"
    assert next(book["summary"].iter_rows(2, values_only=True)) == ("Status", "optimal")


@pytest.mark.parametrize("name", ["plan.csv", "plan.tsv", "plan.xlsx"])
def test_names_stay_text_and_come_back(tmp_path, name):
    extra = {"start": "x", "Job": "y", "": "z"}
    jobs = [sc.Job(name, 1.125, extra=extra) for name in [*NAMES, " padded ", "-", "#N/A"]]
    instance = sc.Instance(jobs, ["=M", "01"])
    result = sc.solve(instance, iterations=0)
    result.save(tmp_path / name)
    assert sc.check(instance, tmp_path / name) == sc.Verdict([], result.objective)
    if name.endswith("csv"):
        assert not any(
            cell.startswith(tuple("=+-@")) for r in csv_rows(tmp_path / name) for cell in r
        )
    if name.endswith("xlsx"):
        cells = openpyxl.load_workbook(tmp_path / name)["plan"]["B"]
        assert {cell.data_type for cell in cells} == {"s"}
        assert {cell.value for cell in cells} > set(NAMES)


@pytest.mark.parametrize("seed", range(60))
def test_instances_and_plans_survive_tables(tmp_path, seed):
    clocks = [None, {"origin": FRIDAY}, {"origin": "2027-10-31T01:50", "timezone": "Europe/Berlin"}]
    instance = sc.Instance.from_dict(random_document(seed) | {"clock": clocks[seed % 3]})
    instance.save(tmp_path / "a.json")
    ending = ".xlsx" if seed < 9 else [".csv", ".tsv"][seed % 2]
    table, plan = tmp_path / f"b{ending}", tmp_path / f"plan{ending}"
    options = shlex.split(command("convert", tmp_path / "a.json", table).stdout)[3:]
    assert command("convert", table, "-o", tmp_path / "c.json", *options).exit_code == 0
    again = sc.read(tmp_path / "c.json")
    assert (again.jobs, again.clock, again.objective) == (
        instance.jobs,
        instance.clock,
        instance.objective,
    )
    assert again.to_dict().get("setups") == instance.to_dict().get("setups")
    assert [c.simplified() for c in again._columns.calendars] == [
        c.simplified() for c in instance._columns.calendars
    ]
    result = sc.solve(instance)
    if result.objective is not None:
        result.save(plan)
        assert sc.check(instance, plan) == sc.Verdict([], result.objective)


def test_a_job_that_is_left_out_has_a_row(tmp_path):
    data = document(2, 9, machines=[{"downtime": [[5, None]]}], objective="weighted_late")
    instance = sc.Instance.from_dict(data)
    sc.solve(instance).save(tmp_path / "plan.csv")
    assert csv_rows(tmp_path / "plan.csv")[2] == ["", "B", "", "", "not scheduled"]
    assert sc.check(instance, tmp_path / "plan.csv") == sc.Verdict([], 1)


def test_a_plan_that_a_spreadsheet_saved_again(tables):
    jobs = "job,duration / 007,30 / B,60"
    plan = tables.file("plan.csv", "Job;Machine;Start / 7;m1;1/8/2027 9:00 / B;M1;1/8/2027 8:00")
    with pytest.raises(sc.InputError, match="--date-order"):
        sc.check(tables.read(jobs, origin=FRIDAY), plan)
    instance = tables.read(jobs, origin=FRIDAY, date_order="mdy")
    assert sc.check(instance, plan) == sc.Verdict([], 150)
    assert sc.check(instance, pd.read_csv(plan, sep=";")) == sc.Verdict([], 150)
    with pytest.raises(sc.InputError, match="row 2, column C 'start', job 'B': the cell is empty"):
        sc.check(instance, tables.file("plan.csv", "job,machine,start / B,M1,"))


def test_from_the_template_to_an_edited_plan(tmp_path):
    orders, plan = tmp_path / "orders.xlsx", tmp_path / "plan.xlsx"
    assert command("template", orders).exit_code == 0
    assert "already exists" in command("template", orders).stderr
    solved = command("solve", orders, "-o", plan)
    assert (solved.exit_code, solved.stderr) == (0, "")
    assert command("check", orders, plan).exit_code == 0
    book = openpyxl.load_workbook(plan)
    book["plan"]["C3"], book["plan"]["D3"] = book["plan"]["C2"].value, None
    book.save(plan)
    assert "overlaps" in command("check", orders, plan).stdout
    assert command("solve", orders, "--initial", plan).exit_code == 0


def test_the_example_converts_with_nothing_lost(tmp_path):
    instance, warned = read_noting(ORDERS)
    assert (len(instance.jobs), len(instance.machines), warned.count("\n")) == (52, 4, 0)
    assert warned.startswith(UNUSED)
    for name in ("orders.json.gz", "orders.xlsx"):
        assert command("convert", ORDERS, tmp_path / name).exit_code == 0
        assert read_noting(tmp_path / name) == (instance, "")


def test_awkward_instances_convert_or_are_refused(tmp_path):
    machines = ["min", "(x)", "on call", "all", "Mill (h)", "a, b"]
    extra = {"Wieght": "1", "Priority": "2", "due": "soon", "Order": "3"}
    jobs = [sc.Job(name, list(range(1, 7)), extra=extra) for name in NAMES]
    instance = sc.Instance(jobs, [sc.Machine(name, [(n, 9)]) for n, name in enumerate(machines)])
    instance.save(tmp_path / "a.xlsx")
    again, _ = read_noting(tmp_path / "a.xlsx")
    assert again.machines == instance.machines
    assert [(job.name, job.duration, job.due, *job.extra.values()) for job in again.jobs] == [
        (name, list(range(1, 7)), None, *extra.values()) for name in NAMES
    ]
    with pytest.raises(sc.InputError, match="'mill' would not read back"):
        sc.Instance([], ["Mill", "mill"]).save(tmp_path / "b.xlsx")


def test_convert_replaces_no_input(tables):
    jobs = tables.file("jobs.csv", "job,duration / A,5")
    stops = tables.file("new-downtime.csv", "machine,start,end / M,1,2")
    for target in (jobs, tables.folder / "new.csv"):
        assert "also an input" in command("convert", jobs, target, "--downtime", stops).stderr
    assert not (tables.folder / "new.csv").exists()


def test_warnings_go_to_standard_error(tables):
    jobs = tables.file("jobs.csv", "job,duration,Priority / A,5,2")
    done = command("solve", jobs, "--machines", 1)
    assert (done.exit_code, done.stderr.startswith(f"warning: {jobs}: column C")) == (0, True)
    assert command("solve", jobs, "--machines", 1, "--column", "Priority=weight").stderr == ""


def test_the_command_line_has_every_option_of_read():
    options = {parameter.name for parameter in cli.get_command(None, "convert").params}
    assert options - {"file", "target", "output"} == set(sc.read.__kwdefaults__)


def test_names_like_a_workbooks_own_markup_come_back(tmp_path):
    names = ["<r>_x0041_</r>", "_x0041_", "_x0041_x0042_", "a_x0041\x01", "<r>a\rb & c</r>"]
    instance = sc.Instance([sc.Job(name, 1, extra={names[0]: name}) for name in names], 1)
    instance.save(tmp_path / "a.xlsx")
    assert sc.read(tmp_path / "a.xlsx") == instance


def test_a_plan_tells_what_a_finished_job_left_its_machine_as(tables):
    plan = tables.file("plan.csv", "job,machine,start,end,family / A,M1,0,5,red / B,M1,20,25,blue")
    jobs = "job,duration,family,status / A,5,red,done / B,5,blue,"
    instance = tables.noted(jobs, setups="from,to,duration / red,blue,15")
    assert sc.solve(instance, initial=plan, freeze_until=5).schedule[0].start == 20
