"""The depot whose trips visit each stop: a generalised assignment, made greedily by regret."""

import numpy as np

from locroute.core import Floats, Ints
from locroute.core.caching import cached_property
from locroute.core.limits import SLACK
from locroute.graphs.bundling import rooted_forest
from locroute.graphs.spanning import spanning_tree
from locroute.planning.heuristic.estimate import MAX_ESTIMATED_DEPOTS, Estimate
from locroute.planning.problem import PlanningProblem
from locroute.vrp.model import ANY_SITE
from locroute.vrp.search.stops import Stops

NEARBY_DEPOTS = 8  # A stop tries so many at a time.
MAX_ROUNDS = 200  # Of adding depots to a set that is only a start.


class Assignment:
    """A stop for which no depot has room gets a near one all the same, and overfills it."""

    def __init__(self, problem: PlanningProblem, stops: Stops, estimate: Estimate) -> None:
        self.problem = problem
        self.stops = stops
        self.estimate = estimate
        self._room = problem.room + SLACK / 2 * problem.site_capacity

    @cached_property
    def tree_order(self) -> Ints:
        """The stops along a walk round their spanning tree, so that any stretch is compact."""
        problem = self.problem
        tree = spanning_tree(problem.metric, problem.customers)
        preorder = rooted_forest(problem.metric.size, tree, problem.customers[:1]).preorder
        rank = np.zeros(problem.metric.size, np.int64)
        rank[preorder] = np.arange(len(preorder))
        return np.argsort(rank[self.stops.points], kind="stable")

    def among(self, depots: Ints) -> Ints:
        if not self.problem.capacitated:
            points = self.stops.points
            return self.problem.fixed_or(points, self.problem.metric.nearest(points, depots)[1])
        return self._by_regret(depots, self._room.copy())[0]

    def at_any_price(self, depots: Ints) -> tuple[Ints, Ints]:
        """Depots, and one for each stop. One left over goes to a far depot, or else a new one."""
        room = self._room.copy()
        assigned, left = self._by_regret(depots, room)
        while len(left):
            waiting = len(left)
            smallest = self.stops.loads[left].min()
            left = self._nearest_first(left, depots[room[depots] >= smallest], room, assigned)
            if len(left) == waiting:
                if not len(new := self._sites_for(left, depots)):
                    break
                depots = np.r_[depots, new]
                left = self._nearest_first(left, new, room, assigned)
        return np.sort(depots), assigned

    def enough_depots(self, depots: Ints) -> Ints:
        """These depots and more, placed where the stops find the near ones full.

        Room is of no use at a depot so far away that one trip costs more than a nearer site.
        """
        room = self._room.copy()
        assigned = np.zeros(len(self.stops.points), np.int64)
        left = self.tree_order
        new = depots
        for _ in range(MAX_ROUNDS):
            left = self._nearest_first(left, new, room, assigned, self._worth_driving(left, depots))
            if not len(left) or not len(new := self._sites_for(left, depots)):
                break
            depots = np.r_[depots, new]
        return depots

    def _worth_driving(self, waiting: Ints, depots: Ints) -> Floats | float:
        """How far each stop's depot may be, before its nearest closed site would be cheaper."""
        problem = self.problem
        closed = np.setdiff1d(problem.sites, depots)
        if not (len(closed) and problem.distance_cost):
            return np.inf
        distances, nearest = problem.metric.nearest(self.stops.points[waiting], closed)
        return distances + problem.opening[nearest] / (2 * problem.distance_cost)

    def _by_regret(self, depots: Ints, room: Floats) -> tuple[Ints, Ints]:
        """The stops with most to lose choose first, by cost and dual. Also returns those left."""
        problem = self.problem
        points = self.stops.points
        distances, near = problem.metric.neighbours(points, depots, NEARBY_DEPOTS)
        dual = np.zeros(problem.metric.size)
        if len(depots) <= MAX_ESTIMATED_DEPOTS:
            dual[depots] = list(self.estimate.guess(depots.tolist()).duals.values())
        prices = self.estimate.charges(points[:, None], near, distances)
        prices += self.estimate.fines(points[:, None], distances)
        prices += dual[near] * problem.demand[points, None]
        rank = prices.argsort(axis=1, kind="stable")
        prices = np.take_along_axis(prices, rank, 1)
        near = np.take_along_axis(near, rank, 1)
        in_reach = np.take_along_axis(distances, rank, 1) <= problem.reach[points, None]
        regret = prices[:, min(1, len(depots) - 1)] - prices[:, 0]
        if problem.fixed is not None:
            regret[problem.fixed[points] != ANY_SITE] = np.inf

        order = np.argsort(-regret, kind="stable")
        assigned = problem.fixed_or(points, near[:, 0].copy())
        left = self._choose(order, np.where(in_reach, near, -1)[order], depots, room, assigned)
        return assigned, self.tree_order[np.isin(self.tree_order, left)]

    def _nearest_first(
        self,
        waiting: Ints,
        depots: Ints,
        room: Floats,
        assigned: Ints,
        farthest: Floats | float = np.inf,
    ) -> Ints:
        """The stops nearest to these depots choose first. Returns those left, in the same order."""
        if not len(depots):
            return waiting
        points = self.stops.points[waiting]
        distances, near = self.problem.metric.neighbours(points, depots, NEARBY_DEPOTS)
        reach = np.minimum(self.problem.reach[points], farthest)
        options = np.where(distances <= reach[:, None], near, -1)
        order = distances[:, 0].argsort(kind="stable")
        left = self._choose(waiting[order], options[order], depots, room, assigned)
        return waiting[np.isin(waiting, left)]

    def _choose(
        self, order: Ints, options: Ints, depots: Ints, room: Floats, assigned: Ints
    ) -> Ints:
        """Each stop in turn takes the first of its options with room; −1 is no option."""
        needs_one = ~np.isin(self.stops.points[order], depots)
        order = order[needs_one]
        options = self.problem.fixed_or(self.stops.points[order, None], options[needs_one])
        options = np.where(np.isin(options, depots), options, -1)
        free = dict(zip(depots.tolist(), room[depots].tolist(), strict=True))
        chosen = []
        free[-1] = -np.inf
        for load, choices in zip(self.stops.loads[order].tolist(), options.tolist(), strict=True):
            chosen.append(next((site for site in choices if load <= free[site]), -1))
            free[chosen[-1]] -= load
        room[depots] = list(free.values())[:-1]
        found = np.array(chosen, np.int64)
        assigned[order[found >= 0]] = found[found >= 0]
        return order[found < 0]

    def _sites_for(self, left: Ints, depots: Ints) -> Ints:
        """Cut these stops into stretches that would fill a depot, and find a site amid each."""
        problem = self.problem
        closed = np.setdiff1d(self.problem.sites, depots)
        if len(depots) >= problem.k:
            return closed[:0]
        carried = self.stops.loads[left].cumsum()
        wanted = carried[-1] / max(problem.site_capacity[closed].mean(), carried[-1] / len(left))
        count = min(max(1, int(wanted)), problem.k - len(depots))
        middles = left[np.searchsorted(carried, (np.arange(count) + 0.5) / count * carried[-1])]
        points = self.stops.points[middles, None]
        loads = self.stops.loads[middles, None]
        distances, near = problem.metric.neighbours(points[:, 0], closed, NEARBY_DEPOTS)
        able = (near == points) | (self._room[near] >= loads) & (distances <= problem.reach[points])
        new: set[int] = set()
        for sites, can in zip(near, able, strict=True):
            new.update([site for site in sites[can].tolist() if site not in new][:1])
        return np.array(sorted(new), np.int64)
