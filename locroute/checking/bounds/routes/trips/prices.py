"""The prices of a certificate of the kind `trips`, and the bound that they give.

Each rule of an answer has a price, which a trip pays or is paid:

    λ(u)     it is paid for a stop at u                    u has one stop, or is a depot
    ℓ(s, u)  it pays for that stop, if it comes from s     at most one does, and only if s is open
    t(s)     it pays for each unit of its load             the loads fit into the room of s
    v(type)  it pays as rent for its vehicle               the fleet has only so many
    γ(C)     it is paid for each leg into C                a capacity cut
    σ(C)     it pays for each pair of stops in C           a subset row

Only λ may be negative. A trip's *reduced cost* is what it costs with all these payments. Where
vehicles reload, it pays only its part of the rent and of the fixed cost. A site *earns*

    earnings(s)  =  λ(s) + Σ ℓ(s, u) + t(s)·room(s) + Σ γ(C)·(what a depot at s counts for in C).

Add up the payments of an answer's trips, and use the rule beside each. If no trip has a negative
reduced cost, that leaves

    optimum  ≥  Σ λ(u)  +  Σ γ(C)·K(C)  −  Σ σ(C)·⌊|C|/2⌋  −  Σ v(type)·number(type)
                +  min over the allowed sets S of  Σ over S of (opening(s) − earnings(s)).
"""

import numpy as np

from locroute.checking.bounds.question import ROUNDING_ERROR, certain
from locroute.checking.bounds.reading import Numbers
from locroute.checking.bounds.routes.master import cheapest_sites
from locroute.checking.bounds.routes.model import Routes
from locroute.checking.bounds.routes.trips.cuts import CapacityCuts, SubsetRows
from locroute.checking.bounds.routes.trips.fleet import Fleet
from locroute.core import Bools, Floats, Ints
from locroute.core.caching import cached_property


class Prices:
    """Arrays and tables go by sites and customers, as in `Routes`."""

    def __init__(self, routes: Routes, certificate: Numbers) -> None:
        routes.require_whole_deliveries()
        self.routes = routes
        self.fleet = Fleet(routes)
        self.customers = certificate.by_point("prices", signed=True)[routes.customers]
        self.may_serve = _may_serve(routes)
        self.links = _links(routes, certificate.part("links")) * self.may_serve
        self.room = np.zeros(len(routes.sites))
        if "duals" in certificate:
            self.room = certificate.by_point("duals")[routes.sites]
        self.vehicles = certificate.numbers("vehicles")
        if len(self.vehicles) != len(self.fleet.types):
            certificate.refuse("vehicles", "needs a number for each type of vehicle")
        largest = max((rules.capacity for rules in self.fleet.types if rules.number), default=0.0)
        self.capacity_cuts = CapacityCuts.read(routes, certificate, largest)
        self.subset_rows = SubsetRows.read(routes, certificate)

    @cached_property
    def _earned(self) -> Floats:
        """The terms of the earnings, a row for each."""
        is_own = self.routes.is_own
        of_cuts = (self.capacity_cuts.prices[:, None] * self.capacity_cuts.spared).sum(axis=0)
        of_room = self.room * self.routes.room
        return np.array(
            [is_own @ self.customers, self.links.sum(axis=1), of_room, is_own @ of_cuts]
        )

    @cached_property
    def earnings(self) -> Floats:
        return self._earned.sum(axis=0)

    @cached_property
    def _most_earnings(self) -> Floats:
        """Each with its own rounding error, which is large at a site that is priced out."""
        return self.earnings + ROUNDING_ERROR * abs(self._earned).sum(axis=0)

    @property
    def of_capacity_cuts(self) -> float:
        """This and the next two are terms of the bound, with their signs."""
        return float((self.capacity_cuts.prices * self.capacity_cuts.vehicles).sum())

    @property
    def of_subset_rows(self) -> float:
        return -float((self.subset_rows.prices * self.subset_rows.pairs).sum())

    @property
    def of_vehicles(self) -> float:
        priced = zip(self.fleet.types, self.vehicles.tolist(), strict=True)
        return -sum(rules.number * rent for rules, rent in priced)

    def best_sites(self, *opened: int) -> Ints:
        return cheapest_sites(self.routes, self._most_earnings, self.routes.fewest, *opened)

    def bound(self, *opened: int) -> float:
        """The formula, for the answers that open the sites of these rows."""
        chosen = self.best_sites(*opened)
        opening = self.routes.opening[chosen].sum()
        others = [self.of_capacity_cuts, self.of_subset_rows, self.of_vehicles, opening]
        terms = np.r_[self.customers, others, -self._most_earnings[chosen]]
        return float(certain(terms.sum(), abs(terms).sum()))


def _may_serve(routes: Routes) -> Bools:
    """No trip stops at a depot, or at a customer whose fixed site is another."""
    must_open = routes.is_pinned | (routes.fewest >= len(routes.sites))
    may_serve = ~routes.is_own & ~routes.is_own[must_open].any(axis=0)
    for column, customer in enumerate(routes.customers.tolist()):
        if customer in routes.fixed_sites:
            may_serve[:, column] &= routes.sites == routes.fixed_sites[customer]
    return may_serve


def _links(routes: Routes, listed: Numbers) -> Floats:
    links = np.zeros(routes.is_own.shape)
    for row, site in enumerate(routes.question.instance.ids_of(routes.sites)):
        if site in listed:
            links[row] = listed.by_point(site)[routes.customers]
    return links
