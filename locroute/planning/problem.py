"""The capacitated location-routing problem over numbered points."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypedDict

import numpy as np

from locroute.core import Bools, Floats, Infeasible, InputError, Instance, Ints
from locroute.core.arrays import first_true
from locroute.core.checks import non_negative, positive, whole_number
from locroute.core.limits import SLACK
from locroute.core.resolution import resolution_of, resolution_of_prices
from locroute.core.sites import require_sites
from locroute.core.text import number, plural
from locroute.core.travel import require_reachable
from locroute.routing.problem import RoutingProblem, Solution, Tour


class Terms(TypedDict, total=False):
    """The keywords that every algorithm takes. `PlanningProblem.pose` has their defaults."""

    capacity: float
    k: int | None
    min_depots: int | None
    open: Iterable[Any]
    split: bool
    depot_cost: float | None
    depot_capacity: float | None
    trip_cost: float
    distance_cost: float
    max_duration: float
    speed: float
    service_time: float | None
    service_in_minutes: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class PlanningProblem(RoutingProblem):
    """Open from `min_depots` to k of `sites`, and deliver `demand` at the least total cost.

    The arrays have an entry for each point. A pinned depot's own demand has been taken off both
    `demand` and `site_capacity`. A point whose own demand is above its capacity is no site.
    """

    min_depots: int
    opening: Floats
    site_capacity: Floats  # Finite: an unlimited depot is one that holds all the demand.
    service: Floats
    trip_cost: float
    distance_cost: float
    max_duration: float  # May be infinite.
    speed: float
    time_unit: str  # Of durations: "h", "min", or "" if it is not known.
    k_is_used_up: bool  # Whether the pinned depots leave none of k for the sites on offer.

    @classmethod
    def pose(
        cls,
        instance: Instance,
        *,
        capacity: float = math.inf,
        k: int | None = None,
        min_depots: int | None = None,
        open: Iterable[Any] = (),
        split: bool = False,
        depot_cost: float | None = None,
        depot_capacity: float | None = None,
        trip_cost: float = 0.0,
        distance_cost: float = 1.0,
        max_duration: float = math.inf,
        speed: float = 1.0,
        service_time: float | None = None,
        service_in_minutes: bool = False,
    ) -> "PlanningProblem":
        """Check a user's parameters and pose the problem."""
        offered = len(require_sites(instance))
        most = offered if k is None else min(whole_number("k", k), offered)
        routes = RoutingProblem.from_instance(instance, most, capacity, open, split)
        if depot_cost is not None:
            depot_cost = non_negative("The cost of a depot", depot_cost)
        if depot_capacity is not None:
            depot_capacity = non_negative("A depot's capacity", depot_capacity, infinite=True)
        if service_time is not None:
            service_time = non_negative("The service time", service_time)
        holds = per_point(depot_capacity, instance.capacities)
        service = per_point(service_time, instance.service_times)
        sites = _able_sites(instance, routes, holds)
        require_reachable(instance, routes.customers, sites, routes.pinned, most)
        if instance.roads:  # The distances are minutes already.
            speed = 60.0 if service_in_minutes else 1.0
        problem = cls(
            metric=routes.metric,
            demand=routes.demand,
            sites=sites,
            k=min(most, len(sites)),
            capacity=routes.capacity,
            pinned=routes.pinned,
            split=routes.split,
            min_depots=_checked_min_depots(instance, min_depots, k, len(sites)),
            opening=per_point(depot_cost, instance.opening_cost),
            site_capacity=(holds - (instance.demand - routes.demand)).clip(0, routes.demand.sum()),
            service=service / 60 if service_in_minutes else service,
            trip_cost=non_negative("The cost of a trip", trip_cost),
            distance_cost=non_negative("The cost of a unit of distance", distance_cost),
            max_duration=positive("The longest duration", max_duration, infinite=True),
            speed=positive("The speed", speed),
            time_unit="h" if service_in_minutes else "min" * bool(instance.roads),
            k_is_used_up=len(routes.sites) < offered,
        )
        _require_stops_to_fit(instance, problem)
        return problem

    @property
    def fewest(self) -> int:
        return max(self.min_depots, len(self.pinned))

    @property
    def depots_are_given(self) -> bool:
        return len(self.sites) == self.fewest

    @cached_property
    def resolution(self) -> float:
        if not self.distance_cost:
            return resolution_of_prices([self.trip_cost, *self.opening[self.sites]])
        return resolution_of(self.metric, self.customers, self.distance_cost * len(self.customers))

    @cached_property
    def room(self) -> Floats:
        """What a depot at each point could send out on trips, once it has served itself."""
        return (self.site_capacity - self.demand).clip(min=0)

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
        return (self.max_duration * (1 + SLACK) - self.service) * self.speed / 2

    def timed(self, duration: float) -> str:
        """A duration for a message, in the unit of `max_duration`."""
        return f"{number(duration)} {self.time_unit}".rstrip()

    def on_site(self, depots: Ints) -> Bools:
        """Only a depot itself needs no trip: any other customer takes a vehicle, at its price."""
        return np.isin(np.arange(self.metric.size), depots)

    def durations(self, tours: Sequence[Tour]) -> Floats:
        service = self.service.tolist()
        stopping = [sum(service[stop] for stop in tour.stops) for tour in tours]
        return self.lengths(tours) / self.speed + stopping

    def trip_prices(self, inside: Bools, lengths: Floats) -> Floats:
        return self.timely_trip_prices(inside, super().trip_prices(inside, lengths))

    def timely_trip_prices(self, inside: Bools, lengths: Floats) -> Floats:
        """As `trip_prices`, whatever the load."""
        durations = lengths / self.speed + inside @ self.service[self.customers]
        fits = np.isfinite(lengths) & (durations <= self.max_duration * (1 + SLACK))
        return np.where(
            fits, self.distance_cost * np.where(fits, lengths, 0) + self.trip_cost, np.inf
        )

    def depot_prices(self, inside: Bools, site: int) -> Floats:
        fits = inside @ self.demand[self.customers] <= self.site_capacity[site] * (1 + SLACK)
        return np.where(fits, self.opening[site], np.inf)

    def parts(self, depots: Ints, tours: Sequence[Tour]) -> dict[str, float]:
        length = float(self.lengths(tours).sum())
        return {
            "opening": float(self.opening[depots].sum()),
            "trips": self.trip_cost * len(tours),
            "travel": self.distance_cost * length if length < math.inf else length,
        }

    def solution(self, depots: Ints, tours: list[Tour]) -> Solution:
        """These trips at their full cost. Depots that serve nobody close, if they may."""
        needed = np.r_[self.pinned, [tour.depot for tour in tours], self.customers]
        idle = np.setdiff1d(depots, needed)
        closing = idle[np.argsort(-self.opening[idle])][: max(0, len(depots) - self.fewest)]
        depots = np.setdiff1d(depots, closing).astype(np.int64)
        return Solution(depots, tours, sum(self.parts(depots, tours).values()))

    def allows(self, solution: Solution) -> bool:
        """Whether a solution delivers all the demand and keeps every limit."""
        depots, tours = solution.depots, solution.tours
        loads = np.array([sum(tour.loads) for tour in tours])
        carried = math.fsum(loads) + self.demand[depots].sum()
        homes = np.array([tour.depot for tour in tours], np.int64)
        served = (np.bincount(homes, loads, self.metric.size) + self.demand)[depots]
        return bool(
            self.fewest <= len(depots) <= self.k
            and solution.cost < math.inf
            and math.isclose(carried, self.demand.sum(), rel_tol=SLACK / 100)
            and (loads <= self.capacity * (1 + SLACK)).all()
            and (served <= self.site_capacity[depots] * (1 + SLACK)).all()
            and (self.durations(tours) <= self.max_duration * (1 + SLACK)).all()
        )


def per_point(flag: float | None, column: Floats) -> Floats:
    """A flag's value for every point; or, if it is not set, the column."""
    return column if flag is None else np.full(len(column), float(flag))


def _able_sites(instance: Instance, routes: RoutingProblem, holds: Floats) -> Ints:
    """A depot serves its own demand, so a site that cannot hold that cannot open."""
    unable = instance.demand > holds * (1 + SLACK)
    needed = routes.sites if unable[routes.sites].all() else routes.pinned
    if (place := first_true(unable[needed])) is not None:
        point = needed[place]
        others = "" if point in routes.pinned else ", and no other site can hold its own either"
        raise Infeasible(
            f"A depot at {instance.label(point)!r} would serve its own demand of "
            f"{number(instance.demand[point])}, but it holds only {number(holds[point])}{others}; "
            "raise --depot-capacity."
        )
    return routes.sites[~unable[routes.sites]]


def _checked_min_depots(instance: Instance, value: Any, k: int | None, able: int) -> int:
    least = 0 if value is None else whole_number("The least number of depots", value, least=0)
    if k is not None and least > k:
        raise InputError(f"--min-depots is {least:,}, but k is only {k:,}; lower it, or raise k.")
    if least > able:
        error = InputError if least > len(instance.sites) else Infeasible
        raise error(f"--min-depots is {least:,}, but only {plural(able, 'site')} can open.")
    return least


def _require_stops_to_fit(instance: Instance, problem: PlanningProblem) -> None:
    service = problem.service * (problem.demand > 0)
    slowest = int(service.argmax())
    if service[slowest] > problem.max_duration * (1 + SLACK):
        units = ", or say if service times are minutes and durations hours (--service-in-minutes)"
        raise InputError(
            f"The stop at {instance.label(slowest)!r} alone takes "
            f"{problem.timed(service[slowest])}, but a trip may last only "
            f"{problem.timed(problem.max_duration)}; raise --max-duration"
            f"{'' if problem.time_unit == 'h' else units}."
        )
