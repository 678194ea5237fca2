"""The Compare page, as a visitor uses it."""

import io
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import locroute
from locroute.core.text import number
from locroute.study.landscape import Landscape

FOREST = "/compare?problem=median-forest&data=uniform&data.n=20&data.seed=2"
POINTS = locroute.generate("uniform", 20, seed=2)


def cost(algorithm, **values):
    return locroute.solve("median-forest", POINTS, algorithm, bound=False, **values).cost


def download(visitor, label):
    with visitor.page.expect_download() as started:
        visitor.page.get_by_role("button", name=label).click()
    return started.value.path().read_bytes()


def click_mark(visitor, place):
    """Click the mark of a chart that stands for this row of its table."""
    x, y = visitor.page.locator("[data-testid=stPlotlyChart] .point").evaluate_all(
        """(marks, row) => {
          const box = marks.find((mark) => mark.__data__.data?.[0] === row).getBoundingClientRect();
          return [box.x + box.width / 2, box.y + box.height / 2];
        }""",
        place,
    )
    visitor.page.mouse.move(x, y, steps=2)
    # Plotly takes a click only on the mark that it has already found under the pointer.
    visitor.page.wait_for_function(
        """(row) => document.querySelector('[data-testid=stPlotlyChart] .js-plotly-plot')
          ._hoverdata?.[0].customdata[0] === row""",
        arg=place,
    )
    visitor.page.mouse.down()
    visitor.page.mouse.up()
    visitor.page.wait_for_url(re.compile(f"pick={place}"))
    return visitor.settle()


def test_algorithms_stand_side_by_side_and_follow_a_change(visitor):
    visitor.open(f"{FOREST}&algorithms=swap,k-tree&k=3&rho=1").type("Centres (k)", 4)
    shown = visitor.page.locator(".lr-verdict div:first-child b").all_inner_texts()
    assert shown == [number(cost(name, k=4, rho=1)) for name in ("swap", "k-tree")]
    assert [visitor.drawn(which)["Open sites"] for which in (0, 1)] == [4, 4]
    expect(visitor.page.get_by_text("Local search is cheapest.")).to_be_visible()
    visitor.page.set_viewport_size({"width": 1000, "height": 768})  # As narrow as three abreast.
    for bound in visitor.page.locator(".lr-verdict div:nth-child(2)").all():
        assert bound.evaluate("""(row) => [...row.querySelectorAll('bdi')].every(
          (number) => number.getBoundingClientRect().right <= row.getBoundingClientRect().right)""")


def test_a_click_on_a_sweep_shows_that_run_and_the_link_keeps_it(new_visitor):
    sweep = "view=sweep&algorithms=swap&values.k=2..4,99&seeds=1&rho=1"
    visitor = click_mark(new_visitor().open(f"{FOREST}&{sweep}"), 2)
    assert visitor.verdict["Cost"] == number(cost("swap", k=4, rho=1))
    expect(visitor.page.get_by_text("No answer in 1 run.")).to_be_visible()
    table = pd.read_csv(io.BytesIO(download(visitor, "Table (CSV)")))
    assert table["cost"][:3].tolist() == pytest.approx(
        [cost("swap", k=k, rho=1) for k in (2, 3, 4)]
    )

    other = new_visitor().open(visitor.page.url.removeprefix(visitor.address))
    assert other.verdict["Cost"] == visitor.verdict["Cost"]
    assert other.page.url == visitor.page.url


def test_the_landscape_shows_the_trap_and_the_optimum(visitor):
    visitor.open("/compare?view=landscape&data=planar-trap&k=2&rho=0")
    assert visitor.caption.startswith("Cost 23.89, 1.508 times the optimum")
    assert click_mark(visitor, 0).caption.startswith("Cost 15.85, 1 times")
    assert visitor.choose("Local optimum", "ratio 1.50").caption.startswith("Cost 23.89")
    assert click_mark(visitor, 0).caption.startswith("Cost 15.85")


def test_the_landscape_s_list_keeps_nothing_of_the_sweep_s(visitor):
    row = 3  # The landscape's example opens on this row too.
    sweep = f"view=sweep&problem=median-forest&algorithms=swap&values.k=1..4&seeds=1&pick={row}"
    visitor.open(f"/compare?{sweep}").click("Landscape")
    expect(visitor.page.get_by_role("combobox", name="Local optimum")).to_have_value(
        re.compile("^t = 1, ratio")
    )


def test_a_stopped_hunt_is_saved_and_opens_at_its_trap(visitor, tmp_path):
    visitor.page.goto(f"{visitor.address}/compare?view=hunt&steps=200000&seed=5")  # A trap at once.
    expect(visitor.page.locator(".lr-legend").get_by_text("optimum's centres")).to_be_visible()
    visitor.click("Stop and keep best")
    expect(visitor.page.get_by_text("stopped early")).to_be_visible()
    (tmp_path / "trap.csv").write_bytes(download(visitor, "Points (CSV)"))
    worst = Landscape.of(locroute.read(tmp_path / "trap.csv"), 3).local_optima(1)[-1]
    assert worst.ratio > 1 and visitor.verdict["Worst ratio"] == number(worst.ratio)

    visitor.click("Open on its own page")
    visitor.page.wait_for_url("**/forest?*")
    assert visitor.settle().verdict["Cost"] == number(worst.cost)
