"""The three cable problems as one: what sites and cables cost, and how far apart points are.

The bounds let every demand split. That can only lower the optimum, so they hold without it too.
"""

import math

import numpy as np
from scipy.sparse import csgraph

from locroute.checking.bounds.question import Question, distances
from locroute.checking.common import require
from locroute.core import Floats, Ints
from locroute.core.caching import cached_property
from locroute.core.limits import SLACK
from locroute.core.metrics.networks import is_metric_by_construction
from locroute.core.run.certificates import MAX_CABLE_PATH_POINTS, MAX_PRICED_POINTS

PROBLEMS = ("cable-location", "cable-median", "multi-cable")

_MOST_TYPES = 50


class Cables:
    """A unit length of type t costs fixed[t] a copy, and per_unit[t] for each unit of flow.

    Either all types have a `capacity` and no price per unit, or none has a capacity.
    """

    def __init__(self, problem: str, question: Question) -> None:
        instance = question.instance
        question.require_at_most(len(instance), MAX_PRICED_POINTS, "points")
        self.problem = problem
        self.question = question
        self.metric = instance.metric
        self.clients = np.flatnonzero(instance.demand)
        self.demand = instance.demand[self.clients]
        self.total = float(self.demand.sum())
        self.fixed, self.per_unit, capacity = _types(problem, question)
        self.capacity = capacity * (1 + SLACK)
        self.has_capacities = bool(np.isfinite(capacity).all())

        self.sites = instance.sites
        self.is_pinned = np.isin(self.sites, question.pinned)
        self.has_k = problem == "cable-median"
        require(not self.has_k or question.given("k", 0), "The result does not say what k is.")
        most = int(question.given("k", 0)) if self.has_k else len(self.sites)
        # How many sites may open beside the pinned ones.
        self.spare = min(most, len(self.sites)) - len(question.pinned)
        fits = self.spare >= 0 and self.is_pinned.sum() == len(question.pinned)
        require(fits, "The sites that must open are too many, or are no sites.")
        opening = instance.opening_cost[self.sites] * (not self.has_k)
        self.sunk = float(opening[self.is_pinned].sum())  # Every answer pays this.
        self.opening = np.where(self.is_pinned, 0.0, opening)

    def shortest_paths(self, rows: Ints, columns: Ints) -> Floats:
        """No chain of cables between two points is shorter, whatever the distances are."""
        if is_metric_by_construction(self.metric):
            return distances(self.metric, rows, columns)
        return self._closure[np.ix_(rows, columns)]

    @cached_property
    def _closure(self) -> Floats:
        self.question.require_at_most(
            self.metric.size, MAX_CABLE_PATH_POINTS, "points whose distances may have shortcuts"
        )
        graph = csgraph.csgraph_from_dense(distances(self.metric), null_value=np.inf)
        return csgraph.floyd_warshall(graph)

    def best_sites(self, profits: Floats, *, at_least_one: bool = False) -> Ints:
        """The places in `sites` of those that may open together and profit most."""
        ranked = np.argsort(-profits, kind="stable")
        best = ranked[~self.is_pinned[ranked] & (profits[ranked] > 0)][: self.spare]
        chosen = np.r_[np.flatnonzero(self.is_pinned), best]
        return ranked[:1] if at_least_one and not len(chosen) else chosen

    def loss_by_opening(self, profits: Floats, chosen: Ints) -> Floats:
        """For each site: how much less than the `chosen` any sites profit that include it."""
        others = profits[chosen[~self.is_pinned[chosen]]]
        weakest = others.min(initial=np.inf)
        is_full = len(others) == self.spare
        displaced = weakest if is_full else min(weakest, 0.0)
        loss = displaced - profits
        loss[chosen] = 0.0
        return loss


def _types(problem: str, question: Question) -> tuple[Floats, Floats, Floats]:
    """The fixed price, the price per unit and the capacity of each type."""
    if problem != "multi-cable":
        return np.ones(1), np.zeros(1), np.array([question.given("capacity", math.inf)], float)
    types = np.array(question.given("cable", ()), float)
    are_pairs = types.shape[1:] == (2,) and len(types) > 0
    require(
        are_pairs and np.isfinite(types).all() and (types >= 0).all(),
        "The result's cable types are no pairs of numbers of at least 0.",
    )
    question.require_at_most(len(types), _MOST_TYPES, "types of cable")
    first, second = types.T
    if not question.given("capacitated", False):
        return first, second, np.full(len(types), np.inf)
    require(second.all(), "A cable type of the result has no capacity.")
    return first, np.zeros(len(types)), second
