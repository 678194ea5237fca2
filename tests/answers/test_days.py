"""A user's own plan for a delivery day: what is completed, and each limit that it can break."""

import itertools
import json
import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from locroute import InputError, Instance, VerificationError, evaluate, solve, verify
from locroute.answers.pricing import price
from locroute.exports.files import result_files
from locroute.io.scenarios import read_scenario, scenario_json
from locroute.report.today import changes
from locroute.report.verdict import quality, verdict
from locroute.study.shifting import Shift, shifted
from locroute.ui.session.plans import decided

PLAN = "depot-planning"
VAN = {"type": "van", "count": 2, "capacity": 6, "capacity2": 4, "fixed_cost": 10, "time_cost": 0.5}
LORRY = {"type": "lorry", "count": 1, "capacity": 9, "fixed_cost": 50, "distance_cost": 2}


def street(fleet=(VAN, LORRY | {"depot": "W"}), **columns):
    """W, a, b, c and E stand at 0, 10, 30, 60 and 70. A unit takes a minute, and a stop five."""
    usual = {
        "window_start": ["08:00", "09:00", None, "10:00", "08:00"],
        "window_end": ["12:00", "09:30", None, "10:30", "18:00"],
        "demand2": [0, 3, 1, 1, 0],
        "vehicle_types": ["", "", "", "van", ""] if fleet else None,
    }
    return Instance.from_points(
        [(x, 0) for x in (0, 10, 30, 60, 70)],
        [0, 2, 3, 4, 0],
        ids="WabcE",
        roles=["site", "client", "client", "client", "site"],
        service_time=5,
        fleet=fleet,
        **usual | columns,
    )


STREET = street()


def trip(route, vehicle=None, vehicle_type=None, **times):
    whose = {"vehicle": vehicle, "vehicle_type": vehicle_type}
    return {"depot": route[0], "stops": list(route[1:]), **whose, **times}


def priced(*trips, points=STREET, **values):
    return evaluate(PLAN, points, {"trips": trips}, bound=False, **values)


EAST = trip("Ec", 9, "van")
BROKEN = [
    (
        [trip("Wba", start="08:47"), EAST],
        {},
        "Trip 1 serves 'a' at 09:42, 12 min after the window closes at 09:30.",
    ),
    (
        [trip("Wab", times=["08:40", None]), EAST],
        {},
        "Trip 1 serves 'a' at 08:40, 20 min before the window opens at 09:00.",
    ),
    (
        [trip("Wab", times=[540, 560]), EAST],
        {},
        "Trip 1 serves 'b' at 09:20, 5 min before it can be there at 09:25.",
    ),
    (
        [trip("Wab", start="07:30"), EAST],
        {},
        "Trip 1 leaves 'W' at 07:30, 30 min before it opens at 08:00.",
    ),
    (
        [trip("Wab", times=["09:00", "11:45"]), EAST],
        {},
        "Trip 1 is back at 'W' at 12:20, 20 min after it closes at 12:00.",
    ),
    (
        [trip("Wab", start="08:00"), EAST],
        {"max_duration": 90},
        "Trip 1 takes 2 h 00 min, from 08:00 to 10:00, which is 30 min more than the limit of "
        "1 h 30 min.",
    ),
    (
        [trip("Wa", 1), trip("Wb", 1), EAST],
        {"reload": 15, "shift": 100},
        "Vehicle 1 works 1 h 45 min, from 08:50 to 10:35, which is 5 min more than the longest "
        "shift of 1 h 40 min.",
    ),
    (
        [trip("Wa", 1, start="08:50"), trip("Wb", 1, start="09:20"), EAST],
        {"reload": 15},
        "Vehicle 1 leaves on trip 2 at 09:20, 10 min before it has reloaded after trip 1 at 09:30.",
    ),
    (
        [trip("Wa", 1), trip("Wb", 1), EAST],
        {},
        "Vehicle 1 makes the trips 1 and 2, but may make only one, as no time to reload is set.",
    ),
    ([trip("Wa"), trip("Ebc", 2, "van")], {}, "Trip 2 carries 7, but its 'van' holds 6."),
    (
        [trip("Wab", 1, "lorry"), EAST],
        {"capacity2": 3.5},
        "Trip 1 carries 4 of the second demand, but its 'lorry' holds 3.5.",
    ),
    ([trip("Wab"), EAST], {"max_length": 50}, "Trip 1 drives 60, but the limit is 50."),
    (
        [trip("Wabc", 1, "LORRY")],
        {},
        "Trip 1 visits 'c' with its 'lorry', but only the type 'van' may go there.",
    ),
    (
        [trip("Eab", 1, "lorry"), EAST],
        {},
        "Vehicle 1 leaves from 'E', but the type 'lorry' is based at 'W'.",
    ),
    (
        [trip("Wa", 9), EAST, trip("Wb")],
        {"reload": 0},
        "Vehicle 9 leaves from 'W' and 'E', but may have only one depot.",
    ),
    (
        [trip("Wa", 1, "van"), trip("Wb", 1, "lorry"), EAST],
        {"reload": 0},
        "Vehicle 1 is given the types 'van' and 'lorry', but can have only one. It is priced as "
        "'van'.",
    ),
    (
        [trip("Wa", 1, "van"), trip("Wb", 2, "van"), EAST],
        {},
        "The answer uses 3 vehicles of the type 'van', but the fleet has 2.",
    ),
]


@pytest.mark.parametrize(("trips", "values", "sentence"), BROKEN)
def test_a_broken_limit_is_named_with_its_times_and_survives_saving(trips, values, sentence):
    result = priced(*trips, **values)
    assert result.violations == [sentence]
    with pytest.raises(VerificationError):
        verify(STREET, replace(result, violations=[], strict=True))
    again = evaluate(PLAN, STREET, json.dumps(result.to_dict()).encode(), bound=False, **values)
    assert (again.violations, again.cost) == ([sentence], result.cost)


def test_a_scenario_reopens_with_its_violations():
    late = priced(trip("Wba", start="08:35:20"), EAST)
    reopened = read_scenario(json.loads(scenario_json(STREET, late))).result
    assert reopened.violations == late.violations
    assert "at 09:30, 20 s after the window closes" in late.violations[0]


def test_a_plan_that_breaks_everything_can_be_exported():
    wild = trip("Ecba", 1, "lorry", start=900, times=[0, 700, 2000])
    result = priced(wild, trip("Wa", 1, "van", start=10), trip("Wb", 2, "lorry"), split=True)
    files = {name: build() for name, build in result_files(STREET, result).items()}
    assert b",late" in files["stops.csv"] and len(result.violations) > 8


def test_vehicles_types_and_times_are_completed():
    result = priced(trip("Wa"), trip("Wb"), trip("Ec"), reload=15)
    assert [each.vehicle for each in result.trips] == [1, 1, 2]
    last = result.trips[2]
    assert (last.vehicle_type, last.start, last.times, last.duration) == ("van", 590, [600], 25)
    assert result.parts == {"opening": 0, "trips": 0, "travel": 100, "vehicles": 20, "time": 65}
    once_each = priced(trip("Wa"), trip("Wb"), trip("Ec"))  # The lorry takes the shortest trip.
    assert [each.vehicle_type for each in once_each.trips] == ["lorry", "van", "van"]
    named = priced(trip("Wa", "Blue"), trip("Wb", "Blue"), trip("Ec", "Red"), reload=15)
    assert [each.vehicle for each in named.trips] == [1, 1, 2]
    assert "The vehicles are numbered in this order: Blue, Red." in named.notes
    assert any("a unit of distance takes a minute" in note for note in named.notes)


def test_a_split_demand_is_divided_by_what_each_vehicle_holds():
    fleet = [{"type": "small", "capacity": 1}, {"type": "large", "capacity": 8, "capacity2": 3.5}]
    points = street(fleet, vehicle_types=None)
    result = priced(trip("Wa", 1, "small"), trip("Wabc", 2, "large"), points=points, split=True)
    assert (result.violations, result.trips[0].loads) == ([], [pytest.approx(1)])


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"vehicle_type": "bus"}, "type 'bus', but the fleet has only 'van' and 'lorry'"),
        ({"start": "noon"}, "the start of trip 1 is 'noon'; write a clock time"),
        ({"start": -5}, "the start of trip 1 is '-5'"),
        ({"start": [8]}, "the start of trip 1 must be a clock time"),
        ({"times": ["09:00"]}, "trip 1 must have a time for each of its 2 stops"),
    ],
)
def test_a_malformed_trip_gets_a_clear_error(fields, message):
    with pytest.raises(InputError, match=message):
        priced(trip("Wab") | fields)


moments = st.none() | st.integers(46, 66).map(lambda tens: 10 * tens)
limits = st.fixed_dictionaries(
    {},
    optional={
        "reload": st.sampled_from([0, 15]),
        "shift": st.sampled_from([105, 160]),
        "max_duration": st.sampled_from([70, 130]),
        "max_length": st.just(120),
        "capacity2": st.just(4),
    },
)


@st.composite
def plans(draw, vehicles):
    """Each customer is on one trip, so that only the day's own limits are in question."""
    order = draw(st.permutations("abc"))
    cuts = [0, *sorted(draw(st.sets(st.sampled_from([1, 2])))), 3]
    return [
        trip([draw(st.sampled_from("WWE")), *order[first:end]], draw(vehicles))
        for first, end in itertools.pairwise(cuts)
    ]


@settings(max_examples=3 * settings().max_examples)
@given(
    st.data(), plans(st.none() | st.integers(1, 3)), limits, st.sampled_from([STREET, street(())])
)
def test_a_day_has_a_violation_just_if_the_checker_refuses_it(data, trips, values, points):
    for each in trips:
        each["vehicle_type"] = data.draw(st.sampled_from([None, None, "van", "lorry"]))
        each["start"] = data.draw(st.none() | moments)
        each["times"] = [data.draw(st.none() | st.none() | moments) for _ in each["stops"]]
    result = price(PLAN, points, {"trips": trips}, values)
    try:
        verify(points, replace(result, violations=[], strict=True))
    except VerificationError:
        assert result.violations
    else:
        assert not result.violations


def cost_if_allowed(trips, values):
    result = price(PLAN, STREET, {"trips": trips}, values)
    return result.cost if result.strict else math.inf


def rosters(trips):
    """Every way to give the trips vehicles, types and turns."""
    for order in itertools.permutations(trips) if len(trips) > 1 else [trips]:
        for steps in itertools.product((0, 1), repeat=len(trips) - 1):
            vehicles = [*itertools.accumulate(steps, initial=1)]
            for types in itertools.product(("van", "lorry"), repeat=vehicles[-1]):
                yield [
                    each | {"vehicle": vehicle, "vehicle_type": types[vehicle - 1]}
                    for each, vehicle in zip(order, vehicles, strict=True)
                ]


@settings(max_examples=settings().max_examples // 2)
@given(plans(st.none()), limits)
def test_no_other_choice_of_vehicles_is_better_than_the_completed_one(trips, values):
    least = min(cost_if_allowed(roster, values) for roster in rosters(trips))
    assert cost_if_allowed(trips, values) == pytest.approx(least)


three_starts = st.sets(st.integers(96, 132).map(lambda fives: 5 * fives), min_size=3, max_size=3)


@given(plans(st.just(1)), limits, st.lists(three_starts, min_size=5, max_size=5))
def test_no_other_starts_are_better_than_the_completed_ones(trips, values, others):
    trips = [each | {"depot": "W"} for each in trips]
    values = {"reload": 15} | values
    completed = cost_if_allowed(trips, values)
    for starts in map(sorted, others):
        timed = [each | {"start": start} for each, start in zip(trips, starts, strict=False)]
        assert completed <= cost_if_allowed(timed, values) + 1e-9


def test_the_verdict_counts_vehicles_and_owns_up_to_a_weak_bound():
    result = evaluate(PLAN, STREET, {"trips": [trip("Wa"), trip("Wb"), trip("Ec")]})
    figures = {figure.name: figure[1:3] for figure in verdict(STREET, result)}
    assert figures["Vehicles"] == ("3 of 3", "2 × van and 1 × lorry, on 3 trips")
    assert figures["Cost"][1] == "driving 120 + vehicles 70 + time 45"
    weak = replace(result, details={"unbounded_limits": ["the time windows", "the shift"]})
    remarks = [figure.remark for figure in verdict(STREET, weak)]
    assert "the time windows and the shift, so the gap overstates" in remarks
    assert "overstates" in quality(weak)
    assert "overstates" not in quality(replace(weak, lower_bound=weak.cost))


def test_today_s_plan_is_completed_within_the_windows_and_compared():
    """The shortest orders pass b on the way out or back; only a late b is on time."""
    today = {"current_site": ["", "W", "W", "E", ""], "current_trip": ["", "1", "1", "", ""]}
    windows = {
        "window_start": ["08:00", "11:00", "08:00", "10:00", "08:00"],
        "window_end": ["12:00", "11:30", "09:00", "10:30", "18:00"],
    }
    points = street(**today, **windows)
    result = solve(PLAN, points, "exact", reload=15, time_limit=4)
    trips = result.parameters["baseline"]["trips"]
    assert [each["stops"] for each in trips] == [["b", "a"], ["c"]]
    assert result.details["baseline"]["violations"] == []
    rows = {row.what: row.today for row in changes(points, result)}
    assert (rows["Vehicles"], rows["Using vehicles"]) == (2, 20)


def test_a_user_s_algorithm_needs_to_give_only_trips():
    def a_trip_each(instance):
        return {"trips": [{"depot": "W", "stops": [stop]} for stop in "abc"]}

    result = solve(PLAN, STREET, a_trip_each, reload=15, bound=False)
    verify(STREET, result)
    assert len({each.vehicle for each in result.trips}) == 2


def test_a_move_by_hand_keeps_the_vehicles_and_finds_new_times():
    before = priced(trip("Wab", 4, "lorry"), trip("Ec", 7))
    moved = shifted(STREET, decided(before), Shift("b", "before", "a"))
    after = evaluate(PLAN, STREET, moved, bound=False)
    assert [(each.vehicle, each.vehicle_type) for each in after.trips] == [(4, "lorry"), (7, "van")]
    assert (after.trips[0].times, after.violations) == ([515, 540], [])
