"""Uncapacitated facility location (UFL): the JMS greedy, local search and a Lagrangian bound."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from locroute.core import Budget, Floats, Ints, Metric, kernel
from locroute.core.caching import cached_property
from locroute.core.limits import SLACK
from locroute.core.metrics.networks import TreeMetric

GREEDY_FACTOR = 1.61

# The subgradient method: its step size halves after so many idle steps, down to the last.
_LAST_STEP = 2e-3
_PATIENCE = 20
_LEAST_PROGRESS = 1e-3
# The weights of the old direction and of the new subgradient.
_MOMENTUM = 0.7
_NEWEST = 0.3


def most_pairs(metric: Metric) -> int:
    """The most distances worth a table; larger problems are sampled. Along a tree they are slow."""
    return 4_000_000 if isinstance(metric, TreeMetric) else 25_000_000


@dataclass(frozen=True, eq=False)
class UFL:
    """Minimise Σ price(open sites) + Σ weight·distance. An answer lists places in `sites`."""

    metric: Metric
    clients: Ints
    weights: Floats
    sites: Ints
    prices: Floats

    @cached_property
    def free(self) -> Ints:
        """The sites that cost nothing. They are always open, and stay out of the table."""
        return np.flatnonzero(self.prices == 0)

    @cached_property
    def paid(self) -> Ints:
        return np.flatnonzero(self.prices)

    @property
    def too_large(self) -> bool:
        return len(self.paid) * len(self.clients) > most_pairs(self.metric)

    @cached_property
    def table(self) -> Floats:
        """A row of distances for each paid site."""
        return self.metric.matrix(self.sites[self.paid], self.clients)

    @cached_property
    def to_free(self) -> Floats:
        return self.distances(self.free)

    def distances(self, chosen: Ints) -> Floats:
        if not len(chosen):
            return np.full(len(self.clients), np.inf)
        return self.metric.nearest(self.clients, self.sites[chosen])[0]

    def cost(self, chosen: Ints) -> float:
        return float(self.prices[chosen].sum() + self.weights @ self.distances(chosen))

    def sampled(self) -> tuple["UFL", Ints]:
        """A smaller ufl of the same shape, and the places of its sites in this one."""
        random = np.random.default_rng(0)
        size = math.isqrt(most_pairs(self.metric)) // 2
        kept = np.r_[self.free, random.permutation(self.paid)[:size], self.prices.argmin()]
        kept = np.unique(kept)
        some = random.permutation(self.clients)[:size]
        clients, stand_in = np.unique(
            self.metric.nearest(self.clients, some)[1], return_inverse=True
        )
        weights = np.bincount(stand_in, self.weights).astype(float)
        return UFL(self.metric, clients, weights, self.sites[kept], self.prices[kept]), kept


class Offers:
    """The clients' offers in the algorithm of Jain, Mahdian and Saberi (2002).

    As time t passes, each client offers each site what it would save there against min(t, its
    distance to the nearest open site). A site opens once the offers meet its price. Offers only
    fall when another site opens, so a site's time needs updating only when its turn comes.
    """

    def __init__(self, table: Floats, weights: Floats, prices: Floats, nearest: Floats) -> None:
        """`table` has a row of distances for each site. `nearest` is to the sites open so far."""
        self.table = table
        self.weights = weights
        self.prices = prices
        self.nearest = nearest.copy()
        self._queue = [(0.0, site) for site in range(len(prices))]

    @property
    def are_over(self) -> bool:
        return not self._queue

    def paid_for(self, budget: Budget) -> Iterator[tuple[int, float]]:
        """Each site whose price the offers meet, with the time. The caller may then `open` it."""
        queue = self._queue
        while queue and not budget.expired():
            _, site = heapq.heappop(queue)
            time = _opening_time(self.table[site], self.nearest, self.weights, self.prices[site])
            if time < np.inf and queue and time > queue[0][0]:
                heapq.heappush(queue, (time, site))
            elif time < np.inf:
                yield site, time

    def open(self, site: int) -> None:
        np.minimum(self.nearest, self.table[site], out=self.nearest)


def jms_greedy(ufl: UFL, budget: Budget) -> tuple[Ints, float | None]:
    """The sites that `Offers` open, with the factor that this run earns."""
    if not len(ufl.paid) or len(ufl.sites) == 1:
        return np.arange(len(ufl.sites)), 1.0
    if not ufl.weights.any():
        return np.array([ufl.prices.argmin()]), 1.0
    if ufl.too_large:
        smaller, kept = ufl.sampled()
        return kept[jms_greedy(smaller, budget)[0]], None
    prices = ufl.prices[ufl.paid]
    offers = Offers(ufl.table, ufl.weights, prices, ufl.to_free)
    opened: list[int] = []
    for site, _ in offers.paid_for(budget):
        offers.open(site)
        opened.append(site)
    if not opened and not len(ufl.free):
        opened.append(int((prices + ufl.table @ ufl.weights).argmin()))
    return np.union1d(ufl.free, ufl.paid[opened]), GREEDY_FACTOR if offers.are_over else None


@kernel
def _opening_time(distance: Floats, nearest: Floats, weights: Floats, price: float) -> float:
    """The least t at which Σ weight·max(0, min(t, nearest) − distance) reaches the price."""
    bidders = np.empty(len(distance), np.int64)
    count = 0
    most = 0.0
    low = 0.0
    high = 0.0
    for client in range(len(distance)):
        if distance[client] < nearest[client] and weights[client] > 0:
            most += weights[client] * (nearest[client] - distance[client])
            high = max(high, min(nearest[client], distance[client] + price / weights[client]))
            bidders[count] = client
            count += 1
    if most < price:
        return np.inf
    # Bisect. A bidder with no kink left between low and high joins one linear term.
    constant = 0.0
    slope = 0.0
    while count and high - low > 1e-14 * high:
        time = (low + high) / 2
        offered = 0.0
        kinked = 0
        for place in range(count):
            client = bidders[place]
            start = distance[client]
            stop = nearest[client]
            weight = weights[client]
            if stop <= low:
                constant += weight * (stop - start)
            elif start <= low and stop >= high:
                constant = constant - weight * start
                slope = slope + weight
            elif start < high:
                offered += weight * max(0.0, min(time, stop) - start)
                bidders[kinked] = client
                kinked += 1
        count = kinked
        if offered + constant + slope * time >= price:
            high = time
        else:
            low = time
    return high if count or slope == 0 else min(high, max(low, (price - constant) / slope))


def polish(ufl: UFL, chosen: Ints, budget: Budget) -> Ints:
    """Add, drop or swap one site at a time until nothing helps."""
    if ufl.too_large or not len(ufl.paid) or not ufl.weights.all():
        return chosen
    table = ufl.table
    prices = ufl.prices[ufl.paid]
    weights = ufl.weights
    is_open = np.isin(ufl.paid, chosen)
    # With no free site, a last resort so far away that nobody would close all the others for it.
    resort = 2 * (table.max() + ufl.cost(chosen) / weights.min()) + 1
    fallback = np.minimum(ufl.to_free, resort)
    tolerance = SLACK * ufl.cost(chosen)
    site = 0
    while site >= 0 and not budget.expired():
        site = _improve_once(table, weights, prices, fallback, is_open, site, tolerance)
    return np.union1d(ufl.free, ufl.paid[is_open])


@kernel
def _improve_once(
    table: Floats,
    weights: Floats,
    prices: Floats,
    fallback: Floats,
    is_open: np.ndarray,
    start: int,
    tolerance: float,
) -> int:
    """Make the first improving move from site `start` on, and return its site; or else −1."""
    sites, clients = table.shape
    first = fallback.copy()
    second = fallback.copy()
    owner = np.full(clients, sites)
    for site in range(sites):
        for client in range(clients if is_open[site] else 0):
            if table[site, client] < first[client]:
                second[client] = first[client]
                first[client] = table[site, client]
                owner[client] = site
            else:
                second[client] = min(second[client], table[site, client])
    loss = np.zeros(sites + 1)
    for turn in range(sites):
        site = (start + turn) % sites
        gain = 0.0
        loss[:] = 0.0
        for client in range(clients):
            distance = np.inf if is_open[site] else table[site, client]
            if distance < first[client]:
                gain += weights[client] * (first[client] - distance)
            else:
                detour = min(distance, second[client]) - first[client]
                loss[owner[client]] += weights[client] * detour
        leaving = -1
        saving = 0.0
        for other in range(sites):
            if is_open[other] and prices[other] - loss[other] > saving:
                leaving = other
                saving = prices[other] - loss[other]
        if saving + (0.0 if is_open[site] else gain - prices[site]) > tolerance:
            is_open[site] = True
            if leaving >= 0:
                is_open[leaving] = False
            return site
    return -1


def lagrangian(ufl: UFL, chosen: Ints, budget: Budget) -> tuple[float, Floats, Ints]:
    """A lower bound, what each client pays per unit of weight in it, and the sites it opens.

    It relaxes "each client is served once" and follows subgradients from the answer `chosen`.
    """
    weights = ufl.weights
    everywhere = np.arange(len(ufl.sites))
    reach = ufl.distances(everywhere)
    best = float(ufl.prices.min() + weights @ reach), reach, chosen
    if ufl.too_large or not len(ufl.paid) or not weights.any():
        return best
    prices = ufl.prices[ufl.paid]
    cost = ufl.cost(chosen)
    multipliers = ufl.distances(chosen)
    direction = np.zeros(len(weights))
    step = 1.0
    idle = 0
    record = -np.inf
    while step > _LAST_STEP and best[0] < cost * (1 - SLACK) and not budget.expired():
        value, served, opened = _relaxed(ufl.table, weights, prices, multipliers)
        if value > best[0]:
            best = value, multipliers, np.union1d(ufl.free, ufl.paid[opened])
        record, idle = (
            (value, 0) if value > record + _LEAST_PROGRESS * (cost - value) else (record, idle + 1)
        )
        if idle == _PATIENCE:
            step = step / 2
            idle = 0
        direction = _MOMENTUM * direction + _NEWEST * (1 - served)
        direction[(multipliers >= ufl.to_free) & (direction > 0)] = 0.0
        if not (norm := weights @ direction**2):
            break
        multipliers = (multipliers + _NEWEST * step * (cost - value) / norm * direction).clip(
            0, ufl.to_free
        )
    return best


@kernel
def _relaxed(
    table: Floats, weights: Floats, prices: Floats, multipliers: Floats
) -> tuple[float, Floats, np.ndarray]:
    value = 0.0
    served = np.zeros(len(weights))
    opened = np.zeros(len(prices), np.bool_)
    for client in range(len(weights)):
        value += weights[client] * multipliers[client]
    for site in range(len(prices)):
        balance = prices[site]
        for client in range(len(weights)):
            if table[site, client] < multipliers[client]:
                balance -= weights[client] * (multipliers[client] - table[site, client])
        if balance < 0:
            value = value + balance
            opened[site] = True
            for client in range(len(weights)):
                served[client] += table[site, client] < multipliers[client]
    return value, served, opened
