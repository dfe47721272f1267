"""`schedcore inspect`"""

import pytest
from schedcore._cli import cli
from support import ROOT, document
from table_support import FRIDAY, command, workbook

pytestmark = pytest.mark.filterwarnings("default")


def lines(done):
    return [" ".join(line.split()) for line in done.stdout.splitlines()]


def test_each_sheet_and_column_with_its_meaning(tmp_path):
    path = workbook(
        tmp_path / "a.xlsx",
        Orders=[
            ["Order", "Run time (h)", "Machine", "Due", "Status", "Customer"],
            ["A", 6, "Saw", "2027-01-11 12:00", "open", "North"],
            ["B", 4, None, None, None, "South"],
            ["C", 9, "Mill", None, "done"],
        ],
        shifts=[["days", "from", "to", "Note"], ["Mon-Fri", 8, 16, "x"]],
        Notes=[["Hello"]],
    )
    done = command("inspect", path, "--origin", FRIDAY, "--time-limit", 5, "-o", tmp_path / "p.csv")
    assert done.exit_code == 0
    assert set(lines(done)) >= {
        f"{path}: sheet 'Orders': jobs, 3 rows",
        *("A 'Order' job", "B 'Run time (h)' duration, in hours", "E 'Status' status"),
        *("F 'Customer' carried along", "D 'Note' not read", f"{path}: sheet 'Notes': not read"),
        "Jobs 2 (1 with a due date)",
        "Time span Fri 2027-01-08 08:00 to Mon 2027-01-11 12:00, the last due date or deadline",
        *("Saw 6.0 h 2.0 h 12.0 h 67%", "Mill 0.0 h 2.0 h 12.0 h 17%"),
    }
    assert "note: " in done.stderr
    assert "ignores them" in done.stderr
    assert not (tmp_path / "p.csv").exists()


def test_an_empty_column_is_not_said_to_be_unread(tmp_path):
    path = workbook(
        tmp_path / "a.xlsx",
        jobs=[["job", "duration", "Note"], ["A", 6]],
        machines=[["machine", "count"], ["Saw"]],
    )
    assert set(lines(command("inspect", path))) >= {"C 'Note' empty", "B 'count' empty"}


def test_what_was_understood_of_a_file_that_cannot_be_read(tables):
    done = command(
        "inspect", tables.file("a.csv", "job,hours,due,Prio,needs / A,1,2027-01-08,1,Ann")
    )
    assert done.exit_code == 2
    assert set(lines(done)) >= {"A 'job' job", "C 'due' due", "D 'Prio' carried along"}
    for option in ("--machines", "--origin", '--column "Prio=weight"'):
        assert option in done.stderr
    done = command("inspect", tables.file("a.csv", "job,Dauer,status / A,1,done"))
    assert set(lines(done)) >= {"B 'Dauer' carried along", "C 'status' perhaps status"}
    assert (done.exit_code, '--column "TITLE=duration"' in done.stderr) == (2, True)


def test_other_formats(write):
    data = document(4, 6, machines=[{"downtime": [[0, 5]]}, {"downtime": [[0, None]]}])
    assert set(lines(command("inspect", write(data)))) >= {
        "Time span 0 to 10, when the busiest machine could be done",
        *("M1 0 5 5 100%", "M2 0 5 0 -"),
    }
    assert "Jobs 0" in lines(command("inspect", write(document())))
    assert command("inspect", ROOT / "examples" / "plant.json").exit_code == 0


def test_it_takes_every_option_of_solve():
    solve, inspect = (
        {flag for option in cli.get_command(None, name).params for flag in option.opts}
        for name in ("solve", "inspect")
    )
    assert inspect == solve | {"--save"}


def test_wide_characters_keep_the_columns_in_line(tables):
    done = command("inspect", tables.file("a.csv", "job,p,顧客,Note / A,1,x,y"), "--machines", 1)
    assert {"  C '顧客'  carried along", "  D 'Note'  carried along"} <= set(
        done.stdout.split("\n")
    )


def test_each_resource_and_group_against_its_uptime(write):
    service = {"name": "Oil", "length": 5, "latest": 40, "every": 50, "needs": {"Bo": 1}}
    data = document(
        {"duration": [20, 30], "due": 100, "needs": {"Crane": 2}},
        {"duration": 10, "setup": 30, "setup_needs": {"Setter": 1}},
        machines=[{"maintenance": [service]}, {"unlimited": True}],
        resources=[
            {"name": "Ann", "groups": ["Setter"]},
            {"name": "Bo", "groups": ["Setter"], "periodic": [(5, 10, 5)]},
            {"name": "Crane", "count": 2},
        ],
    )
    assert set(lines(command("inspect", write(data)))) >= {
        *("Ann 0 20 100 20%", "Bo 10 10 50 40%", "Crane 40 0 200 20%"),
        *("Setter (group) 0 30 150 20%", "M2 0 20 100 unlimited", "Maintenance rules 1"),
    }
