"""The search over sets of sites, for one linear objective. It offers all that it finds."""

import math

import numpy as np

from locroute.core import Budget, Floats, Ints
from locroute.core.caching import cached_property
from locroute.facility.allocation import Allocation, allocate
from locroute.facility.heuristic.packing import pack
from locroute.facility.heuristic.regions import has_regions, improve_regions
from locroute.facility.heuristic.swaps import descend, kicked
from locroute.facility.incumbent import Best
from locroute.facility.steps import How

QUICK_MOVES = 300  # For each client, when a set of sites is first packed.
LONG_MOVES = 10_000
_NEARLY = 1.005  # A set that a bound suggests gets a local search if it is so near the best.
_SHARE_ROUNDS = 8
_SAMPLED_CLIENTS = 2_000
_REGION_KICKS = 5


class Search:
    def __init__(self, best: Best, random: np.random.Generator) -> None:
        self.best = best
        self.problem = best.problem
        self.random = random
        self.share_price = 0.0  # What far demand pays in the local search.
        self.net = np.zeros(len(self.problem.sites))  # The sites' prices in the relaxation.
        self.known_multipliers: Floats | None = None  # Those of a similar problem.
        # The best so far if demands may split. It breaks a limit only if all have.
        self.leader: Allocation | None = None
        self._leading = (True, math.inf)
        self._tried: set[bytes] = set()

    def by_demand(self) -> Ints:
        """All the sites in a random order, in which those with much demand near come early."""
        return np.argsort(self.random.exponential(size=len(self._demand_near)) / self._demand_near)

    @cached_property
    def _demand_near(self) -> Floats:
        problem = self.problem
        some = slice(None, None, 1 + len(problem.clients) // _SAMPLED_CLIENTS)
        nearest = problem.distances[:, some].argmin(axis=0)
        near = np.bincount(nearest, problem.demand[some], len(problem.sites))
        return near.astype(float) + problem.mean_demand

    def holding_all(self, preferred: Ints, count: int = 1) -> Ints:
        """An allowed set with enough capacity, from the first `count` of these sites."""
        problem = self.problem
        others = self.by_demand()
        order = np.r_[preferred, others[~np.isin(others, preferred)]]
        count = max(count, problem.table.least - int(problem.is_pinned.sum()))
        sites = problem.allowed_of(order[:count])
        while not problem.holds_all(sites) and count < len(order):
            count += 1
            sites = problem.allowed_of(order[:count])
        while not problem.holds_all(sites):  # Ever more of the largest take the others' places.
            lacking = np.setdiff1d(problem.largest_set, sites)
            first = np.r_[lacking[[problem.capacity[lacking].argmax()]], sites]
            is_largest = np.isin(first, problem.largest_set)
            sites = problem.allowed_of(first[np.lexsort((-problem.capacity[first], ~is_largest))])
        return sites

    def offer(
        self, sites: Ints, how: How, budget: Budget, tolls: Floats | None = None
    ) -> Allocation | None:
        """Allocate the clients to these sites, unless that has been done before."""
        if sites.tobytes() in self._tried or not self.problem.holds_all(sites):
            return None
        self._tried.add(sites.tobytes())
        allocation = allocate(self.problem, sites, budget, tolls)
        cost = allocation.cost(self.problem.table)
        standing = (not allocation.fits(self.problem), cost)
        if standing[0] and self.problem.has_share:
            standing = (True, cost + self.problem.top_share_price * self._too_far(allocation))
        if standing < self._leading:
            self._leading = standing
            self.leader = allocation
        is_promising = not standing[0] and self.best.is_beaten_by(cost)
        if not self.best.offer(allocation, how) and is_promising:
            self.pack(allocation, QUICK_MOVES, 0.5, how, budget)
        return allocation

    def _too_far(self, allocation: Allocation) -> float:
        return max(0.0, allocation.far_demand(self.problem) - self.problem.far_allowance)

    def pack(self, start: Allocation, moves: int, heat: float, how: How, budget: Budget) -> None:
        """Anneal for so many moves a client. Only a first answer may take it past the time."""
        if self.best.solution and budget.expired():
            return
        if found := pack(self.problem, start, moves, heat, self.random, budget):
            self.best.offer(found, how)

    def first_sites(self, budget: Budget) -> Ints:
        """A local optimum that sees of the capacities only their sum."""
        problem = self.problem
        shuffled = self.random.permutation(len(problem.sites))
        count = problem.k if problem.k < len(shuffled) else 1
        return descend(problem.table, self.holding_all(shuffled, count), None, budget)[0]

    def descend(self, sites: Ints, how: How, budget: Budget, tolls: Floats | None = None) -> None:
        """Local search from these sites. Far demand pays more and more until the share is kept."""
        problem = self.problem
        if has_regions(problem, sites):
            allocation = self.offer(sites, how, budget, tolls)
            while allocation and not budget.expired():
                allocation = self._sweep(allocation, 0, budget)
            return
        tolls = np.zeros(len(problem.sites)) if tolls is None else tolls.copy()
        price = self.share_price * self.random.lognormal(0, 0.5)
        for _ in range(_SHARE_ROUNDS):
            first = int(self.random.integers(len(problem.sites)))
            sites, _ = descend(
                problem.priced(price), sites, tolls, budget, first, problem.resolution
            )
            self.offer(sites, how, budget, tolls)
            if not problem.has_share or self._could_keep_share(sites) or budget.expired():
                break
            price = 4 * price or problem.top_share_price * 1e-4

    def _sweep(self, allocation: Allocation, kicks: int, budget: Budget) -> Allocation | None:
        time = budget.portion(0.8)
        swept = improve_regions(self.problem, allocation, self.net, kicks, self.random, time)
        return self.offer(swept.sites, "region", budget, swept.tolls)

    def _could_keep_share(self, sites: Ints) -> bool:
        problem = self.problem
        is_near = (problem.is_allowed[sites] & ~problem.is_far[sites]).any(axis=0)
        return bool(problem.demand[~is_near].sum() <= problem.far_allowance)

    def follow_hint(self, openings: Floats, tolls: Floats, budget: Budget) -> None:
        """Start from the sites that a fractional answer opens most."""
        preferred = np.argsort(-openings * self.random.uniform(0.8, 1, len(openings)), stable=True)
        sites = self.holding_all(preferred, max(1, round(openings.sum())))
        self.descend(sites, "hint", budget, tolls)

    def try_sites(self, sites: Ints, tolls: Floats, budget: Budget) -> None:
        """Of the branch and bound."""
        allocation = self.offer(sites, "branch", budget, tolls)
        if allocation and allocation.cost(self.problem.table) < _NEARLY * self._leading[1]:
            self.descend(sites, "branch", budget, allocation.tolls)

    def kick(self, rounds: int, budget: Budget) -> None:
        """Iterated local search. With many capacitated sites, a round is a sweep of regions."""
        for _ in range(rounds):
            leader = self.leader
            if not leader or self.best.is_done or budget.expired():
                break
            if has_regions(self.problem, leader.sites):
                self._sweep(leader, _REGION_KICKS, budget)
            else:
                sites = kicked(self.problem.table, leader.sites, self.random)
                self.descend(sites, "kick", budget, leader.tolls)

    def repack(self, rounds: int, budget: Budget) -> None:
        """Longer annealings, by turns from the best answer and from the best split one."""
        for turn in range(rounds if self.problem.needs_packing else 0):
            start = self.best.solution if turn % 2 and self.best.solution else self.leader
            if not start or self.best.is_done or budget.expired():
                break
            self.pack(start, LONG_MOVES, self.random.uniform(0.7, 3), "pack", budget)
