"""The week's commands, from tables."""

import json
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner
from schedcore._cli import cli
from views.test_report import Page

JOBS = """order,step,duration,machines,due
A,1,60,Saw,
A,2,30,Lathe,2027-01-08 10:00
B,1,45,Saw,
B,2,30,Lathe,2027-01-08 12:00
"""
READING = "--origin 2027-01-08T08:00 --objective weighted_tardiness"


@pytest.fixture
def command(write, tmp_path, monkeypatch):
    """Runs in this process, in a folder with jobs.csv and its plan.csv."""
    monkeypatch.chdir(tmp_path)
    write(JOBS, "jobs.csv")

    def command(line, status=0):
        done = CliRunner().invoke(cli, f"{line} {READING}".split(), catch_exceptions=False)
        assert done.exit_code == status, done.output
        return done

    command("solve jobs.csv -o plan.csv")
    return command


def edit(old, new, source="plan.csv"):
    text = Path(source).read_text(encoding="utf-8-sig")
    assert old in text
    Path("edited.csv").write_text(text.replace(old, new), encoding="utf-8")


def starts(done):
    return {row["job"]: row["start"] for row in json.loads(done.stdout)["schedule"]}


def test_a_move_by_hand_is_shown_repaired_and_held(command):
    edit("B.1,2027-01-08 09:00,2027-01-08 09:45", "B.1,2027-01-08 08:30,")
    command("check jobs.csv edited.csv -o marked.html -o marked.xlsx", status=1)
    page = Page(Path("marked.html").read_text(encoding="utf-8"))
    [[violation]] = page.tables["violations"][1:]
    assert "'B.1' starts on 'Saw'" in violation
    assert "Violations 1 " in page.text
    assert "bound" not in page.text
    book = {sheet.title: list(sheet.values) for sheet in openpyxl.open("marked.xlsx")}
    assert book["violations"][1:] == [(violation,)]
    assert [row[1] for row in book["plan"] if violation in row] == ["B.1"]

    done = command("repair jobs.csv edited.csv --initial plan.csv -o repaired.xlsx --json")
    assert starts(done) == {"B.1": 30, "A.1": 75, "A.2": 135, "B.2": 165}
    command("check jobs.csv repaired.xlsx")
    assert starts(command("solve jobs.csv --initial repaired.xlsx --json"))["B.1"] == 30


def test_a_move_that_cannot_be_held_fails(command):
    edit("Saw,B.1", "Lathe,B.1")
    done = command("repair jobs.csv edited.csv --initial plan.csv -o new.xlsx", status=1)
    assert "the move of 'B.1' to 'Lathe'" in done.stdout
    assert not Path("new.xlsx").exists()


@pytest.mark.parametrize("rows", ["", "B.1,Saw,2027-01-01 08:00:10\nB.1,Moon,2027-01-08 08:00\n"])
def test_any_plan_can_be_shown_as_it_stands(command, write, rows):
    write(
        f"job,machine,start\nA.1,Lathe,2027-01-08 08:00\nZ,Saw,2027-01-08 08:00\n{rows}", "odd.csv"
    )
    command("check jobs.csv odd.csv -o odd.html -o odd.xlsx -o odd.tsv", status=1)
    assert "is missing from the plan" in Path("odd.html").read_text(encoding="utf-8")
    assert "cannot run on 'Lathe'" in Path("odd.tsv").read_text(encoding="utf-8")


def test_promise_writes_the_plan_of_its_answer(command, write):
    write(JOBS + "R,1,45,Saw,\nR,2,10,Lathe,\n", "rush.csv")
    done = command("promise rush.csv --initial plan.csv --answer first -o first.json")
    assert "first     before all else  Fri 8 Jan 2027 08:55" in done.stdout
    assert done.stdout.endswith("Written      first.json (first)\n")
    answers = json.loads(command("promise rush.csv --initial plan.csv --json").stdout)
    assert (
        answers["first"]["result"]["schedule"]
        == json.loads(Path("first.json").read_text())["schedule"]
    )
    assert answers["gaps"]["end_at"] == "2027-01-08T10:40:00"


@pytest.mark.parametrize("plan", ["monday.json", "monday.xlsx"])
def test_the_commands_plan_from_now_with_the_progress_of_the_table(write, tmp_path, plan):
    def run(line, now):
        words = [str(tmp_path / word) if "." in word else word for word in line.split()]
        done = CliRunner().invoke(cli, [*words, "--now", f"2027-01-08T{now}", "--json"])
        assert done.exit_code == 0, done.output
        return json.loads(done.stdout)

    def times(result):
        return {row["job"]: row["start_at"][11:16] for row in result["schedule"]}

    head = "job,duration,due,status,remaining\n"
    rest = "C,90,2027-01-08 12:00,,\nD,120,2027-01-08 18:00,,\n"
    write(f"{head}A,30,,,\nB,60,,,\n{rest}", "early.csv")
    write(later := f"{head}A,30,,done,\nB,60,,running,45\n{rest}", "later.csv")
    write(f"{later}R,20,,,\n", "rush.csv")
    write("job,machine,start\nD,M1,2027-01-08 12:00\n", "edited.csv")
    run(f"solve early.csv --machines 1 -o {plan}", "08:00")

    repaired = run(f"repair later.csv edited.csv --machines 1 --initial {plan}", "09:00")
    assert times(repaired) == {"B": "09:00", "C": "09:45", "D": "12:00"}
    answers = run(f"promise rush.csv --machines 1 --initial {plan}", "09:00")
    assert times(answers["gaps"]["result"]) == {
        "B": "09:00",
        "C": "09:45",
        "D": "11:15",
        "R": "13:15",
    }
    assert [times(answers[kind]["result"])["R"] for kind in ("harmless", "first")] == ["09:45"] * 2
    compared = run(f"compare later.csv rush.csv --machines 1 --initial {plan}", "09:00")
    assert compared["orders"][0] == {"order": "B", "ends": [45, 45]}


def test_compare_names_the_files(command, write):
    write(JOBS.replace("A,1,60", "A,1,120"), "slow.csv")
    done = command("compare jobs.csv slow.csv -o a.html -o a.xlsx -o a.json")
    assert "newly late, 1 h later" in done.stdout
    plans = json.loads(Path("a.json").read_text())["plans"]
    assert [plan["name"] for plan in plans] == ["jobs.csv", "slow.csv"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (
            "solve jobs.csv --max-changes 3",
            "--max-changes needs the plan to compare with: give --i",
        ),
        ("solve jobs.csv --initial plan.csv --max-changes few", "--max-changes must be a number"),
        ("repair jobs.csv plan.csv", "give --initial too"),
        ("repair jobs.csv plan.csv --initial plan.csv -o plan.csv", "is also an input"),
        ("promise jobs.csv --initial plan.csv", "there is nothing to promise"),
        ("promise jobs.csv --initial plan.csv --time-limit -1", "--time-limit must be"),
        ("compare jobs.csv jobs.csv -o a.png", "unknown extension '.png'"),
        ("check jobs.csv plan.csv -o a.json", "unknown extension '.json'"),
        ("check jobs.csv plan.csv -o plan.csv", "is also an input"),
    ],
)
def test_refusals(command, line, message):
    assert message in command(line, status=2).stderr
