"""The three cable problems as one checked question over point numbers."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from locroute.cables.mixes import Mixes, cheapest_mixes
from locroute.core import Floats, InputError, Instance, Ints, Metric
from locroute.core.arrays import first_true
from locroute.core.caching import cached_property
from locroute.core.checks import non_negative, positive
from locroute.core.limits import SLACK
from locroute.core.metrics.resolution import resolution_of
from locroute.core.run.certificates import BestCertificate
from locroute.core.sites import named_sites, require_sites, site_count
from locroute.graphs.spanning import spanning_tree

MAX_TYPES = 50
# Beyond this many loads, rounding could hide a whole cable.
_MAX_LOADS = 1e9


@dataclass(frozen=True, eq=False)
class Tariff:
    """A unit length of type t costs fixed[t] for each copy and per_unit[t] for each unit of flow.

    The paper's first two problems have the one type (1, 0); its third has no capacity. Types that
    each have a capacity have no price per unit, and may lie side by side: see `mixes`.
    """

    capacities: Floats
    fixed: Floats
    per_unit: Floats
    mixes: Mixes | None = None

    @classmethod
    def unlimited(cls, fixed: Floats, per_unit: Floats) -> "Tariff":
        return cls(np.full(len(fixed), math.inf), fixed, per_unit)

    @property
    def capacity(self) -> float:
        """That of the smallest type."""
        return float(self.capacities.min())

    @property
    def prices(self) -> Floats:
        """A row for each type: its fixed price, and its price per unit."""
        return np.column_stack([self.fixed, self.per_unit])

    def concave(self) -> "Tariff":
        """Section 4's types for these: σ is the price, and δ the price over the capacity.

        No flow then costs less than its cheapest mix, or more than twice as much.
        """
        return Tariff.unlimited(self.fixed, self.per_unit + self.fixed / self.capacities)

    def copies(self, load: Floats, capacity: float | None = None) -> Floats:
        """How many cables a load needs, if they have the least capacity or the one given."""
        return np.maximum(1, np.ceil(load / (capacity or self.capacity) - SLACK))

    def rates(self, load: Floats) -> Floats:
        """For each load, a row of what each type would charge for a unit of length."""
        return np.outer(self.copies(load), self.fixed) + np.outer(load, self.per_unit)


@dataclass(frozen=True, eq=False)
class CableProblem:
    """One of the three problems. Each is a case of one model, with its own prices and limits."""

    name: str
    instance: Instance
    tariff: Tariff
    pinned: Ints
    k: int | None = None
    split: bool = True

    @classmethod
    def location(
        cls, instance: Instance, capacity: Any, split: Any, open: Iterable[Any]
    ) -> "CableProblem":
        require_sites(instance)
        tariff, pinned = _one_type(instance, capacity), named_sites(instance, open)
        return cls("cable-location", instance, tariff, pinned, None, bool(split))

    @classmethod
    def median(
        cls, instance: Instance, k: Any, capacity: Any, split: Any, open: Iterable[Any]
    ) -> "CableProblem":
        pinned = named_sites(instance, open)
        k = site_count(instance, k, pinned, exact=False)
        return cls("cable-median", instance, _one_type(instance, capacity), pinned, k, bool(split))

    @classmethod
    def multi(
        cls, instance: Instance, cable: Any, open: Iterable[Any], capacitated: Any = False
    ) -> "CableProblem":
        require_sites(instance)
        demand, total = instance.demand, instance.demand.sum()
        if (point := first_true((demand > 0) & (demand * _MAX_LOADS < total))) is not None:
            raise InputError(
                f"The demand of point {instance.ids[point]!r}, {demand[point]:g}, is too small to "
                f"price beside a total of {total:g}; set it to 0."
            )
        tariff = tariff_of(cable, bool(capacitated), float(total))
        return cls("multi-cable", instance, tariff, named_sites(instance, open))

    @property
    def metric(self) -> Metric:
        return self.instance.metric

    @cached_property
    def resolution(self) -> float:
        prices = self.tariff.rates(self.demand[self.clients]).min(axis=1)
        return resolution_of(self.metric, self.clients, prices.sum())

    @property
    def capacity(self) -> float:
        return self.tariff.capacity

    @cached_property
    def sites(self) -> Ints:
        return self.instance.sites

    @cached_property
    def clients(self) -> Ints:
        """The points with demand. A client without any needs no cable."""
        return np.flatnonzero(self.demand)

    @cached_property
    def grain(self) -> float:
        """A power of two, so small that sums of its multiples are exact up to twice the total."""
        return max(math.ulp(4 * float(self.instance.demand.sum())) / 2, math.ulp(0.0))

    @cached_property
    def demand(self) -> Floats:
        """The demands as multiples of `grain`: flows then add and cancel with no residue.

        They are rounded down, or a demand of exactly Q could need a second cable.
        """
        given = self.instance.demand
        return np.maximum(np.floor(given / self.grain), given > 0) * self.grain

    @cached_property
    def total(self) -> float:
        return float(self.demand.sum())

    @cached_property
    def opening(self) -> Floats:
        """What each point costs to open. Pinned sites are paid for once, in `sunk`."""
        prices = self.instance.opening_cost * (self.k is None)
        prices[self.pinned] = 0.0
        return prices

    @property
    def sunk(self) -> float:
        return float(self.instance.opening_cost[self.pinned].sum()) if self.k is None else 0.0

    @property
    def all_clients(self) -> bool:
        """Whether no point is optional, so that a spanning tree is the best Steiner tree."""
        return bool(self.demand.all())

    @cached_property
    def certificates(self) -> BestCertificate:
        return BestCertificate()

    @cached_property
    def client_tree(self) -> Ints:
        return spanning_tree(self.metric, self.clients)

    @property
    def parameters(self) -> dict[str, Any]:
        values: dict[str, Any] = {"capacity": self.capacity, "split": self.split}
        if self.name == "multi-cable":
            tariff = self.tariff
            second = tariff.capacities if tariff.mixes else tariff.per_unit
            values = {"cable": np.column_stack([tariff.fixed, second]).tolist()}
            values |= {"capacitated": True} if tariff.mixes else {}
        limit = {} if self.k is None else {"k": self.k}
        return limit | values | {"open": self.instance.ids_of(self.pinned)}


def one_type(capacity: float) -> Tariff:
    return Tariff(np.array([capacity]), fixed=np.ones(1), per_unit=np.zeros(1))


def _one_type(instance: Instance, capacity: Any) -> Tariff:
    capacity = positive("The capacity", capacity, infinite=True)
    _require_few_loads(capacity, float(instance.demand.sum()))
    return one_type(capacity)


def _require_few_loads(capacity: float, total: float) -> None:
    if total > _MAX_LOADS * capacity:
        raise InputError(
            f"A capacity of {capacity:g} is too small for a total demand of {total:g}; "
            f"choose at least {total / _MAX_LOADS:g}."
        )


def tariff_of(cable: Any, capacitated: bool, total: float) -> Tariff:
    """Check a user's cable types, which are to carry up to `total`."""
    try:
        pairs = [(first, second) for first, second in cable]
    except (TypeError, ValueError):
        pair = "a fixed price and a price per unit, such as (10, 0.5)"
        pair = "a price and a capacity, such as (3, 10)" if capacitated else pair
        raise InputError(f"Each cable type is a pair of {pair}.") from None
    if not 1 <= len(pairs) <= MAX_TYPES:
        raise InputError(f"Give between 1 and {MAX_TYPES} cable types, not {len(pairs):,}.")
    firsts, seconds = zip(*pairs, strict=True)

    def checked(check: Callable[[str, Any], float], name: str, values: Iterable[Any]) -> Floats:
        return np.array([check(f"The {name} of cable type {t}", v) for t, v in enumerate(values)])

    if not capacitated:
        fixed = checked(non_negative, "fixed price", firsts)
        return Tariff.unlimited(fixed, checked(non_negative, "unit price", seconds))
    prices, sizes = checked(non_negative, "price", firsts), checked(positive, "capacity", seconds)
    _require_few_loads(sizes.min(), total)
    mixes = cheapest_mixes(prices, sizes, total)
    return Tariff(sizes, prices, np.zeros(len(prices)), mixes)
