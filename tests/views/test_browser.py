"""The report's chart in headless Chromium. With REQUIRE_BROWSER set, a missing browser fails."""

import os
import re
import shutil

import numpy as np
import pytest
import schedcore as sc
from charts import (
    HOSTILE,
    hostile_result,
    people_result,
    replanned_result,
    routed_result,
    shop_result,
    stated,
)
from playwright.sync_api import expect, sync_playwright
from schedcore._formats.plans import load_plan
from schedcore._views.colours import COLOURS, GROUPS, UNGROUPED
from schedcore._views.facts.checked_plan import checked_plan
from support import document, rows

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


def click_at(page, lane, time):
    x, y = spot(page, lane, time)
    page.click("#gantt", position={"x": x, "y": y})


def lane_names(page):
    return page.evaluate("chart.view.lanes.map((lane) => lane.label)")


def cells(page, table):
    rows = "(rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent))"
    return page.locator(f"#{table} tbody tr").evaluate_all(rows)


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


def test_machines_sort_by_name_or_load(show):
    machines = [{"name": name} for name in ("M10", "m2", "M1")]
    places = [("A", "M10", 0, 5), ("B", "m2", 0, 10), ("C", "M1", 0, 2)]
    page = show(stated(document(5, 10, 2, machines=machines), places, 17, 17))
    assert lane_names(page) == ["M10", "m2", "M1"]
    page.get_by_label("Sort by").select_option("Name")
    assert lane_names(page) == ["M1", "m2", "M10"]
    page.get_by_label("Sort by").select_option("Load")
    assert lane_names(page) == ["m2  100 %", "M10  50 %", "M1  20 %"]
    point_at(page, 0, 8)
    assert details(page)[""] == "B"


def test_choosing_a_job_lights_up_its_route(show):
    page = show(routed_result())
    saw = [(0, 5, 0.25), (0, 35, 0.25)]  # A.1 and B.1
    assert [colour_at(page, *place) for place in saw] == [UNGROUPED, UNGROUPED]
    click_at(page, 1, 180)
    assert [colour_at(page, *place) == UNGROUPED for place in saw] == [True, False]
    assert [row[:2] for row in cells(page, "route")] == [
        ["A.1", "Saw"],
        ["A.2", "Paint"],
        ["A.3", "Lathe"],
    ]
    expect(page.locator("#chain")).to_have_count(0)  # it is on time
    page.keyboard.press("Escape")
    expect(page.locator("#choice")).to_be_hidden()
    assert [colour_at(page, *place) for place in saw] == [UNGROUPED, UNGROUPED]


def test_a_late_order_shows_the_chain_that_held_it_up(show):
    page = show(routed_result())
    click_at(page, 0, 50)  # its first step
    expect(page.locator("#choice")).to_contain_text("B.3 is late by 1 h 20 min")
    assert cells(page, "chain") == [
        ["3 h 20 min", "B.1, B.2, B.3: ran"],
        ["1 h 50 min", "B.2: waited for Ann"],
        ["30 min", "B.1: waited for Saw, which had other work"],
        ["20 min", "B.3: waited out a lag"],
        ["20 min", "B.2: had a changeover"],
    ]
    alone = "With the plant to itself it could end at Fri 8 Jan 2027 11:40, in time"
    expect(page.locator("#choice")).to_contain_text(alone)
    assert colour_at(page, 2, 120, 0.05) == COLOURS["chain"]


def test_the_tooltip_leaves_the_chain_uncovered(show):
    page = show(routed_result())
    page.locator("#orders").get_by_role("button", name="B").click()
    assert details(page)[""] == "B.3"
    tooltip, choice = (page.locator(part).bounding_box() for part in ("#tooltip", "#choice"))
    assert tooltip["y"] + tooltip["height"] <= choice["y"]


def test_a_late_job_without_a_route_has_its_chain_too(show):
    page = show(shop_result())
    page.get_by_role("button", name="Boom").click()
    assert cells(page, "chain") == [
        ["3 h 30 min", "Boom: ran"],
        ["2 h", "Boom: waited for Lathe, which had other work"],
        ["2 h", "Boom: paused over stops"],
        ["30 min", "Boom: had a changeover"],
    ]


@pytest.mark.parametrize("frozen", [False, True])
def test_the_causes_add_up_to_every_chain(show, frozen):
    options = {"operators": 2, "families": 3, "resumable": 0.3, "max_lag": 60, "load": 1}
    data = sc.generate("routings", jobs=80, machines=6, **options).to_dict()
    instance = sc.Instance.from_dict(data | {"jobs": [job | {"due": 0} for job in data["jobs"]]})
    result = sc.solve(instance, iterations=0)
    if frozen:
        result = sc.solve(instance, iterations=0, initial=result, freeze_until=500)
    chains = "[...chart.plan.names.keys()].map((row) => chainOf(chart.plan, row))"
    facts = "(chain) => [chain.at(-1).ready, causesOf(chart.plan, chain)]"
    found = show(result).evaluate(f"{chains}.map({facts})")
    for row, (ready, causes) in zip(result.schedule, found, strict=True):
        assert ready + sum(cause["time"] for cause in causes) == row.end
        assert not any("undefined" in cause["text"] for cause in causes)


def test_the_views_by_order_and_by_resource(show):
    page = show(routed_result())
    assert lane_names(page) == ["Saw", "Lathe", "Paint", "Ann"]
    point_at(page, 2, 40)
    assert details(page)[""] == "Changeover from white to blue"
    page.get_by_label("View").select_option("Orders")
    page.get_by_label("Sort by").select_option("Lateness")
    assert lane_names(page) == ["B", "A"]
    point_at(page, 0, 250)
    expected = {"": "B.2", "Machine": "Paint", "After": "B.1", "Needs": "Ann"}
    assert expected.items() <= details(page).items()
    page.get_by_label("View").select_option("Resources")
    assert [colour_at(page, 0, time) for time in (100, 210)] == ["#ffffff", COLOURS["load"]]
    point_at(page, 0, 180)
    assert details(page) == {"": "Ann", "In use": "1 of 1", "Held by": "A.3 on Lathe"}
    page.locator("#orders").get_by_role("button", name="A").click()
    expect(page.get_by_label("View")).to_have_value("Machines")
    assert details(page)[""] == "A.3"


def test_steps_that_run_side_by_side_get_lanes_of_their_own(show):
    data = document(4, 6, {"duration": 2, "after": ["A", "B"]}, machines=[{}, {}])
    page = show(stated(data, [("A", "M1", 0, 4), ("C", "M1", 6, 8), ("B", "M2", 0, 6)], 18, 18))
    page.get_by_label("View").select_option("Orders")
    assert lane_names(page) == ["C", ""]
    for lane, time, name in ((0, 2, "A"), (1, 2, "B"), (0, 7, "C")):
        point_at(page, lane, time)
        assert details(page)[""] == name


def test_people_and_services_are_on_the_chart(show):
    page = show(people_result())
    assert lane_names(page) == ["Mill", "Lathe", "Oven", "", "Ann", "Bo"]
    page.evaluate("chart.show(0, 0, 800)")
    colours = [colour_at(page, *place, 0.3) for place in ((1, 3), (5, 3), (4, 10), (0, 10))]
    assert colours == [COLOURS[kind] for kind in ("service", "service", "changeover", "changeover")]
    for lane, time in ((0, 45), (4, 300)):  # the changeover pauses, and Ann is off
        assert colour_at(page, lane, time) in (COLOURS["down"], COLOURS["hatch"])
    point_at(page, 1, 20)
    assert {"": "Oil", "Maintenance": "40 min", "Needs": "Bo"}.items() <= details(page).items()
    point_at(page, 0, 10)
    assert {"": "Changeover", "Needs": "Ann"}.items() <= details(page).items()
    point_at(page, 4, 630)
    assert details(page)["Held by"] == "the changeover for B.1 on Lathe"
    point_at(page, 3, 735)
    assert details(page)[""] == "B.2"


def test_the_chain_names_a_missing_setter(show):
    page = show(people_result())
    page.locator("#orders").get_by_role("button", name="B").click()
    causes = cells(page, "chain")
    assert causes[0] == ["9 h 20 min", "B.1: waited for a Setter, to set up"]
    assert ["40 min", "B.1: waited for maintenance on Lathe"] in causes


def test_one_work_list_shows_at_a_time_and_each_prints_on_its_own_page(show):
    page = show(people_result())
    shown = page.locator(".work-list:visible .owner")
    expect(shown).to_have_text(["Mill"])
    page.get_by_label("Work list of").select_option("Ann")
    expect(shown).to_have_text(["Ann"])
    page.evaluate("() => { window.print = () => {}; }")
    for label, pages in (("Print this list", 1), ("Print all lists", 5)):
        page.get_by_role("button", name=label).click()
        assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == pages


def test_the_load_is_a_picture_by_day(show):
    page = show(people_result())
    assert cells(page, "load")[2] == ["Oven", "78", "100"]
    colour = "(cell) => getComputedStyle(cell).backgroundColor"
    assert len({cell.evaluate(colour) for cell in page.locator("#load td").all()[4:7]}) == 3


def test_moves_by_hand_and_violations_are_framed(show):
    instance = sc.Instance.from_dict(document(10, 10))
    plan, edited = rows(("A", "M1", 0), ("B", "M1", 10)), rows(("A", "M1", 0), ("B", "M1", 5))
    page = show(sc.repair(instance, edited, initial=plan))
    assert colour_at(page, 0, 10, 0.1) == COLOURS["accent"]
    point_at(page, 0, 10)
    assert details(page)["Moved by hand"] == "yes, and held there"
    as_it_stands = load_plan(edited, instance._columns)
    show(checked_plan(instance, as_it_stands, sc.check(instance, edited), None))
    assert colour_at(page, 1, 10, 0.1) == COLOURS["fault"]
    page.locator("#violations").get_by_role("button").click()
    assert "overlaps 'A'" in details(page)["Violation"]


def test_a_comparison_leads_with_the_newly_late(show):
    jobs = [{"duration": {"M1": 5}, "due": 99}, {"duration": {"M2": 5}, "due": 5}]
    plants = [document(*jobs, machines=[{"downtime": [[0, end]]}] * 2) for end in (0, 3)]
    page = show(sc.compare(*map(sc.Instance.from_dict, plants)))
    assert [row[-1] for row in cells(page, "order-ends")] == ["newly late, 3 later", "3 later"]
    expect(page.locator(".newly-late")).to_have_css("color", "rgb(198, 47, 42)")


def test_changes_can_be_coloured(show):
    page = show(replanned_result())
    page.get_by_label("Colour by").select_option("Change")
    assert [colour_at(page, lane, 2, 0.25) for lane in (0, 1)] == [UNGROUPED, GROUPS[0]]
    expect(page.locator("#legend")).to_contain_text("other machine")


def test_long_columns_push_nothing_out_of_view_and_times_are_to_the_second(show):
    extra = {f"A long title, number {number}": "word " * 60 for number in range(4)}
    job = {"name": "Order " * 20, "duration": 100.78, "due": 0, "extra": extra}
    data = document(job, clock={"origin": "2027-01-08T08:00"}, objective="makespan")
    page = show(sc.solve(sc.Instance.from_dict(data)))
    box = page.locator("#late-jobs").bounding_box()
    assert box["x"] + box["width"] <= page.viewport_size["width"]
    expected = ["Fri 8 Jan 2027 09:40:47", "1 h 40 min 47 s"]
    assert cells(page, "late-jobs")[0][3:5] == expected
    point_at(page, 0, 50)
    assert [details(page)[label] for label in ("End", "Late by")] == expected


def test_names_stay_text(show):
    page = show(hostile_result())
    for lane, name in enumerate(HOSTILE):
        click_at(page, lane, 2)
        assert {"": name, "Machine": name, HOSTILE[0]: name}.items() <= details(page).items()
        assert cells(page, "chain")[0][1] == f"{name}: ran"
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
