"""The judging of `make bench-compare`, on stand-ins for two builds."""

import pytest
from support import ROOT

BENCHMARK = """
import build

def test_case(benchmark):
    benchmark.pedantic(build.work)
    benchmark.extra_info["objectives"] = build.OBJECTIVES
"""


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benches")


def scripted(*turns, **quality):
    """A side whose turns take these times, the last one again and again."""
    from compare.measuring import Side

    class Scripted(Side):
        def take_turn(self, *_):
            seconds = self.seconds.setdefault("case", [])
            seconds.append(turns[min(len(seconds), len(turns) - 1)])
            self.quality["case"] = quality

    return Scripted(ROOT)


SEEDS = [1000, 1003, 1001, 1007, 1002, 1005, 1004, 1006]


@pytest.mark.parametrize(
    ("times", "quality", "verdict"),
    [
        ([1.05], {}, "Passed"),
        ([1.5, 1.4, 1.3, 1.01], {}, "Passed"),
        ([1.2], {}, "slower\nFAILED"),
        ([1], {"objectives": [value + 2 for value in SEEDS]}, "Passed"),
        ([1], {"objectives": [value + 8 for value in SEEDS]}, "worse schedules"),
        ([1], {"objectives": [value - 8 for value in SEEDS]}, "Passed"),
        ([1], {"bounds": [899] * 8}, "weaker bounds"),
    ],
)
def test_a_regression_fails_and_noise_does_not(capsys, times, quality, verdict):
    from compare.comparison import Rules, compare

    base = scripted(1, objectives=SEEDS, bounds=[900] * 8)
    passed = compare(ROOT, base, scripted(*times, **quality), ["benches"], Rules())
    assert passed == (verdict == "Passed")
    assert verdict in capsys.readouterr().out


def test_two_lucky_turns_of_the_base_are_no_regression():
    from compare.comparison import Rules, compare

    assert compare(ROOT, scripted(0.8, 0.8, 1), scripted(1), ["benches"], Rules())


def test_each_side_runs_its_own_build(tmp_path, capsys, monkeypatch):
    from compare.comparison import Rules, compare
    from compare.measuring import Side

    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    monkeypatch.setenv("PYTEST_PLUGINS", "pytest_benchmark.plugin")
    (tmp_path / "test_cases.py").write_text(BENCHMARK)
    for name, cost in ("base", 100), ("tree", 101):
        (tmp_path / name).mkdir()
        (tmp_path / name / "build.py").write_text(f"work = dict\nOBJECTIVES = [{cost}] * 8")
    sides = Side(tmp_path / "base"), Side(tmp_path / "tree")
    assert not compare(tmp_path, *sides, ["test_cases.py"], Rules(turns=1, retries=0))
    assert "worse schedules (mean 100.0 to 101.0)" in capsys.readouterr().out


def test_only_the_files_that_differ_are_touched(tmp_path):
    from compare.builds import mirror

    mirror({"same.rs": b"1", "src/changed.rs": b"1", "gone.rs": b"1"}, tmp_path)
    before = (tmp_path / "same.rs").stat().st_mtime_ns
    mirror({"same.rs": b"1", "src/changed.rs": b"2"}, tmp_path)
    found = {path.name: path.read_bytes() for path in tmp_path.rglob("*.rs")}
    assert found == {"same.rs": b"1", "changed.rs": b"2"}
    assert (tmp_path / "same.rs").stat().st_mtime_ns == before
