"""Facility location over numbered clients and sites.

Three of its objectives are linear, with a price for each site and a cost for each pair:

| Objective | A site | A client u at the site s |
|---|---|---|
| `cost` | Its opening cost | q(u) · (unit cost of s + rate · d(u, s)) |
| `fewest` | 1 | 0 |
| `coverage` | 0 | q(u) if d(u, s) is beyond `within` |

For `farthest` both are 0, and the question is whether any answer exists within a given `reach`.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from locroute.core import Bools, Floats, InputError, Instance, Ints
from locroute.core.caching import cached_property
from locroute.core.checks import non_negative, one_of, positive, whole_number
from locroute.core.limits import SLACK
from locroute.core.lookup import sites_in
from locroute.core.messages import Message, Setting
from locroute.core.metrics.resolution import resolution_of, resolution_of_prices
from locroute.core.sites import checked_quota, named_sites, require_clients, require_sites
from locroute.facility.table import FREE, OPEN, Table, choose

OBJECTIVES = ("cost", "farthest", "fewest", "coverage")
MOST_PAIRS = 16_000_000
ANY_SITE = -1

_PENALTY = 1_000  # A barred pair costs so many times the dearest site and assignment.
_ROWS_AT_ONCE = 1_000


def checked_terms(
    instance: Instance,
    *,
    objective: str = "cost",
    k: int | None = None,
    radius: float | None = None,
    rate: float = 1.0,
    depot_cost: float | None = None,
    depot_capacity: float | None = None,
    split: bool = False,
    within: float | None = None,
    share: float | None = None,
    quota: Mapping[str, int] | None = None,
    open: Sequence[str] = (),
) -> dict[str, Any]:
    """A user's parameters, checked, as a result records them."""

    def optional(name: str, value: Any) -> float | None:
        return None if value is None or value == math.inf else non_negative(name, value)

    if depot_capacity is not None:
        depot_capacity = positive("The sites' capacity", depot_capacity, infinite=True)
    if depot_cost is not None:
        depot_cost = non_negative("The cost of a site", depot_cost)
    if depot_capacity == math.inf and instance.site_capacity is not None:
        depot_capacity = float(instance.demand.sum()) or 1.0  # A result cannot record ∞.
    terms: dict[str, Any] = {
        "objective": one_of("objective", objective, OBJECTIVES),
        "k": None if k is None else whole_number("k", k),
        "radius": optional("The distance limit L", radius),
        "rate": non_negative("The freight rate", rate),
        "depot_cost": depot_cost,
        "depot_capacity": optional("The sites' capacity", depot_capacity),
        "split": bool(split),
        "within": optional("The service distance", within),
        "share": None if share is None else non_negative("The share", share),
        "quota": checked_quota(instance, quota),
        "open": instance.ids_of(named_sites(instance, open)),
    }
    _require_a_goal(instance, terms)
    return terms


def _require_a_goal(instance: Instance, terms: Mapping[str, Any]) -> None:
    share = terms["share"]
    if share is not None and share > 1:
        raise InputError(f"The share must be from 0 to 1, not {share:g}. For 90%, give 0.9.")
    if terms["within"] is None and (share or terms["objective"] == "coverage"):
        what = "A share of the demand" if share else "The objective 'coverage'"
        raise InputError(
            Message(f"{what} needs the distance to serve within: set ", Setting("within"), ".")
        )
    has_capacities = terms["depot_capacity"] or instance.site_capacity is not None
    has_limit = terms["radius"] is not None or share or has_capacities
    if terms["objective"] == "fewest" and not has_limit:
        raise InputError(
            Message(
                "With no limit, one site would always do. For the fewest sites, set ",
                Setting("radius"),
                ", or ",
                Setting("within"),
                " and ",
                Setting("share"),
                ", or give the sites capacities.",
            )
        )


@dataclass(frozen=True, eq=False)
class FacilityProblem:
    """Inside this package a client or a site is a place in these two arrays of points.

    `replace` gives a related problem, which shares the table of distances.
    """

    instance: Instance
    parameters: dict[str, Any]
    clients: Ints  # Those with no demand come last.
    sites: Ints
    distances: Floats  # [site, client]
    objective: str
    demand: Floats
    opening_cost: Floats
    unit_cost: Floats
    rate: float
    capacity: Floats  # ∞ where all the demand would fit.
    split: bool
    k: int
    group: Ints
    quota: Ints
    is_pinned: Bools
    fixed: Ints  # The site with which each client must stay, or `ANY_SITE`.
    reach: float  # L, with its slack.
    within: float  # With its slack.
    far_allowance: float  # The most demand that may be served from beyond `within`.

    @classmethod
    def from_instance(cls, instance: Instance, **given: Any) -> "FacilityProblem":
        """Check a user's parameters and number the points."""
        terms = checked_terms(instance, **given)

        def term(name: str, default: Any) -> Any:
            return default if terms[name] is None else terms[name]

        sites = require_sites(instance)
        require_clients(instance)
        clients = instance.clients[np.argsort(instance.demand[instance.clients] == 0, stable=True)]
        demand = instance.demand[clients]
        fixed_sites = sites_in(instance, "fixed_site")
        pins = named_sites(instance, [*terms["open"], *instance.ids_of([*fixed_sites.values()])])
        terms["open"] = instance.ids_of(pins)
        fixed = np.full(len(instance), ANY_SITE)
        fixed[list(fixed_sites)] = sites.searchsorted(list(fixed_sites.values()))
        everywhere = np.ones(len(instance))
        capacity = (term("depot_capacity", instance.capacities) * everywhere)[sites]
        numbers = {group: number for number, group in enumerate(terms["quota"])}
        groups = instance.groups or ("",) * len(instance)
        quota = [min(most, len(sites)) for most in terms["quota"].values()]
        problem = cls(
            instance=instance,
            parameters=terms,
            clients=clients,
            sites=sites,
            distances=instance.metric.matrix(sites, clients),
            objective=terms["objective"],
            demand=demand,
            opening_cost=(term("depot_cost", instance.opening_cost) * everywhere)[sites],
            unit_cost=instance.unit_costs[sites],
            rate=terms["rate"],
            capacity=np.where(capacity < demand.sum(), capacity, np.inf),
            split=terms["split"],
            k=min(term("k", len(sites)), len(sites)),
            group=np.array([numbers.get(groups[site], len(numbers)) for site in sites]),
            quota=np.array([*quota, len(sites)]),
            is_pinned=np.isin(sites, pins),
            fixed=fixed[clients],
            reach=term("radius", math.inf) * (1 + SLACK),
            within=term("within", math.inf) * (1 + SLACK),
            far_allowance=(1 - terms["share"]) * demand.sum() if terms["share"] else math.inf,
        )
        problem._require_room_for_pins()
        return problem

    def _require_room_for_pins(self) -> None:
        if (count := self.is_pinned.sum()) > self.k:
            raise InputError(f"{count:,} sites must be open, but k is only {self.k:,}; raise k.")
        counts = np.bincount(self.group[self.is_pinned], minlength=len(self.quota))
        for group, count, most in zip(self.parameters["quota"], counts, self.quota, strict=False):
            if count > most:
                raise InputError(
                    f"The quota of {group!r} is {most:,}, but {count:,} of its sites must be open; "
                    "raise the quota."
                )

    @cached_property
    def total_demand(self) -> float:
        return float(self.demand.sum())

    @property
    def mean_demand(self) -> float:
        return self.total_demand / len(self.demand) or 1.0

    @cached_property
    def is_capacitated(self) -> bool:
        return bool((self.capacity < np.inf).any())

    @property
    def has_share(self) -> bool:
        return self.far_allowance < self.total_demand

    @property
    def is_separable(self) -> bool:
        """Whether each client can take its cheapest open site, whatever the others do."""
        return not (self.is_capacitated or self.has_share)

    @property
    def needs_packing(self) -> bool:
        """Whether whole demands may cost more than split ones."""
        is_nearest_best = not self.is_capacitated and not np.ptp(self.unit_cost)
        return not (self.split or self.is_separable or is_nearest_best)

    @cached_property
    def is_allowed(self) -> Bools:
        """[site, client]"""
        allowed = self.distances <= self.reach
        if self.is_capacitated and not self.split:
            allowed &= self.demand <= self.capacity[:, None] * (1 + SLACK)
        if (self.fixed != ANY_SITE).any():
            allowed &= (self.fixed == ANY_SITE) | (self.fixed == np.arange(len(allowed))[:, None])
        return allowed

    @cached_property
    def nearest_allowed(self) -> Floats:
        """Each client's distance to the nearest site that may serve it."""
        return self.distances.min(axis=0, where=self.is_allowed, initial=np.inf)

    @cached_property
    def is_far(self) -> Bools:
        return self.distances > self.within

    def unit_prices(self) -> Floats:
        """A new table of what a unit of each client's demand costs at each site."""
        prices = self.rate * self.distances
        prices += self.unit_cost[:, None]
        return prices

    @cached_property
    def _linear(self) -> tuple[Floats, Floats, float]:
        """The sites' prices, the pairs' costs with their penalties, and the least penalty."""
        if self.objective == "cost":
            opening = self.opening_cost
            costs = self.unit_prices()
            costs *= self.demand
        else:
            opening = np.full(len(self.sites), float(self.objective == "fewest"))
            is_counted = self.objective == "coverage"
            costs = self.is_far * self.demand if is_counted else np.zeros(self.distances.shape)
        dearest = costs.max(axis=0, where=self.is_allowed, initial=0).sum() + opening.max()
        penalty = _PENALTY * (dearest or 1.0)
        np.copyto(costs, penalty * (1 + self.demand / self.mean_demand), where=~self.is_allowed)
        return opening, costs, penalty

    @property
    def penalty(self) -> float:
        return self._linear[2]

    @property
    def top_share_price(self) -> float:
        """At this price for far demand, only the barred pairs matter more."""
        return self.penalty / self.mean_demand / math.sqrt(_PENALTY)

    @cached_property
    def table(self) -> Table:
        opening, costs, _ = self._linear
        held = np.cumsum(np.sort(self.capacity)[::-1])
        least = 1 + int(held.searchsorted(self.total_demand * (1 - 2 * SLACK)))
        return Table(
            costs=costs,
            demand=self.demand,
            opening=opening,
            capacity=self.capacity,
            group=self.group,
            quota=self.quota,
            is_pinned=self.is_pinned,
            least=least,
            most=self.k,
        )

    def priced(self, share_price: float) -> Table:
        """The table, in which each unit of far demand also pays this price."""
        if not share_price:
            return self.table
        costs = self.is_far * (share_price * self.demand)
        costs += self.table.costs
        return self.table._replace(costs=costs)

    @cached_property
    def is_ranked_by_price(self) -> bool:
        """Whether a nearer site may be dearer."""
        return self.objective == "cost" and bool(np.ptp(self.unit_cost))

    @cached_property
    def ranking(self) -> np.ndarray:
        """For each client all the sites: the cheapest first, then the nearest, the barred last."""
        ranking = np.empty(self.distances.shape[::-1], np.int32)
        for first in range(0, len(ranking), _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            keys = self.distances[:, rows].T
            keys = self.rate * keys + self.unit_cost if self.is_ranked_by_price else keys
            ranking[rows] = np.where(self.is_allowed[:, rows].T, keys, np.inf).argsort(axis=1)
        return ranking

    @cached_property
    def has_whole_costs(self) -> bool:
        """Whether the optimum is a whole number, so that a bound may be rounded up."""
        if self.objective == "fewest":
            return True
        if self.split and not self.is_separable:
            return False

        def are_whole(values: Floats) -> bool:
            return bool((abs(values - values.round()) <= 1e-13 * values).all())

        rows = zip(self.table.costs, self.is_allowed, strict=True)
        return are_whole(self.table.opening) and all(are_whole(row[ok]) for row, ok in rows)

    @cached_property
    def resolution(self) -> float:
        if self.objective == "coverage":
            return resolution_of_prices(self.demand.tolist())
        if self.objective != "cost":
            return math.inf
        price = self.rate * self.total_demand
        by_distance = resolution_of(self.instance.metric, self.clients, price)
        return by_distance if price else resolution_of_prices(self.opening_cost.tolist())

    @property
    def root_case(self) -> Ints:
        return np.where(self.is_pinned, OPEN, FREE)

    def allowed_of(self, wanted: Ints) -> Ints:
        """The pinned sites, and then each wanted one for which k and the quotas leave room."""
        is_chosen = np.zeros(len(self.sites), bool)
        net = np.full(len(self.sites), -1.0)
        choose(self.table._replace(least=0), net, wanted, self.root_case, is_chosen)
        return np.flatnonzero(is_chosen)

    @cached_property
    def largest_set(self) -> Ints:
        """An allowed set with as many sites, and as much capacity, as any."""
        return self.allowed_of(np.argsort(-self.capacity, stable=True))

    def holds_all(self, sites: Ints) -> bool:
        return len(sites) > 0 and self.capacity[sites].sum() * (1 + SLACK) >= self.total_demand

    def by_distance(self) -> "FacilityProblem":
        """The same limits with only distance to pay. It leads a search to any answer at all."""
        nothing = np.zeros(len(self.sites))
        return replace(self, objective="cost", opening_cost=nothing, unit_cost=nothing, rate=1.0)
