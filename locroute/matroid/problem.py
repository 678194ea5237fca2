"""The matroid median problem over numbered points."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from locroute.core import Bools, Floats, InputError, Instance, Ints
from locroute.core.arrays import first_true
from locroute.core.caching import cached_property
from locroute.core.checks import non_negative, whole_number
from locroute.core.limits import SLACK
from locroute.core.metrics.resolution import resolution_of
from locroute.core.run.certificates import MAX_PRICED_POINTS, BestCertificate, by_id
from locroute.core.sites import checked_quota, named_sites, require_clients, require_sites
from locroute.matroid.matroids.descriptions import (
    Description,
    checked_description,
    matroid_on,
)
from locroute.matroid.matroids.independence import Matroid


@dataclass(frozen=True, eq=False)
class Service:
    """Clients, the sites that may serve them, and the limit L on the distance between the two.

    Inside this package a client or a site is a place in these two arrays of points.
    """

    instance: Instance
    clients: Ints
    sites: Ints
    radius: float
    pinned: Ints  # The sites that must open.

    @cached_property
    def weight(self) -> Floats:
        return self.instance.demand[self.clients]

    @property
    def limit(self) -> float:
        return self.radius * (1 + SLACK)

    @cached_property
    def distances(self) -> Floats:
        """From each client to each site; infinite beyond L."""
        table = self.instance.metric.matrix(self.clients, self.sites)
        table[table > self.limit] = np.inf
        return table

    def nearest(self, chosen: Ints) -> Floats:
        """Each client's distance to the nearest of these sites."""
        if not len(chosen):
            return np.full(len(self.clients), np.inf)
        return self.instance.metric.nearest(self.clients, self.sites[chosen])[0]

    def serves_all(self, chosen: Ints) -> bool:
        return bool(len(chosen) and self.nearest(chosen).max() <= self.limit)


@dataclass(frozen=True, eq=False)
class MatroidProblem(Service):
    """Its sites are only those that the matroid allows beside the pinned ones."""

    matroid: Matroid
    parameters: dict[str, Any]

    @classmethod
    def from_instance(
        cls,
        instance: Instance,
        k: int | None = None,
        radius: float | None = None,
        quota: Mapping[str, int] | None = None,
        matroid: Description | None = None,
        open: Sequence[str] = (),
    ) -> "MatroidProblem":
        """Check a user's parameters and number the points."""
        limit = math.inf if radius is None else radius
        limit = non_negative("The distance limit L", limit, infinite=True)
        k = None if k is None else whole_number("k", k)
        quota = checked_quota(instance, quota)
        sites, pins = require_sites(instance), named_sites(instance, open)
        require_clients(instance)
        matroid = checked_description(instance, matroid, quota)

        allowed, pinned = matroid_on(instance, sites, k, quota, matroid), sites.searchsorted(pins)
        if (place := first_true(~allowed.greedy(pinned))) is not None:
            others = " beside the others that must" if len(pins) > 1 else ""
            raise InputError(
                f"Site {instance.ids[pins[place]]!r} must be open, but k, the quotas or the "
                f"matroid leave no room for it{others}."
            )
        sites = np.union1d(sites[~allowed.spanned(pinned)], pins)
        parameters = {
            "k": k,
            "radius": limit if limit < math.inf else None,
            "quota": quota,
            "matroid": matroid,
            "open": instance.ids_of(pins),
        }
        allowed = matroid_on(instance, sites, k, quota, matroid)
        # With its rank as the limit on all sites, greed stops early and asks an oracle less.
        allowed.limits[0] = allowed.greedy(np.arange(len(sites))).sum()
        return cls(
            instance, instance.clients, sites, limit, sites.searchsorted(pins), allowed, parameters
        )

    @cached_property
    def price(self) -> Floats:
        return self.instance.opening_cost[self.sites]

    @cached_property
    def resolution(self) -> float:
        return resolution_of(self.instance.metric, self.clients, self.weight.sum())

    @cached_property
    def is_pinned(self) -> Bools:
        return np.isin(np.arange(len(self.sites)), self.pinned)

    @cached_property
    def certificates(self) -> BestCertificate:
        return BestCertificate()

    def certify(self, bound: float, multipliers: Floats | None) -> None:
        """Offer the multipliers of a Lagrangian bound. A checker could not ask an oracle."""
        checkable = not callable(self.parameters["matroid"])
        fits = len(self.instance) <= MAX_PRICED_POINTS
        if multipliers is not None and bound > 0 and checkable and fits:
            self.certificates.offer(
                "prices", bound, lambda ids: {"prices": by_id(ids, self.clients, multipliers)}
            )

    def cost(self, chosen: Ints) -> float:
        return float(self.price[chosen].sum() + self.weight @ self.nearest(chosen))

    def complete(self, wanted: Ints) -> Ints:
        """The pinned sites, and then each wanted one that still fits."""
        order = np.concatenate([self.pinned, wanted[~self.is_pinned[wanted]]])
        return order[self.matroid.greedy(order)]

    def cheapest(self, price: Floats) -> Ints:
        """The allowed set of least total price: in a matroid, greed finds it."""
        worthwhile = np.flatnonzero(price < 0)
        return self.complete(worthwhile[price[worthwhile].argsort()])

    def changed(self, **parameters: Any) -> "MatroidProblem":
        return self.from_instance(self.instance, **(self.parameters | parameters))
