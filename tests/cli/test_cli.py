import errno
import json
import os
import signal
import subprocess
import sys

import click
import pytest
import schedcore as sc
from schedcore._cli import console
from support import COMMAND, PLANT, document, rows, run

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs terminals and signals")


def test_version_and_help():
    assert run("--version").stdout == f"schedcore {sc.__version__}\n"
    assert {"solve", "check"} <= set(run("--help").stdout.split())


def test_solve_prints_a_summary_and_nothing_else_in_a_pipe():
    done = run("solve", PLANT, "--time-limit", 0.3)
    assert (done.returncode, done.stderr) == (0, "")
    assert "1,000 jobs on 8 machines" in done.stdout
    assert "and 980 more" in done.stdout
    assert "\x1b" not in done.stdout


def test_outputs_hold_the_printed_result_and_pass_the_check(write, tmp_path):
    instance, plain, packed = write(document(3, 2)), tmp_path / "a.json", tmp_path / "b.json.gz"
    options = ["--objective", "makespan"]
    done = run("solve", instance, *options, "--json", "-o", plain, "-o", packed)
    assert json.loads(done.stdout) == json.loads(plain.read_text())
    checked = run("check", instance, packed, *options)
    assert (checked.returncode, checked.stdout) == (0, "valid, objective 5\n")


def test_no_schedule_is_status_1(write):
    done = run("solve", write(document(9, machines=[{"downtime": [[5, None]]}])))
    assert done.returncode == 1
    assert "longest window is 5" in done.stdout


def test_a_failed_check_is_status_1(write):
    plan = write(rows(("A", "M1", 0), ("B", "M1", 1)), "plan.json")
    done = run("check", write(document(3, 2)), plan, "--json")
    assert done.returncode == 1
    assert "overlaps 'A'" in json.loads(done.stdout)["violations"][0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("bad.json", "bad.json: job 'A': duration -1 is negative"),
        ("absent.json", "absent.json: cannot be read"),
        ("plant.json -o nowhere/plan.json", "does not exist"),
        ("plant.json -o plan.docx", "unknown extension '.docx'"),
        ("plant.json -o ./plant.json", "is also an input"),
        ("plant.json --initial bad.json -o bad.json", "is also an input"),
        ("plant.json --param depth", "KEY=VALUE"),
        ("plant.json --threads 0", "threads must be"),
    ],
)
def test_bad_input_is_one_message_and_status_2_before_any_search(write, arguments, message):
    write(document(-1), "bad.json")
    folder = write(PLANT.read_bytes(), "plant.json").parent
    done = run("solve", *arguments.split(), "--time-limit", 1000, cwd=folder)
    assert (done.returncode, done.stdout) == (2, "")
    [line] = done.stderr.splitlines()
    assert message in line


def test_freezing_with_a_config_file_warns_on_standard_error(write):
    instance = write(document(4, machines=[{"downtime": [[2, 3]]}]))
    plan, config = write(rows(("A", "M1", 0)), "plan.json"), write("seed = 5", "options.toml")
    done = run(
        "solve", instance, "--initial", plan, "--freeze-until", 3.5, "--config", config, "--json"
    )
    result = json.loads(done.stdout)
    assert (result["seed"], result["freeze_until"], result["schedule"][0]["start"]) == (5, 3.5, 4)
    assert done.stderr.startswith("warning: job 'A' started at 0")


@posix_only
def test_a_closed_pipe_loses_no_file(plant, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COMMAND, "solve", PLANT, "--iterations", "1", "--json", "-o", tmp_path / "p.json"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, timeout=120)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
    assert sc.check(plant, tmp_path / "p.json")


def test_windows_reports_a_closed_pipe_as_an_invalid_argument(monkeypatch, tmp_path):
    def refuse(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    with (tmp_path / "output").open("w") as output, monkeypatch.context() as patch:
        patch.setattr(click, "echo", refuse)
        patch.setattr(sys, "stdout", output)
        patch.setattr(sys, "platform", "win32")
        console.answer("no error")
        patch.setattr(sys, "platform", "linux")
        with pytest.raises(sc.InputError, match="standard output cannot be written"):
            console.answer("an error")


@posix_only
def test_a_terminal_shows_progress_and_ctrl_c_writes_the_best_schedule(plant, tmp_path):
    screen, terminal = os.openpty()
    with subprocess.Popen(
        [*COMMAND, "solve", PLANT, "--time-limit", "60", "--json", "-o", tmp_path / "p.json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "100"},
        # A test run in the background inherits an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while not all(word in shown for word in (b"objective", b"bound", b"gap")):
            chunk = os.read(screen, 4096)
            assert chunk
            shown += chunk
        process.send_signal(signal.SIGINT)
        printed = json.loads(process.communicate(timeout=120)[0])
    os.close(screen)
    assert (process.returncode, printed["stopped_by"]) == (130, "interrupted")
    assert sc.check(plant, tmp_path / "p.json") == sc.Verdict([], printed["objective"])
