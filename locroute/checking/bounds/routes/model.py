"""What an answer with depots and trips may do, and what it costs:

    Σ opening costs  +  trip cost × trips  +  distance cost × length.

A depot serves its own demand with no trip. A delivery to a customer at the very position of a
depot counts as a trip of length 0. Every limit is as loose as `verify` takes it.
"""

import math

import numpy as np

from locroute.checking.bounds.question import Question, distances
from locroute.checking.common import require
from locroute.core import Bools, Floats, Ints
from locroute.core.caching import cached_property
from locroute.core.day import Day, day_of
from locroute.core.limits import SLACK
from locroute.core.lookup import sites_in
from locroute.core.metrics.symmetric import PointMetric
from locroute.core.run.certificates import MAX_ROUTED_POINTS, MAX_SHARING_CUSTOMERS

LOOSE = 1 + 2 * SLACK


class Routes:
    """Arrays go by `sites` or by `customers`. A table has a row a site and a column a customer."""

    def __init__(self, question: Question, *, keeps_days: bool = True) -> None:
        instance = question.instance
        self.question = question
        self.trip_cost = question.given("trip_cost", 0.0)
        self.distance_cost = question.given("distance_cost", 1.0)
        self.speed = question.given("speed", 1.0)
        self.max_duration = question.given("max_duration", math.inf) * LOOSE
        self.split = question.given("split", False)
        self.capacity = question.given("capacity", math.inf)

        self.fixed_sites = sites_in(instance, "fixed_site")
        pinned = np.union1d(question.pinned, list(self.fixed_sites.values())).astype(np.int64)
        self.customers = np.setdiff1d(np.flatnonzero(instance.demand), pinned)
        self.demand = instance.demand[self.customers]
        self.service = self._per_point("service_time", instance.service_times)[self.customers]
        self.service /= 60 if question.given("service_in_minutes", False) else 1

        holds = self._per_point("depot_capacity", instance.capacities) * LOOSE
        may_open = instance.is_site & (instance.demand <= holds)
        may_open[[u for u, site in self.fixed_sites.items() if u != site]] = False
        most = question.given("k", math.inf)
        self.sites = pinned if len(pinned) == most else np.flatnonzero(may_open)
        self.k = int(min(most, len(self.sites)))
        self.points = np.union1d(self.customers, self.sites)
        question.require_at_most(len(self.points), MAX_ROUTED_POINTS, "customers and sites")
        self.day = day_of(instance, question.parameters) if keeps_days else None
        if self.day:
            self._relax(self.day)
        if self.capacity == math.inf:
            self.capacity = float(instance.demand.sum()) or 1.0
        require(
            may_open[pinned].all()
            and max(1, len(pinned)) <= self.k
            and (self.split or (self.demand <= self.capacity * LOOSE).all())
            and (self.service <= self.max_duration).all(),
            "The bound cannot be checked: the result's parameters contradict each other.",
        )

        self.is_pinned = np.isin(self.sites, pinned)
        self.is_own = self.sites[:, None] == self.customers
        self.opening = self._per_point("depot_cost", instance.opening_cost)[self.sites]
        self.own_demand = self.is_own @ self.demand
        everything = self.demand.sum() * LOOSE - self.own_demand
        self.room = np.minimum((holds - instance.demand)[self.sites], everything)  # For trips.

    def _relax(self, day: Day) -> None:
        """A delivery day costs no less with no windows and any number of an ideal vehicle.

        That holds as much, drives as cheaply and stays out as long as any type. Time passes while
        it drives. If no vehicle reloads, each trip pays a fixed cost. Otherwise it pays for its
        driving and one reloading, as a part of the longest working day and one reloading.
        """
        types = [rules for rules in day.types if rules.number]
        require(types, "The bound cannot be checked: the fleet has no vehicle.")
        self.capacity = max(rules.capacity for rules in types)
        self.max_duration = min(day.shift, max(rules.max_duration for rules in types)) * LOOSE
        hours = (day.closes * LOOSE - day.opens / LOOSE)[self.sites].max(initial=0.0)
        cycle = math.inf
        if day.reload is None:
            self.trip_cost += min(rules.fixed_cost for rules in types)
        else:
            cycle = float(min(hours, day.shift * LOOSE)) + day.reload or math.inf
            self.trip_cost += min(rules.fixed_cost for rules in types) * day.reload / cycle
        self.distance_cost = min(
            rules.distance_cost + (rules.time_cost + rules.fixed_cost / cycle) / self.speed
            for rules in types
        )

    @classmethod
    def of_routing(cls, question: Question) -> "Routes":
        """Exactly k depots open, only the length counts, and Q is the only limit."""
        k = question.given("k", 0)
        require(k, "The result does not say what k is.")
        terms = {name: question.given(name, None) for name in ("k", "capacity", "open", "split")}
        terms |= {"min_depots": k, "depot_cost": 0, "depot_capacity": math.inf, "service_time": 0}
        return cls(Question(question.instance, terms), keeps_days=False)

    def require_whole_deliveries(self) -> None:
        """For the bounds that count on one stop at each customer. Their checks take longest."""
        require(not self.split, "This kind of certificate does not hold for split demands.")
        self.question.require_at_most(len(self.customers), MAX_SHARING_CUSTOMERS, "customers")

    @cached_property
    def fewest(self) -> int:
        """The depots that are asked for, or that it takes to hold all the demand."""
        holds = self.room + self.own_demand
        missing = self.demand.sum() - holds[self.is_pinned].sum()
        largest_first = -np.sort(-holds[~self.is_pinned])
        further = np.searchsorted(np.r_[0, largest_first.cumsum()], missing)
        return int(max(self.question.given("min_depots", 0), self.is_pinned.sum() + further))

    @cached_property
    def fewest_trips(self) -> int:
        """Vehicles carry all the demand, less that of as many depots as may open."""
        at_depots = -np.sort(-self.own_demand)[: self.k - self.is_pinned.sum()]
        carried = self.demand.sum() * (1 - SLACK) - at_depots.sum()
        return max(0, math.ceil(carried / (self.capacity * LOOSE)))

    # Distances. These tables go by `points`, from the row's to the column's.

    @cached_property
    def travel(self) -> Floats:
        """∞ where there is no route."""
        instance = self.question.instance
        if instance.directed:
            return instance.directed.values[np.ix_(self.points, self.points)]
        return distances(instance.metric, self.points, self.points)

    @cached_property
    def legs(self) -> Floats:
        """A leg with no route counts as longer than all trips together. That only adds answers."""
        instance = self.question.instance
        if not instance.directed:
            return self.travel
        values = instance.directed.values
        longest = values.max(where=np.isfinite(values), initial=0.0)
        most_legs = 2 * (len(instance) + self.demand.sum() / self.capacity)
        return np.minimum(self.travel, 2 * most_legs * longest or 1.0)

    @cached_property
    def shortest(self) -> Floats:
        return self.shortest_paths(self.legs)

    def shortest_paths(self, legs: Floats) -> Floats:
        """They obey the triangle inequality, and no trip is longer under them."""
        metric = self.question.instance.metric
        if isinstance(metric, PointMetric) and metric.rounding == "none":
            return legs
        paths = legs.copy()
        for via in range(len(paths)):
            np.minimum(paths, paths[:, via, None] + paths[via], out=paths)
        return paths

    def between(self, table: Floats, rows: Ints, columns: Ints) -> Floats:
        """A copy of a table's part for these points."""
        return table[np.ix_(self.points.searchsorted(rows), self.points.searchsorted(columns))]

    @cached_property
    def round_trips(self) -> Floats:
        """No trip from a site by way of a customer is shorter."""
        return self.between(self.shortest + self.shortest.T, self.sites, self.customers)

    @cached_property
    def in_reach(self) -> Bools:
        if self.max_duration == math.inf:
            return np.ones_like(self.is_own)
        return self.round_trips / self.speed + self.service <= self.max_duration

    def _per_point(self, parameter: str, column: Floats) -> Floats:
        return np.broadcast_to(self.question.given(parameter, column), len(column)).astype(float)
