"""Column generation beside the search of `best`."""

import math

import numpy as np
import pytest

from locroute import Budget, generate, solve
from locroute.core.claims import OPTIMALITY_GAP
from locroute.routing.problem import RoutingProblem
from locroute.vrp.incumbent import BestSolution
from locroute.vrp.solution import Solution

STORES = generate("uniform", 15, demand="uniform", seed=15)


@pytest.mark.parametrize(
    ("problem", "terms"), [("location-routing", {"k": 2}), ("depot-planning", {"depot_cost": 100})]
)
def test_a_search_that_ends_at_the_bound_gives_what_the_whole_search_does(
    problem, terms, monkeypatch
):
    def solved(threads):
        reports = []
        options = {"capacity": 25, "time_limit": math.inf, "progress": reports.append, **terms}
        return solve(problem, STORES, "best", threads=threads, **options), len(reports)

    alone, brief = solved(threads=1)
    together, _ = solved(threads=2)
    monkeypatch.setattr(Budget, "until", lambda budget, _: budget)
    whole, long = solved(threads=1)
    assert alone.stopped == "optimal"
    assert alone == together == whole
    assert brief < long


def test_no_saving_that_a_proof_ignores_replaces_a_solution_during_the_search():
    def costing(cost):
        return Solution(np.array([0]), [], cost, cost)

    model = RoutingProblem.from_instance(STORES, 1, 25)
    best = BestSolution(model, Budget(), costing(100.0))
    cheaper = costing(100 * (1 - OPTIMALITY_GAP / 2))
    with best.final_once_proved():
        best.consider_feasible(cheaper, "Search")
    assert best.cost == 100
    best.consider_feasible(cheaper, "Prove")
    assert best.cost == cheaper.cost
