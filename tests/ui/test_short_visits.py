"""Visits in which the browser has no part of its own, so that they need none."""

import re

import numpy as np
import pytest

from locroute.ui.jobs import refining, solving
from tests.io.helpers import FAULTS
from tests.ui import stand_ins
from tests.ui.stand_ins import scene
from tests.ui.visiting import arrive, enter, field, go, link, press, run, settle, upload, words


@pytest.fixture(autouse=True)
def _stand_ins(monkeypatch):
    stand_ins.install(monkeypatch)


@pytest.fixture
def unhurried(monkeypatch):
    """Where costs are compared, no run may be cut short on a busy machine."""
    monkeypatch.setattr(solving, "QUICK_TIME_LIMIT", 60)
    monkeypatch.setattr(refining, "DEFAULT_TIME_LIMIT", 60)


def cost(app):
    """As the verdict gives it."""
    return re.search(r"<dt>Cost</dt><dd><b>([^<]+)", words(app))[1]


def drawn(app, title):
    """How many items of this layer the map opens with."""
    shown = scene(app)
    count = 0
    for layer in shown["layers"]:
        if layer["title"] == title:
            first, end = (np.broadcast_to(layer[key], layer["count"]) for key in ("from", "to"))
            count += ((first <= shown["answer"]) & (shown["answer"] < end)).sum()
    return count


def complaint(app):
    (error,) = app.error
    return error.value


def test_a_broken_link_says_why_and_shows_the_example():
    app = arrive("forest", data="spiral")
    assert "Unknown instance 'spiral'" in complaint(app)
    assert drawn(settle(app), "Open sites")


def test_a_bad_link_is_explained_above_a_working_lesson():
    app = arrive("lessons", lesson="proof", t="9")
    assert "t must be one of 1, 2, 3, not '9'" in complaint(app)
    assert link(app) == {"lesson": ["proof"], "t": ["1"], "rho": ["1"]}
    assert "at most 5 times" in words(app)


def test_the_explorer_opens_on_the_slide_and_has_a_link_of_its_own(unhurried):
    app = arrive("lessons", lesson="two-metrics", k="3", t="2", w="1000")
    press(app, "Open on its own page")
    assert list(app.session_state["shown"]) == ["median-forest"]
    assert cost(app) == "1,000"
    assert cost(settle(arrive("forest", **link(app)))) == "1,000"


def test_a_lessons_trap_follows_the_lecturer_to_compare(unhurried):
    app = press(arrive("lessons", lesson="tight", t="1", r="4"), "Open on its own page")
    assert "**Local search** costs 320% more." in words(settle(go(app, "compare")))


def test_a_refusal_is_one_sentence_and_the_points_stay(unhurried):
    asked = {"data": "a-dozen-stores", "algorithm": "tree-split", "k": "2", "capacity": "12"}
    app = settle(arrive("routes", **asked))
    before = cost(app)
    assert "only 12 points" in complaint(enter(app, "(k)", 13))
    assert drawn(app, "Points") == 12
    enter(app, "(k)", 2)
    assert "demand" in complaint(enter(app, "(Q)", 3))
    assert drawn(app, "Points") == 12
    assert cost(enter(app, "(Q)", 12)) == before


def test_one_site_gets_a_cost_of_its_own_and_undo_takes_it_back(unhurried):
    points = {"data": "uniform", "data.n": "10", "data.demand": "uniform"}
    terms = {"capacity": "20", "depot_cost": "60", "open": "1", "algorithm": "exact"}
    app = settle(arrive("routes", problem="depot-planning", **points, **terms))
    before = cost(app)
    field(app, "Its cost").set_value(160)
    press(app, "Set for this site")
    assert float(cost(app)) == pytest.approx(float(before) + 100, abs=0.11)
    assert cost(press(app, "Undo")) == before


def test_cables_work_on_a_table_without_roles_or_prices(unhurried):
    table = "x,y\n" + "".join(f"{i % 4},{i // 4}\n" for i in range(12))
    app = settle(go(upload(arrive("data"), table.encode()), "cables"))
    shown = scene(app)
    assert cost(app) == "0"
    assert "set opening costs" in shown["frames"][shown["answer"]]["caption"]

    priced = cost(press(app, "Set opening costs"))
    assert float(priced) > 0 and drawn(app, "Cables")

    press(app, "Undo")
    (offer,) = (each.label for each in app.button if each.label.startswith("Sites are free"))
    assert cost(press(app, offer)) == priced


def test_a_stray_is_marked_and_left_out_and_sites_come_from_a_second_file():
    app = upload(arrive("data"), (FAULTS / "outlier-swapped-row.csv").read_bytes())
    assert drawn(app, "Rows that look wrong") == 1
    press(app, "Leave out 1 stray row with a demand of 2")
    assert not drawn(app, "Rows that look wrong")

    upload(app, b"id,p,lon\n1,50,8.4", "depots.csv", box=1)
    (fold,) = (each for each in app.expander if each.label.startswith("Candidate sites"))
    assert "choose “Latitude of sites”" in complaint(fold)
    latitude = field(app, "Latitude of sites")
    latitude.select_index(latitude.options.index("p"))
    assert scene(run(app))["ids"] == ["c1", "c2", "c4", "c5", "c6", "1"]
    assert scene(press(app, "Remove depots.csv"))["demand"] == [4, 3, 5, 1, 2]

    upload(app, b"name,demand\nA,2\nB,3")
    assert "upload them under “Your own distances”" in complaint(app)
    upload(app, b"from,to,distance,time\nA,B,1,20\nB,A,2,30", "ways.csv", box=3)
    assert scene(press(app, "Take 'time'"))["demand"] == [2, 3]
    assert "20 there and 30 back" in words(app)
