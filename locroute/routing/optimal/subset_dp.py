"""The optimum for about a dozen customers, by dynamic programming over their subsets.

A subset is a whole number whose bit i stands for the customer `problem.customers[i]`.
"""

from contextlib import suppress

import numpy as np

from locroute.core import Bools, Budget, Floats, Infeasible, Ints, kernel
from locroute.routing.problem import RoutingProblem, Solution, Tour


def optimal_solution(problem: RoutingProblem, budget: Budget) -> Solution | None:
    """The cheapest solution with whole demands, in any metric; None if time runs out.

    Site by site, it finds the cheapest way to serve each subset from each number of depots, in
    O(sites · k · 3ⁿ) steps. Raises `Infeasible` if there is none.
    """
    cheapest = np.full((problem.k + 1, 1 << len(problem.customers)), np.inf)
    cheapest[0, 0] = 0.0
    stages = []
    for passed, site in enumerate(problem.sites.tolist()):
        service, before = _Service(problem, site), cheapest
        cheapest = np.full_like(before, np.inf) if site in problem.pinned else before.copy()
        needed = problem.fewest - (len(problem.sites) - passed)
        for count in range(max(0, needed), min(passed + 1, problem.k)):
            if budget.expired():
                return None
            _combine(before[count], service.cost, cheapest[count + 1])
        stages.append((service, before, cheapest))

    opened = problem.fewest + int(cheapest[problem.fewest :, -1].argmin())
    if cheapest[opened, -1] == np.inf:
        raise Infeasible("No way to share the customers among depots and trips keeps all limits.")
    depots: list[int] = []
    left, tours = cheapest.shape[1] - 1, []
    for service, before, after in reversed(stages):
        count = opened - len(depots)
        if service.site in problem.pinned or after[count, left] < before[count, left]:
            parts = _subsets_of(left)
            served = int(parts[(before[count - 1, left ^ parts] + service.cost[parts]).argmin()])
            depots.append(service.site)
            tours += service.tours(served)
            left ^= served
    return problem.solution(np.array(depots, np.int64), tours)


def optimal_unsplit_solution(problem: RoutingProblem, budget: Budget) -> Solution | None:
    """For a problem that allows splits: the cheapest solution with none, if there is one."""
    if unsplit := problem.unsplit:
        with suppress(Infeasible):
            return optimal_solution(unsplit, budget)
    return None


def members(count: int) -> Bools:
    """For each subset of `count` customers, a row that marks its members."""
    return np.arange(1 << count)[:, None] >> np.arange(count) & 1 == 1


class RoundTrips:
    """The shortest single trip from one site through each subset: Held and Karp's recursion."""

    def __init__(self, problem: RoutingProblem, site: int) -> None:
        self.customers = problem.customers
        self.legs = problem.travel.pairs(self.customers, self.customers[:, None])  # Into the row's.
        self.home = problem.travel.pairs(self.customers, site)
        self.paths = _shortest_paths(self.legs, problem.travel.pairs(site, self.customers))
        self.lengths = (self.paths + self.home).min(axis=1, initial=np.inf)
        self._directed = problem.travel is not problem.metric

    def stops(self, subset: int) -> list[int]:
        order, onward = [], self.home
        while subset:
            last = int((self.paths[subset] + onward).argmin())
            order.append(int(self.customers[last]))
            subset, onward = subset ^ 1 << last, self.legs[last]
        return order[::-1] if self._directed else order


class _Service:
    """The cost of serving each subset from one depot, on any number of trips."""

    def __init__(self, problem: RoutingProblem, site: int) -> None:
        self.problem, self.site = problem, site
        inside = members(len(problem.customers))
        self.one_trip = problem.trip_prices(inside, RoundTrips(problem, site).lengths)
        self.any_trips = _partitions(self.one_trip)
        # A customer that is a depot belongs to its own subset, so no other trip stops there.
        self.own = sum(1 << int(bit) for bit in np.flatnonzero(problem.customers == site))
        subsets = np.arange(len(inside))
        holds_own = subsets & self.own == self.own
        self.cost = np.where(holds_own, self.any_trips[subsets & ~self.own], np.inf)
        self.cost += problem.depot_prices(inside, site)

    def tours(self, subset: int) -> list[Tour]:
        trips, left, tours = RoundTrips(self.problem, self.site), subset & ~self.own, []
        while left:
            parts = _subsets_of(left)
            first = int(parts[(self.one_trip[parts] + self.any_trips[left ^ parts]).argmin()])
            stops = trips.stops(first)
            tours.append(Tour(self.site, tuple(stops), tuple(self.problem.demand[stops].tolist())))
            left ^= first
        return tours


def _subsets_of(subset: int) -> Ints:
    smaller = np.arange(subset + 1)
    return smaller[smaller & subset == smaller]


@kernel
def _shortest_paths(legs: Floats, out: Floats) -> Floats:
    """For each subset and each member, the shortest way from home through all that ends there."""
    count = len(out)
    paths = np.empty((1 << count, count))
    for subset in range(1 << count):
        for last in range(count):
            rest = subset ^ 1 << last
            least = out[last] if rest == 0 else np.inf
            if rest < subset:
                for before in range(count):
                    least = min(least, paths[rest, before] + legs[last, before])
            paths[subset, last] = least
    return paths


@kernel
def _partitions(cost: Floats) -> Floats:
    """The cheapest partition of each subset into parts of these costs."""
    least = np.empty(len(cost))
    least[0] = 0.0
    for subset in range(1, len(cost)):
        others = rest = subset & subset - 1  # The lowest member always lies in the first part.
        value = cost[subset]
        while rest:
            value = min(value, cost[subset ^ rest] + least[rest])
            rest = rest - 1 & others
        least[subset] = value
    return least


@kernel
def _combine(first: Floats, second: Floats, least: Floats) -> None:
    """Lower `least` to the cheapest division of each subset between two tables of costs."""
    everyone = len(least) - 1
    for subset in range(len(least)):
        cost, others = first[subset], everyone ^ subset
        rest = others if cost < np.inf else -1
        while rest >= 0:
            least[subset | rest] = min(least[subset | rest], cost + second[rest])
            rest = rest - 1 & others if rest else -1
