"""Branch, cut and price, called directly on inputs that the other exact solvers can settle."""

import math
from contextlib import ExitStack
from unittest import mock

import numpy as np
import pytest
from hypothesis import assume, given

from locroute import Budget, Infeasible, InputError, Instance, generate, solve
from locroute.core.what_if import under
from locroute.planning.problem import PlanningProblem
from locroute.routing.problem import RoutingProblem
from locroute.vrp.columns import pricing, tree
from locroute.vrp.columns.master import Master
from locroute.vrp.columns.network import Network
from locroute.vrp.columns.partitioning import best_partition
from locroute.vrp.columns.tree import Tree
from locroute.vrp.columns.trips import direct_trips
from locroute.vrp.exact.subset_dp import optimal_solution
from tests.days.cases import LIMITS, case_of, seeds
from tests.planning import oracles as planning
from tests.routing.oracles import at_most
from tests.strategies import DIRECTED, METRIC, NON_METRIC

# Small inputs are listed at once, and go to HiGHS. These settings send them down the other paths.
WAYS = {
    "as usual": {},
    "branching on listed trips": {"FEW_TRIPS": 1, "FEW_WITH_NO_SOLUTION": 1},
    "branching on priced trips": {"ALWAYS_LISTED": 0, "STALLED_GAP": 0.02, "NARROW_GAP": 0.0},
}


def grown(model, way="as usual"):
    with ExitStack() as patches:
        patches.enter_context(mock.patch.object(pricing, "FIRST_NEIGHBOURS", 1))
        for name, value in WAYS[way].items():
            patches.enter_context(mock.patch.object(tree, name, value))
        budget = Budget(math.inf)
        found = Tree(model, None, budget)
        found.grow(math.inf, budget)
    return found


def assert_optimal(found, optimum):
    assert found.bound == pytest.approx(optimum, rel=2e-7, abs=1e-9)
    assert at_most(found.bound, optimum)
    if optimum < math.inf:
        assert found.solution.cost == pytest.approx(optimum)


def posed(instance, terms):
    """None if it is refused before any solver begins, or if nobody needs a visit."""
    try:
        model = PlanningProblem.from_instance(under(instance, terms), **terms)
    except (Infeasible, InputError):
        return None
    return model if len(model.customers) else None


@given(planning.cases(kinds=METRIC + NON_METRIC + DIRECTED))
def test_plans_are_those_of_brute_force(case):
    model = posed(case.instance, case.terms)
    assume(model)
    assert_optimal(grown(model), planning.optimum(case))


@pytest.mark.parametrize("seed", seeds(30))
def test_days_are_those_of_brute_force(seed):
    random = np.random.default_rng(seed)
    for attempt in range(100):
        limits = [name for name in LIMITS if name != "reload" and random.random() < 0.3]
        case = case_of(seed + 1000 * attempt, limits, customers=5)
        if model := posed(case.instance, case.terms):
            break
    assert_optimal(grown(model), case.optimum)


@pytest.mark.parametrize("seed", seeds(10))
def test_the_bound_holds_where_vehicles_reload(seed):
    case = case_of(seed, ["capacity", "windows", "reload", "shift", "fixed_cost", "time_cost"])
    assert at_most(grown(posed(case.instance, case.terms)).bound, case.optimum)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("seed", seeds(5))
def test_routes_are_those_of_the_subset_dp(seed, way):
    layout = ("uniform", "clustered", "grid", "ring")[seed % 4]
    instance = generate(layout, 12, demand="uniform", seed=seed)
    k = 1 + seed % 3
    pinned = instance.ids[: k * (seed % 2)]
    model = RoutingProblem.from_instance(instance, k, 12 + 4 * (seed % 5), pinned)
    assert_optimal(grown(model, way), optimal_solution(model, Budget(math.inf)).cost)


def test_a_trip_that_highs_would_take_for_infinite_is_still_driven():
    """The master's unit suits the near customers. The far one costs 1e20 times as much."""
    line = Instance.from_points([(0, 0), (1e-8, 0), (3e-8, 0), (1e12, 0)])
    network = Network(RoutingProblem.from_instance(line, 1, 1, ["1"]))
    master = Master(network, direct_trips(network), unit=1e-8)
    found, bound = best_partition(master, 5e12, Budget(math.inf))
    assert (found.cost, bound) == pytest.approx((2e12, 2e12))


def test_with_no_vehicle_at_any_site_each_customer_becomes_a_depot():
    shops = Instance.from_points(
        [(x, 0) for x in range(14)],
        demand=[0] + [1] * 13,
        opening_cost=[5] * 14,
        site_status=["closed"] + [""] * 13,
        fleet=[{"type": "van", "depot": "1"}],
    )
    plan = solve("depot-planning", shops, "exact")
    assert (plan.cost, plan.stopped) == (65, "optimal")
