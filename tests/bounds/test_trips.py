"""The certificate of column generation, against a list of all trips and against the optimum."""

import copy
import itertools
import json
import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from locroute import Budget, Instance, VerificationError, generate, solve, verify_bound
from locroute.checking.bounds import proved_by
from locroute.checking.bounds.question import Question
from locroute.checking.bounds.reading import Numbers
from locroute.checking.bounds.routes.model import Routes
from locroute.checking.bounds.routes.trips import effort, labelling, least_reduced_cost
from locroute.checking.bounds.routes.trips.cuts import SubsetRows
from locroute.checking.bounds.routes.trips.graph import DEPOT, Graph, Resource
from locroute.checking.bounds.routes.trips.labels import Penalties
from locroute.checking.bounds.routes.trips.prices import Prices
from locroute.core.result import Checked
from locroute.core.what_if import under
from locroute.draw.proofs.chapter import scene_with_proof
from locroute.report.verdict import is_checked
from locroute.vrp.columns import certificate as offering
from locroute.vrp.columns.tree import Tree
from tests.bounds.test_routes import PLANNING, ROUTING, chapter, raised
from tests.columns.test_tree import posed
from tests.days import brute_force
from tests.days.cases import LIMITS, case_of, seeds
from tests.routing.oracles import at_most


@cache
def day_with_a_plan(seed):
    random = np.random.default_rng(seed)
    while True:
        limits = [name for name in LIMITS if random.random() < 0.35]
        case = case_of(seed, limits)
        if posed(case.instance, case.terms) and 0 < case.optimum < math.inf:
            return case


def routes_of(case):
    terms = case.terms | {"open": [str(s) for s, is_ in case.day.status.items() if is_ == "open"]}
    return Routes(Question(under(case.instance, terms), terms))


def random_cuts(random, ids, count, price):
    def some(chance):
        return [name for name in ids if random.random() < chance]

    return [
        {"price": random.exponential(price), "customers": some(0.6), "memory": some(0.5)}
        for _ in range(count)
    ]


def random_certificate(random, case):
    ids = case.instance.ids

    def by_id(values):
        return dict(zip(ids, values.tolist(), strict=True))

    return {
        "prices": by_id(random.normal(random.choice([30, 100]), 30, len(ids))),
        "links": {site: by_id(random.exponential(5, len(ids))) for site in ids},
        "duals": by_id(random.exponential(1, len(ids))),
        "vehicles": random.exponential(10, len(case.day.kinds)).tolist(),
        "capacity_cuts": random_cuts(random, ids, 2, 10),
        "subset_rows": random_cuts(random, ids, random.choice([0, 3, 70]), 20),
        "neighbours": {name: [u for u in ids if random.random() < 0.3] for name in ids},
    }


def all_trips(day, routes):
    """With their type, their depot and their least duration."""
    depots = routes.sites.tolist()
    customers = set(routes.customers.tolist())
    if day.min_depots >= len(depots) or routes.fewest >= len(depots):
        customers -= set(depots)
    for (type, kind), depot in itertools.product(enumerate(day.kinds), depots):
        room = day.holds.get(depot, math.inf) - day.demand.get(depot, 0)
        for count in range(1, len(customers) + 1):
            for trip in itertools.permutations(customers - {depot}, count):
                has_room = sum(day.demand[stop] for stop in trip) <= room
                if kind.count and has_room and brute_force.can_make(day, kind, depot, trip):
                    yield type, depot, trip, brute_force.shortest_span(day, kind, depot, [trip])


def reduced_cost(day, routes, numbers, type, depot, trip, duration):
    """As docs/certificates.md has it."""
    kind = day.kinds[type]
    part = 1
    if day.reload is not None:
        hours = [day.windows.get(site, (0, math.inf)) for site in routes.sites.tolist()]
        longest = min(day.shift, max(closes - opens for opens, closes in hours))
        part = (duration + day.reload) / (longest + day.reload)
    cost = day.trip_cost + kind.distance_cost * brute_force.length(day, depot, trip)
    cost += kind.time_cost * duration + part * (kind.fixed_cost + numbers["vehicles"][type])
    site, *stops = map(str, (depot, *trip))
    for stop in stops:
        cost += numbers["links"][site][stop] + numbers["duals"][site] * day.demand[int(stop)]
        cost -= numbers["prices"][stop]
    for cut in numbers["capacity_cuts"]:
        runs = itertools.groupby(stop in cut["customers"] for stop in stops)
        cost -= cut["price"] * sum(is_inside for is_inside, _ in runs)
    for row in numbers["subset_rows"]:
        cost += row["price"] * pairs(stops, row["customers"], row["memory"])
    return cost


def pairs(stops, members, memory):
    runs = itertools.groupby(stops, lambda stop: stop in members or stop in memory)
    return sum(sum(stop in members for stop in run) // 2 for _, run in runs)


@pytest.mark.parametrize("seed", seeds(30))
def test_the_least_reduced_cost_is_that_of_all_trips(seed):
    case = day_with_a_plan(seed)
    routes = routes_of(case)
    trips = list(all_trips(case.day, routes))
    random = np.random.default_rng(seed)
    for _ in range(2):
        numbers = random_certificate(random, case)
        least = min([0, *(reduced_cost(case.day, routes, numbers, *trip) for trip in trips)])
        read = Numbers(case.instance, numbers)
        assert least_reduced_cost(Prices(routes, read), read) == pytest.approx(least, abs=1e-4)
    hints = Numbers(case.instance, numbers | {"ignores": ["load", "waiting"]})
    assert least_reduced_cost(Prices(routes, read), hints) <= least


def least_duration(clock, path):
    """Over all whole times of departure."""
    departures = now = np.arange(60.0)
    for tail, head in itertools.pairwise(path):
        now = np.maximum(now + clock.uses[tail, head], clock.least[head])
        now[now > clock.most[head]] = np.inf
    return (now - departures).min()


@pytest.mark.parametrize("seed", seeds(24))
def test_labelling_misses_no_trip_of_many_stops(seed):
    """Some stops weigh next to nothing, and two share each bit of a word."""
    random = np.random.default_rng(seed)
    stops = [0, 1, 2, 64, 65, 66]
    size = 68
    is_used = np.isin(np.arange(size), [*stops, size - 1])
    is_leg = is_used & is_used[:, None] & ~np.eye(size, dtype=bool)
    legs = np.where(is_leg, random.normal(-5, 10, (size, size)), np.inf)
    loads = np.append(random.choice([0.01, 2, 3, 5], size - 1), 0)
    resources = [Resource(loads[None], np.zeros(size), np.full(size, 10.05))]
    times = random.integers(0, 6, (size, size)).astype(float)
    opens = np.append(random.integers(0, 30, size - 1), 0.0)
    clock = Resource(times, opens, np.append(opens[:-1] + 15, 59) + 1e-6)
    if waits := seed % 3 == 0:
        resources += [clock, Resource(times, np.zeros(size), np.full(size, 30.5))]
    members = random.random((4, size)) < 0.5
    rows = SubsetRows(random.exponential(6, 4), members, members | (random.random(size) < 0.7))
    sets = [
        (price, {*np.flatnonzero(a)}, {*np.flatnonzero(b)})
        for price, a, b in zip(*rows, strict=True)
    ]

    def costs(trip):
        path = [DEPOT, *trip, DEPOT]
        if trip and (duration := least_duration(clock, path) if waits else 0) <= 30:
            fees = sum(price * pairs(trip, *row) for price, *row in sets)
            yield legs[path[:-1], path[1:]].sum() + fees + duration / 2
        for stop in {*stops} - {*trip}:
            if loads[[*trip, stop]].sum() <= 10.05:
                yield from costs([*trip, stop])

    graph = Graph(0.0, legs, resources, waits, time_price=waits / 2, size=0.0)
    penalties = Penalties(SubsetRows(rows.prices, rows.members[:, :-1], rows.memory[:, :-1]))
    neighbours = np.eye(size - 1, dtype=bool) | (random.random((size - 1, size - 1)) < 0.8)
    least = labelling.Labelling(graph, penalties, 0.0, effort.Effort()).run(neighbours)
    assert least == pytest.approx(min([0, *costs([])]))


def offered(instance, terms):
    """The certificate of column generation alone, through JSON."""
    model = posed(instance, terms)
    budget = Budget(math.inf)
    Tree(model, None, budget).grow(math.inf, budget)
    return json.loads(json.dumps(model.certificates.written(instance.ids)))


@pytest.mark.parametrize("seed", seeds(15))
def test_the_solvers_prices_prove_their_value_and_no_changed_ones_too_much(seed):
    case = day_with_a_plan(seed)
    terms = routes_of(case).question.parameters
    no_bound = by_hand(value=0, vehicles=[0] * len(case.day.kinds))
    numbers = offered(case.instance, case.terms) or no_bound
    bound = proved_by(case.instance, PLANNING, terms, numbers)
    assert bound >= numbers["value"] * (1 - 1e-6)
    assert at_most(bound, case.optimum)
    random = np.random.default_rng(seed)
    for by, key in itertools.product((0.01, 1), ("capacity_cuts", "subset_rows")):
        changed = raised(random, numbers, by)
        changed[key] += random_cuts(random, case.instance.ids, 2, by * case.optimum)
        assert at_most(proved_by(case.instance, PLANNING, terms, changed), case.optimum)


def by_hand(**keys):
    nothing = {"prices": {}, "links": {}, "capacity_cuts": [], "subset_rows": [], "neighbours": {}}
    return {"kind": "trips", "vehicles": [0], **nothing, **keys}


@pytest.mark.parametrize(
    ("demand", "entries"),
    [([4, 4, 4], 2), ([5, 5, 0], 1), ([5, 5, 1e-6], 2), ([10, 10, 10], 3), ([10, 10, 1], 3)],
)
@pytest.mark.parametrize("may_open", [False, True])
def test_a_capacity_cut_counts_the_trips_that_a_depot_among_its_customers_spares(
    demand, entries, may_open
):
    """Only trips cost anything. A depot on the first customer spares one."""
    roles = ["site", "both" if may_open else "client", "client", "client"]
    town = Instance.from_points([(0, 0)] * 4, ids=list("sabc"), demand=[0, *demand], roles=roles)
    cut = {"price": 1, "customers": list("abc")}
    terms = {"capacity": 10, "trip_cost": 1}
    spared = min(1, demand[0] / (sum(demand) - 10 * (entries - 1))) if may_open else 0
    bound = proved_by(town, PLANNING, terms, by_hand(capacity_cuts=[cut]))
    assert bound == pytest.approx(entries - spared)


def test_a_subset_row_closes_the_gap_of_three_customers_who_share_trips_in_pairs():
    """Half of each pair's trip would cost 1.5. Two trips are needed."""
    town = Instance.from_points([(0, 0)] * 4, ids=list("sabc"), roles=["site"] + ["client"] * 3)
    terms = {"capacity": 2, "trip_cost": 1}
    halves = by_hand(prices=dict.fromkeys("abc", 0.5))
    wholes = by_hand(prices=dict.fromkeys("abc", 1.0))
    row = {"price": 1, "customers": list("abc")}
    assert proved_by(town, PLANNING, terms, halves) == pytest.approx(1.5)
    assert proved_by(town, PLANNING, terms, wholes) == 0
    assert proved_by(town, PLANNING, terms, wholes | {"subset_rows": [row]}) == pytest.approx(2)


def test_a_site_that_is_priced_out_costs_the_bound_no_rounding_error():
    """The far site can afford any links. The trip from the near one costs 2."""
    line = Instance.from_points(
        [(0, 0), (1, 0), (9, 0)],
        ids=["near", "u", "far"],
        roles=["site", "client", "site"],
        opening_cost=[0, 0, 1e12],
    )
    numbers = by_hand(prices={"u": 2}, links={"far": {"u": 6e11}})
    assert proved_by(line, PLANNING, {}, numbers) == pytest.approx(2, rel=1e-9)


TOWN = generate("uniform", 17, demand="uniform", seed=3)
STARTS = np.random.default_rng(2).uniform(100, 400, 22) * (np.arange(22) > 1)
DAY = Instance.from_points(
    np.random.default_rng(1).uniform(0, 100, (22, 2)),
    roles=["site"] * 2 + ["client"] * 20,
    window_start=STARTS,
    window_end=np.where(STARTS, STARTS + 150, 900),
    fleet=[
        {"type": "van", "capacity": 4, "fixed_cost": 30, "time_cost": 0.5},
        {"type": "lorry", "count": 1, "capacity": 8, "fixed_cost": 30},
    ],
)
EXAMPLES = {
    "routes": (ROUTING, TOWN, {"k": 2, "capacity": 18}),
    "day": (PLANNING, DAY, {"trip_cost": 7, "depot_capacity": 14}),
}


@cache
def solved(name):
    problem, instance, terms = EXAMPLES[name]
    return solve(problem, instance, "exact", threads=1, time_limit=600, **terms)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_chapter_adds_up_to_what_the_certificate_proves(name, monkeypatch):
    instance = EXAMPLES[name][1]
    result = solved(name)
    assert result.certificate["kind"] == "trips"
    bound = verify_bound(instance, result)
    assert 0.9 * result.cost < bound <= result.cost
    monkeypatch.delattr(labelling.Labelling, "run")  # Too slow for drawing.
    frames = chapter(instance, result)
    assert all(frame.line for frame in frames)  # So no frame speaks of an easier problem.
    *terms, total = frames[-1].ledger
    assert sum(term.value for term in terms) == pytest.approx(total.value)
    assert total.value == pytest.approx(bound, rel=1e-4)


@pytest.mark.parametrize(("portion", "is_all"), [(1, True), (0.99999, False), (0.9, False)])
def test_the_chapter_calls_an_answer_optimal_only_if_the_certificate_proves_that(portion, is_all):
    result = solved("routes")
    result = replace(result, _checked=Checked(portion * result.cost))
    caption = scene_with_proof(TOWN, result).frames[-1].caption
    assert caption.startswith("So no answer costs less" if is_all else "That proves")
    assert is_checked(result) == is_all


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_neighbours_are_only_hints(name):
    instance = EXAMPLES[name][1]
    result = solved(name)
    forgetful = replace(result, certificate=result.certificate | {"neighbours": {}})
    assert verify_bound(instance, forgetful) == pytest.approx(verify_bound(instance, result))


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda c: c.update(links={}), "claims the lower bound .* prove only"),
        (lambda c: c.update(ignores=["load"]), "prove only|too large"),
        (lambda c: c.update(ignores=[["all"]]), "'ignores' may hold only 'load' and 'waiting'"),
        (lambda c: c.update(vehicles=[0, 0]), "a number for each type"),
        (lambda c: c.update(vehicles=[-1]), "'vehicles' is no number from 0"),
        (lambda c: c["links"].update({"1": {"2": -1}}), "'links/1/2' is no number"),
        (lambda c: c["prices"].update({"1": math.nan}), "'prices/1' is no number"),
        (lambda c: c.update(subset_rows=[{"price": -1}]), "'subset_rows/0/price' is no number"),
        (lambda c: c.update(capacity_cuts=[{"price": 1, "customers": ["x"]}]), "names 'x'"),
        (lambda c: c.update(subset_rows=[{"price": 0}] * 1001), "1,001 cuts"),
        (lambda c: c.pop("neighbours"), "'neighbours' is no mapping"),
    ],
)
def test_a_damaged_certificate_gets_a_clear_error(damage, words, monkeypatch):
    monkeypatch.setattr(effort, "MAX_WORK", 2e8)
    certificate = copy.deepcopy(solved("routes").certificate)
    damage(certificate)
    with pytest.raises(VerificationError, match=words):
        verify_bound(TOWN, replace(solved("routes"), certificate=certificate))


def test_split_demands_are_refused():
    with pytest.raises(VerificationError, match="does not hold for split"):
        proved_by(TOWN, PLANNING, {"split": True}, by_hand())


@pytest.mark.parametrize(("limit", "value"), [("MAX_WORK", 1e8), ("MAX_LABELS", 5_000)])
def test_prices_that_leave_too_many_trips_are_refused(limit, value, monkeypatch):
    monkeypatch.setattr(effort, limit, value)
    everyone = {name: list(TOWN.ids) for name in TOWN.ids}
    numbers = by_hand(prices=dict.fromkeys(TOWN.ids, 1e3), neighbours=everyone)
    with pytest.raises(VerificationError, match="too many trips to try"):
        proved_by(TOWN, PLANNING, {}, numbers)


def test_a_proof_that_would_take_too_long_to_check_is_not_offered(monkeypatch):
    case = day_with_a_plan(0)
    assert offered(case.instance, case.terms)
    monkeypatch.setattr(offering, "MOST_SECONDS", 0.0)
    assert offered(case.instance, case.terms) is None
