"""The Data page, used with files as people have them."""

from playwright.sync_api import expect

from tests.io.helpers import workbook

TOWNS = (
    "Ort;Breite;Länge;Einwohner;Umsatz\nKöln;50,94;6,96;1.084.831;5\n<b>x</b>;53,55;9,99;700;8\n"
)


def demands(visitor):
    return visitor.player("player.scene.demand")


def test_an_upload_is_previewed_changed_and_kept_when_a_bad_file_follows(visitor):
    page = visitor.open("/data").page
    visitor.upload(TOWNS.encode("cp1252"))
    expect(page.get_by_text("Columns taken: lat = 'Breite', lon = 'Länge'")).to_be_visible()
    assert visitor.player("player.scene.names") == ["Köln", "<b>x</b>"]
    assert demands(visitor) == [1084831, 700]
    assert demands(visitor.choose("Demand", "Umsatz")) == [5, 8]

    visitor.upload(b"x,y\n1,2\n<b>oops</b>,3\n4,5\n6,7")
    (error,) = visitor.errors
    assert error.endswith("Row 3, column 'x': '<b>oops</b>' is not a number.")
    assert demands(visitor) == [5, 8]
    visitor.click("Leave out 1 bad row")
    assert (visitor.errors, visitor.player("player.scene.ids")) == ([], ["1", "3", "4"])

    assert "Clients that are candidate sites too" not in visitor.drawn()
    visitor.upload(b"x,y,role\n1,2,both\n3,4,client\n5,1,site", "roles.csv")
    assert visitor.drawn()["Clients that are candidate sites too"] == 1

    north, south = ([["x", "y", "demand"], [1, 2, value]] for value in (11, 22))
    assert demands(visitor.upload(workbook(North=north, South=south), "book.xlsx")) == [11]
    assert demands(visitor.choose("Sheet", "South")) == [22]


def test_pasted_points_are_edited_and_generated_ones_follow_to_a_solver(visitor):
    page = visitor.open("/data").click("Paste").page
    page.get_by_role("textbox").fill("x\ty\tdemand\n0\t0\t1.250\n3\t4\t2")
    visitor.click("Read the text")
    assert "could be 1.25 or 1250" in visitor.errors[0]
    assert demands(visitor.click("Read it as 1250")) == [1250, 2]

    # The grid is a canvas, so the keyboard is the way to its cells: id, name, x, y, demand.
    page.locator(".dvn-scroller").last.click(position={"x": 70, "y": 52})
    for cell in range(2, 6):
        page.keyboard.press("ArrowRight")
        expect(page.get_by_test_id(f"glide-cell-{cell}-0").last).to_have_attribute(
            "aria-selected", "true"
        )
    page.keyboard.press("Enter")
    field = page.locator(".gdg-input")
    field.fill("9,5")
    field.press("Enter")
    expect(page.get_by_test_id("glide-cell-5-0").last).to_have_text("9,5")
    assert demands(visitor.settle()) == [9.5, 2]
    assert demands(visitor.click("Undo")) == [1250, 2]

    visitor.click("Generate")
    page.get_by_role("spinbutton", name="Points (n)").fill("17")
    assert len(demands(visitor.click("Generate points"))) == 17
    page.get_by_role("button", name="Forest").click()
    expect(page.locator(".lr-verdict")).to_be_visible(timeout=180_000)
    assert len(demands(visitor.settle())) == 17
