"""The optimum for a handful of customers whose demands may be split, by integer programming."""

import itertools
from collections import Counter
from fractions import Fraction

import numpy as np

from locroute.core import Budget, Floats, Ints
from locroute.core.claims import OPTIMALITY_GAP
from locroute.core.highs import Program
from locroute.core.limits import SLACK
from locroute.routing.optimal.subset_dp import RoundTrips, members
from locroute.routing.problem import RoutingProblem, Solution, Tour

Route = tuple[int, list[int]]  # A depot, and the stops in order.

MAX_HALVINGS = 50  # Of the least load that a stop gets.


def optimal_split_solution(
    problem: RoutingProblem, solution: Solution, budget: Budget
) -> tuple[Solution, float | None]:
    """The shortest solution, starting from a known one, and a lower bound unless time ran out.

    For each set of depots, choose how many trips visit each subset of the customers. By Hall's
    theorem they can carry the demand if each subset U is met by at least ⌈q(U)/Q⌉ of them.

    Without the triangle inequality a stop can be a shortcut, and must still get something. So if U
    fills m trips to the brim, either m trips stay inside U, or more than m meet it.
    """
    trips = {site: RoundTrips(problem, site) for site in problem.sites.tolist()}
    inside = members(len(problem.customers))
    loads = inside @ problem.demand[problem.customers] / problem.capacity
    needed = np.maximum(np.ceil(loads - SLACK / 2), 1)
    brimful = (loads > needed - SLACK / 2) & bool(problem.metric.triangle_violation)
    free = np.setdiff1d(problem.sites, problem.pinned).tolist()
    bound = solution.cost
    for chosen in itertools.combinations(free, problem.k - len(problem.pinned)):
        depots = np.array([*problem.pinned, *chosen], np.int64)
        subsets = np.flatnonzero(~inside[:, np.isin(problem.customers, depots)].any(axis=1))[1:]
        if not len(subsets):
            return problem.solution(depots, []), 0.0
        lengths = np.array([trips[depot].lengths[subsets] for depot in depots.tolist()])
        cost = np.minimum(lengths.min(axis=0), 2 * solution.cost)
        program = Program(solution.cost / 1000, problem.resolution, presolve="off")
        count = program.variables(cost, upper=needed.max(), integer=True)
        rows, columns = np.nonzero(subsets[:, None] & subsets)
        met, by = subsets[rows], subsets[columns]
        weights = 1 + (brimful[met] & (met & by == by)) / needed[met]
        program.constraints(rows, count[columns], weights, lower=(needed + brimful)[subsets])
        # Only a shorter solution is of interest, which most sets of depots rule out at once.
        gap = min(OPTIMALITY_GAP, problem.resolution / solution.cost)
        program.constraints(0, count, cost / solution.cost, upper=[1 - gap / 10])
        solved = program.solve(budget)
        if solved.status == "unfinished":
            return solution, None
        if solved.values is not None:
            used = np.repeat(np.arange(len(subsets)), solved.values.round().astype(np.int64))
            homes = depots[lengths.argmin(axis=0)[used]].tolist()
            routes = [
                (home, trips[home].stops(subset))
                for home, subset in zip(homes, subsets[used].tolist(), strict=True)
            ]
            found = problem.solution(depots, loaded(problem, depots, routes))
            if program.too_coarse_for(found.cost):
                return optimal_split_solution(problem, found, budget)
            solution, bound = (
                min(solution, found, key=lambda solution: solution.cost),
                min(bound, solved.bound),
            )
            if solution.cost == 0:
                break
    return solution, bound


def loaded(
    problem: RoutingProblem, depots: Ints, routes: list[Route], rooms: Floats | None = None
) -> list[Tour]:
    """Trips along these routes. A stop that gets nothing is left out, unless it is a shortcut.

    `rooms` holds what a depot at each point may send out. There are no trips if that is too little.
    """
    planned = problem.lengths([Tour(depot, tuple(stops), ()) for depot, stops in routes]).sum()
    tours = _shared_out(problem, depots, routes, rooms, Fraction(0)) or []
    if problem.lengths(tours).sum() <= planned * (1 + SLACK):
        return tours
    least = Fraction(min(problem.capacity, problem.demand[problem.customers].min()))
    tries = (_shared_out(problem, depots, routes, rooms, least / 2**i) for i in range(MAX_HALVINGS))
    return next(filter(None, tries), tours)


def _shared_out(
    problem: RoutingProblem,
    depots: Ints,
    routes: list[Route],
    rooms: Floats | None,
    least: Fraction,
) -> list[Tour] | None:
    """Each stop gets `least`, and the rest by a maximum flow in exact fractions; None if unable."""
    customers = np.setdiff1d(problem.customers, depots).tolist()
    visits = Counter(stop for _, stops in routes for stop in stops)
    wanted = {stop: Fraction(problem.demand[stop]) - least * visits[stop] for stop in customers}
    room = [Fraction(problem.capacity) - least * len(stops) for _, stops in routes]
    if not routes or min([*wanted.values(), *room]) < 0:
        return None
    import networkx as nx  # Slow to import, and seldom needed.

    graph = nx.DiGraph()
    graph.add_node("sink")
    graph.add_edges_from((stop, "sink", {"capacity": wanted[stop]}) for stop in customers)
    calls = Counter(depot for depot, stops in routes for _ in stops)
    for slack in 0, SLACK * 3 / 4:
        spare = Fraction(problem.capacity * slack)
        for trip, (depot, stops) in enumerate(routes):
            graph.add_edge("source", ("depot", depot))
            if rooms is not None:
                left = Fraction(rooms[depot] * (1 + slack)) - least * calls[depot]
                graph.add_edge("source", ("depot", depot), capacity=max(left, Fraction(0)))
            graph.add_edge(("depot", depot), ("trip", trip), capacity=room[trip] + spare)
            graph.add_edges_from((("trip", trip), stop) for stop in stops)
        carried, flow = nx.maximum_flow(graph, "source", "sink", flow_func=nx.flow.edmonds_karp)
        if carried == sum(wanted.values()):
            break
    else:
        return None
    tours = []
    for trip, (depot, stops) in enumerate(routes):
        given = flow["trip", trip]
        if loads := {stop: float(least + given[stop]) for stop in stops if least + given[stop]}:
            tours.append(Tour(depot, tuple(loads), tuple(loads.values())))
    return tours
