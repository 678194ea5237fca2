"""The two roundings: their theorems, the lemmas behind them, and the program's value."""

import itertools
import math
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import locroute
from locroute import Infeasible, InputError, Instance, matroid
from locroute.core import Budget
from locroute.instances.matroid_examples import far_site, long_spoke, two_rings, wheel
from locroute.matroid.steps import Consolidated, Kept, Opened, Pointed, Relaxed, Rewired, Starred
from tests.matroid.oracles import (
    KINDS,
    Case,
    case_of,
    hub_instance,
    sparse_instance,
    with_tight_radius,
)
from tests.strategies import METRIC, NON_METRIC, contracted_tree_length, instances, random_instance

SEEDS = st.integers(0, 2**32 - 1)
WIDE = 1 + 1e-6


def rounded(instance, **keywords):
    return locroute.solve("matroid-median", instance, "lp-rounding", time_limit=600, **keywords)


def steps(result, kind):
    return [step for step in result.trace if isinstance(step, kind)]


def check_stars(instance, result, radius=math.inf):
    """The lemmas of Stage I, by Kamiyama's numbers. Returns the branches that were taken."""
    d = instance.metric.matrix()
    (relaxed,), (merged,) = steps(result, Relaxed), steps(result, Consolidated)
    (pointed,), (starred,) = steps(result, Pointed), steps(result, Starred)
    leaders, y = merged.representatives, np.zeros(len(instance))
    y[relaxed.sites] = relaxed.shares
    balls = (d[leaders] <= merged.radii[:, None] * (1 + 1e-9)) & instance.is_site
    assert (balls @ y >= 0.5 / WIDE).all()  # Lemma 5
    assert balls.sum(axis=0).max() <= 1  # Lemma 7
    assert merged.weights.sum() == pytest.approx(instance.demand.sum())
    moved = d[merged.clients, merged.leaders]  # Lemma 2
    assert moved.max() <= 2 * radius * WIDE
    assert instance.demand[merged.clients] @ moved <= 4 * relaxed.cost * WIDE

    xi, phi = (dict(zip(leaders, step.targets, strict=True)) for step in (pointed, starred))
    for (s, r), (t, other) in itertools.permutations(zip(leaders, merged.radii, strict=True), 2):
        assert d[s, t] > 2 * max(r, other)  # Lemma 6
        assert d[s, xi[s]] <= min(d[s, t], 2 * radius * WIDE)  # Lemmas 12 and 13
    central = {s for core in starred.cores for s in core}
    assert central == {s for s in leaders if phi[phi[s]] == s}
    for s, t in phi.items():
        assert t in central  # No chain is left.
        assert d[t, phi[t]] <= d[s, t]  # Lemma 19
        assert xi[s] == s or d[s, t] <= 2 * d[s, xi[s]] * WIDE  # Lemma 16
        assert s == t or (d[t, starred.sites[starred.owners == t]] <= d[s, t]).all()  # Lemma 20

    taken = {"step 4" if step.paired else "step 5" for step in steps(result, Rewired)}
    taken |= {"points at itself" if s == t else "points on" for s, t in xi.items()}
    for site in starred.dropped:
        users = relaxed.pairs[
            (relaxed.pairs[:, 1] == site) & np.isin(relaxed.pairs[:, 0], leaders), 0
        ]
        s = users[d[users, site].argmin()]
        taken.add("G at a root" if xi[s] == s else "G elsewhere")
    return taken


def check_theorem(case, result):
    instance, radius = case.instance, case.limit
    taken = check_stars(instance, result, radius)
    (relaxed,), (starred,), (opened,) = (steps(result, kind) for kind in (Relaxed, Starred, Opened))
    assert opened.value <= 4 * relaxed.cost * WIDE + 1e-9  # Lemma 23
    free = np.setdiff1d(opened.sites, instance.index(case.keywords["open"]))
    assert set(free) <= set(starred.sites)
    assert max(Counter(starred.owners[np.isin(starred.sites, free)]).values(), default=1) == 1
    for core in starred.cores:
        assert set(starred.sites[np.isin(starred.owners, core)]) & set(opened.sites)

    assert case.allowed(tuple(opened.sites))
    assert result.cost <= 16 * relaxed.cost * WIDE
    assert result.details["largest_distance"] <= 11 * radius
    assert result.strict == (result.details["largest_distance"] <= radius)
    return taken


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=settings().max_examples // 2)
@given(instances(kinds=METRIC + NON_METRIC, roles=None, opening=True, max_size=7), SEEDS)
def test_the_bound_is_the_value_of_the_program_written_out(kind, instance, seed):
    random = np.random.default_rng(seed)
    case = with_tight_radius(case_of(instance, kind, random, pins=random.random() < 0.3), random)
    value = case.lp_value()
    if value == math.inf:
        with pytest.raises(Infeasible):
            rounded(case.instance, **case.keywords)
        return
    result = rounded(case.instance, **case.keywords)
    assert result.lower_bound == pytest.approx(value, abs=1e-7)
    if instance.metric.triangle_violation is None:
        check_theorem(case, result)
        assert result.guarantee.factor in (1, 16)
    else:
        assert result.guarantee is None or result.stopped == "optimal"


@pytest.mark.parametrize("kind", KINDS)
def test_the_theorem_holds_where_the_program_is_fractional(kind):
    fractional = 0
    for seed in range(200):
        random = np.random.default_rng(seed)
        case = case_of(sparse_instance(random, 18, 6), kind, random, pins=seed % 5 == 4)
        case = case.but(radius=[None, 3, 1.1][seed % 3])
        with suppress(Infeasible):
            result = rounded(case.instance, **case.keywords)
            check_theorem(case, result)
            if not result.details["lp_integral"]:
                assert result.lower_bound == pytest.approx(case.lp_value())
                if (fractional := fractional + 1) == 4:
                    break
    assert fractional == 4


def test_fractional_hubs_reach_both_steps_of_procedure_2():
    taken, fractional = set(), 0
    for seed in range(100):
        random = np.random.default_rng(seed)
        instance = hub_instance(random, leaves := 4 + seed % 5)
        radius = instance.metric.matrix()[-1].max() if seed % 2 else None
        case = Case(instance, {"k": leaves - 1, "radius": radius, "open": []}, lambda _: True)
        result = rounded(instance, **case.keywords)
        taken |= check_theorem(case, result)
        fractional += not result.details["lp_integral"]
    assert fractional >= 30
    assert taken >= {"step 4", "step 5", "points at itself", "points on"}


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=settings().max_examples // 2)
@given(instances(min_size=3, roles=None, opening=True), SEEDS)
def test_the_theorem_holds_for_any_supplied_solution(kind, instance, seed):
    random = np.random.default_rng(seed)
    case = case_of(instance, kind, random, pins=random.random() < 0.3)
    sets = case.independent_sets()
    assume(sets)
    shares, radius = np.zeros(len(instance)), 0.0
    for weight in random.dirichlet([0.6] * 4):
        sites = list(sets[-1 - random.integers((len(sets) + 1) // 2)])
        shares[sites] += weight
        radius = max(radius, instance.metric.nearest(instance.clients, sites)[0].max())
    case = case.but(radius=radius, fractional=dict(zip(instance.ids, shares, strict=True)))
    check_theorem(case, rounded(case.instance, bound=False, **case.keywords))


@pytest.mark.parametrize(
    ("example", "value", "cost", "turns"),
    [
        (wheel, 12.5, 17, ["C pairs with D"]),
        (long_spoke, 90, 96, ["C sends D on", "B pairs with C"]),
    ],
)
def test_the_two_wheels_break_their_chains_as_worked_by_hand(example, value, cost, turns):
    result, name = rounded(instance := example()), example().ids
    assert (result.lower_bound, result.cost) == pytest.approx((value, cost))
    assert steps(result, Relaxed)[0].shares == pytest.approx([0.75] * 5 + [0.25])
    words = {True: "{} pairs with {}", False: "{} sends {} on"}
    turned = steps(result, Rewired)
    assert [words[t.paired].format(name[t.middle], name[t.child]) for t in turned] == turns
    check_theorem(Case(instance, {"open": []}, lambda chosen: len(chosen) <= 4), result)


@pytest.mark.parametrize(("share", "branch"), [(0.1, "G at a root"), (0.05, "G elsewhere")])
def test_a_site_beyond_the_partner_is_given_up(share, branch):
    result = rounded(instance := far_site(share), bound=False)
    assert branch in check_theorem(Case(instance, {"open": []}, lambda s: len(s) <= 2), result)
    (starred,) = steps(result, Starred)
    assert instance.ids_of(starred.dropped) == ["U"]
    assert starred.targets[list(steps(result, Consolidated)[0].representatives).index(0)] == 1
    assert result.guarantee.factor is None  # The factor is against the supplied solution.


def test_the_clients_beyond_the_limit_are_listed():
    result = rounded(instance := two_rings())
    distances = instance.metric.nearest(instance.clients, instance.index(result.open))[0]
    assert result.details["beyond"] == instance.ids_of(instance.clients[distances > 12]) != []
    assert (result.strict, result.gap, result.guarantee.factor) == (False, None, 16)
    assert "beyond L = 12" in result.notes[-1]


def test_a_whole_optimum_is_kept_when_its_rounding_is_worse():
    roles = ["client", "client", "site", "site"]
    instance = Instance.from_points([(0, 0), (4, 0), (-2, 0), (6, 0)], roles=roles)
    result = rounded(instance, k=2)
    assert len(steps(result, Opened)[0].sites) == 1
    assert (len(steps(result, Kept)), result.cost, result.stopped) == (1, 4, "optimal")
    assert "is integral" in result.notes[0]


def spanning_tree_program(instance, k, rho):
    """The paper's own program, with every subset's row of the spanning tree polytope."""
    n, d, c = len(instance), instance.metric.matrix(), instance.tree_metric.matrix()
    edges = list(nx.complete_graph(n).edges) + [(v, n) for v in range(n)]  # The last n are y.
    subsets = [s for size in range(2, n + 1) for s in itertools.combinations(range(n + 1), size)]
    inside = np.array([[a in s and b in s for a, b in edges] for s in subsets], float)
    y = np.eye(len(edges))[-n:]
    return linprog(
        np.r_[
            (instance.demand[:, None] * d).ravel(), [rho * c[e] for e in edges[:-n]], np.zeros(n)
        ],
        np.block([[np.eye(n * n), -np.tile(y, (n, 1))], [np.zeros((len(subsets), n * n)), inside]]),
        np.r_[np.zeros(n * n), [len(s) - 1 for s in subsets]],
        np.block(
            [
                [np.eye(n).repeat(n, 1), np.zeros((n, len(edges)))],
                [np.zeros((2, n * n)), np.array([y.sum(axis=0), np.ones(len(edges))])],
            ]
        ),
        np.r_[np.ones(n), k, n],
        [(0, 1)] * (n * n + len(edges) - n) + [(0, int(site)) for site in instance.is_site],
    ).fun


def forest_rounded(instance, **keywords):
    result = matroid.two_metric_rounding(instance, budget=Budget(600), **keywords)
    locroute.verify(instance, result)
    assert len(result.open) == keywords["k"]
    return result


@given(instances(min_size=2, max_size=6, roles=None), SEEDS, st.sampled_from([0, 0.3, 5]))
def test_two_metrics_the_bound_is_that_of_the_spanning_tree_polytope(instance, seed, rho):
    second = random_instance(seed, len(instance), ("arbitrary", "grid", "plane")[seed % 3]).metric
    instance, k = replace(instance, second_metric=second), 1 + seed % len(instance.sites)
    result = forest_rounded(instance, k=k, rho=rho)
    assert result.lower_bound == pytest.approx(spanning_tree_program(instance, k, rho), abs=1e-7)
    assert result.cost <= 16 * result.lower_bound + 1e-9
    assert result.guarantee.factor in (1, 16)


def test_two_metrics_the_theorem_holds_where_the_program_is_fractional():
    fractional = 0
    for seed in range(100):
        random = np.random.default_rng(seed)
        instance = hub_instance(random, 5)
        instance = replace(instance, second_metric=random_instance(seed, 6).metric)
        result = forest_rounded(instance, k=4, rho=0.5)
        check_stars(instance, result)
        if not result.details["lp_integral"]:
            assert result.lower_bound == pytest.approx(spanning_tree_program(instance, 4, 0.5))
        assert result.cost <= 16 * result.lower_bound
        fractional += not result.details["lp_integral"]
    assert fractional >= 10


@given(instances(min_size=3), SEEDS)
def test_two_metrics_only_the_median_part_pays_the_factor(instance, seed):
    random, n = np.random.default_rng(seed), len(instance)
    instance = replace(instance, second_metric=random_instance(seed, n).metric)
    k, shares, median, tree = int(random.integers(1, n)), np.zeros(n), 0.0, 0.0
    for weight in random.dirichlet([1] * 3):
        sites = (
            np.r_[0, 1 + random.choice(n - 1, k - 1, replace=False)]
            if seed % 2
            else random.choice(n, k, replace=False)
        )
        shares[sites] += weight
        median += weight * instance.demand @ instance.metric.matrix()[:, sites].min(axis=1)
        tree += weight * contracted_tree_length(instance.tree_metric.matrix(), set(sites))
    supplied, pins = dict(zip(instance.ids, shares, strict=True)), instance.ids[: seed % 2]
    result = forest_rounded(instance, k=k, rho=1000, open=pins, fractional=supplied, bound=False)
    assert result.cost <= (16 * median + 1000 * tree) * WIDE


def test_two_metrics_twins_may_both_be_centres():
    twins = Instance.from_points([(0, 0), (0, 0)], second=[(0, 0), (1, 0)])
    assert len(steps(forest_rounded(twins, k=2, rho=1), Opened)[0].sites) == 2
    with pytest.raises(InputError, match=r"add up to 1\.5; they must add up to k = 2"):
        forest_rounded(twins, k=2, fractional={"1": 1, "2": 0.5})
