"""The page in headless Chromium, with no network."""

import shutil
from contextlib import contextmanager

import pytest

from cpsolver import Activity, Instance, Resource, level, read, restore, risk, save

BARS = ".bars_marks path, .milestones_marks path"
TIP = "#vg-tooltip-element.visible"


@pytest.fixture(scope="module")
def browser():
    programs = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
    if (program := next(filter(None, programs), None)) is None:
        pytest.skip("needs Chromium; on Debian: apt-get install chromium")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def opened(browser, tmp_path):
    @contextmanager
    def open_report(result):
        save(result, path := tmp_path / "report.html")
        with browser.new_context(offline=True, timezone_id="Pacific/Auckland") as context:
            page, trouble, requests = context.new_page(), [], []
            page.on("console", lambda message: trouble.append(message.text))
            page.on("pageerror", trouble.append)
            page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
            page.on("request", lambda request: requests.append(request.url))
            page.goto(path.as_uri())
            page.wait_for_selector("body:not([aria-busy])")
            yield page
        assert trouble == []
        assert requests == [path.as_uri()]

    return open_report


def listed(page):
    """The names of the rows that are drawn."""
    page.evaluate("async () => { for (const _ of '123') await new Promise(requestAnimationFrame); }")
    return page.locator("#labels .row > :nth-child(2)").all_text_contents()


def tooltip(page, mark):
    mark.hover()
    keys, values = (page.locator(f"{TIP} .{kind}").all_text_contents() for kind in ("key", "value"))
    return {"title": page.text_content(f"{TIP} h2"), **dict(zip(keys, values, strict=True))}


def test_each_activity_has_a_bar_and_a_tooltip_under_its_own_name(opened, awkward):
    rows, crew = awkward.rows(), awkward.instance.resources[0].id
    with opened(awkward) as page:
        assert page.title() == page.text_content("h1") == awkward.instance.name
        assert f"takes {awkward.makespan} periods" in page.text_content("header")
        assert "is proved optimal" in page.text_content("header")
        assert page.locator("b, i, img").count() == 0
        assert sorted(name.partition(" (mode")[0] for name in listed(page)) == sorted(r["name"] for r in rows)
        assert page.locator(BARS).count() == len(rows)
        for row in rows:
            tip = tooltip(page, page.locator("#gantt").get_by_label(row["name"], exact=True))
            assert (tip["title"], tip["Start"], tip["Finish"]) == (
                row["name"],
                str(row["start"]),
                str(row["finish"]),
            )
            assert tip["Slack"].split()[0] == str(row["slack"])
            assert row["id"] in ("aside", "end") or (tip["Mode"][0], crew in tip["Resources"]) == (
                str(row["mode"]),
                True,
            )


def test_the_charts_zoom_together_and_can_leave_out_what_is_not_critical(opened, awkward):
    def measured(page, key):
        listed(page)
        marks = [".bars_marks path", "#timeline .mark-area path"]
        return [page.locator(mark).first.evaluate(f"mark => mark.getBBox().{key}") for mark in marks]

    with opened(awkward) as page:
        page.locator("#timeline .mark-area").first.scroll_into_view_if_needed()
        widths = measured(page, "width")
        page.click("#zoom-in")
        page.hover("#bars", position={"x": 500, "y": 20})
        page.keyboard.down("Control")
        page.mouse.wheel(0, -100)
        page.keyboard.up("Control")
        assert measured(page, "width") == pytest.approx([1.6**2 * width for width in widths], rel=0.01)
        places = measured(page, "x")
        page.mouse.down()
        page.hover("#bars", position={"x": 400, "y": 20})
        page.mouse.up()
        assert measured(page, "x") == pytest.approx([x - 100 for x in places], abs=2)
        page.select_option("#which", "Critical")
        page.get_by_label("aside", exact=True).wait_for(state="detached")
        assert page.locator(BARS).count() == sum(row["critical"] for row in awkward.rows())


def test_dates_do_not_depend_on_the_reader_s_time_zone(opened, dated):
    with opened(dated) as page:
        assert "finishes on Monday 9 March 2026 at 16:00" in page.text_content("header")
        assert (
            "not proved optimal. No schedule finishes before Monday 9 March 2026 at 10:00"
            in page.text_content("header")
        )
        tip = tooltip(page, page.get_by_label("short", exact=True))
        assert (tip["Finish"], tip["Slack"], tip["Resources"]) == ("2026-03-06 14:00", "10 h", "crew: 1")
        bar, noon = page.get_by_label("long", exact=True), page.locator("#heading").get_by_text("6 Mar 12:00")
        label = noon.bounding_box()
        assert bar.bounding_box()["x"] == pytest.approx(
            label["x"] + label["width"] / 2, abs=6
        )  # an hour is 14


def test_a_thousand_activities_scroll_beside_their_resource(opened):
    project = Instance([Activity(key, 3, {"r": 1}) for key in range(1000)], [Resource("r", capacity=4)])
    with opened(restore(project, [{"id": key, "start": key // 4 * 3} for key in range(1000)])) as page:
        assert page.locator(BARS).count() == len(listed(page)) < 100
        assert page.locator("#gantt").bounding_box()["height"] < page.viewport_size["height"]
        page.locator("#gantt").evaluate("gantt => gantt.scrollTop = gantt.scrollHeight")
        assert listed(page)[-1] == "999"
        assert tooltip(page, page.get_by_label("999", exact=True))["Finish"] == "750"


def test_a_levelled_plan_has_its_answers_first_and_an_outline_that_folds_and_filters(opened):
    with opened(level(read("sample:clinic"), method="cpsat", workers=1)) as page:
        assert "2 working days later than before" in page.text_content("header")
        assert page.locator(".cards dd:not(.note)").all_text_contents()[:3] == [
            "2027-04-27",
            "2027-04-29",
            "6",
        ]
        assert page.locator(".panel button").first.text_content() == "Builder"
        assert page.locator(".panel").first.locator("p").all_text_contents() == [
            "before, at most 3 in use, of a capacity of 2; 2 overloads",
            "after, at most 2 in use, of a capacity of 2",
        ]
        tip = tooltip(page, page.get_by_label("Design the services", exact=True))
        assert (tip["Moved"], tip["Before"][:10]) == ("+5 d", "2027-03-04")
        page.get_by_role("button", name="Design").click()
        assert listed(page)[:2] == ["Design", "Building work"]
        page.fill("#find", "paint")
        assert listed(page) == ["Finishes", "Paint the rooms", "Paint the front"]
        page.get_by_text("tasks moved").last.click()
        page.locator("td.id", has_text="1.3").first.click()
        assert listed(page)[3] == page.text_content(".marked > :nth-child(2)") == "Design the services"
        page.click(".panel button >> text=Painter")
        assert listed(page) == ["Finishes", "Paint the rooms", "Paint the front"]


def test_a_forecast_has_its_curve_its_drivers_and_a_range_for_each_bar(opened, awkward):
    forecast = risk(awkward.instance, spread=(-0.5, 1), schedules=500, workers=1, exact_limit=0)
    with opened(forecast) as page:
        assert f"finish by {forecast.percentiles[80]:.1f}" in page.text_content("header")
        assert "drawn independently" in page.text_content("header")
        curve, drivers = page.locator("body > figure").all()
        assert f"P50: {forecast.percentiles[50]:.1f}" in curve.text_content()
        assert tooltip(page, curve.locator(".mark-rect path").last)["Chance"] == "100%"
        strongest = forecast.instance.activities[forecast.tasks.correlation.argmax()]
        assert tooltip(page, drivers.locator(".mark-rect path").first)["title"].endswith(strongest.name)
        assert page.locator(".ranges_marks path").count() == len(listed(page))
