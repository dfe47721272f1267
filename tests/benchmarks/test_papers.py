"""The papers' experiments run from end to end, here on few instances and next to no budget."""

import shutil
from importlib import import_module

import pytest
from support import ROOT

SHRUNK = {
    "papers.completion.SINGLE_STEPS": {20: 1, 50: 1},
    "papers.completion.PARALLEL_STEPS": {50: 1, 500: 1},
    "papers.late_jobs.COMBINATIONS": [((0, 100), 50, 1.0, 10), ((25, 75), 200, 2.2, 1)],
    "papers.makespan.REPLICATIONS": 1,
}


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("single-machine", "methods-completion.md"),
        ("parallel-completion", "methods-completion.md"),
        ("unrelated-makespan", "methods-makespan.md"),
        ("late-jobs", "methods-late-jobs.md"),
    ],
)
def test_an_experiment_rewrites_its_page(name, page, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benches")
    docs = shutil.copytree(ROOT / "docs", tmp_path / "docs")
    for path, value in {
        "doc_tables.ROOT": tmp_path,
        "papers.experiment.ROOT": tmp_path,
        **SHRUNK,
    }.items():
        monkeypatch.setattr(path, value)
    monkeypatch.setattr("sys.argv", ["papers", "--only", name, "--scale", "1e-4", "--workers", "1"])
    import_module("papers.__main__").main()
    assert (docs / page).read_bytes() != (ROOT / "docs" / page).read_bytes()
    assert (tmp_path / "target" / "papers" / f"{name}.html").exists()
