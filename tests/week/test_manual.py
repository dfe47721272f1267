"""The commands of docs/week.md run as they stand, on the files that the page describes."""

import re
import shlex
import shutil
from pathlib import Path

import openpyxl
from click.testing import CliRunner
from schedcore._cli import cli
from support import ROOT

PAGE = (ROOT / "docs" / "week.md").read_text(encoding="utf-8")
STEP = re.compile(
    r"^Save (?P<source>.*?) as `(?P<copy>.*?)`, .* sheet `(?P<sheet>\w+)`:\n\n(?P<rows>(?:\|.*\n)+)"
    r"|`(?P<file>\S+)`:\n\n```csv\n(?P<text>[^`]*)"
    r"|^schedcore (?P<command>.*)",
    re.MULTILINE,
)


def save_with_rows(source, copy, sheet, rows):
    book = openpyxl.open(source.strip("`") if "`" in source else "examples/routings.xlsx")
    titles, _, *lines = ([cell.strip() for cell in line.split("|")] for line in rows.splitlines())
    for line in lines:
        cells = dict(zip(titles, line, strict=True))
        book[sheet].append([cells.get(title.value) for title in book[sheet][1]])
    book.save(copy)


def test_the_week_runs(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    printed = {}
    for step in STEP.finditer(PAGE):
        if step["copy"]:
            save_with_rows(*step.group("source", "copy", "sheet", "rows"))
        elif step["file"]:
            Path(step["file"]).write_text(step["text"], encoding="utf-8")
        else:
            name, *words = shlex.split(step["command"])
            quickly = ["--iterations", "5000", "--threads", "1"] * (name not in ("check", "repair"))
            done = CliRunner().invoke(cli, [name, *words, *quickly], catch_exceptions=False)
            assert done.exit_code == (name == "check"), done.output
            outputs = [words[at + 1] for at, word in enumerate(words) if word == "-o"]
            assert all(Path(output).exists() for output in outputs)
            printed[name] = done.stdout
    assert list(printed) == ["solve", "promise", "check", "repair", "compare"]
    assert "that change at most 6 jobs" in printed["solve"]
    assert printed["promise"].startswith("Order WO-5200")
    assert "'WO-5200.20', as moved by hand" in printed["repair"]
    assert "longer.xlsx" in printed["compare"]
