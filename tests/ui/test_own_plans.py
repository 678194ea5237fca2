"""Imported answers, today's plan, kept plans and moves by hand."""

import json

import pytest

import locroute
from locroute.catalog import PROBLEMS
from locroute.io.scenarios import scenario_json
from locroute.ui.explorer import kept
from tests.ui import stand_ins
from tests.ui.stand_ins import in_the_table, on_the_map, scene
from tests.ui.visiting import (
    arrive,
    document,
    enter,
    field,
    go,
    link,
    open_tab,
    press,
    settle,
    take_tool,
    upload,
    upload_plan,
    words,
)

ROUTES = "location-routing"
# Along one line, so that each length can be worked out at sight.
LINE = b"id,x,y,demand\nA,0,0,1\nB,1,0,1\nC,2,0,1\nD,10,0,1\nE,11,0,1\nF,12,0,1"
STOPS = b"depot,trip,order,customer\nA,1,1,B\nA,1,2,C\nA,1,3,D\nF,2,1,E"  # 20 + 2 long.
WITH_TODAY = (
    b"id,x,y,demand,current_site,fixed_site,site_status\n"
    b"A,0,0,1,A,,\nB,1,0,1,A,,closed\nC,2,0,1,A,,\nD,10,0,1,A,A,\nE,11,0,1,F,,\nF,12,0,1,F,,"
)


@pytest.fixture(autouse=True)
def _stand_ins(monkeypatch):
    stand_ins.install(monkeypatch)


def on_routes(points=LINE):
    app = upload(arrive("data"), points)
    return settle(go(app, "routes", **own_link(app), k="2", capacity="3"))


def own_link(app):
    return {"data": "own", "data.id": document(app).own.tag}


def shown(app, problem=ROUTES):
    return app.session_state["shown"][problem].result


def trips(app):
    return ["".join([trip.depot, *trip.stops]) for trip in shown(app).trips]


def shift(customer, where, other=None):
    return {"action": "shift", "id": customer, "where": where, "other": other}


def with_today(app, content=STOPS):
    open_tab(app, ROUTES, "Today's plan")
    app.session_state[f"{ROUTES}.tabs"] = "Today's plan"
    return upload_plan(app, "own.today", content)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_page_opens_an_answer_and_shows_its_tabs_under_a_what_if(problem):
    app = upload(arrive("data"), LINE)
    app.session_state["visitor"].problem_on[PROBLEMS[problem].page] = problem
    ours = shown(settle(go(app, PROBLEMS[problem].page)), problem)
    upload_plan(app, "own.answer", json.dumps(ours.to_dict()).encode(), "ours.json")
    theirs = shown(app, problem)
    assert (theirs.algorithm, theirs.violations) == ("imported", [])
    assert theirs.cost == pytest.approx(ours.cost)
    assert theirs.lower_bound <= theirs.cost
    assert "<b>Imported</b> from ours.json" in words(app)

    on_the_map(enter(app, "Demand factor", 2.0), {"action": "keep"})
    assert shown(app, problem).parameters["demand_factor"] == 2
    for title in [tab.label for tab in app.tabs if tab.label != "How many depots?"]:
        assert not open_tab(app, problem, title).error, title


def test_a_tree_that_reaches_no_site_counts_for_none():
    app = settle(go(upload(arrive("data"), LINE), "steiner"))
    upload_plan(app, "own.answer", b'{"open": ["A"], "edges": [["A", "C"], ["E", "F"]]}')
    table = open_tab(app, "steiner-forest", "Open sites").dataframe[0].value
    assert table["Length of its tree"].tolist() == [2]


def test_an_imported_answer_is_priced_again_and_can_be_left_and_brought_back():
    app = upload_plan(on_routes(), "own.answer", STOPS)
    assert (shown(app).cost, shown(app).violations, shown(app).lower_bound) == (22, [], 8)

    open_tab(enter(app, "(Q)", 2.0), ROUTES, "Broken limits")
    assert shown(app).cost == 22
    assert "- Trip 1 carries 3, but Q is 2." in words(app)
    assert scene(app)["facts"]["violations"] == ["Trip 1 carries 3, but Q is 2."]

    assert shown(press(app, "Back to the algorithm's answer")).cost == 8
    assert shown(press(app, "Undo")).cost == 22
    assert shown(enter(app, "Algorithm", "tree-split")).algorithm == "tree-split"
    assert shown(press(app, "Undo")).cost == 22

    again = settle(arrive("routes", app.session_state["browser"], **link(app)))
    assert shown(again).cost == 22


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"", "file is empty"),
        (b"a,b\n1,2", "needs the columns"),
        (b'{"trips": [{"depot": "A", "stops": ["Z"]}]}', "no point has that id"),
        (b'{"trips": 3}', "must be a list"),
        (b'{"trips": [', "JSON"),
    ],
)
def test_a_file_with_no_answer_is_refused_and_nothing_is_lost(content, complaint):
    app = upload_plan(on_routes(), "own.answer", STOPS)
    before = document(app)
    upload_plan(app, "own.answer", content, "bad.txt")
    assert "bad.txt was not opened" in app.error[0].value and complaint in app.error[0].value
    assert document(app) is before and shown(app).cost == 22
    assert not upload_plan(app, "own.answer", STOPS).error


def test_a_k_that_nobody_chose_follows_the_answer():
    app = settle(go(upload(arrive("data"), LINE), "forest"))
    upload_plan(app, "own.answer", b'{"open": ["A", "B", "C", "D", "E"]}')
    assert (field(app, "(k)").value, shown(app, "median-forest").violations) == (5, [])


def test_an_answer_follows_its_points_through_edits():
    app = upload_plan(on_routes(), "own.answer", STOPS)
    on_the_map(app, {"action": "delete", "id": "D"}, {"action": "add", "x": 3, "y": 0})
    assert trips(app) == ["ABC", "FE"]
    assert shown(app).violations == ["No trip visits 1 customer with a demand of 1: '6'."]
    assert trips(on_the_map(app, shift("6", "with", "B"))) in (["AB6C", "FE"], ["ABC6", "FE"])
    assert shown(app).strict


def test_todays_plan_from_a_file_is_compared_saved_and_removed():
    app = with_today(on_routes())
    table, moved = (frame.value for frame in app.dataframe)
    assert table.iloc[0].tolist() == ["Cost", "22", "8", "−14", "−63.6%"]
    assert moved.set_index("Customer").loc["D", "Today"] == "A"
    assert "keeps every limit" in words(app)

    saved = scenario_json(document(app).chosen.instance, shown(app))
    reopened = settle(upload(arrive("data"), saved, "saved.json"))
    assert shown(reopened).details["baseline"]["cost"] == 22
    enter(go(reopened, "routes", **link(reopened)), "(Q)", 2.0)
    assert shown(reopened).details["baseline"]["violations"] == ["Trip 1 carries 3, but Q is 2."]

    assert "baseline" not in shown(press(app, "Remove today's plan")).details
    assert shown(press(app, "Undo")).details["baseline"]["cost"] == 22


def test_an_imported_answer_reopens_from_a_scenario_and_becomes_todays_plan():
    points = locroute.read(LINE)
    mine = locroute.evaluate(ROUTES, points, STOPS, k=2, capacity=2)
    app = settle(upload(arrive("data"), scenario_json(points, mine), "saved.json"))
    assert (shown(app).algorithm, shown(app).violations) == ("imported", mine.violations)
    press(settle(go(app, "routes", **link(app))), "Make it today's plan")
    assert (shown(app).cost, shown(app).details["baseline"]["cost"]) == (8, 22)
    assert "Trip 1 carries 3, but Q is 2." in words(app)


def test_the_columns_give_todays_plan_and_can_be_edited_and_emptied():
    app = on_routes(WITH_TODAY)
    assert shown(app).details["baseline"]["cost"] == 22
    on_the_map(app, {"action": "delete", "id": "A"})
    assert "'A' cannot be deleted" in app.error[0].value

    in_the_table(go(app, "data"), 2, current_site="nowhere")
    assert "no point has the id or the name 'nowhere'" in app.error[0].value
    in_the_table(app, 2, current_site="F", current_trip="Monday")
    assert shown(settle(go(app, "routes"))).details["baseline"]["cost"] == 20 + 20 + 2

    assert "baseline" not in shown(press(app, "Remove today's plan")).details
    # The edit outlasts a new version of the file.
    upload(go(app, "data"), WITH_TODAY + b"\nG,13,0,1,,,")
    assert set(document(app).chosen.instance._decisions) == {"fixed_site", "site_status"}


def test_todays_sites_that_are_no_points_hinder_neither_solving_nor_editing():
    app = on_routes(b"x,y,current_site\n0,0,Leeds\n1,0,Leeds\n5,0,York\n6,0,York")
    assert "are not among the points" in words(app)
    assert not on_the_map(app, {"action": "delete", "id": "4"}).error
    assert not in_the_table(go(app, "data"), 0, demand="2").error


def test_the_other_views_keep_to_what_is_decided_and_to_the_what_ifs():
    app = enter(on_routes(WITH_TODAY), "Demand factor", 1.5)
    assert open_tab(app, ROUTES, "Depots").dataframe[0].value["Load"].sum() == 9
    assert not open_tab(app, ROUTES, "Before and after").error
    open_tab(app, ROUTES, "How many depots?")
    for count, plan in app.session_state["depot-counts"][2].items():
        if count < 5:
            assert "A" in plan.open and "B" not in plan.open
            assert plan.parameters["demand_factor"] == 1.5 and "baseline" in plan.details

    take_tool(open_tab(app, ROUTES, "Trips"), "place")
    on_the_map(app, {"action": "place", "id": "B"})
    assert "'B'" in app.error[0].value
    press(on_the_map(app, {"action": "place", "id": "C"}), "Let local search continue")
    result = app.session_state["jobs"]["continued"].value.result
    assert "A" in result.open and len(result.open) == 2
    assert sum(sum(trip.loads) for trip in result.trips) == 6


def test_kept_plans_stand_in_one_table_with_today():
    app = on_the_map(with_today(on_routes()), {"action": "keep"}, {"action": "keep"})
    on_the_map(enter(app, "Demand factor", 2.0), {"action": "keep"})
    rows, alike = kept.table(document(app).kept)
    assert rows[["Plan", "Demand factor", "Cost", "Trips", "Keeps the limits"]].values.tolist() == [
        ["Today", "1", 22, 2, "yes"],
        ["Today, on the terms of Plan 2", "2", 22, 2, "no"],
        ["Plan 1", "1", 8, 2, "yes"],
        ["Plan 2", "2", 8, 4, "yes"],
    ]
    assert alike["Vehicle capacity (Q)"] == "3"

    under = json.loads(app.session_state["stand-in.map"][1]["options"])["kept"]
    assert (under["count"], under["plan"]["name"]) == (2, "Plan 2")
    for label in "Open it", "Forget it":
        app.session_state["visitor"].under = 1
        open_tab(app, ROUTES, "Kept plans")
        app.session_state[f"{ROUTES}.tabs"] = "Kept plans"
        press(app, label)
    assert field(app, "Demand factor").value == 1 and len(shown(app).trips) == 2
    again = settle(arrive("routes", app.session_state["browser"], **link(app)))
    assert [plan.name for plan in document(again).kept] == ["Plan 2"]


def test_moves_that_arrive_together_all_count_and_are_undone_one_by_one():
    app = upload_plan(on_routes(), "own.answer", STOPS)
    on_the_map(app, shift("B", "later"), shift("B", "later"), shift("C", "before", "E"))
    assert (trips(app), shown(app).cost) == (["ADB", "FCE"], 40)
    assert "Edited by hand" in words(app) and "+18 against the 22" in words(app)
    assert trips(press(app, "Undo")) == ["ACDB", "FE"]
    assert trips(press(app, "Undo")) == ["ACBD", "FE"]

    on_the_map(app, shift("A", "from", "F"))
    assert "'A' is a depot" in app.error[0].value


def test_the_search_goes_on_from_an_edited_answer_and_keeps_todays_plan():
    app = with_today(on_routes())
    depot, customer = trips(app)[0][:2]
    other = next(site for site in shown(app).open if site != depot)
    edited = shown(on_the_map(app, shift(customer, "from", other)))
    assert edited.cost > 8 and edited.lower_bound == 8

    found = shown(press(app, "Let the search go on"))
    assert (found.cost, found.details["baseline"]["cost"]) == (8, 22)
    assert shown(press(app, "Back to my answer")).trips == edited.trips
