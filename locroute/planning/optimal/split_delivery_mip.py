"""The optimum for a handful of customers whose demands may be split, by integer programming."""

import numpy as np

from locroute.core import Bools, Budget, Infeasible, Ints
from locroute.core.highs import UNITS_A_COST, Program
from locroute.core.limits import SLACK
from locroute.planning.optimal.assignment_mip import depot_variables, serve_within_capacities
from locroute.planning.problem import PlanningProblem
from locroute.routing.optimal.split_delivery_mip import loaded
from locroute.routing.optimal.subset_dp import RoundTrips, members
from locroute.routing.problem import Solution


def optimal_split_solution(
    problem: PlanningProblem, known_cost: float, budget: Budget
) -> tuple[Solution | None, float]:
    """The best solution that HiGHS finds, and a lower bound. Raises `Infeasible` if none exists.

    It chooses how many trips from each site visit each subset of the customers, and what fraction
    of each demand they carry. `known_cost` is that of any solution, or ∞.
    """
    sites, customers = problem.sites, problem.customers
    inside, trips = members(len(customers)), [RoundTrips(problem, site) for site in sites.tolist()]
    prices = np.array([problem.timely_trip_prices(inside, trip.lengths) for trip in trips])
    prices[(sites[:, None] == customers) @ inside.T] = np.inf  # No trip stops at its own depot.
    site, subset = np.nonzero(np.isfinite(prices) & (prices <= known_cost * (1 + SLACK)))
    loads = problem.demand[customers] / problem.capacity
    needed = np.ceil(inside @ loads - SLACK / 2).clip(min=1)

    program = Program(known_cost / UNITS_A_COST if known_cost < np.inf else 0.0, problem.resolution)
    opened = depot_variables(program, problem, problem.opening[sites].clip(max=2 * known_cost))
    count = program.variables(prices[site, subset], upper=needed[subset], integer=True)
    served = program.variables(np.zeros((len(sites), len(customers))))
    serve_within_capacities(
        program, problem, opened, served.ravel(), *np.indices(served.shape).reshape(2, -1)
    )

    route, stop = np.nonzero(inside[subset])
    carried = program.variables(np.zeros(len(route)))
    _carry(program, problem, count, served, carried, route, site[route], stop)
    _round_up(program, problem, opened, count, subset, inside, needed)

    solved = program.solve(budget)
    if solved.status == "infeasible":
        raise Infeasible("No way to share the customers among depots and trips keeps all limits.")
    if solved.values is None:
        return None, solved.bound
    depots = sites[solved.values[opened] > 0.5]
    used = np.repeat(np.arange(len(site)), solved.values[count].round().astype(np.int64))
    routes = [
        (int(sites[site[row]]), trips[site[row]].stops(int(subset[row])))
        for row in used.tolist()
        if sites[site[row]] in depots
    ]
    return problem.solution(depots, loaded(problem, depots, routes, problem.room)), solved.bound


def _carry(
    program: Program,
    problem: PlanningProblem,
    count: Ints,
    served: Ints,
    carried: Ints,
    route: Ints,
    site: Ints,
    stop: Ints,
) -> None:
    """`carried` is the fraction of a stop's demand on a route's trips, of at most Q each."""
    loads = problem.demand[problem.customers] / problem.capacity
    rows, columns = np.r_[route, np.arange(len(count))], np.r_[carried, count]
    weights = np.r_[loads[stop], np.full(len(count), -1 - SLACK)]
    program.constraints(rows, columns, weights, upper=np.zeros(len(count)))
    each = np.arange(len(route))[:, None]
    program.constraints(each, np.c_[carried, count[route]], [1, -1], upper=np.zeros(len(route)))

    by_trips = (problem.sites[:, None] != problem.customers).ravel()
    rows = np.r_[site * served.shape[1] + stop, np.flatnonzero(by_trips)]
    weights = np.r_[np.ones(len(route)), -np.ones(by_trips.sum())]
    nothing = np.zeros(served.size)
    program.constraints(rows, np.r_[carried, served.ravel()[by_trips]], weights, nothing, nothing)


def _round_up(
    program: Program,
    problem: PlanningProblem,
    opened: Ints,
    count: Ints,
    subset: Ints,
    inside: Bools,
    needed: np.ndarray,
) -> None:
    """Rounded capacity cuts: ⌈q(U)/Q⌉ trips meet each subset U, less what its own depots save."""
    met, route = np.nonzero(np.arange(1, len(inside))[:, None] & subset)
    own = (problem.sites[:, None] == problem.customers) @ inside[1:].T
    site, holding = np.nonzero(own)
    saved = np.ceil(problem.demand[problem.sites[site]] / problem.capacity)
    rows, columns = np.r_[met, holding], np.r_[count[route], opened[site]]
    program.constraints(rows, columns, np.r_[np.ones(len(met)), saved], lower=needed[1:])
