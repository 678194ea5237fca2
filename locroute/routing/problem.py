"""The location-routing problem over numbered points, and the solutions that answer it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from locroute.core import Bools, Budget, Floats, InputError, Instance, Ints, Metric
from locroute.core.checks import positive
from locroute.core.directed import DirectedDistances, MeanMetric
from locroute.core.limits import MAX_POINTS, SLACK
from locroute.core.resolution import resolution_of
from locroute.core.sites import named_sites, site_count
from locroute.core.travel import require_reachable
from locroute.median.problem import MedianProblem

RESERVE = 1e-5  # Seconds to list or check one stop of a trip.


class Tour(NamedTuple):
    """A trip over point numbers. It stops at a customer once at most, and only to deliver."""

    depot: int
    stops: tuple[int, ...]
    loads: tuple[float, ...]


class Solution(NamedTuple):
    """A feasible answer. No trip stops at a depot: a depot serves its own demand.

    It also serves, *on site*, whatever the trips do not bring to a customer at distance 0 from it.
    Its `cost` is ∞ while a trip has a leg with no route.
    """

    depots: Ints
    tours: list[Tour]
    cost: float


@dataclass(frozen=True, eq=False)
class RoutingProblem:
    """Open k of `sites`, all `pinned` among them, and deliver `demand` on trips of `capacity`."""

    metric: Metric
    demand: Floats
    sites: Ints
    k: int
    capacity: float  # Finite: an unlimited vehicle is one that holds all the demand.
    pinned: Ints
    split: bool = False

    @classmethod
    def from_instance(
        cls,
        instance: Instance,
        k: int,
        capacity: float,
        open: Iterable[Any] = (),
        split: bool = False,
    ) -> "RoutingProblem":
        """Check a user's parameters and pose the problem."""
        pinned = named_sites(instance, open)
        k = site_count(instance, k, pinned)
        capacity = positive("The capacity", capacity, infinite=True)
        if capacity == math.inf:
            capacity = float(instance.demand.sum()) or 1.0
        demand = instance.demand.copy()
        demand[pinned] = 0.0
        _require_loads_to_fit(instance, demand, capacity, split)
        sites = np.sort(pinned) if len(pinned) == k else instance.sites
        require_reachable(instance, np.flatnonzero(demand), sites, pinned, k)
        metric, most_legs = instance.metric, 2 * (len(instance) + demand.sum() / capacity)
        if instance.directed:
            metric = MeanMetric(instance.directed, metric.space.matrix, most_legs)
        return cls(metric, demand, sites, k, capacity, pinned, bool(split))

    @property
    def travel(self) -> Metric | DirectedDistances:
        """What the legs of trips are measured by."""
        return self.metric.directed if isinstance(self.metric, MeanMetric) else self.metric

    @property
    def no_route(self) -> float:
        """What the search pays for a leg with no route; ∞ if there is no such leg."""
        if isinstance(self.metric, MeanMetric) and not self.metric.directed.complete:
            return self.metric.no_route
        return math.inf

    @cached_property
    def undirected(self) -> Self:
        """The problem under the shorter direction of each pair, whose bounds hold for this one."""
        metric = self.metric
        return replace(self, metric=metric.shorter) if isinstance(metric, MeanMetric) else self

    @property
    def unsplit(self) -> Self | None:
        """If demands may be split, and each fits a vehicle: the problem in which none is."""
        if not self.split or self.full_loads.any():
            return None
        return replace(self, split=False)

    @cached_property
    def customers(self) -> Ints:
        """The points that need a visit, unless a depot opens on them."""
        return np.flatnonzero(self.demand > 0)

    @cached_property
    def resolution(self) -> float:
        return resolution_of(self.metric, self.customers, len(self.customers))

    @cached_property
    def full_loads(self) -> Ints:
        """How many whole vehicles each point takes before the rest of its demand fits into one."""
        loads = np.ceil(self.demand / self.capacity - SLACK / 2) - 1 if self.split else 0
        return np.maximum(loads, np.zeros(len(self.demand))).astype(np.int64)

    @cached_property
    def remainder(self) -> Floats:
        return self.demand - self.full_loads * self.capacity

    @property
    def fewest(self) -> int:
        """The least number of depots that a solution may have."""
        return self.k

    @property
    def depots_are_given(self) -> bool:
        return len(self.sites) == self.k

    @cached_property
    def sites_apart(self) -> Ints:
        """The sites that need no visit and need not open. The paper has none."""
        idle = self.sites[self.demand[self.sites] == 0]
        return idle[:0] if self.depots_are_given else np.setdiff1d(idle, self.pinned)

    @cached_property
    def median_forest(self) -> MedianProblem:
        """The problem of Lemma 4, with ρ = Q/2: its cost is Q/2 · (Flow + Tree).

        The paper's tree spans every point. Here a point that needs no visit stands, for the tree
        part, on its nearest customer; otherwise a remote one would capture a depot.
        """
        everything = np.arange(self.metric.size)
        spanned = np.union1d(self.customers, self.sites if self.depots_are_given else self.pinned)
        tree_metric = None
        if 0 < len(spanned) < len(everything):
            _, stand_in = self.metric.nearest(everything, spanned)
            stand_in[spanned] = spanned
            tree_metric = self.metric.subset(stand_in)
        rho = self.capacity / 2
        return MedianProblem(
            self.metric, self.demand, self.sites, self.k, rho, self.pinned, tree_metric
        )

    def on_site(self, depots: Ints) -> Bools:
        """Marks the customers that need no trip: the depots, and any at distance 0 from one."""
        marks = np.zeros(self.metric.size, bool)
        marks[self.customers] = self.metric.nearest(self.customers, depots)[0] == 0
        return marks

    def full_trips(self, depots: Ints) -> int:
        """How many trips carry a full load to one point. A solution lists them first."""
        return int(self.full_loads[~self.on_site(depots)].sum())

    def flow(self, depots: Ints) -> float:
        """Flow(S): the length of the trips if each ran full, straight out and back."""
        return 2 / self.capacity * self.median_forest.median(depots)

    def legs(self, a: ArrayLike, b: ArrayLike) -> Floats:
        """The distances from a[i] to b[i] as a search sees them, with `no_route` for ∞."""
        return np.minimum(self.travel.pairs(a, b), self.no_route)

    def nearest_depots(self, points: Ints, depots: Ints) -> Ints:
        """For each point, the depot from which a trip to it alone is shortest."""
        if self.no_route == math.inf:
            return self.metric.nearest(points, depots)[1]
        there_and_back = self.legs(depots, points[:, None]) + self.legs(points[:, None], depots)
        return depots[there_and_back.argmin(axis=1)]

    def lengths(self, tours: Sequence[Tour]) -> Floats:
        if not tours:
            return np.empty(0)
        tails, heads, firsts = legs_of(tours)
        return np.add.reduceat(self.travel.pairs(tails, heads), firsts)

    def drivable_length(self, tours: Sequence[Tour]) -> float:
        """The length of the legs that have a route."""
        legs = self.travel.pairs(*legs_of(tours)[:2])
        return float(legs[legs < math.inf].sum())

    def trip_prices(self, inside: Bools, lengths: Floats) -> Floats:
        """What trips cost, or ∞ if they break a limit. A row of `inside` marks one's customers."""
        fits = inside @ self.demand[self.customers] <= self.capacity * (1 + SLACK)
        return np.where(fits, lengths, np.inf)

    def depot_prices(self, inside: Bools, site: int) -> Floats:
        """What a depot costs, besides its trips, if it serves the customers that a row marks."""
        return np.zeros(len(inside))

    def solution(self, depots: Ints, tours: list[Tour]) -> Solution:
        """These trips, less their stops at customers that can be served on site."""
        if needless := set(np.flatnonzero(self.on_site(depots)).tolist()) - set(depots.tolist()):
            tours = [short for tour in tours if (short := self._without(tour, needless)).stops]
        return Solution(np.sort(depots), tours, float(self.lengths(tours).sum()))

    def _without(self, tour: Tour, needless: set[int]) -> Tour:
        if needless.isdisjoint(tour.stops):
            return tour
        kept = {
            u: load for u, load in zip(tour.stops, tour.loads, strict=True) if u not in needless
        }
        short = Tour(tour.depot, tuple(kept), tuple(kept.values()))
        before, after = self.lengths([tour, short])
        # Without the triangle inequality, a stop can be a shortcut. Then it stays.
        return short if after <= before * (1 + SLACK) else tour


def legs_of(tours: Sequence[Tour]) -> tuple[Ints, Ints, Ints]:
    """Where each leg begins and ends, and the number of each trip's first leg."""
    tails = np.array([point for tour in tours for point in (tour.depot, *tour.stops)], np.int64)
    sizes = np.array([len(tour.stops) + 1 for tour in tours], np.int64)
    firsts, heads = sizes.cumsum() - sizes, np.roll(tails, -1)
    heads[firsts + sizes - 1] = tails[firsts]
    return tails, heads, firsts


def _require_loads_to_fit(instance: Instance, demand: Floats, capacity: float, split: bool) -> None:
    largest = int(demand.argmax())
    too_large = int((demand > capacity * (1 + SLACK)).sum())
    if too_large and not split:
        others = f" (the largest of {too_large:,} such demands)" if too_large > 1 else ""
        raise InputError(
            f"Point {instance.label(largest)!r} has a demand of {demand[largest]:,.12g}, above the "
            f"capacity Q = {capacity:,.12g}{others}; raise Q, or let demands be split (--split)."
        )
    trips = demand.sum() / capacity
    if trips > MAX_POINTS * (1 + SLACK):
        raise InputError(
            f"With Q = {capacity:,.12g} the demand fills {trips:,.0f} trips, "
            f"and the limit is {MAX_POINTS:,}; raise Q."
        )


def working_time(problem: RoutingProblem, budget: Budget, passes: int = 1) -> Budget:
    """A budget that reserves the time to list or check all the trips so many times.

    That takes seconds on the largest inputs, and cannot be cut short.
    """
    trips = problem.demand.sum() / problem.capacity
    return budget.reserve(passes * RESERVE * (len(problem.customers) + 2 * trips))
