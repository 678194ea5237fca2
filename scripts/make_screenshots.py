"""Take the tutorials' screenshots in Chromium: `python -m scripts.make_screenshots`.

It does what each tutorial says, in its order, and fails where the app does not show what the
tutorial promises. Name a reader, such as `planner`, to follow only that tutorial.
"""

import io
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, expect, sync_playwright

import locroute
from tests.browser.driving import Visitor, launch_chromium, served
from tests.manual import DOCS, ILLUSTRATED, app_links, save_files

SAMPLES = DOCS.parent / "sample_instances"
WINDOW = 1366, 768


def shoot(visitor: Visitor, name: str, part: Locator | None = None) -> None:
    visitor.page.mouse.move(WINDOW[0] - 1, 0)  # So that no tooltip shows.
    visitor.page.wait_for_timeout(1500)  # Until the map has stopped gliding.
    shot = (part or visitor.page).screenshot(animations="disabled")
    picture = Image.open(io.BytesIO(shot)).convert("RGB")
    path = DOCS / "images" / f"{name}.png"
    with_palette = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1)  # A smaller file.
    with_palette.save(path, optimize=True)
    print(f"{path.name}: {path.stat().st_size / 1e3:.0f} kB")


def sees(visitor: Visitor, words: str) -> None:
    expect(visitor.page.get_by_test_id("stMain")).to_contain_text(words)


def link(reader: str, words: str) -> str:
    """The first of a tutorial's links that holds these words."""
    return next(each for each in app_links(DOCS / "tutorials" / f"{reader}.md") if words in each)


def drag(visitor: Visitor, start: tuple[float, float], end: tuple[float, float]) -> None:
    mouse = visitor.page.mouse
    mouse.move(*start)
    mouse.down()
    mouse.move(*end, steps=4)
    mouse.up()
    visitor.settle()


def swap(visitor: Visitor, closed: str, opened: str) -> None:
    drag(visitor, visitor.pixel_of(closed), visitor.pixel_of(opened))


def type_seed(visitor: Visitor, seed: str) -> None:
    visitor.page.get_by_role("textbox", name="Seed").fill(seed)
    visitor.page.keyboard.press("Enter")
    visitor.settle()


def student(visitor: Visitor) -> None:
    visitor.open(link("student", "a-dozen-stores"))
    sees(visitor, "20 × optimum")
    shoot(visitor, "student-routes")
    visitor.click("Watch it being solved").press("First step")
    for _ in range(13):
        visitor.press("Step forward")
    sees(visitor, "never exceeds 2·Flow + 2·Tree")
    visitor.choose("Algorithm", "Proved optimum")
    sees(visitor, "Cost293.1")

    visitor.open(link("student", "lesson=swap"))
    swap(visitor, "B", "E")
    sees(visitor, "228.3")
    shoot(visitor, "student-swap")
    for closed, opened in "ED", "AI", "CN":
        swap(visitor, closed, opened)
    sees(visitor, "186.3")

    visitor.open(link("student", "lesson=prices"))
    sees(visitor, "less than 42")
    x, y = visitor.pixel_of("A")
    drag(visitor, (x, y), (x + 120, y))
    expect(visitor.page).to_have_url(re.compile("price=A-"))
    visitor.click("Best prices")
    shoot(visitor, "student-prices")

    type_seed(visitor.open(link("student", "exercise=")), "my name")
    sees(visitor, "Click a centre to close")


def lecturer(visitor: Visitor) -> None:
    visitor.open(link("lecturer", "lesson=tight"))
    sees(visitor, "4.2 times")
    while "r=8" not in visitor.page.url:
        visitor.page.get_by_role("slider", name="Clusters (r)").press("ArrowRight")
        visitor.settle()
    sees(visitor, "4.56 times")
    expect(visitor.page).to_have_url(visitor.address + link("lecturer", "r=8"))
    shoot(visitor, "lecturer-lesson")

    type_seed(visitor.open(link("lecturer", "exercise=")), "1234")
    for point in "BE":
        visitor.page.mouse.click(*visitor.pixel_of(point))
        visitor.settle()
    sees(visitor, "Right.")
    shoot(visitor, "lecturer-exercise")


def lecturer_with_own_lesson(visitor: Visitor) -> None:
    visitor.open("/lessons").page.get_by_test_id("stSidebar").get_by_text("on a ring").click()
    sees(visitor.settle(), "With k = 2, local search ends")
    shoot(visitor, "lecturer-own-lesson")


def planner(visitor: Visitor) -> None:
    page = visitor.page
    shops = SAMPLES / "shops-poland.csv"
    visitor.open("/data").upload(shops.read_bytes(), shops.name)
    sees(visitor, "110 clients, 30 sites")
    shoot(visitor, "planner-data")

    visitor.click("Depot planning").type("Vehicle capacity (Q)", 18).type("Longest trip (hours)", 9)
    visitor.click("Costs and depots").type("Cost of a trip", 120)
    visitor.click("Driving time").type("Time at a stop (minutes)", 20)
    visitor.click("Driving time").click("Costs and depots")  # A closing fold moves those below it.
    page.get_by_test_id("stSidebarContent").evaluate("sidebar => sidebar.scrollTo(0, 0)")
    shoot(visitor, "planner-plan")
    page.locator(".lr-row").filter(has_text="Trip 1").first.click()
    page.keyboard.press("Escape")

    visitor.press("Keep").settle().click("What if").type("Demand factor", 1.2)
    sees(visitor, "'Warsaw' has a demand of 19.2")
    visitor.type("Demand factor", 1.1)
    sees(visitor, "against Plan 1")
    shoot(visitor, "planner-growth", page.locator(".lr-player"))

    visitor.type("Demand factor", 1).click("How many depots?")
    shoot(visitor, "planner-depots", page.get_by_test_id("stPlotlyChart").first)

    for choice in "Workbook", "Scenario":
        visitor.click("Download")
        with page.expect_download() as download:
            page.get_by_role("button", name=choice).click()
        page.keyboard.press("Escape")
    visitor.go_to("Data").upload(download.value.path().read_bytes(), "scenario.json")
    sees(visitor, "Reopened from a scenario")


def programmer(visitor: Visitor) -> None:
    stores = locroute.read(SAMPLES / "a-dozen-stores.csv")
    result = locroute.solve("location-routing", stores, "exact", k=2, capacity=12)
    figure = locroute.plot(stores, result)
    visitor.page.set_content(figure.to_html(default_width=800, default_height=520))
    shoot(visitor, "programmer-plot", visitor.page.locator(".js-plotly-plot"))

    visitor.open(link("programmer", "algorithm=add"))
    sees(visitor, "Cost825.7")
    visitor.click("Watch it being solved").press("First step").press("Step forward")
    sees(visitor, "brings the cost to 825.7")
    shoot(visitor, "programmer-plugin")


# The flags with which the app is started, and who visits it then.
VISITS = [
    ([], [student, lecturer, planner]),
    (["--lessons", "my-lessons", "--plugin", "mine.py"], [lecturer_with_own_lesson, programmer]),
]


def follow(tutorial: Callable[[Visitor], None], visitor: Visitor) -> None:
    tutorial(visitor)
    if faults := visitor.leave():
        raise SystemExit(f"{tutorial.__name__} met these faults: {faults}")


def main(reader: str = "") -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        for page in ILLUSTRATED:
            save_files(page, Path(folder))
        browser = launch_chromium(playwright, "--disable-lcd-text")  # No coloured fringes.
        for flags, tutorials in VISITS:
            with served([sys.executable, "-m", "locroute", *flags], cwd=folder) as address:
                for tutorial in tutorials:
                    if tutorial.__name__.startswith(reader):
                        follow(tutorial, Visitor(browser, address, size=WINDOW))


if __name__ == "__main__":
    main(*sys.argv[1:])
