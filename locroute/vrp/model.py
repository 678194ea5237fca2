"""The general problem of depots and trips, over numbered points.

    minimise  Σ opening costs + trip cost × trips + distance cost × length

From `fewest` to k of the sites open. Each trip leaves a depot, delivers at most the capacity, and
is back there within the longest duration. A depot serves its own demand with no trip, and no more
in all than its own capacity. A customer may be tied to one depot, its *fixed site*.

On a *delivery day* each trip has a vehicle, whose type has its own limits and prices, and the
points have time windows: see `core/day.py` and `shifts.py`.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from locroute.core import Bools, Budget, Floats, InputError, Instance, Ints, Metric
from locroute.core.caching import cached_property
from locroute.core.checks import positive
from locroute.core.day import Day
from locroute.core.limits import MAX_POINTS, SLACK
from locroute.core.lookup import sites_in
from locroute.core.messages import Message, Setting, cannot_solve
from locroute.core.metrics.directed import DirectedDistances, MeanMetric
from locroute.core.metrics.resolution import resolution_of, resolution_of_prices
from locroute.core.run.certificates import BestCertificate
from locroute.core.sites import named_sites, site_count
from locroute.core.travel import require_reachable
from locroute.median.problem import MedianProblem
from locroute.vrp.shifts import Measured, Shift, fleet_suffices, parts_of, second_loads, shifts_of
from locroute.vrp.solution import Solution, Tour, legs_of
from locroute.vrp.timetable import Tasks

RESERVE = 1e-5  # Seconds to list or check one stop of a trip.
LOOSE = 1 + 2 * SLACK  # `verify` lets a limit be exceeded by this factor.
ANY_SITE = -1
LET_DEMANDS_SPLIT = Message("let demands be split (", Setting("split", True), ")")

# A row for each trip and a column for each customer, which is true where the trip stops.
Visits: TypeAlias = Bools | sparse.csr_array


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """Arrays of numbers have an entry for each point.

    A pinned depot's own demand has been taken off both `demand` and `site_capacity`. With a
    `day`, the capacity, the price of distance and the duration are the most generous of any type.
    """

    metric: Metric
    demand: Floats
    sites: Ints
    pinned: Ints  # The sites that must open.
    min_depots: int
    k: int  # The most depots.
    capacity: float  # Finite: an unlimited vehicle is one that holds all the demand.
    split: bool  # Whether several trips may deliver to one customer.
    opening: Floats
    site_capacity: Floats  # May be infinite.
    service: Floats
    trip_cost: float = 0.0
    distance_cost: float = 1.0
    max_duration: float = math.inf
    speed: float = 1.0
    fixed: Ints | None = None  # Each point's fixed site, which is pinned; or ANY_SITE.
    day: Day | None = None

    @classmethod
    def plain(
        cls, instance: Instance, k: int, capacity: float, open: Iterable[Any], split: bool
    ) -> Self:
        """Check a user's parameters. Exactly k depots open, and only the length counts."""
        pinned = named_sites(instance, open)
        fixed, pinned = _fixed_sites(instance, pinned)
        k = site_count(instance, k, pinned)
        capacity = positive("The capacity", capacity, infinite=True)
        if capacity == math.inf:
            capacity = float(instance.demand.sum()) or 1.0
        demand = instance.demand.copy()
        demand[pinned] = 0.0
        _require_loads_to_fit(instance, demand, capacity, split)
        sites = np.sort(pinned) if len(pinned) == k else instance.sites
        if fixed is not None:  # As a depot, such a customer would serve itself.
            sites = sites[(fixed[sites] == ANY_SITE) | (fixed[sites] == sites)]
        require_reachable(instance, np.flatnonzero(demand), sites, pinned, k)
        metric = instance.metric
        if instance.directed:
            most_legs = 2 * (len(instance) + demand.sum() / capacity)
            metric = MeanMetric(instance.directed, metric.space.matrix, most_legs)
        return cls(
            metric=metric,
            demand=demand,
            sites=sites,
            pinned=pinned,
            min_depots=k,
            k=k,
            capacity=capacity,
            split=bool(split),
            opening=np.zeros(len(instance)),
            site_capacity=np.full(len(instance), np.inf),
            service=np.zeros(len(instance)),
            fixed=fixed,
        )

    @cached_property
    def is_plain(self) -> bool:
        """Whether exactly k depots open, only the length counts, and Q is the only limit."""
        has_prices = self.trip_cost or self.distance_cost != 1 or self.opening[self.sites].any()
        has_limits = self.capacitated or self.max_duration < math.inf
        has_limits = has_limits or self.day is not None
        return self.fewest == self.k and not has_prices and not has_limits

    @cached_property
    def resolution(self) -> float:
        if not self.distance_cost:
            fixed = [rules.fixed_cost for rules in self.day.types] if self.day else []
            return resolution_of_prices([self.trip_cost, *self.opening[self.sites], *fixed])
        return resolution_of(self.metric, self.customers, self.distance_cost * len(self.customers))

    @cached_property
    def certificates(self) -> BestCertificate:
        return BestCertificate()

    def relaxed(self, **changes: Any) -> Self:
        """A model in which no solution of this one costs more. Its certificates count for both."""
        other = replace(self, **changes)
        vars(other)["certificates"] = self.certificates
        return other

    @cached_property
    def without_day(self) -> Self:
        """The relaxation that the bounds see: no windows, and any number of an ideal vehicle.

        A trip takes at least its driving time, so the price of time adds to that of distance. If
        each trip needs a vehicle of its own, the least fixed cost adds to the trip's. Otherwise a
        trip, with one reloading, bears the part of the fixed cost that it takes of the `cycle`.
        """
        if not (day := self.day):
            return self
        types = [rules for rules in day.types if rules.number]
        part_a_trip = 1.0
        part_an_hour = 0.0
        if day.reload is not None:
            part_an_hour = 1 / self.cycle
            part_a_trip = part_an_hour * day.reload
        price = min(
            rules.distance_cost + (rules.time_cost + part_an_hour * rules.fixed_cost) / self.speed
            for rules in types
        )
        fixed = part_a_trip * min(rules.fixed_cost for rules in types)
        return self.relaxed(day=None, distance_cost=price, trip_cost=self.trip_cost + fixed)

    @cached_property
    def cycle(self) -> float:
        """The longest working day and one reloading; ∞ if that is 0.

        All of a vehicle's trips, each with one reloading, fit into this time.
        """
        if not (day := self.day):
            return math.inf
        hours = (day.closes * LOOSE - day.opens / LOOSE)[self.sites].max()
        return float(min(hours, day.shift * LOOSE)) + (day.reload or 0.0) or math.inf

    # Customers and their demands

    @cached_property
    def customers(self) -> Ints:
        """The points that need a visit, unless a depot opens on them."""
        return np.flatnonzero(self.demand > 0)

    @cached_property
    def full_loads(self) -> Ints:
        """How many whole vehicles each point takes before the rest of its demand fits into one."""
        loads = np.ceil(self.demand / self.capacity - SLACK / 2) - 1 if self.split else 0
        return np.maximum(loads, np.zeros(len(self.demand))).astype(np.int64)

    @cached_property
    def remainder(self) -> Floats:
        return self.demand - self.full_loads * self.capacity

    @property
    def unsplit(self) -> Self | None:
        """If demands may be split, and each fits a vehicle: the model in which none is."""
        if not self.split or self.full_loads.any():
            return None
        return replace(self, split=False)

    def on_site(self, depots: Ints) -> Bools:
        """Marks the points that need no trip."""
        return np.isin(np.arange(self.metric.size), depots)

    # Depots

    @property
    def fewest(self) -> int:
        """The least number of depots that a solution may have."""
        return max(self.min_depots, len(self.pinned))

    @property
    def depots_are_given(self) -> bool:
        return len(self.sites) == self.fewest

    @cached_property
    def sites_apart(self) -> Ints:
        """The sites that need no visit and need not open. The paper has none."""
        idle = self.sites[self.demand[self.sites] == 0]
        return idle[:0] if self.depots_are_given else np.setdiff1d(idle, self.pinned)

    def fixed_or(self, points: Ints, depots: Ints) -> Ints:
        """Each point's fixed site, if it has one; or else the depot that is listed for it."""
        if self.fixed is None:
            return depots
        return np.where(self.fixed[points] == ANY_SITE, depots, self.fixed[points])

    def may_serve(self, site: int) -> Bools:
        """Marks the customers whose fixed site, if they have one, is this."""
        return self.fixed_or(self.customers, np.full(len(self.customers), site)) == site

    @cached_property
    def room(self) -> Floats:
        """What a depot at each point could send out on trips, once it has served itself."""
        return (self.site_capacity - self.demand).clip(min=0)

    @cached_property
    def loose_room(self) -> Floats:
        """The same with the slack that `verify` allows, for bounds and proofs."""
        return self.room + 2 * SLACK * self.site_capacity

    @cached_property
    def capacitated(self) -> bool:
        """Whether any depot could be asked for more than it holds."""
        return bool((self.site_capacity[self.sites] < self.demand.sum()).any())

    @cached_property
    def fewest_to_hold_all(self) -> int:
        """The least number of depots whose capacities add up to the demand; perhaps above k."""
        missing = self.demand.sum() * (1 - 2 * SLACK) - self.site_capacity[self.pinned].sum()
        largest = -np.sort(-self.site_capacity[np.setdiff1d(self.sites, self.pinned)])
        return len(self.pinned) + int(np.searchsorted(np.r_[0, largest.cumsum()], missing))

    @cached_property
    def reach(self) -> Floats:
        """How far from its depot each point may lie, for a trip to it alone to end in time."""
        reach = (self.max_duration * (1 + SLACK) - self.service) * self.speed / 2
        if day := self.day:
            out = day.closes * (1 + SLACK) - day.opens[self.sites].min()
            back = day.closes[self.sites].max() * (1 + SLACK) - day.opens - self.service
            reach = np.minimum(reach, np.minimum(out, back) * self.speed)
            reach = np.minimum(reach, day.max_length * (1 + SLACK) / 2)
        return reach

    @cached_property
    def median_forest(self) -> MedianProblem:
        """The k-median forest with ρ = Q/2, whose cost is Q/2 · (Flow + Tree).

        That is Lemma 4 of Gørtz and Nagarajan, whose tree spans every point. Here a point that
        needs no visit stands, for the tree part, on its nearest customer; otherwise a remote one
        would capture a depot.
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

    # Distances

    @property
    def travel(self) -> Metric | DirectedDistances:
        """What the legs of trips are measured by."""
        return self.metric.directed if isinstance(self.metric, MeanMetric) else self.metric

    @property
    def is_directed(self) -> bool:
        return self.travel is not self.metric

    @property
    def no_route(self) -> float:
        """What the search pays for a leg with no route; ∞ if there is no such leg."""
        if isinstance(self.metric, MeanMetric) and not self.metric.directed.complete:
            return self.metric.no_route
        return math.inf

    @cached_property
    def undirected(self) -> Self:
        """The model under the shorter direction of each pair, whose bounds hold for this one."""
        metric = self.metric
        return self.relaxed(metric=metric.shorter) if isinstance(metric, MeanMetric) else self

    def legs(self, a: ArrayLike, b: ArrayLike) -> Floats:
        """The distances from a[i] to b[i] as a search sees them, with `no_route` for ∞."""
        return np.minimum(self.travel.pairs(a, b), self.no_route)

    def nearest_depots(self, points: Ints, depots: Ints) -> Ints:
        """For each point, its fixed site, or else the depot with the shortest trip to it alone."""
        if self.no_route == math.inf:
            return self.fixed_or(points, self.metric.nearest(points, depots)[1])
        there_and_back = self.legs(depots, points[:, None]) + self.legs(points[:, None], depots)
        return self.fixed_or(points, depots[there_and_back.argmin(axis=1)])

    def flow(self, depots: Ints) -> float:
        """Flow(S): the length of the trips if each ran full, straight out and back."""
        return 2 / self.capacity * self.median_forest.median(depots)

    # Trips and solutions

    def lengths(self, tours: Sequence[Tour]) -> Floats:
        if not tours:
            return np.empty(0)
        tails, heads, firsts = legs_of(tours)
        return np.add.reduceat(self.travel.pairs(tails, heads), firsts)

    def visits(self, tours: Sequence[Tour]) -> Visits:
        stops = np.array([stop for tour in tours for stop in tour.stops], np.int64)
        ends = np.cumsum([0, *(len(tour.stops) for tour in tours)])
        entries = np.ones(len(stops), bool), np.searchsorted(self.customers, stops), ends
        return sparse.csr_array(entries, shape=(len(tours), len(self.customers)))

    def durations(self, visits: Visits, lengths: Floats) -> Floats:
        return lengths / self.speed + visits @ self.service[self.customers]

    def trips_fit(self, visits: Visits, loads: Floats, lengths: Floats) -> Bools:
        """Marks the trips that keep every limit on a single trip."""
        fits = np.isfinite(lengths)
        fits &= loads <= self.capacity * (1 + SLACK)
        fits &= self.durations(visits, lengths) <= self.max_duration * (1 + SLACK)
        return fits

    def trip_costs(self, visits: Visits, loads: Floats, lengths: Floats) -> Floats:
        """What these trips cost, or ∞ where they break a limit."""
        fits = self.trips_fit(visits, loads, lengths)
        costs = self.distance_cost * np.where(fits, lengths, 0) + self.trip_cost
        return np.where(fits, costs, np.inf)

    def measured(self, tours: Sequence[Tour]) -> list[Measured]:
        """The trips of a delivery day."""
        assert self.day
        if not tours:
            return []
        tails, heads, firsts = legs_of(tours)
        second = second_loads(self.day, self.demand)
        trips = []
        for tour, legs in zip(tours, np.split(self.legs(tails, heads), firsts[1:]), strict=True):
            stops = list(tour.stops)
            driving = legs / self.speed
            tasks = Tasks.of_trip(self.day, tour.depot, stops, driving, self.service[stops])
            load2 = float(second[stops] @ tour.loads)
            trips.append(Measured(tour, float(legs.sum()), sum(tour.loads), load2, tasks))
        return trips

    def shifts(self, tours: Sequence[Tour]) -> list[Shift]:
        assert self.day
        return shifts_of(self.day, self.measured(tours))

    def parts(self, depots: Ints, tours: Sequence[Tour], length: float) -> dict[str, float]:
        """The terms of the objective."""
        parts = {
            "opening": float(self.opening[depots].sum()),
            "trips": self.trip_cost * len(tours),
            "travel": self.distance_cost * length if length < math.inf else length,
        }
        if self.day and length < math.inf:
            parts |= parts_of(self.day, self.shifts(tours))
        return parts

    def solution(self, depots: Ints, tours: list[Tour]) -> Solution:
        """These trips, measured and priced. Depots that serve nobody close, if they may."""
        if len(depots) > self.fewest:
            needed = np.r_[self.pinned, [tour.depot for tour in tours], self.customers]
            idle = np.setdiff1d(depots, needed)
            dearest_first = idle[np.argsort(-self.opening[idle])]
            depots = np.setdiff1d(depots, dearest_first[: len(depots) - self.fewest])
        return self.priced(depots, tours, float(self.lengths(tours).sum()))

    def priced(self, depots: Ints, tours: list[Tour], length: float) -> Solution:
        """Just these depots and trips, whose length is known."""
        depots = np.sort(depots).astype(np.int64)
        cost = sum(self.parts(depots, tours, length).values())
        return Solution(depots, tours, length, cost)

    def allows(self, solution: Solution) -> bool:
        """Whether a solution delivers all the demand and keeps every limit."""
        depots = solution.depots
        tours = solution.tours
        loads = np.array([sum(tour.loads) for tour in tours])
        stops = np.array([stop for tour in tours for stop in tour.stops], np.int64)
        delivered = np.bincount(stops, [q for tour in tours for q in tour.loads], self.metric.size)
        is_served = np.isclose(delivered, self.demand, rtol=SLACK / 100, atol=0)
        is_served |= self.on_site(depots) & (delivered < self.demand)
        starts = np.array([tour.depot for tour in tours], np.int64)
        served = np.bincount(starts, loads, self.metric.size) + self.demand
        sources = np.repeat(starts, [len(tour.stops) for tour in tours])
        return bool(
            self.fewest <= len(depots) <= self.k
            and is_served.all()
            and not np.isin(stops, depots).any()
            and np.isin(self.pinned, depots).all()
            and (self.fixed_or(stops, sources) == sources).all()
            and self.trips_fit(self.visits(tours), loads, self.lengths(tours)).all()
            and (served[depots] <= self.site_capacity[depots] * (1 + SLACK)).all()
            and self._keeps_the_day(tours)
        )

    def _keeps_the_day(self, tours: Sequence[Tour]) -> bool:
        if not self.day:
            return True
        shifts = self.shifts(tours)
        return fleet_suffices(self.day, shifts) and all(shift.is_feasible for shift in shifts)


def _fixed_sites(instance: Instance, pinned: Ints) -> tuple[Ints | None, Ints]:
    """Each point's fixed site, if any has one; and the pinned sites, which now include those."""
    if not (site_of := sites_in(instance, "fixed_site")):
        return None, pinned
    pinned = named_sites(instance, instance.ids_of([*pinned, *site_of.values()]))
    for depot in pinned.tolist():
        if site_of.get(depot, depot) != depot:
            raise InputError(
                f"{instance.label(depot)!r} must be open, and so serves itself, but its fixed site "
                f"is {instance.label(site_of[depot])!r}; clear its 'fixed_site'."
            )
    fixed = np.full(len(instance), ANY_SITE)
    fixed[list(site_of)] = list(site_of.values())
    return fixed, pinned


def _require_loads_to_fit(instance: Instance, demand: Floats, capacity: float, split: bool) -> None:
    largest = int(demand.argmax())
    too_large = int((demand > capacity * (1 + SLACK)).sum())
    if too_large and not split:
        others = f" (the largest of {too_large:,} such demands)" if too_large > 1 else ""
        raise InputError(
            Message(
                f"Point {instance.label(largest)!r} has a demand of {demand[largest]:,.12g}, "
                f"above the capacity Q = {capacity:,.12g}{others}; raise Q, or ",
                LET_DEMANDS_SPLIT,
                ".",
            )
        )
    trips = demand.sum() / capacity
    if trips > MAX_POINTS * (1 + SLACK):
        raise InputError(
            f"With Q = {capacity:,.12g} the demand fills {trips:,.0f} trips, "
            f"and the limit is {MAX_POINTS:,}; raise Q."
        )


def working_time(model: Model, budget: Budget, passes: int = 1) -> Budget:
    """A budget that reserves the time to list or check all the trips so many times.

    That takes seconds on the largest inputs, and cannot be cut short.
    """
    trips = model.demand.sum() / model.capacity
    return budget.reserve(passes * RESERVE * (len(model.customers) + 2 * trips))


def require_no_fixed_sites(instance: Instance, algorithm: str) -> None:
    if "fixed_site" in instance._decisions:
        reason = "it cannot keep customers with their fixed sites"
        raise InputError(cannot_solve(algorithm, reason, "best", "exact"))
