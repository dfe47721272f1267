"""The summary and the plan workbook. tests/formats/tables reads plans back."""

from datetime import datetime

import openpyxl
import pytest
import schedcore as sc
from charts import replanned_result, routed_result, stated
from schedcore._model.goals import TERMS
from support import document


@pytest.fixture
def sheets(tmp_path):
    def sheets(result):
        result.save(tmp_path / "plan.xlsx")
        assert sc.check(result.instance, tmp_path / "plan.xlsx").violations == []
        return {page.title: list(page.values) for page in openpyxl.open(tmp_path / "plan.xlsx")}

    return sheets


def test_the_summary_has_every_goal_and_figure():
    assert str(routed_result()).splitlines()[1:-1] == [
        "Objective    80 (total weighted tardiness in min)",
        "Lower bound  60 (gap 25 %)",
        "Goal 2       395 (makespan + 0.5 * total changeover time in min), lower bound 316 "
        "(gap 20 %)",
        "Schedule     6 jobs of 2 orders on 3 machines, ending at 2027-01-08 14:20",
        "Late         1 order, at worst 'B.3' by 1 h 20 min",
        "Lateness     1 h 20 min in total",
        "Lead time    4 h 35 min on average, with 2 h 10 min between steps; at most 5 h 50 min",
        "Changeovers  2, taking 30 min",
        "Use          Saw 23.7 %, Lathe 12.5 %, Paint 50.0 %",
    ]


def test_the_summary_says_what_changed():
    assert str(replanned_result()).splitlines()[-6:-1] == [
        "Changes      1 on another machine, 1 after another job, 1 new, 1 only at another time, "
        "1 the same",
        "             'C': from M1 at 20 to M2 at 0",
        "             'D': from M1 at 30 to M1 at 25",
        "             'E': new, on M2 at 10",
        "             'B': from M1 at 10 to M1 at 15",
    ]


def test_many_machines_are_summed_up():
    data = document(4, 1, machines=[{}] * 25)
    result = stated(data, [("A", "M1", 0, 4), ("B", "M2", 0, 1)], 5, 5)
    assert "Use          5.0 % in all, from M10 0.0 % to M1 100.0 %" in str(result)


@pytest.mark.parametrize("term", TERMS)
@pytest.mark.parametrize("jobs", [[], [3, {"duration": 2, "due": 1}]])
def test_every_goal_can_be_shown(term, jobs, tmp_path):
    earlier = sc.solve(sc.Instance.from_dict(document(*jobs)))
    instance = sc.Instance.from_dict(document(*jobs, objective=[term, "makespan"]))
    result = sc.solve(instance, initial=earlier)
    assert f"Objective    {result.objective} (" in str(result)
    result.save(tmp_path / "plan.xlsx")
    result.save(tmp_path / "plan.html")
    assert "This plan is optimal" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_the_workbook_has_sheets_by_order_machine_and_resource(sheets):
    book = sheets(routed_result())
    assert list(book) == [
        *("plan", "summary", "work lists", "people and tools", "orders", "late orders"),
        *("waiting", "load", "machines", "resources"),
    ]
    titles, *steps = book["orders"]
    assert [step[1] for step in steps] == ["A.1", "A.2", "A.3", "B.1", "B.2", "B.3"]
    assert dict(zip(titles, steps[3], strict=True)) == {
        "order": "B",
        "job": "B.1",
        "machine": "Saw",
        "start": datetime(2027, 1, 8, 8, 30),
        "end": datetime(2027, 1, 8, 9, 10),
        "order end": datetime(2027, 1, 8, 14, 20),
        "order due": datetime(2027, 1, 8, 13),
        "order lateness (min)": 80,
    }
    last = dict(zip(book["plan"][0], book["plan"][-1], strict=True))
    assert [last[title] for title in ("job", "setup (min)", "after", "needs")] == [
        *("B.2", 20, "B.1", "Ann")
    ]
    end = datetime(2027, 1, 8, 13, 40)
    assert book["machines"][-1] == ("Paint", 50, 2, 0, 160, 30, 190, 0, end, "white")
    assert book["resources"][1:] == [("Ann", 1, 2, 1, 47.4, 180)]
    assert ("Changeovers", "2, taking 30 min") in book["summary"]


def test_the_sheet_by_order_uses_the_orders_and_steps_of_a_table(sheets):
    first, second = ({"order": "007", "step": step, "Customer": "Hale"} for step in ("10", "20"))
    data = document(
        {"duration": 2, "after": ["B"], "extra": second}, {"duration": 1, "extra": first}
    )
    assert sheets(stated(data, [("B", "M1", 0, 1), ("A", "M1", 1, 3)], 4, 4))["orders"][1:] == [
        ("007", "10", "B", "M1", 0, 1, 3, 0, "Hale"),
        ("007", "20", "A", "M1", 1, 3, 3, 0, "Hale"),
    ]


def test_the_workbook_lists_the_changes(sheets):
    book = sheets(replanned_result())
    assert book["changes"][1:] == [
        ("C", "other machine", "M1", "M2", 20, 0, -20),
        ("D", "other sequence", "M1", "M1", 30, 25, -5),
        ("E", "new", None, "M2", None, 10, None),
        ("B", "other time", "M1", "M1", 10, 15, 5),
    ]
    assert [row[-1] for row in book["plan"][:3]] == ["change", None, "other time"]


def test_times_between_seconds_are_rounded_and_read_back_exactly(sheets, tmp_path):
    data = document(0.78, {"duration": 1.01, "due": 1}, clock={"origin": "2027-01-08T08:00"})
    result = stated(data, [("A", "M1", 0, 0.78), ("B", "M1", 0.78, 1.79)], 2.57, 2.57)
    assert "ending at 2027-01-08 08:01:47\n" in str(result)
    assert "at worst 'B' by 47 s" in str(result)
    times = (datetime(2027, 1, 8, 8, 0, 47), datetime(2027, 1, 8, 8, 1, 47))
    assert sheets(result)["plan"][2][2:4] == times
    result.save(path := tmp_path / "plan.csv")
    assert sc.check(result.instance, path) == sc.Verdict([], 2.57)
    text = path.read_text("utf-8-sig")
    path.write_text(text.replace("08:00:47,2027-01-08 08:01:47", "08:03,"))
    assert sc.check(result.instance, path) == sc.Verdict([], 4.79)
