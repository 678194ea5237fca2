"""Whether any plan exists, by integer programming.

The fleet is unlimited and a trip to one customer is the quickest. So a plan exists just if the
customers can be assigned to few enough depots in reach, within their capacities.
"""

import math
from contextlib import suppress

import numpy as np

from locroute.core import Bools, Budget, Infeasible, Ints
from locroute.core.highs import Program
from locroute.core.limits import SLACK
from locroute.planning.problem import PlanningProblem
from locroute.routing.optimal.split_delivery_mip import loaded
from locroute.routing.problem import Solution, Tour

MAX_PAIRS, MAX_CAPACITATED_PAIRS = 2_000_000, 100_000
NOTHING = 1e-9  # A smaller fraction of a demand is rounding error.


def any_solution(problem: PlanningProblem, budget: Budget) -> Solution | None:
    """A plan of trips to one customer each, or None. Raises `Infeasible` if there is no plan.

    Without the triangle inequality, a detour can reach a customer whom no direct trip does. Only
    the program that allows detours proves anything, and only the other one is sure to give a plan.
    """
    sites, customers = problem.sites, problem.customers
    if len(sites) * len(customers) > MAX_PAIRS:
        return None
    in_reach = np.ones((len(sites), len(customers)), bool)
    if problem.max_duration < math.inf and (shortest := problem.metric.round_trip_closure()):
        in_reach = shortest.matrix(sites, customers) <= problem.reach[customers] * (1 + SLACK)
    if problem.no_route < math.inf:
        in_reach &= problem.metric.matrix(sites, customers) < problem.no_route
    found = _assigned(problem, in_reach, budget.share(1 / 2))
    if found and problem.allows(found):
        return found
    there = problem.travel.pairs(sites[:, None], customers)
    direct = (there + problem.travel.pairs(customers, sites[:, None])) / 2
    with suppress(Infeasible):
        return _assigned(problem, (direct < np.inf) & (direct <= problem.reach[customers]), budget)
    return None


def _assigned(problem: PlanningProblem, in_reach: Bools, budget: Budget) -> Solution | None:
    """`in_reach` marks the pairs of a site and a customer that may be used."""
    sites, customers = problem.sites, problem.customers
    if problem.capacitated and in_reach.sum() > MAX_CAPACITATED_PAIRS:
        return None

    program = Program()
    opened = depot_variables(program, problem, np.zeros(len(sites)))
    site, customer = np.nonzero(in_reach)
    if problem.capacitated:
        served = program.variables(np.zeros(len(site)), integer=not problem.split)
        serve_within_capacities(program, problem, opened, served, site, customer)
    else:
        program.constraints(customer, opened[site], 1, lower=np.ones(len(customers)))
    solved = program.solve(budget)
    if solved.status == "infeasible":
        raise Infeasible("No assignment of the customers to depots keeps the limits.")
    if solved.values is None:
        return None

    depots = sites[solved.values[opened] > 0.5]
    points = np.setdiff1d(customers, depots)
    homes, fractions = problem.nearest_depots(points, depots), np.ones(len(points))
    if problem.capacitated:
        used = solved.values[served] > (NOTHING if problem.split else 0.5)
        used &= np.isin(sites[site], depots) & np.isin(customers[customer], points)
        homes, points = sites[site[used]], customers[customer[used]]
        fractions = solved.values[served][used]
    return problem.solution(depots, _direct_tours(problem, depots, homes, points, fractions))


def depot_variables(program: Program, problem: PlanningProblem, costs: np.ndarray) -> Ints:
    """For each site, whether it opens."""
    opened = program.variables(costs, np.isin(problem.sites, problem.pinned), integer=True)
    program.constraints(0, opened, 1, lower=[problem.fewest], upper=[problem.k])
    return opened


def serve_within_capacities(
    program: Program,
    problem: PlanningProblem,
    opened: Ints,
    served: Ints,
    site: Ints,
    customer: Ints,
) -> None:
    """`served` holds the fraction of a customer's demand that a site serves, for these pairs.

    A customer that is a depot is served whole by itself, so such pairs must be among them.
    """
    sites, customers, pairs = problem.sites, problem.customers, np.arange(len(served))
    whole = np.ones(len(customers))
    program.constraints(customer, served, 1, lower=whole, upper=whole)
    lower = np.where(sites[site] == customers[customer], 0.0, -np.inf)
    program.constraints(pairs[:, None], np.c_[served, opened[site]], [1, -1], lower, 0.0)
    scale = problem.demand.sum()
    held = problem.site_capacity[sites] * (1 + SLACK)
    weights = np.r_[problem.demand[customers[customer]], -held] / scale * len(customers)
    rows = np.r_[site, np.arange(len(sites))]
    program.constraints(rows, np.r_[served, opened], weights, upper=np.zeros(len(sites)))


def _direct_tours(
    problem: PlanningProblem, depots: Ints, homes: Ints, points: Ints, fractions: np.ndarray
) -> list[Tour]:
    pairs = list(zip(homes.tolist(), points.tolist(), strict=True))
    if not problem.split:
        return [Tour(home, (point,), (float(problem.demand[point]),)) for home, point in pairs]
    trips = np.ceil(fractions * problem.demand[points] / problem.capacity + NOTHING).astype(int)
    routes = [
        (home, [point]) for (home, point), n in zip(pairs, trips, strict=True) for _ in range(n)
    ]
    return loaded(problem, depots, routes, problem.room)
