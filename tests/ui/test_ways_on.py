"""The Data page leads to the problem that uses the visitor's columns."""

import pytest

from locroute.catalog import PROBLEMS
from locroute.ui.data.ways_on import QUESTIONS
from tests.ui import stand_ins
from tests.ui.visiting import arrive, button, document, run, upload, words

PLANTS = b"x,y,role,demand,capacity,Handling cost\n0,0,site,,9,2\n1,1,client,4,,"


def guide(app):
    return [each.label.removesuffix(" ›") for each in app.button if each.label.endswith("›")]


def primary(app):
    titles = {each.title for each in QUESTIONS}
    return [b.label for b in app.button if b.proto.type == "primary" and b.label in titles]


@pytest.fixture
def data(monkeypatch):
    stand_ins.install(monkeypatch)
    return arrive("data")


def test_the_columns_decide_what_comes_first(data):
    assert primary(data) == ["Routes"] and not button(data, "Facility location")
    assert {PROBLEMS[each.problem].page for each in QUESTIONS} == {
        problem.page for problem in PROBLEMS.values()
    }
    upload(data, PLANTS.replace(b"Handling cost", b"service_time"), "day.csv")
    assert primary(data) == guide(data)[:1] == ["Depot planning"]
    upload(data, PLANTS.replace(b"Handling cost", b"opening_cost"), "either.csv")
    assert primary(data) == ["Depot planning", "Facility location"]
    upload(data, b"customer,W1,W2\na,2,3\nb,30,4\nCapacity,1,1", "costs.csv")
    assert guide(data) == ["Facility location", "Coverage", "Forest"]


def test_a_question_takes_the_points_to_its_problem(data):
    upload(data, PLANTS)
    assert primary(data) == ["Facility location"]
    assert "Uses your capacities and unit costs." in words(data)
    button(data, "Facility location ›").click()
    run(data)
    assert data.session_state["visitor"].problem_on["coverage"] == "facility-location"
    assert document(data).chosen.instance.unit_cost.tolist() == [2, 0]
