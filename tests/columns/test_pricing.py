"""The pricing, called directly under random duals and cuts, against a list of all trips."""

import math
from collections import defaultdict
from functools import cache

import numpy as np
import pytest

from locroute import Budget
from locroute.vrp.columns.completion import completion
from locroute.vrp.columns.pricing import Pricer
from locroute.vrp.columns.proof import COMPLETE
from locroute.vrp.columns.reduced_costs import Graphs
from locroute.vrp.columns.trips import possible
from locroute.vrp.columns.work import Work
from tests.columns.enumeration import (
    Table,
    as_arrays,
    as_tuples,
    enumerated,
    in_one_direction,
    random_day,
    random_duals,
    random_master,
    with_demands,
)
from tests.days.cases import case_of, seeds

CLOSE = 1e-4  # The network's limits are a little loose, which shortens some waits.
WIDE = "200 customers and 100 subset rows"  # They need every word of a label.
LOADS = {
    "loads that round to no step": ([2**-7, 2**-7, 2**-7, 4 - 3 * 2**-7, 2], 4),
    "equal loads": ([1] * 6, 4),
    "uneven loads": ([1, 2, 3, 1, 2, 4], 8),
}
DAYS = [*seeds(14), *LOADS, WIDE]


@cache
def posed(seed):
    """A day, a master with all its trips and some cuts, and their columns worked out slowly."""
    if seed == WIDE:
        case = with_demands([1] * 200, 4, seed=1)
        day = enumerated(case, [7, 63, 71, 135, 199])
        master = random_master(day, np.random.default_rng(0), subset_rows=100)
    elif seed in LOADS:
        day = enumerated(with_demands(*LOADS[seed], seed=3))
        master = random_master(day, np.random.default_rng(0), subset_rows=8)
    else:
        day = random_day(seed)
        master = random_master(day, np.random.default_rng(seed))
    return day, master, Table(day, master)


def random_pricer(network, random, remembering):
    """Its completion bounds are fine or coarse, and it may ignore the load."""
    budget = Budget(math.inf)
    work = Work(budget)
    work.allow(math.inf, budget)
    loads = np.array([random.choice([0, network.capacity])])
    pricer = Pricer(network, work, random.choice([1, 7, 25]), loads)
    pricer.neighbours = random.random(pricer.neighbours.shape) < remembering
    np.fill_diagonal(pricer.neighbours, True)
    return pricer


def with_one_barely_negative(master, table, duals):
    """Now a completion bound that is at all too high would hide the last negative trip."""
    shortfall = (-table.reduced_costs(duals) / master.trips.stop_counts).max()
    return master.lowered(duals, shortfall - 10 * CLOSE)


def priced_costs(master, duals, trips):
    other = master.copy()
    other.replace_trips(trips)
    return other.reduced_costs(duals)


@pytest.mark.parametrize("seed", DAYS)
def test_just_the_trips_of_brute_force_are_possible_and_cost_the_same(seed):
    day, _, _ = posed(seed)
    trips = possible(day.network, as_arrays(day.network, day.tried))
    assert as_tuples(trips) == list(day.trips)
    facts = np.c_[trips.cost, trips.load, trips.vehicles]
    np.testing.assert_allclose(facts, list(day.trips.values()), atol=CLOSE)


@pytest.mark.parametrize("seed", DAYS)
def test_the_masters_entries_are_those_of_its_program(seed):
    _, master, table = posed(seed)
    columns = master.matrix[len(master.lower) :].toarray()
    np.testing.assert_allclose(columns, table.columns, atol=1e-6)


@pytest.mark.parametrize("seed", DAYS)
def test_a_complete_run_finds_a_path_as_good_as_the_best_trip(seed):
    day, master, table = posed(seed)
    random = np.random.default_rng(0)
    for remembering in (0.0, 0.5, 0.8):
        pricer = random_pricer(day.network, random, remembering)
        drawn = random_duals(day, master, random)
        barely = with_one_barely_negative(master, table, drawn)
        for duals in (barely, master.lowered(barely, -3.0)):
            priced = pricer.negative_trips(master, duals, master.bases(), COMPLETE, 5)
            costs = priced_costs(master, duals, priced.trips)
            assert priced.is_complete.all()
            assert priced.shortfalls.max() > 0
            assert costs.max() < CLOSE
            assert costs.min() <= table.reduced_costs(duals).min() + CLOSE


@pytest.mark.parametrize("seed", DAYS)
def test_labels_that_forget_nobody_find_the_best_trip_from_each_base(seed):
    day, master, table = posed(seed)
    random = np.random.default_rng(1)
    for gain in (-0.1, 0.0, 2.0, 10.0, 30.0, 100.0):
        pricer = random_pricer(day.network, random, remembering=1.0)
        pricer.follows_load = True
        barely = with_one_barely_negative(master, table, random_duals(day, master, random))
        duals = master.lowered(barely, -gain)
        found = pricer.negative_trips(master, duals, master.bases(), COMPLETE, 1).trips
        assert_best_from_each_base(found, day, table.reduced_costs(duals))


def test_labels_that_forget_everyone_do_so_where_no_path_has_a_cycle():
    """Then only the cuts keep a light and cheap label from dominating."""
    day = enumerated(in_one_direction(with_demands([1, 3, 1, 2, 1, 1], 9, seed=3)))
    random = np.random.default_rng(1)
    master = random_master(day, random, subset_rows=8)
    table = Table(day, master)
    pricer = random_pricer(day.network, random, remembering=0.0)
    for _ in range(60):
        duals = random_duals(day, master, random)
        duals[day.customers] = random.uniform(-10, 30, 6)
        duals[5] = 200  # So good trips go on to the last customer.
        duals[master.rows.layout.cuts :] *= 3
        found = pricer.negative_trips(master, duals, master.bases(), COMPLETE, 1).trips
        assert_best_from_each_base(found, day, table.reduced_costs(duals))


def assert_best_from_each_base(found, day, reduced_costs):
    costs = dict(zip(day.trips, reduced_costs, strict=True))
    best = {}
    for trip, cost in costs.items():
        if cost < best.get((trip.site, trip.type), 0.0):
            best[trip.site, trip.type] = cost
    priced = {(trip.site, trip.type): costs[trip] for trip in as_tuples(found)}
    assert priced == pytest.approx(best, abs=CLOSE)


@pytest.mark.parametrize("steps", [3, 10, 41])
@pytest.mark.parametrize("loads", LOADS)
def test_no_trip_ends_more_cheaply_than_its_completion_bound(loads, steps):
    day, master, _ = posed(loads)
    duals = random_duals(day, master, np.random.default_rng(steps))
    no_legs = np.zeros((day.network.customers,) * 2, bool)
    base = master.bases()[0]
    graph = Graphs(master, duals, COMPLETE, True, no_legs).of(base)
    bounds = completion(graph, steps / graph.capacity, False)
    for stops in (list(trip.stops) for trip in day.trips if trip.site == base.site):
        rest = graph.arcs[stops, [*stops[1:], graph.depot]].sum() - graph.prizes[stops[1:]].sum()
        assert bounds.best[int(graph.demand[stops[0]] * bounds.scale), stops[0]] <= rest + CLOSE


def cheapest_orders(day):
    """For each base and set of customers."""
    orders = defaultdict(list)
    for trip in day.trips:
        orders[group_of(trip)].append(trip)
    for group, trips in orders.items():
        least = min(day.trips[trip].cost for trip in trips)
        orders[group] = [trip for trip in trips if day.trips[trip].cost < least + CLOSE]
    return orders


def group_of(trip):
    return trip.site, trip.type, frozenset(trip.stops)


@pytest.mark.parametrize("seed", DAYS)
def test_listing_gives_the_cheapest_order_of_each_set_below_the_threshold(seed):
    day, master, table = posed(seed)
    random = np.random.default_rng(2)
    cheapest = cheapest_orders(day)
    for remembering in (0.0, 0.5, 0.5, 1.0):
        duals = with_one_barely_negative(master, table, random_duals(day, master, random))
        costs = dict(zip(day.trips, table.reduced_costs(duals), strict=True))
        dearest = [max(costs[trip] for trip in trips) for trips in cheapest.values()]
        threshold = random.choice(dearest) + 10 * CLOSE  # One set is only just below it.
        thresholds = dict.fromkeys(master.bases(), threshold)
        pricer = random_pricer(day.network, random, remembering)
        trips = as_tuples(pricer.all_trips(master, duals, thresholds, 10_000))
        listed = {group_of(trip): trip for trip in trips}
        assert len(listed) == len(trips)
        assert max(costs[trip] for trip in trips) < threshold + CLOSE
        for (group, orders), cost in zip(cheapest.items(), dearest, strict=True):
            if cost < threshold - CLOSE:
                assert listed.get(group) in orders


@pytest.mark.parametrize("seed", seeds(3))
def test_of_equally_short_orders_the_same_is_listed_under_any_duals(seed):
    """Otherwise each half of a branch might keep only the order that belongs to the other."""
    day = enumerated(case_of(seed, ["k"], customers=5, ground="grid"))
    random = np.random.default_rng(seed)
    lists = []
    for _ in range(3):
        master = random_master(day, random)
        duals = random_duals(day, master, random)
        pricer = random_pricer(day.network, random, remembering=1.0)
        trips = pricer.all_trips(master, duals, dict.fromkeys(master.bases(), 1e4), 10_000)
        lists.append({(t.site, min(t.stops, t.stops[::-1])) for t in as_tuples(trips)})
    assert len(lists[0]) == len(cheapest_orders(day))
    assert lists[0] == lists[1] == lists[2]


def test_listing_gives_up_and_does_not_return_a_part():
    day, master, _ = posed(0)
    random = np.random.default_rng(3)
    duals = random_duals(day, master, random)
    pricer = random_pricer(day.network, random, remembering=1.0)
    thresholds = dict.fromkeys(master.bases(), 1e4)
    count = len(cheapest_orders(day))
    assert pricer.all_trips(master, duals, thresholds, 10_000).size == count
    for most in (1, count // 2, count - 1):
        assert pricer.all_trips(master, duals, thresholds, most) is None


def test_a_run_that_is_stopped_claims_nothing():
    day, master, _ = posed(0)
    random = np.random.default_rng(4)
    duals = random_duals(day, master, random)
    pricer = random_pricer(day.network, random, remembering=1.0)
    pricer.work.budget.abandon()
    assert not pricer.negative_trips(master, duals, master.bases(), COMPLETE, 5).is_complete.any()
    assert pricer.all_trips(master, duals, dict.fromkeys(master.bases(), 1e4), 10_000) is None


@pytest.mark.parametrize("seed", DAYS)
def test_a_repair_leaves_no_trip_negative_and_makes_none_cheaper(seed):
    day, master, table = posed(seed)
    barely = with_one_barely_negative(
        master, table, random_duals(day, master, np.random.default_rng(5))
    )
    duals = master.lowered(barely, -10.0)
    before = table.reduced_costs(duals)
    after = table.reduced_costs(master.repaired(duals))
    assert before.min() < -10
    assert (after >= np.maximum(before, 0) - CLOSE).all()


@pytest.mark.parametrize("seed", DAYS)
def test_within_its_fence_no_trip_of_a_site_gets_cheaper(seed):
    day, master, table = posed(seed)
    random = np.random.default_rng(6)
    duals = random_duals(day, master, random)
    site = master.trips.site[-1:]
    fence = master.open_fence()
    master.fence_in(fence, duals, site)
    before = table.reduced_costs(duals)
    for _ in range(5):
        moved = master.copy()
        moved.duals = random_duals(day, master, random)
        moved.ascend(1, 1.0, fence)
        after = table.reduced_costs(moved.with_spare_links(moved.duals))
        assert (after >= before - CLOSE)[master.trips.site == site].all()
