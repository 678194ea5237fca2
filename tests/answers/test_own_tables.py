"""Answers in tables as planners keep them, and not as we export them."""

import pandas as pd
import pytest

from locroute import InputError, Instance, evaluate

SHOPS = {
    "ids": "0123",
    "names": ["Yard", "Alder", "Birch", "Cedar"],
    "roles": ["site", "client", "client", "client"],
}
LINE = [(0, 0), (1, 0), (2, 0), (3, 0)]
POINTS = Instance.from_points(LINE, [0, 1200, 1500, 3], **SHOPS)


def priced(table, problem="location-routing", points=POINTS):
    source = table.replace("|", "\n").encode() if isinstance(table, str) else table
    return evaluate(problem, points, source, bound=False)


@pytest.mark.parametrize(
    ("table", "trips", "note"),
    [
        ("Route,Stop,Name|A,2,Alder|A,1,Cedar|A,3,Birch", ["312"], "'Stop' only counts"),
        ("Route,Stop,Address|A,1,Cedar|A,2,Alder|B,1,Birch", ["31", "2"], "'Stop' only counts"),
        ("id,route,name|1,A,Cedar|2,A,Alder|3,B,Birch", ["31", "2"], "'id' only counts"),
        ("Route,Stop,Name,Seq|A,1,Alder,3|A,2,Birch,1|A,3,Cedar,2", ["231"], None),
        ("Route,Stop,Pallets,Seq|A,1,3,1|A,2,1,2|A,3,2,3", ["123"], None),
        ("customer,trip,order,sequence|1,A,8213,1|2,A,8100,2|3,A,8999,3", ["123"], None),
        ("customer,trip,order|1,A,8213|2,A,8100|3,A,8999", ["213"], "numbers of orders"),
        ("customer,trip,Stop order|1,A,3|2,A,1|3,A,2", ["231"], None),
        ("customer,trip,order|1,North,1|2,north,2|3,NORTH,3", ["123"], None),
        ("customer,trip,order|1,1,1|2,01,2|3,1.0,3", ["123"], None),
        ("depot,trip,customer,order|Yard,A,3,1|,,1,2|,B,2,1", ["31", "2"], "each trip once"),
        ("customer,truck|Yard,A|1,A|Yard,A|3,A|2,A|Yard,A", ["1", "32"], "counts as 2 trips"),
        ("customer,trip,seq|Yard,A,0|1,A,1|3,A,2|2,A,3|Yard,A,4|Yard,B,0", ["132"], None),
        ("customer,day,truck,seq|1,Mon,A,1|2,Mon,A,2|3,Tue,A,1", ["132"], "the same order"),
    ],
)
def test_the_trips_of_a_planners_list(table, trips, note):
    result = priced(table)
    assert ["".join(trip.stops) for trip in result.trips] == trips
    assert note in " ".join(result.notes) if note else not result.notes


@pytest.mark.parametrize(
    "table",
    [
        'customer,trip,load|1,A,"1,200"|2,A,"1,500"|3,A,3',
        "customer;trip;load|1;A;1.200,0|2;A;1.500,0|3;A;3",
        "customer;trip;load;km|1;A;1.200;0,5|2;A;1.500;1,25|3;A;3;7",
        "customer,trip,load|1,A,1200 kg|2,A,1500 kg|3,A,3 kg",
    ],
)
def test_loads_are_read_as_demands_are(table):
    assert priced(table).trips[0].loads == [1200, 1500, 3]


def test_three_decimals_are_no_thousands_unless_the_file_leaves_it_open():
    frame = pd.DataFrame({"customer": ["1", "2"], "trip": "A", "load": [1.125, 4]})
    assert priced(frame).trips[0].loads == [1.125, 4]
    assert priced(frame.to_csv(index=False)).trips[0].loads == [1.125, 4]
    with pytest.raises(InputError, match=r"Row 2 .* '1.200' could be 1.2 or 1200"):
        priced("customer;trip;load|1;A;1.200|2;A;1.500|3;A;3")


@pytest.mark.parametrize(
    "table",
    [
        "site,open|1,1|2,0|3,1",
        "site,status|1,Open|2,closed|3,existing",
        "site,selected|1,x|2,|3,x",
        "site,open|1,TRUE|2,FALSE|3,TRUE",
    ],
)
def test_a_list_of_all_sites_opens_those_that_it_marks(table):
    points = Instance.from_points(LINE[:3])
    assert priced(table, "median-forest", points).open == ["1", "3"]
    with pytest.raises(InputError, match="'maybe' does not say whether the site opens"):
        priced(f"{table}|2,maybe", "median-forest", points)


def test_the_names_beside_sites_are_no_customers():
    points = Instance.from_points(LINE[:3], names=["Kiel", "Ulm", "Bonn"])
    table = "site,name,open|1,Kiel,yes|2,Ulm,no|3,Bonn,yes"
    assert priced(table, "facility-location", points).open == ["1", "3"]
    sent = priced("site,name|3,Kiel|3,Ulm|3,Bonn", "facility-location", points)
    assert sent.assignment == {"1": "3", "2": "3", "3": "3"}


def test_a_start_is_spelt_as_a_window_is():
    day = Instance.from_points(LINE, window_end=[None, "18:00", None, None], **SHOPS)
    for cell in "0830", "8.30 Uhr", "510":
        result = priced(f"customer,trip,trip_start|1,A,{cell}", "depot-planning", day)
        assert result.trips[0].start == 510
    for cell in "8.30", "0.354167":
        with pytest.raises(InputError, match="could be a clock time or a number"):
            priced(f"customer,trip,trip_start|1,A,{cell}", "depot-planning", day)
