"""The master: a set-partitioning program over trips, and the bound that its duals give.

With x(r) for a trip, open(s) for a site and used(t) for the vehicles of a type:

    minimise  Σ opening(s)·open(s) + Σ fixed cost(t)·used(t) + Σ cost(r)·x(r)

    open(u) + Σ x(r) over the trips through u          =  1                  each customer
    Σ open(s)                                          from fewest to k
    Σ x(r) over the trips of type t                    =  used(t)            the fleet
    Σ load(r)·x(r) over the trips from s               ≤  room(s)·open(s)
    Σ x(r) over the trips from s through u             ≤  open(s)            the links

and the rows of `cuts.py`. Where vehicles reload, a trip uses only its part of a working day, and
those parts add up to at most used(t).

Take any duals π of the right signs, and subtract π times each row from the objective. What is left
of a column's cost is its *reduced cost*. If no trip at all has a negative one, then

    optimum  ≥  π·(the right sides) + the least reduced cost of any allowed sites and vehicles.

The master holds only some trips, and `pricing.py` looks at all. If it finds negative ones, their
customers' duals are *repaired*, which is to lower them, until it finds none.
"""

import copy
import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from locroute.core import Bools, Floats, Ints
from locroute.core.caching import cached_property
from locroute.core.products import dot
from locroute.vrp.bounds.master import Depots, cheapest_set
from locroute.vrp.columns.ascent import LinearProgram, ascend
from locroute.vrp.columns.cuts import Cuts, capacity_cuts
from locroute.vrp.columns.network import Base, Network
from locroute.vrp.columns.rows import Rows
from locroute.vrp.columns.trips import END, Trips, joined

ROUNDING_ERROR = 1e-13  # Of the terms of the bound, which nearly cancel.
SPARE_PORTION = 0.6  # Of what a site can afford, for its links.
PARTLY_OPEN = 0.02  # A site with a smaller value is not in use.
ROUNDS = 20  # Of the ascent, between two pricings.
IN_USE = 1e-3  # A trip with a smaller value plays no part in finding cuts and branches.

# These count in the master's unit, which is about the cost for each customer.
STEP = 0.1  # The ascent's, at a pace of 1.
LINK_STEP = 0.3  # A site that is open in part gives its links only small residuals.
PROMISING = 0.1
NEGLIGIBLE = 1e-10  # Pricing overlooks a reduced cost that is no more negative than this.
LEAST_REPAIR = 1e-9


class Duals(NamedTuple):
    """With the signs that make each of them, but for the first two, at least 0."""

    customers: Floats
    fleet: Floats
    room: Floats  # For a unit of demand.
    links: Floats  # A row for each site.
    cuts: Floats

    def prizes(self, network: Network) -> Floats:
        """What a trip from each site collects at each customer."""
        of_room = self.room[:, None] * network.demand[: network.customers]
        return self.customers - self.links - of_room


class Fence(NamedTuple):
    """Limits on the duals."""

    least: Floats
    most: Floats


class Bounds(NamedTuple):
    value: float
    if_open: Floats  # For each site.
    if_closed: Floats


class Master:
    """For one case of the exact solver's: `lower` and `upper` limit the sites, then the vehicles.

    `values` has those first too, and then the trips.
    """

    def __init__(self, network: Network, trips: Trips, unit: float) -> None:
        self.network = network
        self.unit = unit
        self.depots = Depots.of(network.model)
        sites = network.model.sites
        is_open = self.depots.pinned[sites] | (self.depots.fewest >= len(sites))
        self.lower = np.r_[is_open, np.zeros(len(network.types))]
        self.upper = np.r_[np.ones(len(sites)), network.of_types("number")]
        self.fixed_costs = np.r_[network.model.opening[sites], network.of_types("fixed_cost")]
        self.trips = trips
        self.values = np.r_[self.lower, np.zeros(trips.size)]
        self._rebuild(capacity_cuts(network, np.ones((1, network.customers), bool)))
        self.duals = np.zeros(self.rows.size)

    def copy(self) -> "Master":
        """One that shares all that is never changed in place."""
        other = copy.copy(self)
        for name in ("lower", "upper", "values", "duals"):
            setattr(other, name, getattr(self, name).copy())
        return other

    # What it holds

    @property
    def scale(self) -> float:
        return self.unit * self.network.customers

    @property
    def cuts(self) -> Cuts:
        return self.rows.cuts

    @property
    def is_open(self) -> Bools:
        return self.lower[: self.network.sites] > 0

    @property
    def may_open(self) -> Bools:
        return self.upper[: self.network.sites] > 0

    @property
    def may_serve(self) -> Bools:
        """For each site and customer. No trip stops at a depot."""
        network = self.network
        is_depot = network.is_own[self.is_open].any(axis=0)
        return network.may_serve & ~is_depot & self.may_open[:, None]

    @property
    def trip_values(self) -> Floats:
        return self.values[len(self.lower) :]

    def bases(self) -> list[Base]:
        """Those that may have trips."""
        network = self.network
        is_allowed = self.upper > 0
        return [
            base
            for base in network.bases
            if is_allowed[base.site] and is_allowed[network.sites + base.type]
        ]

    def in_use(self) -> tuple[Trips, Floats]:
        used = self.trip_values > IN_USE
        return self.trips.chosen(used), self.trip_values[used]

    def add_trips(self, trips: Trips) -> None:
        if trips.size:
            self.matrix = sparse.vstack([self.matrix, *self.rows.of_trips(trips)], "csr")
            self.trips = joined(self.trips, trips)
            self.values = np.r_[self.values, np.zeros(trips.size)]

    def replace_trips(self, trips: Trips) -> None:
        self.trips = trips
        self.values = np.r_[self.values[: len(self.lower)], np.zeros(trips.size)]
        self._rebuild(self.cuts)

    def keep_trips(self, kept: Bools) -> None:
        columns = np.r_[np.ones(len(self.lower), bool), kept]
        self.matrix = self.matrix[columns]
        self.trips = self.trips.chosen(kept)
        self.values = self.values[columns]

    def keep_best_trips(self, count: int) -> None:
        """And all that are in use."""
        if self.trips.size > count:
            costs = self.reduced_costs(self.duals)
            self.keep_trips((costs < np.partition(costs, count)[count]) | (self.trip_values > 0))

    def change_cuts(self, kept: Bools, new: Cuts) -> None:
        first = self.rows.layout.cuts
        self.duals = np.r_[self.duals[:first], self.duals[first:][kept], np.zeros(new.size)]
        self._rebuild(self.cuts.chosen(kept).followed_by(new))

    def settle(self) -> None:
        """After `lower` or `upper` has changed: draw the consequences, and drop what is barred."""
        sites = slice(self.network.sites)
        if self.is_open.sum() >= self.depots.most:
            self.upper[sites] = self.lower[sites]
        elif self.may_open.sum() <= self.depots.fewest:
            self.lower[sites] = self.upper[sites]
        self.values[: len(self.lower)] = self.values[: len(self.lower)].clip(self.lower, self.upper)
        trips = self.trips
        may_serve = np.c_[self.may_serve, np.ones(self.network.sites, bool)]
        kept = may_serve[trips.site[:, None], trips.stops].all(axis=1)
        kept &= self.upper[self.network.sites + trips.type] > 0
        self.values = self.values[np.r_[np.ones(len(self.lower), bool), kept]]
        self.trips = trips.chosen(kept)
        self._rebuild(self.cuts)

    def _rebuild(self, cuts: Cuts) -> None:
        self.rows = Rows(self.network, cuts, self.may_open & ~self.is_open.all())
        vars(self).pop("matrix", None)

    @cached_property
    def matrix(self) -> sparse.csr_array:
        """With a row for each column. A case that waits for its turn has none yet."""
        blocks = [self.rows.of_sites_and_vehicles, *self.rows.of_trips(self.trips)]
        return sparse.vstack(blocks, "csr")

    # Solving it

    def ascend(self, rounds: int, pace: float, fence: Fence | None = None) -> int:
        """Returns the work that it took."""
        fence = fence or self.open_fence()
        count = self.trips.size
        steps = np.full(self.rows.size, STEP)
        steps[self.rows.layout.links : self.rows.layout.cuts] = LINK_STEP
        program = LinearProgram(
            starts=self.matrix.indptr.astype(np.int32, copy=False),
            rows=self.matrix.indices.astype(np.int32, copy=False),
            entries=self.matrix.data,
            costs=np.r_[self.fixed_costs, self.trips.cost],
            lower=np.r_[self.lower, np.zeros(count)],
            upper=np.r_[self.upper, np.full(count, np.inf)],
            limits=self.rows.limits,
            least_duals=fence.least,
            most_duals=fence.most,
            steps=pace * self.unit * steps,
        )
        return ascend(program, self.values, self.duals, rounds, PROMISING * self.unit)

    def open_fence(self) -> Fence:
        least = np.where(self.rows.is_equation, -np.inf, 0.0)
        return Fence(least, np.full(self.rows.size, np.inf))

    def fence_in(self, fence: Fence, duals: Floats, sites: Ints) -> None:
        """Narrow it, so that no trip from these sites gets cheaper than under these duals."""
        layout = self.rows.layout
        links = layout.links + sites[:, None] * layout.depots + np.arange(layout.depots)
        cuts = np.arange(layout.cuts, self.rows.size)
        rewards = cuts[self.cuts.sign > 0]
        not_above = np.r_[: layout.depots, rewards]
        not_below = np.r_[
            layout.fleet : layout.room,
            layout.room + sites,
            links.ravel(),
            np.setdiff1d(cuts, rewards),
        ]
        fence.most[not_above] = duals[not_above]
        fence.least[not_below] = duals[not_below]

    def repaired(self, duals: Floats, first: int = 0, excess: float = 1.0) -> Floats:
        """Duals under which no trip from the `first` on is negative, and no other is cheaper.

        A trip's stops share its shortfall, times `excess`. At a site that need not open, that
        goes on the links, where it costs the bound nothing unless the site comes to be chosen.
        """
        layout = self.rows.layout
        customers = self.network.customers
        shortfalls = -self.reduced_costs(duals)
        negative = first + np.flatnonzero(shortfalls[first:] > 0)
        trips = self.trips.chosen(negative)
        is_stop = trips.stops != END
        first_rows = np.where(self.is_open[trips.site], 0, layout.links + trips.site * customers)
        rows = (first_rows[:, None] + trips.stops)[is_stop]
        changes = np.zeros(len(duals))
        each = excess * shortfalls[negative] / trips.stop_counts + LEAST_REPAIR * self.unit
        np.maximum.at(changes, rows, each.repeat(trips.stop_counts))
        changes[:customers] *= -1
        return duals + changes

    def loss(self, duals: Floats, repaired: Floats) -> float:
        """What a repair takes off the bound."""
        before = self.bounds(duals).value
        return before - self.bounds(repaired).value if before < math.inf else 0.0

    def with_spare_links(self, duals: Floats) -> Floats:
        """A site that is far from being chosen can afford higher links, which speed its pricing."""
        layout = self.rows.layout
        bounds = self.bounds(duals)
        if bounds.value == math.inf:
            return duals
        spare = np.where(self.may_open, bounds.if_open - bounds.value, 0.0)
        is_felt = self.split(duals).links > 0
        each = SPARE_PORTION * spare / is_felt.sum(axis=1).clip(min=1)
        duals = duals.copy()
        duals[layout.links : layout.cuts] += (each[:, None] * is_felt).ravel()
        return duals

    def lowered(self, duals: Floats, margin: float) -> Floats:
        """With each customer's lower by a margin."""
        return duals - margin * (np.arange(len(duals)) < self.network.customers)

    def split(self, duals: Floats) -> Duals:
        layout = self.rows.layout
        links = duals[layout.links : layout.cuts].reshape(self.network.sites, -1)
        room = duals[layout.room : layout.links] / self.network.capacity
        return Duals(
            customers=duals[: layout.depots],
            fleet=duals[layout.fleet : layout.room],
            room=room * self.rows.is_short_of_room,
            links=links * self.rows.is_linked[:, None],
            cuts=duals[layout.cuts :],
        )

    def reduced_costs(self, duals: Floats) -> Floats:
        """Of the trips."""
        return self.trips.cost - (self.matrix @ duals)[len(self.lower) :]

    def bounds(self, duals: Floats) -> Bounds:
        """They hold if no trip at all is negative."""
        layout = self.rows.layout
        duals = duals.copy()
        duals[layout.depots : layout.fleet] = 0.0  # The depots are counted exactly.
        block = self.rows.of_sites_and_vehicles
        reduced_costs = self.fixed_costs - block @ duals
        sizes = self.fixed_costs + abs(block) @ abs(duals)
        reduced_costs -= ROUNDING_ERROR * sizes
        bound = dot(duals, self.rows.limits) - NEGLIGIBLE * self.scale
        bound -= ROUNDING_ERROR * dot(abs(duals), abs(self.rows.limits))

        sites = self.network.sites
        of_fleet = reduced_costs[sites:] * np.c_[self.lower, self.upper][sites:].T
        bound += float(of_fleet.min(axis=0).sum())
        least, if_open, if_closed = self._cheapest_sites(reduced_costs[:sites])
        return Bounds(bound + least, bound + if_open, bound + if_closed)

    def _cheapest_sites(self, reduced_costs: Floats) -> tuple[float, Floats, Floats]:
        """Forcing a site in or out changes the cheapest set by that one and at most one other."""
        fewest = self.depots.fewest
        most = self.depots.most
        places: Ints = np.flatnonzero(self.may_open)
        if not max(fewest, self.is_open.sum()) <= min(most, len(places)):
            impossible = np.full(len(reduced_costs), np.inf)
            return math.inf, impossible, impossible
        chosen = places[cheapest_set(reduced_costs[places], self.is_open[places], fewest, most)]
        is_chosen = np.isin(np.arange(len(reduced_costs)), chosen)
        dearest_in = reduced_costs[is_chosen & ~self.is_open].max(initial=-np.inf)
        cheapest_out = reduced_costs[~is_chosen & self.may_open].min(initial=np.inf)
        leaving = dearest_in if len(chosen) == most else max(dearest_in, 0.0)
        joining = cheapest_out if len(chosen) == fewest else min(cheapest_out, 0.0)
        opening = np.where(self.may_open, reduced_costs - leaving, np.inf)
        closing = np.where(self.is_open, np.inf, joining - reduced_costs)
        least = float(reduced_costs[chosen].sum())
        return (
            least,
            least + np.where(is_chosen, 0.0, opening),
            least + np.where(is_chosen, closing, 0.0),
        )
