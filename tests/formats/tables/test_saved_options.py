"""`inspect --save` explains an export once, and `--config` reads it."""

import json
import shlex
import tomllib

import pytest
import schedcore as sc
from table_support import command, read_noting, values, workbook

from .test_everyday import CASES, write_files

pytestmark = pytest.mark.filterwarnings("default")
SOLVED = {
    name: case
    for name, case in CASES.items()
    if "objective" in case and "--initial" not in case["args"]
}


@pytest.mark.parametrize("case", SOLVED.values(), ids=SOLVED)
def test_what_is_saved_reads_the_same(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_files(case, tmp_path)
    file, *options = shlex.split(case["args"])
    now = options[options.index("--now") :][:2] if "--now" in options else []
    (tmp_path / "own").mkdir()
    assert command("inspect", file, *options, "--save", "own/a.toml").exit_code == 0
    command("convert", file, "before.json", *options)
    done = command("convert", file, "after.json", "--config", "own/a.toml", *now)
    assert done.exit_code == 0, done.stderr
    assert sc.read("after.json") == sc.read("before.json")


def test_an_export_in_another_language(tmp_path):
    book = workbook(
        tmp_path / "a.xlsx",
        Zakazky=[["Export 1.3."], ["Zakázka", "Díl", "Ks"], ["W1", "Pin", 10]],
        Postupy=[["Díl", "Operace", "Stroj", "Čas (s)", "Ks"], ["Pin", 1, "Saw", 30, 4]],
    )
    config = tmp_path / "plant.toml"
    config.write_text("# Ours\nseed = 3\n")

    def explain(**meanings):
        text = config.read_text("utf-8")
        for title, meaning in meanings.items():
            text = text.replace(f'{title} = "extra"', f'{title} = "{meaning}"', 1)
        config.write_text(text, "utf-8")

    assert command("inspect", book, "--save", config).exit_code == 2
    explain(Zakazky="orders", Postupy="routings")
    assert command("inspect", book, "--save", config).exit_code == 2
    assert list(tomllib.loads(config.read_text("utf-8"))["columns"]["jobs"]) == [
        "Zakázka",
        "Díl",
        "Ks",
    ]
    explain(**{'"Zakázka"': "order", '"Díl"': "part", "Ks": "quantity", "Operace": "step"})
    explain(**{'"Díl"': "part", "Stroj": "machine", '"Čas (s)"': "time per piece"})
    done = command("solve", book, "--config", config, "--json")
    assert (json.loads(done.stdout)["objective"], json.loads(done.stdout)["seed"]) == (5, 3)
    assert (config.read_text("utf-8").startswith("# Ours"), "warning" in done.stderr) == (
        True,
        False,
    )
    assert values(read_noting(book, config=config, unit="s")[0], "duration") == [300]


def test_options_win_and_faults_name_the_file(tables, write):
    jobs = tables.file("jobs.csv", "job,Zeit,Termin / A,2,5")
    config = write(
        'machines = 2\nunit = "h"\n[columns]\nZeit = "duration"\n[columns.jobs]\nTermin = "due"',
        "a.toml",
    )
    assert sc.read(jobs, config=config).jobs[0] == sc.Job("A", 2, due=5)
    assert sc.read(jobs, config=config, columns={"termin": "release"}).jobs[0].release == 5
    for text, cause in (
        ("orign = 1", "did you mean 'origin'"),
        ('unit = "x"', "unknown unit"),
        ("shifts = 1", "shifts: expected the path"),
        ('[columns.job]\na = "due"', "unknown table"),
    ):
        with pytest.raises(sc.InputError, match=f"b.toml: .*{cause}"):
            sc.read(jobs, config=write(text, "b.toml"))
    assert "unknown extension" in command("inspect", jobs, "--save", jobs).stderr
