"""Small tables as planners write them, each with its right answer."""

import csv
import json
import shlex
import tomllib

import pytest
import xlsxwriter
from support import ROOT
from table_support import command

CASES = tomllib.loads((ROOT / "tests" / "data" / "everyday.toml").read_text("utf-8"))
pytestmark = pytest.mark.filterwarnings("default")


def write_files(case, folder):
    for name, text in case.get("files", {}).items():
        (folder / name).write_text(text, encoding="utf-8")
    if "sheets" in case:
        with xlsxwriter.Workbook(folder / "book.xlsx", {"strings_to_numbers": True}) as book:
            for name, text in case["sheets"].items():
                sheet = book.add_worksheet(name)
                for number, cells in enumerate(csv.reader(text.splitlines())):
                    sheet.write_row(number, 0, cells)


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_right_answer(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_files(case, tmp_path)
    done = command(
        "solve", *shlex.split(case["args"]), "--iterations", 3_000, "--threads", 1, "--json"
    )
    assert done.exit_code in ((0, 2) if case.get("exit") == "any" else [case.get("exit", 0)]), (
        done.stderr
    )
    result = json.loads(done.stdout or "{}")
    if isinstance(case.get("objective"), list):
        assert [goal["value"] for goal in result["goals"]] == case["objective"]
    elif "objective" in case:
        assert result["objective"] == case["objective"], done.stderr
    for word in case.get("says", ()):
        assert word in f"{done.stderr} {result.get('reason')}"
