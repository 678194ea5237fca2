"""From the master's duals to the graph of each base, on which a trip costs its reduced cost."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from locroute.core import Bools, Floats, Ints
from locroute.vrp.columns.graph import Graph
from locroute.vrp.columns.labels import LISTING, MAX_CUSTOMERS, MAX_CUTS, WORDS, Memory
from locroute.vrp.columns.master import Master
from locroute.vrp.columns.network import Base


class Level(NamedTuple):
    """How thoroughly trips are sought."""

    mode: int  # The labelling's.
    degree: int  # Only so many of the cheapest legs from each customer are taken.
    most_labels: int  # For each base.


class Times(NamedTuple):
    """As `Graph` has them."""

    gaps: Floats
    opens: Floats
    closes: Floats
    are_followed: bool


class Graphs:
    """Those of all bases under the same duals. The `noted_legs` count as cheap."""

    def __init__(
        self, master: Master, duals: Floats, level: Level, follows_load: bool, noted_legs: Bools
    ) -> None:
        self.network = network = master.network
        self.duals = master.split(duals)
        self.cuts = master.cuts
        self.level = level
        self.noted_legs = noted_legs
        self.prizes = np.where(master.may_serve, self.duals.prizes(network), -np.inf)
        self.nothing = np.zeros_like(network.lengths)
        self.demand = network.demand if follows_load else self.nothing[0]
        self.rewards = self._rewards()
        self._by_type: dict[int, tuple[Floats, Ints, Ints]] = {}

    def of(self, base: Base) -> Graph:
        network = self.network
        rules = network.types[base.type]
        depot = network.customers + base.site
        if base.type not in self._by_type:
            arcs = self._arcs(base.type)
            self._by_type[base.type] = arcs, *self._heads(arcs)
        arcs, heads, degrees = self._by_type[base.type]
        start, time_price = self._prices(base.type)
        duration_matters = bool(time_price or rules.max_duration < math.inf)
        follows_duration = network.counts_waiting and duration_matters
        times = self._times(depot, rules.max_duration, follows_duration)
        lengths = network.lengths if network.max_length < math.inf else self.nothing
        is_followed = {
            "load": self.demand.any(),
            "second load": rules.capacity2 < math.inf,
            "length": network.max_length < math.inf,
            "time": times.are_followed,
            "duration": follows_duration,
        }
        return Graph(
            depot=depot,
            start=start,
            arcs=arcs,
            prizes=np.where(network.may_visit[base.type], self.prizes[base.site], -np.inf),
            heads=heads,
            degrees=degrees,
            demand=self.demand,
            demand2=network.demand2 if rules.capacity2 < math.inf else self.nothing[0],
            lengths=network.lengths_without_ties if self.level.mode == LISTING else lengths,
            gaps=times.gaps,
            opens=times.opens,
            closes=times.closes,
            capacity=float(min(rules.capacity, network.room[base.site])),
            capacity2=float(rules.capacity2),
            max_length=network.max_length,
            max_duration=float(rules.max_duration),
            time_price=time_price if network.counts_waiting else 0.0,
            follows_duration=bool(follows_duration),
            has_one_resource=bool(sum(is_followed.values()) == 1),
        )

    def _times(self, depot: int, max_duration: float, follows_duration: bool) -> Times:
        """From when the depot opens, up to a finite time by which every trip is back."""
        network = self.network
        customers = slice(network.customers)
        opens = (network.opens - network.opens[depot]).clip(min=0)
        closes = network.closes - network.opens[depot]
        if not network.counts_waiting:
            closes[depot] = min(closes[depot], max_duration)
        if not follows_duration and min(closes[depot], closes[customers].min()) == math.inf:
            return Times(self.nothing, self.nothing[0], self.nothing[0], are_followed=False)
        latest = np.minimum(closes, opens.max() + 2 * len(closes) * network.longest_gap)
        back = (latest + network.gaps[:, depot])[customers].max()
        closes[depot] = max(0.0, min(closes[depot], back))
        return Times(network.gaps, opens, np.minimum(closes, closes[depot]), are_followed=True)

    def reversed(self, graph: Graph) -> Graph:
        """The same trips from their ends, with the clock running backwards."""
        arcs = graph.arcs.T.copy()
        heads, degrees = self._heads(arcs)
        horizon = graph.closes[graph.depot]
        rounding = 1e-12 * horizon
        return graph._replace(
            arcs=arcs,
            heads=heads,
            degrees=degrees,
            lengths=graph.lengths.T.copy() if graph.max_length < math.inf else self.nothing,
            gaps=graph.gaps.T.copy(),
            opens=(horizon - graph.closes - rounding).clip(min=0),
            closes=horizon - graph.opens + rounding,
        )

    def memory(self, neighbours: Bools | None) -> Memory:
        """With no `neighbours`, a label forgets nobody."""
        count = self.network.customers
        felt = self.cuts.is_subset_row & (self.duals.cuts > 0)
        keeps = np.zeros((count, 64 * WORDS), bool)
        flips = np.zeros_like(keeps)
        keeps[:, :count] = True if neighbours is None else neighbours
        flips[:, :count] = np.eye(count)
        of_cuts = slice(MAX_CUSTOMERS, MAX_CUSTOMERS + felt.sum())
        keeps[:, of_cuts] = self.cuts.memory[felt].T
        flips[:, of_cuts] = self.cuts.members[felt].T
        duals = np.zeros(MAX_CUTS)
        duals[: felt.sum()] = self.duals.cuts[felt]
        bits = np.arange(256)[:, None] >> np.arange(8) & 1
        penalties = (duals.reshape(-1, 1, 8) * bits).sum(axis=2)
        return Memory(_words(keeps), _words(flips), penalties)

    def _prices(self, type: int) -> tuple[float, float]:
        """That of beginning a trip, and that of a unit of its duration."""
        network = self.network
        vehicle = float(self.duals.fleet[type])
        time_cost = float(network.types[type].time_cost)
        if network.reload is None:
            return vehicle, time_cost
        start = network.trip_cost + vehicle * network.reload / network.cycle
        return start, time_cost + vehicle / network.cycle

    def _arcs(self, type: int) -> Floats:
        network = self.network
        arcs = network.types[type].distance_cost * network.lengths - self.rewards
        if not network.counts_waiting:  # Then a trip's duration is the sum of its gaps.
            arcs += self._prices(type)[1] * network.gaps
        return np.where(network.has_route, arcs, np.inf)

    def _rewards(self) -> Floats:
        """For each leg, the duals of the sets that it enters."""
        count = self.network.customers
        felt = ~self.cuts.is_subset_row & (self.duals.cuts > 0)
        members = self.cuts.members[felt]
        weighted = members * (self.cuts.sign * self.duals.cuts)[felt, None]
        rewards = self.nothing.copy()
        rewards[:, :count] = weighted.sum(axis=0)
        rewards[:count, :count] -= sparse.csr_array(members.T, dtype=float) @ weighted
        return rewards

    def _heads(self, arcs: Floats) -> tuple[Ints, Ints]:
        """For each node: the customers, the best next stop first, and how many to try."""
        network = self.network
        count = network.customers
        ranks = arcs[:, :count].copy()
        ranks[:count] -= self.duals.customers / 2
        is_noted = self.noted_legs & np.isfinite(ranks[:count])
        degrees = np.isfinite(ranks).sum(axis=1)
        wanted = np.maximum(self.level.degree, is_noted.sum(axis=1) + self.level.degree // 2)
        degrees[:count] = np.minimum(degrees[:count], wanted)
        ranks[:count][is_noted] = -np.inf
        return ranks.argsort(axis=1, kind="stable"), degrees


def _words(bits: Bools) -> Ints:
    return np.packbits(bits, axis=1, bitorder="little").view("<i8")
