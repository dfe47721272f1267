"""The report's text and figures, and the notebook display. test_browser.py tries its chart."""

import json
import re
from html.parser import HTMLParser

import pytest
import schedcore as sc
from charts import HOSTILE, hostile_result, replanned_result, routed_result, shop_result, stated
from schedcore._views.facts.timeline import Timeline
from schedcore._views.words import percent
from support import document, random_document, uptime


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.elements, self.texts, self.tables, self.scripts = [], [], {}, []
        self._open, self._in_cell = None, False
        self.feed(html)

    def handle_starttag(self, name, attributes):
        self.elements.append((name, dict(attributes)))
        self._open = name
        if name == "table":
            self._rows = self.tables[dict(attributes).get("id")] = []
        elif name == "tr":
            self._rows.append([])
        elif name in ("td", "th"):
            self._rows[-1].append("")
            self._in_cell = True

    def handle_endtag(self, name):
        self._in_cell &= name not in ("td", "th")

    def handle_data(self, text):
        if self._open in ("script", "style"):
            self.scripts.append(text)
        else:
            self.texts.append(text)
        if self._in_cell:
            self._rows[-1][-1] += text

    @property
    def text(self):
        return " ".join(self.texts)

    def records(self, name):
        headings, *rows = self.tables[name]
        return [dict(zip(headings, row, strict=True)) for row in rows]


@pytest.fixture
def report(tmp_path):
    def report(result):
        result.save(tmp_path / "plan.html")
        return Page((tmp_path / "plan.html").read_text(encoding="utf-8"))

    return report


def test_objective_bound_and_gap_are_in_words(report):
    text = report(shop_result()).text
    assert "total weighted tardiness of 180. No plan can get below 120" in text
    assert "at most 33.4 % better" in text
    assert "from Sat 27 Mar 2027 20:00 to Sun 28 Mar 2027 05:00" in text
    assert "Best plan" in text


@pytest.mark.parametrize(
    ("share", "text"),
    [(0, "0 %"), (1e-9, "< 0.001 %"), (0.07, "7 %"), (0.012301, "1.24 %"), (1, "100 %")],
)
def test_a_gap_never_shows_as_smaller_than_it_is(share, text):
    assert percent(share) == text


def test_late_jobs_are_listed_with_the_users_columns(report):
    assert report(shop_result()).records("late-jobs") == [
        {
            "Job": "Boom",
            "Customer": "Müller",
            "Machine": "Lathe",
            "Due": "Sun 28 Mar 2027 03:30",  # the clocks have gone forward
            "Ends": "Sun 28 Mar 2027 05:00",
            "Late by": "1 h 30 min",
            "Weight": "2",
            "Earliest end alone": "Sat 27 Mar 23:30",
            "Outlook": "crowded",
        }
    ]


def test_every_goal_and_figure_is_shown(report):
    page = report(routed_result())
    assert page.tables["goals"][1:] == [
        ["Total weighted tardiness in min", "80", "60", "25 %"],
        ["Makespan + 0.5 * total changeover time in min", "395", "316", "20 %"],
    ]
    assert "Late orders 1 of 2 orders Lateness 1 h 20 min in total" in page.text
    assert "Changeover time 30 min in 2 changeovers Machine use 29.6 %" in page.text
    assert [record["Starts as"] for record in page.records("machines")] == ["", "", "white"]


def test_orders_and_resources_are_listed(report):
    page = report(routed_result())
    columns = ("Order", "Steps", "Lead time", "Work", "Late by")
    assert [[record[column] for column in columns] for record in page.records("orders")] == [
        ["B", "3", "5 h 50 min", "3 h 20 min", "1 h 20 min"],
        ["A", "3", "3 h 20 min", "1 h 30 min", ""],
    ]
    assert page.tables["resources"][1:] == [["Ann", "1", "2", "1", "47.4 %", "3 h"]]


def test_changes_are_listed_job_by_job(report):
    page = report(replanned_result())
    assert "Changed jobs 2 " in page.text
    assert page.tables["changes"][1:] == [
        ["C", "other machine", "M1", "M2", "20", "0", "20 earlier"],
        ["D", "other sequence", "M1", "M1", "30", "25", "5 earlier"],
        ["E", "new", "", "M2", "", "10", ""],
        ["B", "other time", "M1", "M1", "10", "15", "5 later"],
    ]


def test_the_use_of_each_machine(report):
    columns = ("Machine", "Use", "Jobs", "Work", "Changeovers", "Idle", "Down")
    records = report(shop_result()).records("machines")
    assert [[record[column] for column in columns] for record in records] == [
        ["Lathe", "100.0 %", "2", "5 h 30 min", "30 min", "0", "2 h"],
        ["Mill", "25.0 %", "1", "2 h", "0", "6 h", "0"],
    ]


@pytest.mark.parametrize("most_stops", [1000, 0])
def test_downtime_and_pauses_agree_with_counting_each_unit(most_stops, monkeypatch):
    monkeypatch.setattr("schedcore._views.facts.timeline._MOST_STOPS", most_stops)
    for data in map(random_document, range(150)):
        result = sc.solve(sc.Instance.from_dict(data), iterations=1, threads=1)
        if result.objective is None:
            continue
        timeline = Timeline(result)
        for machine, use in zip(data["machines"], timeline.machine_use(), strict=True):
            assert use.down == uptime(machine)[: timeline.end].count(False)
            assert use.work + use.changeovers + use.idle + use.down == timeline.end
        for index, row in enumerate(result.schedule if most_stops else []):
            pauses = timeline.pieces(index).ravel()[1:-1].reshape(-1, 2).tolist()
            assert pauses == [list(pause) for pause in row.pauses]


def test_a_billion_stops_are_counted_and_not_drawn(report):
    blinking = {"periodic": [{"first": 1, "every": 2, "length": 1}]}
    data = document({"duration": 10**9, "resumable": True}, machines=[blinking])
    page = report(sc.solve(sc.Instance.from_dict(data)))
    assert page.records("machines")[0]["Down"] == "999,999,999"
    assert "is not drawn" in page.text


def test_names_stay_text_and_nothing_is_fetched(report):
    page = report(hostile_result())
    assert {record["Job"] for record in page.records("late-jobs")} == set(HOSTILE)
    assert json.loads(page.scripts[1])["names"] == HOSTILE
    assert [name for name, _ in page.elements if name in ("script", "img", "b")] == ["script"] * 2
    links = [given.get(key) for _, given in page.elements for key in ("src", "href")]
    assert set(links) == {None, "data:,"}
    assert not re.search(r"https?:|url\(|@import", "".join(page.scripts))


def test_without_a_schedule_the_report_gives_the_reason(report):
    result = sc.solve(sc.Instance.from_dict(document(9, machines=[{"downtime": [[5, None]]}])))
    assert "No schedule is possible" in (text := report(result).text)
    assert result.reason in text
    assert result.reason in Page(result._repr_html_()).text


def test_unscheduled_jobs_are_listed_and_count_as_late(report):
    data = document(9, 1, machines=[{"downtime": [[5, None]]}], objective="weighted_late")
    page = report(sc.solve(sc.Instance.from_dict(data)))
    assert page.records("unscheduled") == [{"Job": "A"}]
    assert "Late jobs 1 of 2 jobs, including 1 unscheduled" in page.text


def test_times_past_the_year_9999_are_shown_as_numbers(report):
    data = document(10**12, clock={"origin": "2027-01-01", "unit": "d"}, objective="makespan")
    result = stated(data, [("A", "M1", 0, 10**12)], 10**12, 10**12)
    assert "from 0 to 1,000,000,000,000" in report(result).text


def test_the_notebook_shows_summary_chart_and_rows():
    page = Page(hostile_result()._repr_html_())
    assert {"Status", "Lower bound", *HOSTILE} <= set(page.texts)
    [frame] = [given for name, given in page.elements if name in ("iframe", "script", "img")]
    assert json.loads(Page(frame["srcdoc"]).scripts[1])["names"] == HOSTILE
