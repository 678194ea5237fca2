"""The master's rows, and the entries that its columns have in them. `master.py` has the program."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from locroute.core import Bools, Floats, kernel
from locroute.core.caching import cached_property
from locroute.vrp.bounds.master import Depots
from locroute.vrp.columns.cuts import Cuts
from locroute.vrp.columns.network import Network
from locroute.vrp.columns.trips import END, Trips

TRIPS_AT_ONCE = 4_000


class Layout(NamedTuple):
    """Where each kind of row begins. The customers' own come first."""

    depots: int  # At least so many, and at most so many.
    fleet: int
    room: int
    links: int  # For each site, a row for each customer.
    cuts: int

    @classmethod
    def of(cls, network: Network) -> "Layout":
        fleet = network.customers + 2
        room = fleet + len(network.types)
        links = room + network.sites
        return cls(network.customers, fleet, room, links, links + network.sites * network.customers)


class Rows:
    """Those of rooms count in vehicles. A row that can never bind has no entries."""

    def __init__(self, network: Network, cuts: Cuts, is_linked: Bools) -> None:
        self.network = network
        self.cuts = cuts
        self.layout = layout = Layout.of(network)
        self.is_linked = is_linked
        self.is_short_of_room = network.room < network.demand.sum()
        self.size = layout.cuts + cuts.size

        depots = Depots.of(network.model)
        self.limits = np.zeros(self.size)
        self.limits[: layout.depots] = 1.0
        self.limits[layout.depots : layout.fleet] = depots.fewest, -depots.most
        self.limits[layout.cuts :] = cuts.sign * cuts.limit
        self.is_equation = np.arange(self.size) < layout.depots
        self.is_equation[layout.fleet : layout.room] = not network.reloads

    @cached_property
    def of_sites_and_vehicles(self) -> sparse.csr_array:
        """Here, as in the next method, each column of the master is a row of the table."""
        network = self.network
        layout = self.layout
        sites = np.arange(network.sites)
        types = np.arange(len(network.types))
        short = sites[self.is_short_of_room]
        linked, customer = np.nonzero(network.may_serve & self.is_linked[:, None])
        cut, in_cut = np.nonzero(self.cuts.of_sites)
        parts = [
            (*np.nonzero(network.is_own), 1.0),
            (sites, layout.depots, 1.0),
            (sites, layout.depots + 1, -1.0),
            (short, layout.room + short, network.room[short] / network.capacity),
            (linked, layout.links + linked * network.customers + customer, 1.0),
            (in_cut, layout.cuts + cut, self.cuts.of_sites[cut, in_cut]),
            (network.sites + types, layout.fleet + types, 1.0),
        ]
        columns, rows, entries = map(
            np.concatenate, zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
        )
        where = columns.astype(np.int32), rows.astype(np.int32)
        return sparse.csr_array((entries, where), shape=(len(sites) + len(types), self.size))

    def of_trips(self, trips: Trips) -> list[sparse.csr_array]:
        """In blocks."""
        cuts = self.cuts
        rooms = trips.load / self.network.capacity * self.is_short_of_room[trips.site]
        members = np.ascontiguousarray(cuts.members.T, np.int8)
        memory = np.ascontiguousarray(cuts.memory.T, np.int8)
        blocks = []
        for first in range(0, trips.size, TRIPS_AT_ONCE):
            some = slice(first, first + TRIPS_AT_ONCE)
            entries, rows, starts = _entries(
                self.layout,
                trips.site[some],
                trips.type[some],
                np.ascontiguousarray(trips.stops[some]),
                trips.vehicles[some],
                rooms[some],
                self.is_linked,
                members,
                memory,
                cuts.is_subset_row.astype(np.int8),
                cuts.sign,
            )
            arrays = entries[: starts[-1]].copy(), rows[: starts[-1]].copy(), starts
            blocks.append(sparse.csr_array(arrays, shape=(len(starts) - 1, self.size)))
        return blocks


@kernel
def _entries(
    layout: Layout,
    site: np.ndarray,
    type: np.ndarray,
    stops: np.ndarray,
    vehicles: Floats,
    rooms: Floats,
    is_linked: Bools,
    members: np.ndarray,
    memory: np.ndarray,
    is_subset_row: np.ndarray,
    sign: Floats,
) -> tuple[Floats, np.ndarray, np.ndarray]:
    cuts = len(sign)
    rows = np.empty(len(site) * (2 * stops.shape[1] + cuts + 2), np.int32)
    entries = np.empty(len(rows))
    starts = np.zeros(len(site) + 1, np.int32)
    counts = np.empty(cuts, np.int16)
    state = np.empty(cuts, np.int8)  # Whether the trip is in the set; or its stops there are odd.
    size = 0
    for trip in range(len(site)):
        for cut in range(cuts):
            counts[cut] = 0
            state[cut] = 0
        for stop in stops[trip]:
            if stop == END:
                break
            rows[size] = stop
            entries[size] = 1.0
            size += 1
            if is_linked[site[trip]]:
                rows[size] = layout.links + site[trip] * len(members) + stop
                entries[size] = -1.0
                size += 1
            for cut in range(cuts):
                inside = members[stop, cut]
                if is_subset_row[cut]:  # Every second stop counts, unless the first is forgotten.
                    was_odd = state[cut] & memory[stop, cut]
                    counts[cut] += inside & was_odd
                    state[cut] = inside ^ was_odd
                else:  # Every entry counts.
                    counts[cut] += inside > state[cut]
                    state[cut] = inside
        rows[size] = layout.fleet + type[trip]
        entries[size] = -vehicles[trip]
        size += 1
        if rooms[trip]:
            rows[size] = layout.room + site[trip]
            entries[size] = -rooms[trip]
            size += 1
        for cut in range(cuts):
            if counts[cut]:
                rows[size] = layout.cuts + cut
                entries[size] = sign[cut] * counts[cut]
                size += 1
        starts[trip + 1] = size
    return entries, rows, starts
