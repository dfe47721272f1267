"""The report's chart in headless Chromium. With REQUIRE_BROWSER set, a missing browser fails."""

import os
import shutil

import numpy as np
import pytest
import schedcore as sc
from charts import HOSTILE, hostile_result, shop_result, stated
from playwright.sync_api import expect, sync_playwright
from schedcore._views.colours import COLOURS, GROUPS
from support import document

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        names = ("chromium", playwright.chromium.executable_path, "google-chrome")
        if not (program := next(filter(None, map(shutil.which, names)), None)):
            (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)("needs Chromium")
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a report offline, far from the plant's time zone. Any complaint fails the test."""
    page = browser.new_page(offline=True, timezone_id="America/Los_Angeles")
    complaints = []
    page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda sent: sent.url.startswith("file:") or complaints.append(sent.url))

    def show(result, notebook=False):
        path = tmp_path / "plan.html"
        if notebook:
            path.write_text(result._repr_html_(), encoding="utf-8")
        else:
            result.save(path)
        page.goto(path.as_uri())
        return page

    yield show
    settle(page)
    page.close()
    assert complaints == []


def settle(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def spot(page, lane, time, depth=0.5):
    """The point of the canvas for a time, at a share of a lane's height."""
    settle(page)
    where = "[chart.painter.x(time), chart.painter.top(lane) + depth * chart.view.laneHeight]"
    return page.evaluate(f"([lane, time, depth]) => {where}", [lane, time, depth])


def point_at(page, lane, time):
    x, y = spot(page, lane, time)
    page.hover("#gantt", position={"x": x, "y": y})


def colour_at(page, *place):
    pixel = "([x, y]) => [...chart.painter.pen.getImageData(x, y, 1, 1).data]"
    return "#" + bytes(page.evaluate(pixel, spot(page, *place))[:3]).hex()


def details(page):
    tooltip = page.get_by_role("tooltip")
    expect(tooltip).to_be_visible()
    labels, texts = (tooltip.locator(part).all_text_contents() for part in ("dt", "dd"))
    return {"": tooltip.locator("strong").text_content(), **dict(zip(labels, texts, strict=True))}


def in_view(page):
    return page.evaluate("[chart.view.from, chart.view.to]")


def test_pointing_describes_jobs_changeovers_and_downtime(show):
    page = show(shop_result())
    point_at(page, 0, 400)
    assert details(page) == {
        "": "Boom",
        "Machine": "Lathe",
        "Start": "Sat 27 Mar 2027 22:30",
        "End": "Sun 28 Mar 2027 05:00",
        "Work": "3 h 30 min",
        "Paused": "2 h",
        "Changeover": "30 min",
        "Due": "Sun 28 Mar 2027 03:30",
        "Late by": "1 h 30 min",
        "Weight": "2",
        "Family": "brass",
        "Customer": "Müller",
    }
    point_at(page, 0, 135)
    assert details(page)[""] == "Changeover from steel to brass"
    point_at(page, 1, 300)
    expect(page.get_by_role("tooltip")).to_be_hidden()

    show(stated(document(2, machines=[{"downtime": [[1, 4]]}]), [("A", "M1", 4, 6)], 6, 6))
    point_at(page, 0, 2)
    assert details(page) == {
        "": "Downtime",
        "Machine": "M1",
        "Start": "1",
        "End": "4",
        "Length": "3",
    }


def test_the_chart_draws_each_kind_of_time(show):
    page = show(shop_result())
    assert [colour_at(page, 0, time, 0.25) for time in (10, 160)] == [GROUPS[1], GROUPS[0]]
    assert colour_at(page, 0, 135) == COLOURS["changeover"]
    assert colour_at(page, 0, 290, 0.25) in (COLOURS["down"], COLOURS["hatch"])
    assert colour_at(page, 0, 290, 0.5) == COLOURS["muted"]  # the pause
    assert colour_at(page, 0, 160, 0.8) == COLOURS["late"]
    page.get_by_label("Colour by").select_option("Lateness")
    assert [colour_at(page, 0, time, 0.25) for time in (10, 160)] == [
        COLOURS["job"],
        COLOURS["late"],
    ]
    hours = page.evaluate("chart.plan.time.axis(200, 480, 400).ticks.map((tick) => tick.text)")
    assert hours == ["00:00", "01:00", "03:00", "04:00", "05:00"]


def test_zooming_and_moving(show):
    page = show(shop_result())
    whole, (x, _) = in_view(page), spot(page, 0, 400)
    point_at(page, 0, 400)
    page.mouse.wheel(0, -400)
    page.wait_for_function("() => chart.span < 200")
    assert spot(page, 0, 400)[0] == pytest.approx(x, abs=4)
    before = in_view(page)
    page.mouse.down()
    point_at(page, 0, 420)
    page.mouse.up()
    assert in_view(page) == pytest.approx([time - 20 for time in before], abs=0.5)
    page.get_by_text("Whole plan").click()
    assert in_view(page) == whole
    page.get_by_label("Zoom in").click()
    assert in_view(page) == [whole[1] / 4, whole[1] * 3 / 4]


def test_search_steps_through_matches_and_the_late_list_leads_to_the_chart(show):
    page = show(shop_result())
    box, matches = page.get_by_label("Find a job"), page.locator("#matches")
    box.fill("HALE")
    expect(matches).to_have_text("2 jobs")
    assert colour_at(page, 0, 10, 0.25) == GROUPS[1]
    assert colour_at(page, 0, 160, 0.25) != GROUPS[0]
    for name in ("Axle", "Cam", "Axle"):
        box.press("Enter")
        settle(page)
        assert details(page)[""] == name
    box.press("Shift+Enter")
    expect(matches).to_have_text("2 of 2")
    box.fill("muller")
    assert details(page)[""] == "Boom"
    box.fill("nothing")
    expect(matches).to_have_text("No job")
    page.get_by_role("button", name="Boom").click()
    assert details(page)["Late by"] == "1 h 30 min"


def test_a_job_is_found_among_5000_on_a_machine_that_is_out_of_view(show):
    durations = np.random.default_rng(1).integers(1, 100, 5000)
    instance = sc.Instance.from_arrays(durations, machines=60, objective="makespan")
    result = sc.solve(instance, iterations=1, threads=1)
    row = result.schedule[-20]
    page = show(result)
    page.get_by_label("Find a job").fill(row.job)
    page.keyboard.press("Enter")
    expected = {"": row.job, "Machine": row.machine, "Start": f"{row.start:,}"}
    assert expected.items() <= details(page).items()
    point_at(page, 59, (row.start + row.end) / 2)
    assert expected.items() <= details(page).items()


def test_names_stay_text(show):
    page = show(hostile_result())
    for lane, name in enumerate(HOSTILE):
        point_at(page, lane, 2)
        assert {"": name, "Machine": name, HOSTILE[0]: name}.items() <= details(page).items()
    expect(page.locator("img")).to_have_count(0)


@pytest.mark.parametrize("jobs", [[], [0], [0.001, {"duration": 1, "release": 10**8}]])
@pytest.mark.parametrize("clock", [None, {"origin": "2027-01-01T00:00+05:30", "unit": "s"}])
def test_extreme_plans_can_be_zoomed_all_the_way(show, jobs, clock):
    page = show(sc.solve(sc.Instance.from_dict(document(*jobs, clock=clock))))
    page.evaluate("for (let i = 0; i < 60; i++) { chart.zoom(1.7); chart.paint(); }")
    start, end = in_view(page)
    assert 0 < end - start <= 1


def test_the_notebook_chart_works_in_its_frame(show):
    frame = show(shop_result(), notebook=True).frame_locator("iframe")
    frame.get_by_label("Find a job").fill("Cam")
    expect(frame.get_by_role("tooltip")).to_contain_text("Mill")
