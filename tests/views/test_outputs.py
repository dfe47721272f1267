"""What the commands write and say around a search."""

import errno
import os
import re
import sys

import pytest
import schedcore as sc
from click.testing import CliRunner
from schedcore._cli import cli
from support import document, rows, run


@pytest.fixture
def command(write, tmp_path, monkeypatch):
    """Runs in this process, in a folder with shop.json."""
    write(document({"duration": 3, "due": 1}, 2), "shop.json")
    monkeypatch.chdir(tmp_path)
    return lambda line: CliRunner().invoke(cli, line.split(), catch_exceptions=False)


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(
        "schedcore._solving.solve.Search.run", lambda *_: pytest.fail("it searched")
    )


def test_the_summary_names_the_files_and_the_worst_delay(command, tmp_path):
    done = command("solve shop.json --gap 1% -o plan.html -o plan.svg")
    [warning] = done.stderr.splitlines()
    assert done.exit_code == 0
    assert warning.startswith("warning: jobs have due dates, but the objective")
    assert "1 job, at worst 'A' by 4; this objective ignores due dates" in done.stdout
    assert done.stdout.endswith("Written      plan.html, plan.svg\n")
    assert sorted(os.listdir(tmp_path)) == ["plan.html", "plan.svg", "shop.json"]


@pytest.mark.usefixtures("no_search")
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o plan.html -o plan.pdf", "plan.pdf: drawing a chart needs matplotlib"),
        ("-o plan.html -o absent/plan.html", "does not exist"),
        ("-o shop.json", "is also an input"),
        (f"-o {'long' * 100}.html", "cannot be written"),
        ("--time-limit -1", "error: --time-limit must be"),
        ("--freeze-until 5", "error: --freeze-until needs the plan to freeze: give --initial too"),
        ("--gap most", "is not a share like 0.01 or 1%"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals_come_before_the_search(command, monkeypatch, tmp_path, options, message):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    done = command(f"solve shop.json {options}")
    assert (done.exit_code, os.listdir(tmp_path)) == (2, ["shop.json"])
    assert message in done.stderr


@pytest.mark.usefixtures("no_search")
def test_a_file_that_another_program_holds_is_refused(command, write, monkeypatch):
    def locked(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    held = write("older", "plan.html")
    with monkeypatch.context() as patch:
        patch.setattr(os, "open", locked)
        done = command("solve shop.json -o plan.html")
    assert (done.exit_code, held.read_text()) == (2, "older")
    assert "open in another program" in done.stderr


def test_the_result_is_rescued_when_no_output_could_be_written(command, monkeypatch, tmp_path):
    failures = [OSError(errno.ENOSPC, "No space left on device")]

    def full_once(_):
        if failures:
            raise failures.pop()

    monkeypatch.setattr(os, "fsync", full_once)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    done = command("solve shop.json -o plan.html")
    assert done.exit_code == 2
    assert "No space left" in done.stderr
    assert sc.check(sc.read("shop.json"), re.search("kept in (.*);", done.stderr)[1])


def test_without_a_schedule_an_older_picture_is_pointed_out(command, write):
    write(document(9, machines=[{"downtime": [[5, None]]}]), "shop.json")
    older = write("older", "plan.png")
    done = command("solve shop.json -o plan.png -o plan.html")
    assert (done.exit_code, older.read_text()) == (1, "older")
    assert "the file of that name is an older one" in done.stderr
    assert done.stdout.endswith("Written      plan.html\n")


def test_warnings_are_single_lines(command, write):
    write(
        document({"name": "A", "duration": 1}, machines=[{"name": "\U00013000\U00013001"}]),
        "shop.json",
    )
    lines = command("solve shop.json --objective weighted_late -o plan.png").stderr.splitlines()
    assert lines == [
        "warning: no job has a due date, so no job can be late",
        "warning: plan.png: no font that Matplotlib found has all the names' letters; "
        ".html and .svg show them",
    ]


def test_a_long_list_of_violations_ends_with_the_verdict(command, write):
    write(document(*[1] * 25), "shop.json")
    write(rows(("A", "M1", 0)), "plan.json")
    lines = command("check shop.json plan.json").stdout.splitlines()
    assert (len(lines), lines[0], lines[-1]) == (26, *["invalid: 24 violations"] * 2)


def test_a_small_solve_with_a_report_loads_no_heavy_library(write, tmp_path):
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = run("solve", write(document(3, 2)), "-o", tmp_path / "plan.html", env=environment)
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"matplotlib", "rich", "xlsxwriter", "pandas", "scipy", "distributed"}
