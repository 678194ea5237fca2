"""People mark a forbidden pair with a huge cost. It must not blur what `exact` proves."""

import numpy as np
import pytest
from scipy.optimize import milp

from locroute import Instance, solve

K, CLIENTS, NO_WAY = 12, 48, 1e15


def hidden_covers(seed):
    """Each site serves four clients, and few sets of K sites serve them all."""
    random = np.random.default_rng(seed)
    costs = np.full((CLIENTS, 130), NO_WAY)
    for site in range(130):
        if site in (0, K):
            parts = random.permutation(CLIENTS).reshape(K, -1)
        served = parts[site % K] if site < 2 * K else random.choice(CLIENTS, 4, replace=False)
        costs[served, site] = random.integers(1, 20, 4)
    twins = np.where(costs[:, : 2 * K] < NO_WAY, random.integers(1, 20, (CLIENTS, 2 * K)), NO_WAY)
    return np.c_[costs, twins]


def cheapest_cover(costs):
    """K sites can serve all only if no two share a client, so this is set partitioning."""
    serves = costs < NO_WAY
    prices = costs.sum(axis=0, where=serves)
    found = milp(prices, integrality=1, constraints=(serves, 1, 1), options={"mip_rel_gap": 0})
    return round(found.fun)


@pytest.mark.parametrize(
    "problems, seed", [(("matroid-median", "facility-location"), 3), (("median-forest",), 0)]
)
def test_medians(problems, seed):
    costs = hidden_covers(seed)
    optimum = cheapest_cover(costs)
    for problem in problems:
        result = solve(problem, Instance.from_costs(costs), "exact", k=K, time_limit=120)
        assert result.lower_bound == result.cost == optimum


def test_split_routes_cost_no_more_than_unsplit_ones():
    far = 1e12
    upper = [[0, 7, far, far, 18], [0, 0, far, 1, 15], [0, 0, 0, 1, 10], [0, 0, 0, 0, 11], [0] * 5]
    instance = Instance.from_matrix(np.add(upper, np.transpose(upper)), [1, 1, 1, 3, 2])
    whole, split = (
        solve("location-routing", instance, "exact", k=2, capacity=4, split=split)
        for split in (False, True)
    )
    assert split.cost <= whole.cost == 24


@pytest.mark.parametrize("seed", range(12))
def test_forests_and_cables(seed):
    """With 1,000 in place of the huge cost, the cheapest answer is the same and easy to prove."""
    random = np.random.default_rng(seed)
    lengths = np.triu(random.integers(1, 20, (9, 9)) * (random.random((9, 9)) < 0.15), 2)
    lengths += np.diag(random.integers(1, 20, 8), 1)
    lengths += lengths.T
    roles = ["both", *["junction"] * 3, "client", *["junction"] * 3, "client"]
    modest, huge = (
        Instance.from_matrix(np.where(lengths + np.eye(9), lengths, no_way), roles=roles)
        for no_way in (1e3, NO_WAY)
    )
    for problem in "steiner-forest", "cable-median":
        optimum = solve(problem, modest, "exact", k=1, time_limit=120).cost
        result = solve(problem, huge, "exact", k=1, time_limit=120)
        assert result.lower_bound <= optimum == result.cost


def sparse_matrices(seed, no_way):
    """Two instances that differ only in their length for "no way": 1,000 and this one."""
    random = np.random.default_rng(seed)
    n, _ = int(random.integers(5, 22)), random.integers(1, 4)
    lengths = random.integers(1, 20, (n, n)) / random.choice([1, 10])
    linked = random.random((n, n)) < random.choice([0.15, 0.25, 0.4])
    others = random.choice(["client", "junction", "site"], n - 2, p=[0.35, 0.45, 0.2])
    for length in 1e3, no_way:
        upper = np.triu(np.where(linked, lengths, length), 1)
        yield Instance.from_matrix(upper + upper.T, roles=["site", "client", *others])


@pytest.mark.parametrize("algorithm", ["best", "exact"])
@pytest.mark.parametrize(
    "seed, no_way", [(58, 1e12), (173, 1e15), (985, 1e15), (604, 1e20), (632, 1e20), (583, 1e30)]
)
def test_a_forest_that_needs_a_junction_to_avoid_no_way_is_proved(seed, no_way, algorithm):
    modest, huge = sparse_matrices(seed, no_way)
    result = solve("steiner-forest", huge, algorithm, k=1, time_limit=120)
    assert result.cost == pytest.approx(solve("steiner-forest", modest, "exact", k=1).cost)
    assert result.stopped == "optimal"


@pytest.mark.parametrize("algorithm", ["lp-rounding", "best", "exact"])
@pytest.mark.parametrize("seed", [0, 5])
def test_the_rounding_bears_no_way_between_its_representatives(seed, algorithm):
    random = np.random.default_rng(seed)
    n = int(random.integers(13, 25))
    lengths = random.integers(1, 20, (n, n)) / random.choice([1, 10])
    linked = random.random((n, n)) < random.choice([0.25, 0.4, 0.5])
    upper = np.triu(np.where(linked, lengths, 1e20), 1)
    instance = Instance.from_matrix(upper + upper.T)
    result = solve("matroid-median", instance, algorithm, k=4, time_limit=120)
    optimum = solve("median-forest", instance, "exact", k=4, time_limit=120).cost
    assert result.lower_bound <= optimum * (1 + 1e-9)
    assert algorithm == "lp-rounding" or result.cost == pytest.approx(optimum)
