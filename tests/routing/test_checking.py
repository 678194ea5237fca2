"""Each way to spoil a solution is caught."""

import json
from dataclasses import replace

import pytest

import locroute
from locroute import Instance, Result, VerificationError
from locroute.core import Handover, Trip

LINE = Instance.from_points([(0, 0), (1, 0), (2, 0), (9, 0)], [1, 2, 2, 1])
GOOD = [Trip("1", ["2", "3"], [2.0, 2.0], 4.0)]


def solution(trips, open=("1", "4"), strict=True, **parameters):
    cost = sum(trip.length for trip in trips)
    posed = {"k": 2, "capacity": 4} | parameters
    result = Result("location-routing", "", posed, cost, {"travel": cost}, list(open), "converged")
    return replace(result, trips=trips, strict=strict)


HALVES = [Trip("1", ["2", "3"], [2.0, 1.0], 4.0), Trip("1", ["3"], [1.0], 4.0)]


@pytest.mark.parametrize(
    "result", [solution(GOOD), solution(HALVES, split=True), solution(GOOD, k=1, strict=False)]
)
def test_good_plans_pass_also_after_a_trip_through_json(result):
    again = Result.from_dict(json.loads(json.dumps(result.to_dict())))
    locroute.verify(LINE, again)
    assert again == result


@pytest.mark.parametrize(
    ("result", "complaint"),
    [
        (solution(GOOD, k=1), "2 depots are open, but only 1"),
        (solution([], open="1234", k=1, strict=False), "4 depots are open, but only 2"),
        (solution(GOOD, capacity=3.999), "more than the capacity"),
        (solution(GOOD, open=["1"], k=1), "demand of point '4'"),
        (solution(GOOD, open=["4"], k=1), "no open depot"),
        (solution(HALVES), "split, which was not allowed"),
        (solution(HALVES[:1], split=True), "demand of point '3'"),
        (solution([Trip("1", ["2", "3"], [2.0, 2.0], 3.0)]), "length of trip 1"),
        (solution([Trip("1", ["2", "3"], [4.0], 4.0)]), "a load a stop"),
        (solution([*GOOD, Trip("1", ["2"], [0.0], 2.0)], split=True), "deliver nothing"),
        (solution([*GOOD, Trip("1", ["4"], [1.0], 18.0)]), "stops at a depot"),
        (solution([Trip("1", ["2", "3", "2"], [1, 2, 1], 4.0)], split=True), "repeats a stop"),
        (
            replace(solution([Trip("1", ["3"], [2.0], 4.0)]), on_site=[Handover("1", "2", 2.0)]),
            "'2' is served on site, but is at no open depot",
        ),
        (solution([Trip("1", ["2", "x"], [2.0, 2.0], 4.0)]), "No point has the id 'x'"),
        (replace(solution(GOOD), cost=3.0), "The cost"),
        (replace(solution(GOOD), trips=None), "lacks k or its trips"),
    ],
)
def test_spoilt_plans_fail(result, complaint):
    with pytest.raises(VerificationError, match=complaint):
        locroute.verify(LINE, result)
