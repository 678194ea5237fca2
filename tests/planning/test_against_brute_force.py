import math
from unittest import mock

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from locroute import Infeasible
from tests.planning.oracles import LIMITS, cases, optimum
from tests.routing.oracles import at_most
from tests.strategies import DIRECTED, METRIC, NON_METRIC

FEW = settings(max_examples=max(10, settings().max_examples // 4))


def answer(case, algorithm, least):
    """The result; or None, once it is clear that the refusal is true. `best` gets no proof."""
    try:
        with mock.patch("locroute.planning.heuristic.best.quick_to_prove", return_value=False):
            return case.solve(algorithm)
    except Infeasible as refusal:
        metric = case.instance.metric.triangle_violation is None and not case.instance.directed
        assert least == math.inf or not (refusal.proved or metric), refusal
        assert refusal.proved or not metric or algorithm != "exact"
        return None


def check_exact(case):
    least = optimum(case)
    if result := answer(case, "exact", least):
        assert (result.cost, result.stopped) == (pytest.approx(least), "optimal")
    else:
        assert least == math.inf


@pytest.mark.parametrize("limit", LIMITS)
@FEW
@given(data=st.data())
def test_exact_keeps_each_limit_alone(limit, data):
    check_exact(data.draw(cases([limit], always=[limit], kinds=METRIC + NON_METRIC)))


@given(cases(kinds=METRIC + NON_METRIC))
def test_exact_keeps_the_limits_together(case):
    check_exact(case)


@given(cases(max_size=4, split=True))
def test_exact_splits_demands(case):
    check_exact(case)


@given(cases(kinds=METRIC + NON_METRIC))
def test_best_lies_between_its_bound_and_a_little_above_the_optimum(case):
    least = optimum(case)
    result = answer(case, "best", least)
    assume(result)
    assert at_most(result.lower_bound, least)
    assert at_most(least, result.cost)
    if case.instance.metric.triangle_violation is None:
        assert at_most(result.cost, 1.1 * least)


@given(cases(max_size=4, split=True))
def test_the_bound_holds_with_split_demands(case):
    least = optimum(case)
    result = answer(case, "best", least)
    assume(result)
    assert at_most(result.lower_bound, least)


@given(cases(["capacity", "open"]))
def test_tree_split_earns_its_factor(case):
    result = case.solve("tree-split")
    assert result.guarantee.factor in (1, 5.22)
    assert at_most(result.cost, 5.22 * optimum(case))


@given(cases(always=["trip_cost"], kinds=METRIC + NON_METRIC))
def test_tree_split_keeps_the_other_limits_and_claims_nothing_then(case):
    least = optimum(case)
    result = answer(case, "tree-split", least)
    assume(result)
    assert at_most(result.lower_bound, least)
    assert result.guarantee is None or result.cost == pytest.approx(least)


@given(cases(max_size=5, kinds=DIRECTED))
def test_exact_keeps_both_directions(case):
    check_exact(case)


@given(cases(max_size=4, kinds=("streets", "islands"), split=True))
def test_exact_splits_demands_in_both_directions(case):
    check_exact(case)


@given(cases(max_size=5, kinds=DIRECTED))
def test_no_bound_exceeds_the_optimum_in_both_directions(case):
    least = optimum(case)
    results = [answer(case, algorithm, least) for algorithm in ("best", "tree-split")]
    assume(any(results))
    for result in filter(None, results):
        assert at_most(result.lower_bound, least)
        assert not (case.instance.directed and result.guarantee) or at_most(result.cost, least)
