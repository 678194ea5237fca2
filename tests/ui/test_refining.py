"""A first answer, and the full run behind it."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import replace

import pytest

from locroute import solve, verify
from locroute.checking import VerificationError
from locroute.core import Budget, Infeasible
from locroute.instances.addresses import Address
from locroute.report.verdict import readable
from locroute.ui.jobs import queues, solving
from locroute.ui.jobs.refining import better_of
from locroute.ui.jobs.solving import Solved
from tests.ui.visiting import PATIENCE, arrive, button, go, press, run, settle, until

PROBLEM, POINTS = "location-routing", Address.of("uniform", n=20, seed=4).instance()
LINK = {"data": "uniform", "data.n": "20", "data.seed": "4", "k": "2", "capacity": "5"}


@pytest.fixture(scope="module")
def rough():
    found = solve(PROBLEM, POINTS, "tree-split", k=2, capacity=5)
    return replace(found, algorithm="best", stopped="time-limit", lower_bound=1.0, guarantee=None)


@pytest.fixture(scope="module")
def good(rough):
    found = solve(PROBLEM, POINTS, k=2, capacity=5, time_limit=PATIENCE)
    assert found.cost < rough.cost and found.guarantee
    return replace(found, stopped="converged", lower_bound=2.0)


class Solver:
    """Stands in for `solve`. A full run lasts until `gate` opens or it is stopped."""

    def __init__(self, short, full):
        self.short, self.full, self.gate, self.limits = short, full, threading.Event(), []

    def __call__(self, *_, time_limit, cancel, threads, **__):
        assert threads == 1
        self.limits.append(time_limit)
        if time_limit < 1:
            if isinstance(self.short, Exception):
                raise self.short
            return self.short
        until(lambda: self.gate.is_set() or cancel.is_set())
        return replace(self.full, stopped="cancelled") if cancel.is_set() else self.full


@pytest.fixture
def solver(monkeypatch, rough, good):
    solver = Solver(rough, good)
    monkeypatch.setattr(solving, "solve", solver)
    monkeypatch.setattr(solving, "_shared", solving._answers(4))
    yield solver
    solver.gate.set()


def visit():
    app = arrive("routes", **LINK, time_limit="10")
    assert app.session_state["jobs"][PROBLEM].wait(PATIENCE)
    return run(app)


def shown(app):
    """The result on the page, if the verdict and the table of trips agree with it."""
    result = app.session_state["shown"][PROBLEM].result
    assert any(f"<b>{readable(result.cost)}</b>" in html.proto.body for html in app.get("html"))
    assert app.dataframe[0].value["Length"].sum() == pytest.approx(result.cost, abs=0.5)
    return result


def test_the_page_keeps_to_the_first_answer_until_the_final_one_is_taken(solver, rough, good):
    app = visit()
    assert shown(app).cost == rough.cost and button(app, "Stop")
    assert shown(app).parameters["time_limit"] == 10  # As a scenario would reopen it.
    solver.gate.set()
    assert app.session_state["jobs"][f"{PROBLEM}.full"].wait(PATIENCE)
    assert shown(run(app)).cost == rough.cost and button(app, "Show it")
    assert shown(settle(app)) == good
    assert shown(visit()) == good and solver.limits == [0.1, 10]  # The next visitor waits for none.


def test_stop_keeps_the_first_answer_if_it_is_the_better(solver, rough, good):
    solver.short, solver.full = replace(good, stopped="time-limit"), rough
    result = shown(press(visit(), "Stop"))
    assert (result.cost, result.stopped) == (good.cost, "cancelled")


def test_leaving_the_page_ends_the_refinement(solver):
    app = visit()
    job = app.session_state["jobs"][f"{PROBLEM}.full"]
    go(app, "data")
    assert job.cancel.is_set() and job.wait(PATIENCE)


def test_a_first_run_that_was_not_cut_is_final(solver, good):
    solver.short = good
    app = visit()
    assert shown(app).cost == good.cost and not button(app, "Stop") and solver.limits == [0.1]


def test_a_first_run_that_finds_nothing_is_no_refusal(solver, good):
    solver.short = Infeasible("None was found in the time.", False)
    app = visit()
    assert not app.error and app.get("progress")
    solver.gate.set()
    assert shown(settle(app)) == good


def test_neither_the_cost_nor_the_bound_gets_worse(rough, good):
    assert better_of(Solved(POINTS, rough), good) is good
    assert better_of(Solved(POINTS, replace(rough, lower_bound=3.0)), good).lower_bound == 3

    lucky = replace(good, stopped="time-limit", guarantee=None, lower_bound=None)
    kept = better_of(Solved(POINTS, lucky), replace(rough, guarantee=good.guarantee))
    assert (kept.trips, kept.lower_bound, kept.guarantee) == (good.trips, 1.0, None)
    proved = better_of(Solved(POINTS, lucky), replace(rough, lower_bound=good.cost))
    assert proved.stopped == "optimal"
    verify(POINTS, proved)
    with pytest.raises(VerificationError):
        better_of(Solved(POINTS, lucky), replace(rough, lower_bound=rough.cost))


@pytest.mark.parametrize("is_stopped", [False, True])
def test_a_refinement_pauses_while_a_visitor_waits_unless_it_is_stopped(monkeypatch, is_stopped):
    monkeypatch.setattr(queues, "_LONGEST_PAUSE", PATIENCE)
    cancel = threading.Event()
    budget = Budget(cancel=queues.GivingWay(cancel))
    with ThreadPoolExecutor() as pool, ExitStack() as waiting:
        waiting.enter_context(queues.first_in_line())
        expired = pool.submit(budget.expired)
        assert not wait([expired], 2 * queues.GLANCE).done
        if is_stopped:
            cancel.set()
        else:
            waiting.close()
        assert expired.result(PATIENCE) == is_stopped
