"""An answer of facility location in figures: who draws how much from where, and from how far."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from locroute.core import Bools, Floats, Instance, Ints, Result
from locroute.core.caching import cached_property
from locroute.core.limits import SLACK
from locroute.core.text import number
from locroute.core.what_if import under


@dataclass(frozen=True, eq=False)
class Supply:
    """`client[i]` draws `amount[i]` from `site[i]`. All are numbers of points.

    >>> line = Instance.from_points([(0, 0), (1, 0), (4, 0)], demand=[1, 1, 2])
    >>> supply = Supply.whole(line, {"within": 1}, np.arange(3), np.zeros(3, int))
    >>> supply.mean_distance, supply.largest_distance, supply.share_within
    (2.25, 4.0, 0.5)
    """

    instance: Instance
    parameters: Mapping[str, Any]
    client: Ints
    site: Ints
    amount: Floats

    @classmethod
    def of(cls, instance: Instance, result: Result) -> "Supply":
        instance = under(instance, result.parameters)
        flows = result.flows or []
        clients = instance.index(flow.client for flow in flows)
        sites = instance.index(flow.site for flow in flows)
        amounts = np.array([flow.amount for flow in flows], float)
        return cls(instance, result.parameters, clients, sites, amounts)

    @classmethod
    def whole(
        cls, instance: Instance, parameters: Mapping[str, Any], clients: Ints, sites: Ints
    ) -> "Supply":
        """Each client draws all its demand from one site."""
        return cls(instance, parameters, clients, sites, instance.demand[clients])

    @cached_property
    def distance(self) -> Floats:
        return self.instance.metric.pairs(self.client, self.site)

    @property
    def portion(self) -> Floats:
        """Of the client's demand."""
        demand = self.instance.demand[self.client]
        return np.divide(self.amount, demand, out=np.ones(len(demand)), where=demand > 0)

    @property
    def is_split(self) -> Bools:
        """Whether the client draws on another site too."""
        return np.bincount(self.client)[self.client] > 1

    def is_beyond(self, limit: str) -> Bools:
        """Of the parameter `radius` or `within`."""
        distance = self.parameters.get(limit)
        return self.distance > (math.inf if distance is None else distance * (1 + SLACK))

    @property
    def rate(self) -> float:
        rate = self.parameters.get("rate")
        return 1.0 if rate is None else float(rate)

    @property
    def handling(self) -> Floats:
        return self.amount * self.instance.unit_costs[self.site]

    @property
    def freight(self) -> Floats:
        return self.amount * self.rate * self.distance

    def cost(self, open_sites: Ints) -> float:
        """In money, whatever the objective."""
        return float(self.opening_cost[open_sites].sum() + self.handling.sum() + self.freight.sum())

    @property
    def largest_distance(self) -> float:
        return float(self.distance.max(initial=0))

    @property
    def mean_distance(self) -> float:
        """Weighted by demand."""
        return float((self.amount * self.distance).sum() / (self.amount.sum() or 1))

    @property
    def share_within(self) -> float | None:
        """Of all the demand; None if there is no service distance."""
        if self.parameters.get("within") is None:
            return None
        total = self.instance.demand.sum()
        return float(self.amount[~self.is_beyond("within")].sum() / total) if total else 1.0

    # These have an entry for every point.

    @property
    def opening_cost(self) -> Floats:
        return self._column("depot_cost", self.instance.opening_cost)

    @property
    def capacity(self) -> Floats:
        return self._column("depot_capacity", self.instance.capacities)

    @property
    def load(self) -> Floats:
        return self.by_site(self.amount)

    @property
    def used(self) -> Floats:
        """The part of the capacity; NaN where there is no limit, or no room at all."""
        capacity = self.capacity
        is_limited = (capacity > 0) & (capacity < np.inf)
        return self.load / np.where(is_limited, capacity, np.nan)

    @property
    def is_overfull(self) -> Bools:
        return self.load > self.capacity * (1 + 2 * SLACK)

    @property
    def reach(self) -> Floats:
        """The distance to a site's farthest client."""
        reach = np.zeros(len(self.instance))
        np.maximum.at(reach, self.site, self.distance)
        return reach

    def by_site(self, values: Floats) -> Floats:
        return np.bincount(self.site, values, len(self.instance)).astype(float)

    def _column(self, replaced_by: str, column: Floats) -> Floats:
        given = self.parameters.get(replaced_by)
        return column if given is None else np.full(len(column), float(given))


def length(instance: Instance, distance: float) -> str:
    return f"{number(distance)} {instance.unit}".rstrip()


def percent(share: float, decimals: int = 1) -> str:
    """Only all is 100%, and only nothing 0%.

    >>> [percent(share) for share in (0.9 - 1e-12, 0.99999, 1.00001, 1e-6, 1 + 1e-10)]
    ['90%', '99.9%', '100.1%', '0.1%', '100%']
    """
    step = 10.0**-decimals
    rounded = round(100 * share, decimals)
    if rounded in (0, 100) and abs(share - rounded / 100) > 2 * SLACK:
        rounded += math.copysign(step, 100 * share - rounded)
    return f"{round(rounded, decimals):,g}%"
