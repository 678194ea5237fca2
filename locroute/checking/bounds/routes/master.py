"""The bound that the customers' shares give, whichever way those are known to hold.

A *share* c(u, s) is a part of the cost of any trip from the site s that can be charged to its
customer u: the shares of a trip's stops never add up to more than the trip costs. It is 0 where u
is the site itself, and ∞ where u is out of reach. For any prices λ(u), and any *dual* t(s) ≥ 0 as
the price of a unit of a site's room, a site *earns*

    earnings(s)  =  t(s)·room(s)  +  Σ over u of  max(0, λ(u) − c(u, s) − t(s)·q(u)).

A customer's share is its price, less what its own depot saves it. A depot's customers fit into its
room, so together they save no more than it earns. Hence

    optimum  ≥  Σ λ(u)  +  min over the allowed sets S of  Σ over S of (opening(s) − earnings(s)).
"""

import math
from dataclasses import dataclass

import numpy as np

from locroute.checking.bounds.question import certain
from locroute.checking.bounds.reading import Numbers
from locroute.checking.bounds.routes.model import LOOSE, Routes
from locroute.core import Floats, Ints
from locroute.core.caching import cached_property


@dataclass(frozen=True)
class Master:
    routes: Routes
    prices: Floats
    shares: Floats
    duals: Floats
    fewest: int  # Depots.
    trips: int = 0  # So many trips' cost is added, where the shares hold none of it.
    unit: float = 0.0  # If the shares of any answer add up to a multiple of it.

    @classmethod
    def read(cls, routes: Routes, certificate: Numbers, shares: Floats, trips: int = 0) -> "Master":
        prices = certificate.by_point("prices")[routes.customers]
        duals = np.zeros(len(routes.sites))
        if "duals" in certificate:
            duals = certificate.by_point("duals")[routes.sites]
        return cls(routes, prices, shares, duals, _fewest_depots(routes, certificate), trips)

    @cached_property
    def savings(self) -> Floats:
        routes = self.routes
        savings = self.prices - self.shares - self.duals[:, None] * routes.demand
        return np.where(routes.is_own, self.prices, savings.clip(min=0) * routes.in_reach)

    @cached_property
    def earnings(self) -> Floats:
        return self.duals * self.routes.room + self.savings.sum(axis=1)

    def best_sites(self, *opened: int) -> Ints:
        return cheapest_sites(self.routes, self.earnings, self.fewest, *opened)

    def bound(self, *opened: int) -> float:
        """The formula, for the answers that open the sites of these rows."""
        routes = self.routes
        chosen = self.best_sites(*opened)
        paid = self.prices.sum() + routes.opening[chosen].sum() + routes.trip_cost * self.trips
        size = routes.k * (paid + self.earnings.max())
        bound = float(certain(paid - self.earnings[chosen].sum(), size))
        return math.ceil(bound / self.unit) * self.unit if self.unit else bound

    def bounds_by_site(self) -> Floats:
        return np.array([self.bound(row) for row in range(len(self.routes.sites))])


def cheapest_sites(routes: Routes, earnings: Floats, fewest: int, *opened: int) -> Ints:
    """The rows of the sites that must open; then of those that earn more than they cost."""
    ranks = np.where(routes.is_pinned, -np.inf, routes.opening - earnings)
    ranks[list(opened)] = -np.inf
    count = min(max((ranks < 0).sum(), fewest), routes.k)
    return np.argsort(ranks, kind="stable")[:count]


def by_shares_of_length(routes: Routes, certificate: Numbers, lengths: Floats) -> Master:
    """From shares of a trip's length. Its fixed cost is divided in one of three ways.

    A trip pays at least the part that it fills of a vehicle, and the part that it takes of the
    longest duration. Or the fewest trips that carry the demand are counted apart.
    """
    shares = routes.distance_cost * lengths
    match certificate.word("trip_cost_by"):
        case "load":
            parts = routes.demand / (routes.capacity * LOOSE)
        case "duration":
            parts = (lengths / routes.speed + routes.service) / routes.max_duration
        case "count":
            return Master.read(routes, certificate, shares, routes.fewest_trips)
        case _:
            certificate.refuse("trip_cost_by", "is not 'load', 'duration' or 'count'")
    return Master.read(routes, certificate, shares + routes.trip_cost * parts)


def by_counting(routes: Routes, certificate: Numbers) -> Master:
    """With no prices, what is left is the cheapest of the fewest depots, and the fewest trips."""
    return Master(
        routes,
        prices=np.zeros(len(routes.customers)),
        shares=np.zeros(routes.is_own.shape),
        duals=np.zeros(len(routes.sites)),
        fewest=_fewest_depots(routes, certificate),
        trips=routes.fewest_trips,
    )


def _fewest_depots(routes: Routes, certificate: Numbers) -> int:
    """If no site reaches two of the customers that lie `apart`, each needs a depot of its own."""
    apart = np.isin(routes.customers, certificate.points("apart"))
    most_reached = routes.in_reach[:, apart].sum(axis=1).max(initial=1)
    return max(routes.fewest, math.ceil(apart.sum() / most_reached))
