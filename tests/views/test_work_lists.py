"""Work lists, and the tables that say what would help."""

from datetime import datetime

import openpyxl
import pytest
import schedcore as sc
from charts import people_result, routed_result, stated
from support import document

from .test_report import Page

DAY = 1440
MONDAY = {"origin": "2027-03-01T00:00"}


@pytest.fixture
def book(tmp_path):
    def book(result):
        result.save(tmp_path / "plan.xlsx")
        return openpyxl.open(tmp_path / "plan.xlsx")

    return book


@pytest.fixture
def page(tmp_path):
    def page(result):
        result.save(tmp_path / "plan.html")
        return Page((tmp_path / "plan.html").read_text(encoding="utf-8"))

    return page


def records(sheet):
    titles, *rows = sheet.values
    return [
        {t: cell for t, cell in zip(titles, row, strict=True) if cell is not None} for row in rows
    ]


def friday(hour, minute=0):
    return datetime(2027, 1, 8, hour, minute)


def test_a_machine_list_says_what_the_operator_needs_and_has_pages_of_its_own(book):
    sheet = book(people_result())["work lists"]
    mill, oil, lathe, *oven = records(sheet)
    assert lathe == {
        **{"machine": "Lathe", "day": friday(0), "job": "B.1", "Customer": "Roy", "to": "Oven"},
        **{"set up at": friday(18), "start": friday(19), "end": friday(20), "for the setup": "Ann"},
        **{"order due": friday(14, 40), "order late by": "5 h 50 min"},
    }
    assert (mill["set up at"], oil["job"], oil["needs"]) == (friday(8), "Oil (maintenance)", "Bo")
    assert [(one["day"].day, one["job"], one["from"], one.get("note")) for one in oven] == [
        (8, "A.2", "Mill", "until Sat 9 Jan 12:30"),
        (8, "B.2", "Lathe", None),
        (9, "A.2", "Mill", "carried over"),
    ]
    assert oven[0]["Customer"] == "Hale"
    assert [one.id for one in sheet.row_breaks.brk] == [2, 4]


def test_each_person_has_a_list(book):
    found = records(book(people_result())["people and tools"])
    assert [[one[key] for key in ("resource", "task", "machine", "job")] for one in found] == [
        ["Ann", "set up", "Mill", "A.1"],
        ["Ann", "set up", "Lathe", "B.1"],
        ["Bo", "maintain", "Lathe", "Oil (maintenance)"],
    ]


def test_the_plan_table_says_who_does_what(book):
    result = people_result()
    mill, oil, *_ = records(book(result)["plan"])
    assert (mill["setup start"], mill["setup uses Setter"]) == (friday(8), "Ann")
    assert oil == {
        **{"machine": "Lathe", "maintenance": "Oil", "uses Fitter": "Bo"},
        **{"start": friday(8), "end": friday(8, 40)},
    }
    assert result.to_table()["maintenance"] == [None, "Oil", None, None, None]
    assert "Maintenance  1 service, taking 40 min" in str(result)


def test_work_that_pauses_is_not_listed_on_a_day_off(book):
    closed = {"downtime": [[DAY - 60, 2 * DAY + 60]]}
    data = document({"duration": DAY, "resumable": True}, machines=[closed], clock=MONDAY)
    found = records(book(stated(data, [("A", "M1", 0, 2 * DAY + 120)], 3000, 3000))["work lists"])
    assert [one["day"].day for one in found] == [1, 3]


def test_long_lists_end_with_a_note(book, page, monkeypatch):
    for view in ("sheets", "report"):
        monkeypatch.setattr(f"schedcore._views.{view}.work_lists._MOST_ROWS", 2)
    *kept, note = records(book(routed_result())["work lists"])
    assert [one["job"] for one in kept] == ["A.1", "B.1"]
    assert note["machine"].startswith("The lists end here")
    assert "These lists end before the plan does" in page(routed_result()).text


def test_a_fixture_that_is_booked_solid_shows_as_full(book, page):
    nights = {"periodic": [{"first": 480, "every": DAY, "length": 960}]}
    clamped = {"duration": 480, "needs": {"Clamp": 1}}
    data = document(
        clamped, 240, 480, machines=[nights] * 2, resources=[{"name": "Clamp"}], clock=MONDAY
    )
    places = [("A", "M1", 0, 480), ("B", "M1", DAY, DAY + 240), ("C", "M2", DAY, DAY + 480)]
    result = stated(data, places, 4080, 0)
    assert list(book(result)["load"].values) == [
        ("load (%)", "Mon 1 Mar", "Tue 2 Mar"),
        *[("M1", 100, 50), ("M2", 0, 100), ("Clamp", 100, 0)],
    ]
    assert page(result).records("resources")[0]["Use"] == "50.0 %"


@pytest.mark.parametrize(("days", "columns"), [(92, 92), (93, 14), (5000, 90)])
def test_a_long_plan_shows_its_load_by_the_week(book, days, columns):
    data = document(days * DAY, clock=MONDAY | {"timezone": "UTC"})
    _, line = book(sc.solve(sc.Instance.from_dict(data)))["load"].values
    assert line == ("M1", *[100] * columns)


def test_the_waiting_of_late_orders_is_totalled(book, page):
    assert list(book(people_result())["waiting"].values)[1:] == [
        ("Setter", "group", 1, 560, 0),
        ("Lathe", "machine", 1, 60, 40),
    ]
    assert "waited longest for Setter: 1 order, for 9 h 20 min" in page(people_result()).text


def test_a_hopeless_date_is_told_from_a_crowded_one(book):
    jobs = [{"duration": 5, "due": 4}, {"duration": 5, "due": 6}, {"duration": 1, "due": 99}]
    places = [("A", "M1", 0, 5), ("B", "M1", 5, 10), ("C", "M1", 10, 11)]
    assert list(book(stated(document(*jobs), places, 26, 0))["late orders"].values)[1:] == [
        ("B", 6, 10, 4, 5, "crowded"),
        ("A", 4, 5, 1, 5, "hopeless"),
    ]


def test_with_due_dates_the_page_leads_with_late_orders_and_explains_the_bound(page):
    found = page(people_result())
    assert found.texts[4:6] == ["Late orders", "1"]
    assert "Gap" not in found.texts
    assert "does not show that a better plan exists" in page(routed_result()).text
    assert [one["Customer"] for one in found.records("orders")] == ["Roy", "Hale"]
    assert "Gap" in page(stated(document(5), [("A", "M1", 0, 5)], 5, 4)).texts
