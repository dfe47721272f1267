"""Workbooks keep the meaning of their format. Never change the stored ones: add new ones."""

import pytest
import schedcore as sc
from support import ROOT
from table_support import read_noting, workbook

STORED = ROOT / "tests" / "data" / "stored"


def marked(path, version, *settings, **sheets):
    rows = [["format", f"schedcore-tables/{version}"], ["machines", 1], *settings]
    return workbook(path / "book.xlsx", **sheets, settings=rows)


@pytest.mark.parametrize("version", [1, 2, "2-routings", 3])
def test_stored_workbooks(version):
    instance, _ = read_noting(STORED / f"tables-{version}.xlsx")
    assert instance == sc.read(STORED / f"tables-{version}.json")


def test_the_first_format_says_what_it_does_not_read(tmp_path):
    warned = read_noting(STORED / "tables-1.xlsx")[1]
    for title in ("status", "after", "needs", "break from", "group", "starts as"):
        assert f"is not read as {title!r} in a workbook marked schedcore-tables/1" in warned
    assert "'23:59' leaves a short stop" in warned
    assert len(read_noting(STORED / "tables-1.xlsx", columns={"status": "status"})[0].jobs) == 2
    with pytest.raises(sc.InputError, match="change the format in its settings"):
        sc.read(marked(tmp_path, 1, jobs=[["order", "step", "p"], ["A", 1, 1], ["A", 2, 1]]))


def test_the_second_format_means_its_columns(tmp_path):
    jobs = [["job", "p", "after"], ["A", 1], ["B", 1, "A"]]
    instance, said = read_noting(marked(tmp_path, 2, jobs=jobs))
    assert (len(instance.jobs[1].after), said) == (1, "")
    jobs[2][2] = "lunch"
    with pytest.raises(sc.InputError, match="unknown job 'lunch'"):
        sc.read(marked(tmp_path, 2, jobs=jobs))
    own = marked(tmp_path, 2, ["column", "after=extra"], ["column", "Gone=due"], jobs=jobs)
    assert sc.read(own).jobs[1].extra == {"after": "lunch"}
    with pytest.raises(sc.InputError, match="a later release"):
        sc.read(marked(tmp_path, 4, jobs=jobs))


def test_the_second_format_keeps_its_meaning(tmp_path):
    sheets = {
        "jobs": [
            ["order", "step", "run time", "setup time", "move time", "remaining"],
            ["A", 1, 10, 5, 60],
            ["A", 2, 10, 5, None, 0],
        ],
        "routings": [["part", "step", "duration"], ["A", 1, 99]],
        "maintenance": [["start", "duration", "latest"], [100, 5, 900]],
    }
    instance, warned = read_noting(marked(tmp_path, 2, **sheets))
    assert [(job.duration, bool(job.after)) for job in instance.jobs] == [(10, False), (0, True)]
    assert instance.machines[0].downtime == ((100, 105),)
    assert "is not read as 'move time' in a workbook marked schedcore-tables/2" in warned
