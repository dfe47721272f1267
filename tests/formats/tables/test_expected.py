"""One small plant, in the forms in which people save it."""

import csv
import json
import re
from datetime import datetime, time

import pytest
from click.testing import CliRunner
from schedcore._cli import cli
from table_support import TABLES, workbook

CASES = list(csv.reader((TABLES / "expected.csv").read_text().splitlines()))[1:]
FORMS = {
    "jobs-windows.csv": ("cp1252", ";"),
    "jobs-unicode.txt": ("utf-16", "\t"),
    "jobs-decimal-comma.csv": ("utf-8", ";"),
}
pytestmark = pytest.mark.filterwarnings("default")


def assert_outcome(arguments, expected):
    done = CliRunner().invoke(cli, ["solve", *arguments, "--json"])
    if expected.startswith("error: "):
        assert done.exit_code == 2
        assert expected.removeprefix("error: ") in done.stderr
        return
    result = json.loads(done.stdout)
    assert (result["status"], result["objective"]) == ("optimal", float(expected))
    names = {row["job"] for row in result["schedule"]}
    assert "Axle" in names or names > {"007", "=Cover", "Gehäuse", "Pièce", "Bracket, left"}


def typed(text):
    if re.fullmatch(r"-?(0|[1-9]\d*)(,\d)?", text):
        return float(text.replace(",", "."))
    if re.fullmatch(r"\d\d:\d\d", text):
        return time.fromisoformat(text)
    return datetime.fromisoformat(text) if text.startswith("2027-") else text or None


def cells(name, convert):
    encoding, separator = FORMS.get(name, ("utf-8-sig", ","))
    lines = (TABLES / name).read_text(encoding).splitlines()
    return [list(map(convert, row)) for row in csv.reader(lines, delimiter=separator)]


@pytest.mark.parametrize(("arguments", "expected"), CASES)
def test_as_text_files(arguments, expected, monkeypatch):
    monkeypatch.chdir(TABLES)
    assert_outcome(arguments.split(), expected)


@pytest.mark.parametrize("convert", [typed, str])
@pytest.mark.parametrize(("arguments", "expected"), CASES)
def test_as_one_workbook(arguments, expected, convert, tmp_path):
    jobs, *rest = arguments.split()
    sheets, options = {"jobs": cells(jobs, convert)}, []
    for flag, value in zip(rest[::2], rest[1::2], strict=True):
        if value.endswith(".csv"):
            sheets[flag.removeprefix("--")] = cells(value, convert)
        else:
            options += [flag, value]
    assert_outcome([str(workbook(tmp_path / "plant.xlsx", **sheets)), *options], expected)
