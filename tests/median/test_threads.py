"""A run that is not cut gives the same result on any number of threads."""

import pytest

from locroute import generate, solve
from locroute.median.fast_swap import kd_index


def on_threads(instance, algorithm, **keywords):
    results = [
        solve("median-forest", instance, algorithm, threads=threads, time_limit=600, **keywords)
        for threads in (1, 3)
    ]
    assert results[0].stopped in ("optimal", "converged")
    assert results[0] == results[1]
    assert results[0].trace == results[1].trace
    for result in results:
        assert min(moment.cost for moment in result.history) == pytest.approx(result.cost)
    return results[0]


def test_best_ends_the_same():
    on_threads(generate("grid", 100), "best", k=13, rho=1)


def test_swap_prices_its_bound_in_pieces_and_ends_the_same(monkeypatch):
    instance = generate("clustered", 300)
    whole = solve("median-forest", instance, "swap", k=6, rho=2, time_limit=600)
    monkeypatch.setattr(kd_index, "PAIRS_A_CALL", 10_000)
    assert on_threads(instance, "swap", k=6, rho=2) == whole
