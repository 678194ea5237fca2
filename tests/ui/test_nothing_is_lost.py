"""Edits, files and settings outlast one another, and none is in force unseen."""

from dataclasses import replace

import pytest

import locroute
from tests.ui import stand_ins
from tests.ui.stand_ins import in_the_table, on_the_map, scene
from tests.ui.visiting import (
    arrive,
    button,
    document,
    enter,
    field,
    give,
    go,
    keyed,
    link,
    press,
    run,
    settle,
    take_tool,
    upload,
    words,
)

STORES = {"data": "a-dozen-stores", "algorithm": "swap", "k": "2", "rho": "1"}
CUSTOMERS = b"""name,x,y,demand,boxes
A,0,0,1,2
B,3,4,2,1
C,9,9,3,1
D,1,8,2,2
E,7,2,1,3
F,5,5,1,3
Stray,9000,9000,1,1
"""
SITES = b"name,x,y\nNorth,4,9\nSouth,5,0"
STRAY = "Leave out 1 stray row with a demand of 1"


@pytest.fixture(autouse=True)
def _with_stand_ins(monkeypatch):
    stand_ins.install(monkeypatch)


@pytest.fixture
def app():
    return upload(arrive("data"), CUSTOMERS)


def in_use(app):
    return document(app).chosen.instance


def planning(app):
    return press(go(app, "data"), "Depot planning").switch_page("pages/routes.py")


def solved(app, problem="depot-planning"):
    return app.session_state["shown"][problem].result


def depots(app):
    return keyed(app, "median-forest.placed").value


def test_undo_takes_a_depot_along_with_the_point_that_was_added_for_it():
    app = take_tool(settle(arrive("forest", **STORES)), "edit")
    on_the_map(app, {"action": "add", "x": 5, "y": 5})
    on_the_map(take_tool(app, "place"), {"action": "place", "id": "13"})
    assert depots(app) == ["13"]
    assert depots(press(app, "Undo")) == [] and len(scene(app)["ids"]) == 12


def test_undo_brings_a_depot_back_with_its_point():
    app = take_tool(settle(arrive("forest", **STORES)), "place")
    on_the_map(app, *({"action": "place", "id": name} for name in "123"))
    assert depots(on_the_map(app, {"action": "delete", "id": "2"})) == ["1", "3"]
    assert depots(press(app, "Undo")) == ["1", "2", "3"]


def test_a_click_that_arrives_with_an_old_address_is_no_new_link():
    app = take_tool(settle(arrive("forest", **STORES)), "edit")
    old = link(app)
    for x in range(5):
        app.query_params.clear()
        app.query_params.update(old)
        on_the_map(app, {"action": "add", "x": x, "y": 5})
    sizes = [len(scene(app)["ids"])]
    sizes += [len(scene(press(app, "Undo"))["ids"]) for _ in range(5)]
    assert sizes == [17, 16, 15, 14, 13, 12]


def test_an_edit_and_the_settings_outlast_a_remedy_and_another_column(app):
    enter(planning(app), "(Q)", 17)
    in_the_table(go(app, "data"), 0, x="0,5", demand="6")
    assert button(app, STRAY)
    press(app, STRAY)
    assert in_use(app).demand.tolist() == [6, 2, 3, 2, 1, 1]
    keyed(app, "data.pick.Demand").set_value("boxes")
    run(app)
    assert in_use(app).demand.tolist() == [6, 1, 1, 2, 3, 3]
    assert in_use(app).positions[0].tolist() == [0.5, 0]
    assert solved(planning(app)).parameters["capacity"] == 17


def test_the_sites_outlast_the_customers_file(app):
    upload(app, SITES, "sites.csv", box=1)
    for name in "mine.csv", "mine (2).csv":
        upload(app, CUSTOMERS.replace(b"A,0,0,1", b"A,0,0,4"), name)
        assert len(in_use(app).sites) == 2 and in_use(app).demand[0] == 4


def test_the_choice_of_columns_outlasts_a_version_with_a_typo(app):
    keyed(app, "data.pick.Demand").set_value("boxes")
    assert upload(run(app), CUSTOMERS.replace(b"B,3,4", b"B,oops,4")).error
    assert in_use(upload(app, CUSTOMERS)).demand.tolist() == [2, 1, 1, 2, 3, 3, 1]


def test_a_row_that_was_added_keeps_its_id(app):
    key = app.session_state["stand-in.table"][0]
    added = [{"x": "2", "y": "2", "demand": "1", "role": "both", "opening_cost": "0"}]
    app.session_state[key] = {"edited_rows": {}, "added_rows": added, "deleted_rows": []}
    for demand in "5", "6":
        assert in_use(in_the_table(app, 0, demand=demand)).ids[7:] == ("8",)


def test_a_deleted_point_that_comes_back_is_told(app):
    upload(press(app, STRAY), CUSTOMERS.replace(b"boxes\n", b"boxes\nNew,2,2,1,1\n"))
    assert "Stray" not in in_use(app).names or "do not fit" in " ".join(in_use(app).notes)


def test_a_remedy_outlasts_a_reload(app):
    again = arrive("data", app.session_state["browser"])
    assert len(in_use(press(again, STRAY))) == 6 and not button(again, STRAY)


def test_a_cell_that_makes_no_sense_waits_through_a_visit_to_another_page(app):
    in_the_table(app, 1, demand="many")
    assert "Row 2, column 'demand'" in app.error[0].value
    del app.session_state[app.session_state["stand-in.table"][0]]  # As Streamlit does.
    go(settle(go(app, "steiner")), "data")
    assert app.error and app.session_state["stand-in.table"][1]["demand"][1] == "many"


def test_a_refused_file_is_no_longer_mentioned_once_the_points_have_changed(app):
    assert "was not loaded" in words(upload(app, b"x,y\n1,2\noops,3", "bad.csv"))
    assert "was not loaded" not in words(press(app, "A dozen stores"))


def test_a_suggestion_gives_way_to_data(app):
    assert solved(planning(app)).parameters["depot_cost"] > 0
    in_the_table(go(app, "data"), 0, opening_cost="5")
    assert solved(planning(app)).parameters["depot_cost"] is None


def test_a_suggestion_is_no_choice_after_a_reload(app):
    again = arrive("routes", planning(app).session_state["browser"], **link(app))
    in_the_table(go(settle(again), "data"), 0, opening_cost="5")
    assert solved(planning(again)).parameters["depot_cost"] is None


def test_a_folded_limit_is_shown_and_can_be_cleared(app):
    keyed(planning(app), "depot-planning.depot_cost").set_value(1e6)
    enter(app, "Least number of depots", 4)
    enter(app, "Most depots", 6)
    assert len(solved(app).open) >= 4
    press(
        app,
        next(each.label for each in app.button if each.label.startswith("Least number of depots")),
    )
    assert len(solved(app).open) == 1 and solved(app).parameters["k"] == 6


def test_the_scenario_on_data_is_the_one_with_the_answer(app):
    def labels():
        return [each.proto.label for each in go(app, "data").get("download_button")]

    assert "Scenario (JSON)" not in labels()
    planning(app)
    assert "Scenario (JSON)" in labels()


def test_a_new_point_takes_the_group_around_it_and_can_change_it():
    app = arrive("data")
    points = locroute.Instance.from_points([(0, 0), (0, 2), (2, 1), (20, 0), (20, 2), (22, 1)])
    give(app, replace(points, groups=tuple("AAABBB")))
    on_the_map(settle(go(app, "coverage")), {"action": "add", "x": 1, "y": 1})
    assert in_use(app).groups[-1] == "A"
    on_the_map(app, {"action": "group", "id": "7", "group": "B"})
    assert in_use(app).groups[-1] == "B"


def stop_everything(app):
    """Press Stop once, as soon as there is one."""
    while not (stop := next((b for b in app.button if b.label.startswith("Stop")), None)):
        run(app)
    stop.click()
    for _ in range(9):
        for job in run(app).session_state["jobs"].values():
            assert job.wait(60)
    return run(app)


def test_stopped_algorithms_are_not_ranked_and_can_run_again():
    query = {"problem": "location-routing", "data": "uniform", "data.n": "60", "time_limit": "300"}
    app = stop_everything(arrive("compare", view="algorithms", **query))
    assert "was stopped, so it is not ranked" in words(app) and "% more" not in words(app)
    button(app, "Run again").click()
    assert run(app).get("progress")
    go(app, "data")


def test_a_stopped_hunt_can_run_again():
    app = stop_everything(arrive("compare", view="hunt", steps="200000"))
    button(app, "Run again").click()
    assert run(app).get("progress")
    go(app, "data")


def test_a_sweep_is_as_it_was_left_and_the_explorer_shows_its_solution():
    query = {"view": "sweep", "problem": "median-forest", "data": "a-dozen-stores"}
    app = settle(arrive("compare", **query))
    left, job = link(app), dict(app.session_state["jobs"])
    press(app, "Open on its own page")
    runs = next(iter(job.values())).value
    assert any(solved(app, "median-forest").open is each.result.open for each in runs)
    left.pop("suggested", None)
    assert left.items() <= link(settle(go(app, "compare"))).items()


def test_the_points_follow_from_the_landscape_to_the_hunt():
    app = settle(arrive("compare", view="landscape", data="a-dozen-stores", k="2"))
    next(each for each in app.segmented_control if each.label == "View").set_value("hunt")
    assert link(run(app))["data"] == ["a-dozen-stores"]
    assert field(app, "(k)").value == 2
    go(app, "data")
