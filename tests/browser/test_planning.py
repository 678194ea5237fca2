"""Depot planning, as a planner uses it."""

import re

import openpyxl
from playwright.sync_api import expect

TOWNS = b"""name,lat,lon,demand
Kiel,54.32,10.14,4
Flensburg,54.78,9.44,2
Hamburg,53.55,9.99,6
Bremen,53.08,8.80,5
Ulm,48.40,9.99,3
Augsburg,48.37,10.90,4
Munich,48.14,11.58,6
"""
SMALL = (
    "/?problem=depot-planning&data=uniform&data.n=10&data.demand=uniform&capacity=20&depot_cost=60"
)


def test_it_opens_on_towns_and_shows_capacities_and_durations(visitor):
    page = visitor.open("/?problem=depot-planning").page
    expect(page.get_by_role("spinbutton", name="Longest trip (hours)")).to_have_value("9")
    rows = page.locator(".lr-list .lr-row").all_inner_texts()
    loads = [re.search(r"load (\d+) of (70|120)", row) for row in rows if "★" in row]
    assert sum(int(load[1]) for load in loads) == visitor.player(
        "player.scene.demand.reduce((a, b) => a + b)"
    )
    times = [re.search(r"(\d+):(\d\d) h", row) for row in rows if row.startswith("Trip")]
    assert 6 * 60 < max(60 * int(time[1]) + int(time[2]) for time in times) <= 9 * 60
    hidden = "(all) => all.map((words) => words.scrollWidth - words.clientWidth)"
    assert set(page.locator(".lr-name").evaluate_all(hidden)) == {0}

    visitor.type("Longest trip (hours)", 1)
    assert re.search(r"km from .* raise “Longest trip” to at least", visitor.errors[0])


def test_a_click_on_a_bar_opens_the_plan_with_so_many_depots(visitor):
    page = visitor.open(SMALL).page
    cheapest = visitor.verdict["Cost"]
    visitor.click("How many depots?")
    chart = page.get_by_test_id("stPlotlyChart").first
    expect(chart.get_by_text(f"Cheapest{cheapest}")).to_be_visible()
    bar = chart.locator(".barlayer .trace").first.locator(".point").last
    bar.scroll_into_view_if_needed()
    box = bar.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page).to_have_url(re.compile(r"[?&]k=8&.*min_depots=8"))
    assert visitor.settle().page.locator(".lr-list .lr-star").count() == 8
    expect(chart.get_by_text(f"Cheapest{cheapest}")).to_be_visible()
    assert visitor.click("Fixed at 8 depots: let it choose").verdict["Cost"] == cheapest


def test_from_an_upload_to_the_workbook_in_three_more_clicks(visitor, tmp_path):
    visitor.open("/data").upload(TOWNS).click("Depot planning").click("Download")
    with visitor.page.expect_download() as download:
        visitor.page.get_by_text("Workbook, with a sheet").click()
    download.value.save_as(tmp_path / "plan.xlsx")
    stops = list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Stops"].values)
    assert sum(row[stops[0].index("Load")] for row in stops[1:]) == 30
