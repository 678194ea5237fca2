"""Whose points a page shows: after an edit, a link, a reload, and in another browser."""

from dataclasses import replace

import locroute
from locroute.instances import packing
from tests.ui.visiting import arrive, give, go, keyed, press, run, settle, take_tool

STORES = {"data": "a-dozen-stores", "algorithm": "swap", "k": "2", "rho": "1"}
TABLE = b"name,x,y\nAnn,0,0\nBo,3,4\nCy,9,9\n"


def uploaded(browser=None):
    app = arrive("data", browser)
    app.file_uploader[0].set_value(("mine.csv", TABLE, "text/csv"))
    return settle(go(run(app), "steiner"))


def shown(app):
    return next(box.value for box in app.selectbox if box.label == "Points")


def test_undo_gives_every_page_its_example_back():
    app = settle(arrive("forest"))
    example = shown(app)
    press(app, "Set a second metric")
    assert shown(app).startswith("Yours")
    press(app, "Undo")
    assert shown(app) == example
    assert shown(go(app, "cables")) == "52 homes, 8 possible sites"
    go(app, "data")


def test_points_opened_in_the_explorer_stay_on_that_page_even_after_a_reload():
    app = press(arrive("lessons", lesson="tight"), "Open on its own page")
    trap, link = shown(app), dict(app.query_params)
    reloaded = arrive("forest", app.session_state["browser"], **link)
    for tab in (app, reloaded):
        assert trap.startswith("Loaded") and shown(tab) == trap
        assert shown(go(tab, "cables")) == "52 homes, 8 possible sites"
        go(tab, "data")


def test_a_start_ends_with_the_search_that_it_was_for():
    app = settle(arrive("forest", **STORES, start=["3", "12"]))
    assert app.query_params["start"] == ["3", "12"]
    keyed(app, "median-forest.k").set_value(1)
    assert not settle(app).error and "start" not in app.query_params


def test_local_search_from_placed_depots_leaves_the_settings_alone():
    app = settle(arrive("forest", **STORES))
    link = dict(app.query_params)
    keyed(take_tool(app, "place"), "median-forest.placed").set_value(["3", "12", "1"])
    press(settle(app), "Let local search continue")
    mine, searched = (app.session_state["jobs"][job].value for job in ("placed", "continued"))
    assert searched.result.cost < mine.result.cost
    assert dict(app.query_params) == link | {"placed": ["3", "12", "1"]}


def test_points_too_many_for_a_link_answer_to_it_in_that_browser_alone(monkeypatch):
    monkeypatch.setattr(packing, "MAX_POINTS", 2)
    app = uploaded()
    link, cookie = dict(app.query_params), app.session_state["browser"]
    assert cookie not in str(link)
    go(app, "forest", **STORES)
    for tab in (go(app, "steiner", **link), arrive("steiner", cookie, **link)):  # Back; reload.
        assert shown(tab) == "Yours: mine" and not tab.error
    assert shown(arrive("forest", cookie)) == "Yours: mine"

    stranger = arrive("steiner", **link)
    assert "Only the browser that had them" in stranger.error[0].value
    assert "Yours: mine" not in keyed(stranger, "points").options
    go(stranger, "data")


def test_a_tab_from_before_the_upload_does_not_lose_it():
    older = arrive("steiner")
    cookie = older.session_state["browser"]
    uploaded(cookie)
    go(older, "forest", **STORES)
    assert "Yours: mine" in keyed(arrive("steiner", cookie), "points").options


def test_many_notes_on_a_file_are_folded_and_a_speed_that_must_be_given_is_not():
    app = settle(arrive("routes", problem="depot-planning", data="a-dozen-stores"))
    assert not next(fold for fold in app.expander if fold.label == "Driving time").proto.expanded
    points = locroute.read(b"x,y,service_time\n0,0,5\n3,4,5\n9,9,5\n")
    noted = replace(points, notes=tuple(f"Note {number}" for number in range(4)))
    give(app, noted)
    folds = {fold.label: fold for fold in settle(app).expander}
    assert folds["Driving time"].proto.expanded
    assert "Note 3" in folds["4 notes on how the points were read"].caption[0].value
