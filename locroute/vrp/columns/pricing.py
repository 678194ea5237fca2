"""From the master's duals to the trips of negative reduced cost, or to all below a threshold.

The labelling solves a relaxation: its paths may come back to a customer, and it ignores a capacity
that seems not to bind. The master takes such paths too. Once it uses them, the relaxation is
tightened to forbid them.
"""

from typing import NamedTuple

import numpy as np

from locroute.core import Bools, Floats, Ints
from locroute.vrp.bounds.q_routes.effort import whole_loads
from locroute.vrp.columns import labelling, listing
from locroute.vrp.columns.completion import Completion, completion, no_completion
from locroute.vrp.columns.graph import Graph
from locroute.vrp.columns.labels import (
    EXACT,
    LISTING,
    MAX_CUSTOMERS,
    TRIP_COST,
    Labels,
    Memory,
    begin,
    new_labels,
)
from locroute.vrp.columns.master import NEGLIGIBLE, Master
from locroute.vrp.columns.network import Base, Network
from locroute.vrp.columns.reduced_costs import Graphs, Level
from locroute.vrp.columns.trips import END, Trips, joined, measured, padded, possible
from locroute.vrp.columns.work import Work

FIRST_NEIGHBOURS = 7  # That a label remembers at a customer.
MOST_NEIGHBOURS = 16
LONGEST_CYCLE = 7  # That is forbidden. A longer one would cost many labels, and gain little,
LIGHT_CYCLE = 0.2  # unless its load is at most this portion of a vehicle's.
CIRCLING = 1.6  # A path with so many stops for each of its customers is of no use.
MOST_FORBIDDEN = 40  # Paths at a time.
BINDING_LOAD = 0.7  # A capacity seems to bind if a known trip fills this portion of it.
STEPS_A_STOP = 8  # For the completion bounds,
STEPS = (40, 200)  # within these limits.
NARROWING = 0.3  # Once a trip is found, only those with this part of its reduced cost are sought.
MOST_LABELS = 1_000_000
EVERY_TRIP = Level(LISTING, degree=MAX_CUSTOMERS, most_labels=MOST_LABELS)
WORK_A_CALL = 3_000_000  # Of the labelling's own, between two looks at the clock.
LABELS_A_TRIP = 8  # Listing gives up at so many for each trip that it may find,
WORK_A_TRIP = 4e-5  # or after so much work for each.


class Priced(NamedTuple):
    trips: Trips
    shortfalls: Floats  # For each base, the lowest reduced cost a stop of the paths found, negated.
    is_complete: Bools  # For each base, whether the labelling came to its end.
    labels: Ints  # For each base.


class Pricer:
    def __init__(self, network: Network, work: Work, stops_a_trip: float, loads: Floats) -> None:
        self.network = network
        self.work = work
        count = network.customers
        self.steps = int(np.clip(STEPS_A_STOP * stops_a_trip, *STEPS))
        demand = network.demand[:count]
        self.load_scales = [
            (whole_loads(demand, rules.capacity, self.steps)[1] + 1 - 1e-6) / rules.capacity
            for rules in network.types
        ]
        between = np.where(network.has_route, network.lengths, np.inf)[:count, :count]
        nearest = np.minimum(between, between.T).argsort(axis=1, kind="stable")
        self.neighbours = np.eye(count, dtype=bool)
        self.neighbours[np.arange(count)[:, None], nearest[:, :FIRST_NEIGHBOURS]] = True
        load_binds = not len(loads) or loads.max() > BINDING_LOAD * network.capacity
        self.follows_load = bool(load_binds) or not _time_ends_every_path(network)
        self.noted_legs = np.zeros((count + 1, count + 1), bool)  # The last of each is for END.
        self.labels = new_labels(count, MOST_LABELS)
        self.opposite = new_labels(count, MOST_LABELS // 2)

    def negative_trips(
        self, master: Master, duals: Floats, bases: list[Base], level: Level, most: int
    ) -> Priced:
        """Up to `most` from each base. Only a complete, exact run on all legs misses none."""
        graphs = self._graphs(master, duals, level)
        memory = graphs.memory(self.neighbours)
        shortfalls = np.zeros(len(bases))
        is_complete = np.zeros(len(bases), bool)
        found = []
        counts = np.zeros(len(bases), np.int64)
        number = 0
        while number < len(bases) and not (number and self.work.must_stop):
            base = bases[number]
            graph = graphs.of(base)
            threshold = -NEGLIGIBLE * master.unit
            begin(self.labels, graph, level.mode, threshold, level.most_labels)
            self.labels.state.narrowing = NARROWING
            is_complete[number] = self._run(graph, base, memory, self.labels)
            counts[number] = self.labels.state.count
            costs, stops = _paths(self.labels, most)
            shortfalls[number] = (-costs / (stops != END).sum(axis=1)).max(initial=0.0)
            if level.mode == EXACT and self._forbid_circling(stops):
                memory = graphs.memory(self.neighbours)
                continue
            found.append(stops)
            number += 1
        return Priced(self._trips(bases, found), shortfalls, is_complete, counts)

    def all_trips(
        self, master: Master, duals: Floats, thresholds: dict[Base, float], most: int
    ) -> Trips | None:
        """Those below their base's threshold, in their best order; None if there are too many."""
        graphs = self._graphs(master, duals, EVERY_TRIP)
        forgetful = graphs.memory(self.neighbours)
        whole = graphs.memory(None)
        until = self.work.spent + most * WORK_A_TRIP
        found = []
        for base, threshold in thresholds.items():
            most_labels = min(EVERY_TRIP.most_labels, LABELS_A_TRIP * most)
            graph = graphs.of(base)
            backwards = graphs.reversed(graph)
            begin(self.opposite, backwards, EXACT, threshold, most_labels)
            if not self._run(backwards, base, forgetful, self.opposite, until):
                return None
            listing.index(self.opposite)
            begin(self.labels, graph, EVERY_TRIP.mode, threshold, most_labels)
            if not self._run(graph, base, whole, self.labels, until):
                return None
            trips = self._trips([base], [_paths(self.labels, MOST_LABELS)[1]])
            trips = possible(self.network, trips)
            found.append(trips.chosen(trips.without_repeats(self.network.customers)))
            most -= found[-1].size
            if most <= 0:
                return None
        return joined(master.trips.chosen(np.empty(0, np.int64)), *found)

    def _graphs(self, master: Master, duals: Floats, level: Level) -> Graphs:
        return Graphs(master, duals, level, self.follows_load, self.noted_legs[:END, :END])

    def _run(
        self, graph: Graph, base: Base, memory: Memory, labels: Labels, until: float = np.inf
    ) -> bool:
        """Whether it came to its end, before the work spent came to `until`."""
        completions = self._completions(graph, base)
        state = labels.state
        self.work.spend(bases=1)
        while state.waiting and not state.is_full:
            if self.work.must_stop or self.work.spent > until:
                break
            state.work = 0
            labelling.extend(graph, *completions, memory, labels, self.opposite, WORK_A_CALL)
            self.work.spend(labelling=state.work)
        return not (state.waiting or state.is_full)

    def _completions(self, graph: Graph, base: Base) -> tuple[Completion, Completion, Completion]:
        """By load, by time and by length."""
        network = self.network
        by_load = by_time = by_length = no_completion(network.customers)
        if graph.demand.any():
            by_load = completion(graph, self.load_scales[base.type], by_time=False)
        if 0 < (horizon := graph.closes[graph.depot]) < self.steps * network.longest_gap:
            by_time = completion(graph, self.steps / horizon, by_time=True)
        if graph.max_length < np.inf:
            by_length = completion(_with_length_as_time(graph), self.steps / graph.max_length, True)
        steps = sum(len(bounds.best) - 1 for bounds in (by_load, by_time, by_length))
        legs = graph.degrees[: network.customers][graph.prizes > -np.inf].sum()
        self.work.spend(completing=steps * legs)
        return by_load, by_time, by_length

    def note_legs(self, trips: Trips) -> None:
        """Runs on few legs will take these too."""
        self.noted_legs[trips.stops[:, :-1], trips.stops[:, 1:]] = True

    def tighten(self, master: Master) -> bool:
        """Forbid the paths that the master uses and that are no trips. Were there any?"""
        trips, values = master.in_use()
        is_too_heavy = trips.is_overloaded(self.network).any()
        self.follows_load |= bool(is_too_heavy)
        known = self.neighbours.sum()
        most_used_first = np.argsort(-values, kind="stable")
        cyclic = most_used_first[trips.has_cycle()[most_used_first]]
        for path in trips.stops[cyclic[:MOST_FORBIDDEN]].tolist():
            self._forbid_cycles(path[: path.index(END)])
        if not (is_too_heavy or self.neighbours.sum() > known):
            return False
        kept = ~self._comes_back(master.trips)
        if self.follows_load:
            kept &= ~master.trips.is_overloaded(self.network)
        master.keep_trips(kept)
        return True

    def _forbid_circling(self, paths: np.ndarray) -> bool:
        """At once, if the best path goes round and round among light customers. Was that new?"""
        path = paths[:1][paths[:1] != END].tolist()
        if len(path) <= CIRCLING * len(set(path)):
            return False
        known = self.neighbours.sum()
        self._forbid_cycles(path)
        return bool(self.neighbours.sum() > known)

    def _forbid_cycles(self, path: list[int]) -> None:
        """Each customer on a cycle comes to remember the one at which it closes."""
        seen: dict[int, int] = {}
        for place, stop in enumerate(path):
            cycle = path[seen.get(stop, place) : place]
            is_light = self.network.demand[cycle].sum() <= LIGHT_CYCLE * self.network.capacity
            has_room = self.neighbours[cycle].sum(axis=1).max(initial=0) < MOST_NEIGHBOURS
            if has_room and (is_light or len(cycle) <= LONGEST_CYCLE):
                self.neighbours[cycle, stop] = True
            seen[stop] = place

    def _comes_back(self, trips: Trips) -> Bools:
        """Marks those that return to a customer whom they remember."""
        marks = np.zeros(trips.size, bool)
        cyclic = np.flatnonzero(trips.has_cycle())
        rows = np.arange(len(cyclic))
        remembered = np.zeros((len(cyclic), self.network.customers), bool)
        for stops in trips.stops[cyclic].T:
            marks[cyclic] |= remembered[rows, stops] & (stops != END)
            remembered &= self.neighbours[stops]
            remembered[rows, stops] = True
        return marks

    def _trips(self, bases: list[Base], found: list[np.ndarray]) -> Trips:
        priced = np.array(bases[: len(found)], np.int64).reshape(-1, 2)
        longest = 2 * self.network.customers  # A path with more stops would only clog the master.
        found = [each[(each != END).sum(axis=1) <= longest, : longest + 1] for each in found]
        site, type = priced.repeat(np.array([len(each) for each in found], int), axis=0).T.copy()
        trips = measured(self.network, site, type, padded(found))
        self.work.spend(trips=trips.size)
        return trips.chosen(trips.cost < np.inf)


def _with_length_as_time(graph: Graph) -> Graph:
    opens = np.zeros(len(graph.opens))
    closes = opens + graph.max_length
    return graph._replace(gaps=graph.lengths, opens=opens, closes=closes, time_price=0.0)


def _time_ends_every_path(network: Network) -> bool:
    count = network.customers
    time_passes = (network.gaps > 0)[:count, :count][network.has_route[:count, :count]].all()
    has_end = np.isfinite(network.closes)
    has_limit = np.isfinite(network.of_types("max_duration")).all()
    return bool(time_passes and (has_end[:count].all() or has_end[count:].all() or has_limit))


def _paths(labels: Labels, most: int) -> tuple[Floats, np.ndarray]:
    """The reduced costs and the stops of the cheapest trips that a run has closed."""
    costs = labels.values[: labels.state.count, TRIP_COST]
    ends = np.flatnonzero(costs < np.inf)
    ends = ends[costs[ends].argsort(kind="stable")]
    if len(ends) > most:  # The best for each last stop, then the second best, and so on.
        ranks = np.empty(len(ends), np.int64)
        by_stop = labels.stop[ends].argsort(kind="stable")
        in_order = labels.stop[ends][by_stop]
        ranks[by_stop] = np.arange(len(ends)) - in_order.searchsorted(in_order)
        ends = ends[ranks.argsort(kind="stable")]
    ends = ends[:most]
    backwards = [ends]
    while backwards[-1].any():
        backwards.append(labels.parent[backwards[-1]])
    chain = np.column_stack(backwards)
    places = (chain > 0).sum(axis=1)[:, None] - 1 - np.arange(chain.shape[1])
    stops = labels.stop[np.take_along_axis(chain, places, axis=1)]
    return costs[ends], np.where(places < 0, END, stops).astype(np.int16)
