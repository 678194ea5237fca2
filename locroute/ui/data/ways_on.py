"""From the Data page to a problem: a button for each page, and a guide to their questions."""

from typing import NamedTuple

import streamlit as st

from locroute.catalog import PROBLEMS
from locroute.catalog.distances import client_by_site_problems
from locroute.core import Instance
from locroute.core.text import listed
from locroute.ui import shell
from locroute.ui.session import state
from locroute.ui.session.document import Points


class Question(NamedTuple):
    problem: str
    title: str
    words: str
    uses: tuple[str, ...] = ()  # Keys of `_columns_in`.


_OF_A_DAY = ("time windows", "fleet", "second demands", "vehicle types", "service times")
QUESTIONS = (
    Question(
        "facility-location",
        "Facility location",
        "Which sites should open, for the least cost or to be near the clients? With no routes.",
        ("capacities", "unit costs", "opening costs", "groups"),
    ),
    Question(
        "depot-planning",
        "Depot planning",
        "Which depots should open, and which trips should their vehicles drive, at the least cost?",
        (*_OF_A_DAY, "vehicles' capacity", "capacities", "opening costs"),
    ),
    Question(
        "location-routing",
        "Routes",
        "Where should k depots stand, and which trips leave them, for the least driving?",
        ("vehicles' capacity",),
    ),
    Question(
        "matroid-median",
        "Coverage",
        "Which sites keep every client within a distance, with a quota for each group?",
        ("opening costs", "groups"),
    ),
    Question(
        "cable-location",
        "Cables",
        "Which sites should open, and where should cables run?",
        ("opening costs",),
    ),
    Question(
        "median-forest",
        "Forest",
        "Which k centres are near all points, and join them by short trees?",
        ("second metric",),
    ),
    Question("steiner-forest", "Steiner", "What is the shortest network from clients to k sites?"),
)


def show(points: Points) -> None:
    instance = points.instance
    problems = client_by_site_problems() if instance.client_by_site else list(PROBLEMS.values())
    has = _columns_in(instance)
    pages = dict.fromkeys(problem.page for problem in problems)
    suited = [each for each in QUESTIONS if PROBLEMS[each.problem] in problems]
    # The sort is stable, so among equals the plainest question comes first.
    suited.sort(key=lambda each: _fit(each, has), reverse=True)
    # Only two problems keep limits that the columns give. Where both fit as well, both lead.
    best = _fit(suited[0], has)
    leaders = [each for each in suited if _limits_kept(each, has) and _fit(each, has) == best]
    shortcuts = [each for each in suited if each in leaders or each.problem == "depot-planning"]

    st.caption("Solve these points:", width="content")
    for place, page in enumerate(pages):
        if st.button(page.capitalize(), type="secondary" if place or leaders else "primary"):
            _go(points, page, None)
        for question in (each for each in shortcuts if PROBLEMS[each.problem].page == page):
            if st.button(question.title, type="primary" if question in leaders else "secondary"):
                _go(points, page, question.problem)
    with st.popover("Which problem?"):
        for question in suited:
            _entry(points, question, has)


def _columns_in(instance: Instance) -> set[str]:
    found = {
        "time windows": instance.windows,
        "fleet": instance.fleet,
        "second demands": instance.demand2 is not None,
        "vehicle types": instance.vehicle_types,
        "service times": instance.service_time is not None,
        "vehicles' capacity": "capacity" in instance.defaults,
        "capacities": instance.site_capacity is not None,
        "unit costs": instance.unit_cost is not None,
        "opening costs": instance.opening_cost.any(),
        "groups": any(instance.groups or ()),
        "second metric": instance.second_metric,
    }
    return {name for name, is_there in found.items() if is_there}


def _limits_kept(question: Question, has: set[str]) -> int:
    return len(has.intersection(question.uses, (*_OF_A_DAY, "capacities", "unit costs")))


def _fit(question: Question, has: set[str]) -> tuple[int, int]:
    """The limits among the visitor's columns that a problem keeps, and the columns that it uses."""
    return _limits_kept(question, has), len(has.intersection(question.uses))


def _entry(points: Points, question: Question, has: set[str]) -> None:
    used = [name for name in question.uses if name in has]
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, width=620):
        if st.button(f"{question.title} ›", width=140):
            _go(points, PROBLEMS[question.problem].page, question.problem)
        st.markdown(question.words + (f"  \n**Uses your {listed(used)}.**" if used else ""))


def _go(points: Points, page: str, problem: str | None) -> None:
    """With no problem named, Routes and Coverage open on the paper's, and Cables on the last."""
    state.choose(points)
    problem_on = state.visitor().problem_on
    if problem:
        problem_on[page] = problem
    elif page != "cables":
        problem_on.pop(page, None)
    st.switch_page(shell.page(page))
