"""Workbooks keep the meaning of their format. Never change the stored ones: add new ones."""

import pytest
import schedcore as sc
from support import ROOT
from table_support import read_noting, workbook

STORED = ROOT / "tests" / "data" / "stored"


def marked(path, version, *settings, **sheets):
    rows = [["format", f"schedcore-tables/{version}"], ["machines", 1], *settings]
    return workbook(path / "book.xlsx", **sheets, settings=rows)


@pytest.mark.parametrize("version", [1, 2])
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
        sc.read(marked(tmp_path, 3, jobs=jobs))
