"""What-ifs, and their views."""

from datetime import datetime

import openpyxl
import pytest
import schedcore as sc
from charts import HOSTILE
from support import document
from views.test_report import Page
from week_support import QUICKLY, changed_jobs, routed_plant


def shop(*downtime, more=(), origin="2027-01-08T08:00"):
    jobs = [
        {"duration": {"M1": 60}, "due": 60, "extra": {"Customer": HOSTILE[1]}},
        {"duration": {"M2": 60}, "due": 60},
        {"duration": {"M3": 60}, "due": 600},
        {"duration": {"M4": 60}},
    ]
    machines = [{"downtime": [[0, end]]} for end in downtime]
    clock = {"origin": origin}
    return sc.Instance.from_dict(
        document(*jobs, *more, machines=machines, objective="weighted_tardiness", clock=clock)
    )


@pytest.fixture(scope="module")
def comparison():
    variant = shop(0, 15, 240, 0, more=[{"duration": {"M4": 5}, "release": 60}])
    return sc.compare(shop(30, 0, 0, 0), variant, names=["today", "=what if"])


def test_the_newly_late_and_the_rescued_come_first(comparison):
    figures, orders, rest = str(comparison).split("\n\n")
    assert [line.split() for line in figures.splitlines()[1:4]] == [
        ["Late", "jobs", "1", "1", "1"],
        ["Newly", "late", "1", "0"],
        ["Rescued", "1", "0"],
    ]
    assert orders.splitlines() == [
        "Order  Due              today            =what if         Change",
        "B      Fri 8 Jan 09:00  Fri 8 Jan 09:00  Fri 8 Jan 09:15  newly late, 15 min later",
        "A      Fri 8 Jan 09:00  Fri 8 Jan 09:30  Fri 8 Jan 09:00  rescued, 30 min earlier",
        "E                                        Fri 8 Jan 09:05  new",
        "C      Fri 8 Jan 18:00  Fri 8 Jan 09:00  Fri 8 Jan 13:00  4 h later",
    ]
    assert rest == "The same in every plan: 1 order."


def test_the_json_form(comparison):
    stored = comparison.to_dict()
    plans = [(plan["name"], plan["result"]["objective"]) for plan in stored["plans"]]
    assert plans == [("today", 30), ("=what if", 15)]
    assert stored["orders"][::4] == [
        {"order": "A", "ends": [90, 60]},
        {"order": "E", "ends": [None, 65]},
    ]
    assert stored["more_search"]["result"]["objective"] == 30


def test_the_workbook_and_the_page(comparison, tmp_path):
    for name in ("a.xlsx", "a.html", "a.csv"):
        comparison.save(tmp_path / name)
    book = {page.title: list(page.values) for page in openpyxl.open(tmp_path / "a.xlsx")}
    assert book["figures"][0] == ("figure", "today", "=what if", "base, more search")
    assert ("Lateness (min)", 30, 15, 30) in book["figures"]
    nine = datetime(2027, 1, 8, 9)
    assert book["orders"][2] == (
        "A",
        nine,
        nine.replace(minute=30),
        nine,
        "rescued",
        -30,
        HOSTILE[1],
    )
    page = Page((tmp_path / "a.html").read_text(encoding="utf-8"))
    assert [row[:2] for row in page.tables["order-ends"][1:3]] == [["B", ""], ["A", HOSTILE[1]]]
    assert not [name for name, _ in page.elements if name in ("img", "script")]
    assert "rescued" in (tmp_path / "a.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("order", [1, -1])
def test_a_plant_without_a_schedule_gives_its_reason(order, tmp_path):
    found = sc.compare(*[shop(0, 0, 0, 0), shop(None, 0, 0, 0)][::order], max_changes=1)
    assert "has no schedule: job 'A' fits no window" in str(found)
    assert found.orders["B"] == [60, None][::order]
    for name in ("a.xlsx", "a.html"):
        found.save(tmp_path / name)


def test_ends_are_on_the_clock_of_the_base():
    with pytest.warns(UserWarning, match="variant 1: its origin or unit is not the base's"):
        found = sc.compare(shop(0, 0, 0, 0), shop(0, 0, 0, 0, origin="2027-01-08T07:00"))
    assert found.orders["D"] == [60, 0]


def test_each_variant_starts_from_the_plan_of_the_base():
    data = routed_plant()
    plant = sc.Instance.from_dict(data)
    data["machines"][0]["downtime"] = [[100, 2000]]
    found = sc.compare(sc.Instance.from_dict(data), plant, max_changes=6, **QUICKLY)
    base, mended = found.results
    assert mended.objective < base.objective
    assert found.more_search.objective <= base.objective
    assert max(changed_jobs(base, one) for one in (mended, found.more_search)) <= 6


def test_it_needs_a_variant_and_a_name_for_each():
    with pytest.raises(sc.InputError, match="give a variant too"):
        sc.compare(shop(0, 0, 0, 0))
    with pytest.raises(sc.InputError, match="names must have 2"):
        sc.compare(shop(0, 0, 0, 0), shop(0, 0, 0, 0), names=["one"])
