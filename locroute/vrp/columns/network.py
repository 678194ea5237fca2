"""A model as column generation sees it: tables over *nodes*, and the types of vehicle.

The first nodes are the customers, and the others the sites. A point that is both has two nodes.
Every limit is a little looser than `verify` takes it, so no answer is lost to rounding.
"""

import math
from typing import NamedTuple

import numpy as np

from locroute.core import Floats
from locroute.core.caching import cached_property
from locroute.core.day import ANY_DEPOT, TypeRules
from locroute.vrp.model import LOOSE, Model

LONG_TRIP = 0.7  # A limit of this portion of the working day seldom binds.
TIE_BREAK = 1e-11  # The most by which a leg is shortened to tell equal trips apart, as a fraction.


class Base(NamedTuple):
    """Where a trip starts, and in what."""

    site: int  # A place in the model's sites.
    type: int  # A place in the network's types.


class Network:
    """A model without a delivery day has one type, and a vehicle for each trip."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.customers = len(model.customers)
        self.sites = len(model.sites)
        self.points = np.r_[model.customers, model.sites]
        self.is_own = model.sites[:, None] == model.customers
        self.may_serve = np.array([model.may_serve(site) for site in model.sites]) & ~self.is_own
        self.demand = self._at_customers(model.demand)
        self.service = self._at_customers(model.service)
        self.room = model.loose_room[model.sites]
        self.lengths = np.array(model.travel.pairs(self.points[:, None], self.points), float)
        np.fill_diagonal(self.lengths, np.inf)
        # From the start of one service to that of the next.
        self.gaps = self.service[:, None] + self.lengths / model.speed
        self._read_the_day()
        self.lengths[self.opens[:, None] + self.gaps > self.closes] = np.inf
        self.has_route = np.isfinite(self.lengths)
        self.lengths[~self.has_route] = 0.0
        self.gaps[~self.has_route] = 0.0
        self.longest_gap = float(self.gaps.max())
        self.bases = [
            Base(site, type)
            for site, point in enumerate(model.sites.tolist())
            for type, rules in enumerate(self.types)
            if rules.number and rules.may_use(point)
        ]

    def _at_customers(self, values: Floats) -> Floats:
        return np.r_[values[self.model.customers], np.zeros(self.sites)]

    def _read_the_day(self) -> None:
        model = self.model
        day = model.day
        self.demand2 = self._at_customers(day.demand2 if day else np.zeros(len(model.demand)))
        self.opens = day.opens[self.points] if day else np.zeros(len(self.points))
        self.closes = day.closes[self.points] * LOOSE if day else np.full(len(self.points), np.inf)
        self.may_visit = (
            day.may_visit[model.customers].T if day else np.ones((1, self.customers), bool)
        )
        self.max_length = day.max_length * LOOSE if day else math.inf
        self.reload = day.reload if day else None
        shift = day.shift if day else math.inf
        self.cycle = model.cycle
        # The price of a trip goes on its vehicle where they are one.
        self.trip_cost = model.trip_cost if self.reloads else 0.0
        self.types = [
            rules._replace(
                number=min(rules.number, self.customers),
                capacity=min(rules.capacity, self.demand.sum()) * LOOSE,
                capacity2=rules.capacity2 * LOOSE,
                fixed_cost=rules.fixed_cost + model.trip_cost - self.trip_cost,
                max_duration=min(rules.max_duration, shift) * LOOSE,
            )
            for rules in (day.types if day else [_only_type(model)])
        ]
        may_wait = self.opens[: self.customers].max() > self.opens[self.customers :].min()
        # Following the waiting takes ten times as long. Where vehicles reload, there is no optimum
        # to prove: so unless its duration has a tight limit, a trip lasts its driving and service.
        is_loose = self.of_types("max_duration").min() >= LONG_TRIP * self.cycle
        self.ignores_waiting = bool(may_wait and self.reloads and is_loose)
        self.counts_waiting = bool(may_wait and not self.ignores_waiting)
        if self.ignores_waiting:
            self.types = [rules._replace(max_duration=math.inf) for rules in self.types]

    @property
    def reloads(self) -> bool:
        """If vehicles do, trips that keep every rule here may still fit into no day's shifts."""
        return self.reload is not None

    @cached_property
    def capacity(self) -> float:
        """The largest."""
        return max(rules.capacity for rules in self.types if rules.number)

    def of_types(self, field: str) -> Floats:
        return np.array([getattr(rules, field) for rules in self.types], float)

    @cached_property
    def rough_lengths(self) -> Floats:
        """For guesses. A leg with no route counts as the longest."""
        return np.where(self.has_route, self.lengths, self.lengths.max())

    @cached_property
    def lengths_without_ties(self) -> Floats:
        """A very little shorter, so that two trips are equally long only if one is the reverse."""
        noise = np.random.default_rng(0).random(self.lengths.shape)
        shortest = self.lengths.min(where=self.lengths > 0, initial=self.lengths.max() or 1.0)
        return self.lengths - TIE_BREAK * (noise + noise.T) / 2 * (self.lengths + shortest)


def _only_type(model: Model) -> TypeRules:
    return TypeRules(
        name="",
        number=math.inf,
        capacity=model.capacity,
        capacity2=math.inf,
        fixed_cost=0.0,
        distance_cost=model.distance_cost,
        time_cost=0.0,
        max_duration=model.max_duration,
        depot=ANY_DEPOT,
    )
