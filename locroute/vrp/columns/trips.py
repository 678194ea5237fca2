"""Many trips as arrays over a network's nodes. They are the columns of the master."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from locroute.core import Bools, Floats, Ints
from locroute.vrp.columns.network import Network
from locroute.vrp.solution import Solution, Tour, Vehicle

END = -1  # Fills each row of stops, at least once.


class Trips(NamedTuple):
    site: Ints
    type: Ints
    stops: np.ndarray  # A row for each trip.
    cost: Floats  # Without its vehicle's. It is ∞ if a limit is broken, other than the load's.
    load: Floats
    vehicles: Floats  # How much of a vehicle it needs: 1, unless they reload.
    length: Floats  # Without ties.

    @property
    def size(self) -> int:
        return len(self.site)

    @property
    def stop_counts(self) -> Ints:
        return (self.stops != END).sum(axis=1)

    def chosen(self, which: Ints | Bools) -> "Trips":
        return Trips._make(field[which] for field in self)

    def visits(self, customers: int) -> Bools:
        """A row for each trip, and a column for each customer."""
        visits = np.zeros((self.size, customers + 1), bool)
        visits[np.arange(self.size)[:, None], self.stops] = True
        return visits[:, :END]

    def has_cycle(self) -> Bools:
        in_order = np.sort(self.stops, axis=1)
        return ((in_order[:, 1:] == in_order[:, :-1]) & (in_order[:, 1:] != END)).any(axis=1)

    def is_overloaded(self, network: Network) -> Bools:
        capacity = np.minimum(network.of_types("capacity")[self.type], network.room[self.site])
        return self.load > capacity

    def without_repeats(self, customers: int) -> Ints:
        """The places of the cheapest trip for each base and set of customers, in their order."""
        bases = np.c_[self.site, self.type].astype(np.int16).view(np.uint8)
        keys = np.ascontiguousarray(np.c_[bases, np.packbits(self.visits(customers), axis=1)])
        cheapest_first = np.lexsort((self.length, self.cost))
        keys = keys[cheapest_first].view(f"V{keys.shape[1]}").ravel()
        return np.sort(cheapest_first[np.unique(keys, return_index=True)[1]])


def padded(rows: Sequence[np.ndarray]) -> np.ndarray:
    """Tables of stops, one below the other."""
    width = max((table.shape[1] for table in rows), default=1)
    stops = np.full((sum(map(len, rows)), width), END, np.int16)
    first = 0
    for table in rows:
        stops[first : first + len(table), : table.shape[1]] = table
        first += len(table)
    return stops


def joined(*parts: Trips) -> Trips:
    fields = zip(Trips._fields, zip(*parts, strict=True), strict=True)
    return Trips._make(
        padded(each) if name == "stops" else np.concatenate(each) for name, each in fields
    )


def possible(network: Network, trips: Trips) -> Trips:
    """Those that keep every limit, of trips with no cycle."""
    return trips.chosen((trips.cost < np.inf) & ~trips.is_overloaded(network))


def paths_of(network: Network, site: Ints, stops: np.ndarray) -> tuple[Ints, Ints, Bools]:
    """For each trip and leg: where it begins, where it ends, and whether the trip has that leg."""
    depot = network.customers + site[:, None]
    heads = np.where(stops == END, depot, stops)
    tails = np.c_[depot, heads[:, :-1]]
    return tails, heads, tails != heads


def measured(network: Network, site: Ints, type: Ints, stops: np.ndarray) -> Trips:
    """These trips with their costs. `timetable.py` explains the times."""
    tails, heads, is_leg = paths_of(network, site, stops)
    length = network.lengths_without_ties[tails, heads].sum(axis=1, where=is_leg)
    load = network.demand[heads].sum(axis=1)
    elapsed = network.gaps[tails, heads].cumsum(axis=1)
    departure = network.opens[tails[:, :1]]
    no_waiting = np.maximum(network.opens[heads] - elapsed, departure)
    no_waiting = np.maximum.accumulate(no_waiting, axis=1)
    latest = network.closes[heads] - elapsed
    waiting = (no_waiting[:, -1] - latest.min(axis=1)).clip(min=0)
    duration = elapsed[:, -1] + waiting * network.counts_waiting

    is_stop = stops != END
    fits = (network.has_route[tails, heads] | ~is_leg).all(axis=1)
    fits &= (network.may_serve[site[:, None], stops] | ~is_stop).all(axis=1)
    fits &= (network.may_visit[type[:, None], stops] | ~is_stop).all(axis=1)
    fits &= (no_waiting <= latest).all(axis=1)
    fits &= network.demand2[heads].sum(axis=1) <= network.of_types("capacity2")[type]
    fits &= length <= network.max_length
    fits &= duration <= network.of_types("max_duration")[type]

    cost = network.trip_cost + network.of_types("distance_cost")[type] * length
    cost += network.of_types("time_cost")[type] * duration
    vehicles = np.ones(len(site))
    if network.reload is not None:
        vehicles = (duration + network.reload) / network.cycle
    return Trips(site, type, stops, np.where(fits, cost, np.inf), load, vehicles, length)


def direct_trips(network: Network) -> Trips:
    """To each customer and back, from each base."""
    bases = np.array(network.bases, np.int64).reshape(-1, 2)
    site, type = bases.repeat(network.customers, axis=0).T
    stops = np.full((len(site), 2), END, np.int16)
    stops[:, 0] = np.arange(len(site)) % network.customers
    return measured(network, site, type, stops)


def trips_of(network: Network, tours: Sequence[Tour]) -> Trips:
    model = network.model
    stops = np.full((len(tours), 1 + max((len(t.stops) for t in tours), default=0)), END, np.int16)
    for row, tour in zip(stops, tours, strict=True):
        row[: len(tour.stops)] = np.searchsorted(model.customers, tour.stops)
    site = np.searchsorted(model.sites, [tour.depot for tour in tours])
    type = np.array([tour.vehicle.type if tour.vehicle else 0 for tour in tours], np.int64)
    return measured(network, site, type, stops)


def solution_of(network: Network, is_open: Bools, trips: Trips) -> Solution:
    """Each trip gets a vehicle of its own."""
    model = network.model
    tours = []
    for number, row in enumerate(trips.stops):
        stops = model.customers[row[row != END]]
        depot = int(model.sites[trips.site[number]])
        vehicle = Vehicle(number, int(trips.type[number])) if model.day else None
        loads = tuple(model.demand[stops].tolist())
        tours.append(Tour(depot, tuple(stops.tolist()), loads, vehicle))
    return model.solution(model.sites[is_open], tours)
