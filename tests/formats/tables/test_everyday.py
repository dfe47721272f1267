"""Small tables as planners write them, each with its right answer."""

import json
import shlex
import tomllib

import pytest
from support import ROOT
from table_support import command

CASES = tomllib.loads((ROOT / "tests" / "data" / "everyday.toml").read_text("utf-8"))
pytestmark = pytest.mark.filterwarnings("default")


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_right_answer(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in case["files"].items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    done = command("solve", *shlex.split(case["args"]), "--json")
    assert done.exit_code == case.get("exit", 0), done.stderr
    result = json.loads(done.stdout or "{}")
    if isinstance(case.get("objective"), list):
        assert [goal["value"] for goal in result["goals"]] == case["objective"]
    else:
        assert result.get("objective") == case.get("objective")
    for word in case.get("says", ()):
        assert word in f"{done.stderr} {result.get('reason')}"
