"""The fleet as a file, a sheet or a DataFrame."""

import datetime as dt
import json

import pandas as pd
import pytest

from locroute import read, solve
from locroute.core.day import day_of
from locroute.core.fleet import VehicleType
from locroute.io.fleet_files import read_fleet
from locroute.io.scenarios import scenario_json
from tests.io.helpers import loaded, noted, refusal, remedied, workbook

POINTS = [
    ["name", "x", "y", "role", "Weight (kg)", "Allowed vehicles"],
    ["Yard", 0, 0, "depot", "", ""],
    ["Mill", 30, 40, "customer", 700, "van; lorry"],
    ["Inn", 0, 20, "customer", 300, "Van"],
]
CSV = "\n".join(",".join(map(str, row)) for row in POINTS)
ROWS = [
    ["van", 4, 900, 6.5, 70, 0.6, 0.25, 480, ""],
    ["lorry", 2, 2600, 14, 130, 0.9, "", "", "Yard"],
]
FLEET = (
    VehicleType("van", 4, 900, 6.5, 70, 0.6, 0.25, 480),
    VehicleType("lorry", 2, 2600, 14, 130, 0.9, depot="Yard"),
)
OWN = "type,count,capacity,capacity2,fixed_cost,distance_cost,time_cost,max_duration,depot"


def file(header, rows=ROWS):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode()


@pytest.mark.parametrize(
    "header",
    [
        OWN,
        "Vehicle type,Number available,Payload (kg),Volume (m³),Cost per day,€/km,Hourly rate,"
        "Max route duration,Home depot",
        "Vehicle,Qty,Max weight,Max volume,Fixed cost,Variable cost,Cost per minute,"
        "Shift length,Base",
        "Fahrzeugtyp,Anzahl,Nutzlast,Ladevolumen,Fixkosten,Kosten pro km,Stundensatz,"
        "Max. Dauer,Lager",
        "Type de véhicule,Nombre,Charge utile,Volume,Coût fixe,Coût par km,Coût horaire,"
        "Durée max,Dépôt",
        "Tipo,Cantidad,Capacidad,Capacidad 2,Coste fijo,Coste por km,Coste por hora,"
        "Duración,Almacén",
    ],
)
def test_the_headers_of_a_fleet(header):
    instance = loaded(CSV, fleet=file(header))
    assert (instance.fleet, instance.unread_limits) == (FLEET, ())


def test_every_container_gives_the_same_fleet():
    header = OWN.split(",")
    frame = pd.DataFrame(ROWS, columns=header).replace("", None)
    german = b"Our fleet\n\n" + file(OWN).replace(b",", b";").replace(b".", b",")
    book = workbook(Notes=[["Read me"]], Trucks=[header, *ROWS])
    records = [dict(zip(header, row, strict=True)) for row in ROWS]
    for source in frame, german, book, json.dumps(records).encode(), records, FLEET:
        assert loaded(CSV, fleet=source).fleet == FLEET


@pytest.mark.parametrize("name", ["Fleet", "Delivery vehicles", "Fuhrpark", "Sheet7"])
def test_a_sheet_of_the_points_workbook_is_found(name):
    book = workbook(**{name: [OWN.split(","), *ROWS]}, Stops=POINTS)
    assert loaded(book).fleet == FLEET
    alone = loaded(book, sheet="Stops")
    assert (alone.fleet, alone.unread_limits) == ((), (f"the vehicles of {name!r}",))
    assert remedied(book, f"take the fleet of {name!r}", sheet="Stops").fleet == FLEET


def test_a_faulty_sheet_of_vehicles_can_be_left_aside():
    book = workbook(Stops=POINTS, Fleet=[["type", "count"], ["van", -1]])
    assert "Fleet: Row 2, column 'count'" in refusal(book)
    assert remedied(book, "do without the fleet").fleet == ()


def test_rows_with_no_count_are_single_vehicles():
    listed = b"Plate,Type,Capacity\nA-1,van,900\nA-2,lorry,2600\nA-3,van,900"
    assert loaded(CSV, fleet=listed).fleet == (
        VehicleType("van", 2, 900),
        VehicleType("lorry", 1, 2600),
    )
    named = b"Vehicle,Capacity\nvan,900\nlorry,2600"
    assert [row.count for row in loaded(CSV, fleet=named).fleet] == [1, 1]
    any_number = remedied(CSV, "allow any number of each", fleet=named)
    assert [row.count for row in any_number.fleet] == [None, None]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("max_duration", "8:30"),
        ("max_duration", "8h30"),
        ("max_duration", "8.5 hours"),
        ("max_duration", "510 min"),
        ("max_duration", dt.time(8, 30)),
        ("max_duration", dt.timedelta(minutes=510)),
        ("max_duration", 510 / 1440),
        ("Max hours", 8.5),
        ("Max duration (min)", 510),
    ],
)
def test_a_duration_holds_in_any_unit(header, cell):
    book = workbook(Fleet=[["type", header], ["van", cell], ["lorry", "unlimited"]])
    instance = loaded(CSV, fleet=book)
    for parameters, longest in ({}, 510), ({"speed": 50, "service_in_minutes": True}, 8.5):
        day = day_of(instance, parameters)
        assert [rules.max_duration for rules in day.types] == [longest, float("inf")]


def test_the_plan_keeps_to_the_fleet_that_was_read():
    """Only a van may visit the inn, and within 1:30 it cannot reach the mill, 50 minutes away."""
    fleet = b"type,count,capacity,fixed_cost,max_duration\nvan,1,2000,1,1:30\nlorry,1,2000,500,"
    result = solve("depot-planning", loaded(CSV, fleet=fleet), "exact")
    assert {trip.vehicle_type: list(trip.stops) for trip in result.trips} == {
        "van": ["3"],
        "lorry": ["2"],
    }


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"lorry,2,", b"lorry,-2,", "Row 5, column 'count': the count -2 is negative; write 0 or"),
        (b"lorry,2,", b"lorry,2.5,", "Row 5, column 'count': 2.5 is no whole number"),
        (b"2600", b"big", "Row 5, column 'capacity': 'big' is not a number; correct it"),
        (b"2600", b"0", "a capacity of 0 allows no trip; for no limit, leave the cell empty"),
        (b"Yard", b"Yrd", "Row 5, column 'depot': the depot 'Yrd' is the id or the name of no"),
        (b"Yard", b"Mill", "'Mill' is a point, but no site; write one of the sites ('Yard'), or"),
        (b"lorry", b"Van", "Row 4 and row 5 are both of the type 'Van'; merge them"),
        (b"lorry", b"Total", "Row 5: it looks like a row of totals"),
        (b"depot\n", b"depot\n,-,-,-,-,-,-,-,\n", "Row 4: it gives no count, limit or price"),
        (b"Yard", b"Yard\nAs of May", "Row 6: it gives no count, limit or price; delete it"),
        (b"lorry,2,", b"lorry,#N/A,", "Row 5, column 'count': '#N/A' is not a number"),
        (b"lorry", b"truck", "Row 3, column 'Allowed vehicles': the fleet has no type 'lorry'"),
        (b",,,Yard", b",,8:00,Yard", "Row 4, column 'max_duration': '480' is a bare number among"),
        (OWN.encode(), b"a,b,c,d,e,f,g,h,i", "This is no table of vehicles"),
    ],
)
def test_a_fault_is_named_by_its_row_in_the_file(old, new, words):
    assert words in refusal(CSV, fleet=b"Our fleet\n\n" + file(OWN).replace(old, new))


def test_what_a_fleet_leaves_open_is_told():
    fleet = b"type,count,Capacity (t),Max km,Colour\nvan,1,2,300,red\nlorry,1,9,500,blue"
    instance = loaded(CSV, fleet=fleet)
    assert instance.unread_limits == ("the fleet's column 'Max km'",)
    assert noted(instance, "'Capacity (t)' gives tonnes and the points' 'Weight (kg)' kilograms")
    again = read_fleet(file(OWN), instance)
    assert (again.fleet, again.unread_limits) == (FLEET, ()) and not noted(again, "tonnes")


def test_rival_columns_are_asked_about():
    fleet = b"type,Capacity,Payload\nvan,1,2\nlorry,3,4"
    assert "'Capacity' and 'Payload' could each be the capacity" in refusal(CSV, fleet=fleet)
    assert remedied(CSV, "take 'Payload'", fleet=fleet).fleet[1].capacity == 4


def test_another_fleet_replaces_that_of_a_scenario():
    saved = scenario_json(loaded(CSV, fleet=FLEET))
    assert read(saved, fleet=b"type,count\nvan,9\nlorry,1").fleet[0] == VehicleType("van", 9)


def test_columns_that_may_mean_something_else_are_offered():
    fleet = b"type,count,Carries,Cost\nvan,1,900,0.5\nlorry,1,2000,0.8"
    assert remedied(CSV, "take it as the capacity", fleet=fleet).fleet[0].capacity == 900
    by_distance = remedied(CSV, "pay it by distance", fleet=fleet)
    assert by_distance.fleet[0] == VehicleType("van", 1, distance_cost=0.5)


def test_a_fleet_opened_as_the_points_is_recognised():
    assert "looks like a fleet" in refusal(file(OWN))


@pytest.mark.parametrize(
    ("fleet", "complaint"),
    [
        ("type,count,max hours\nvan,2,8.30", "'8.30' could be hours and minutes, or a decimal"),
        ("type,count,max duration\nvan,2,7.45 h", "'7.45 h' could be hours and minutes"),
        ("type,count,max duration\nvan,2,6 pm", "'6 pm' is not a number"),
        ("type,count,capacity\nvan,none,900\nlorry,2,900", "'none' could be 0 or no limit"),
        ("type,van,lorry\ncount,2,3\ncapacity,900,2000", "a column for each type"),
    ],
)
def test_a_fleet_that_could_be_misread_is_refused(fleet, complaint):
    assert complaint in refusal(CSV, fleet=fleet.encode())


def test_a_size_counts_only_if_it_is_the_fleets():
    for header, counts in ("Size", [None, None]), ("Fleet size", [7, 12]):
        fleet = f"type,{header},payload\nvan,7,900\nlorry,12,5000"
        assert [row.count for row in loaded(CSV, fleet=fleet.encode()).fleet] == counts


@pytest.mark.parametrize(
    ("fleet", "note"),
    [
        ("type,count,payload\nvan,2,3.5 t", "'payload' gives tonnes and the points' 'load' kilo"),
        ("type,count,cost per mile\nvan,2,1.2", "a price for a mile, but distances are kilometres"),
        ("type,count,max duration (s)\nvan,2,28800", "durations must be seconds"),
    ],
)
def test_a_unit_that_is_not_converted_gets_a_note(fleet, note):
    points = "name,lat,lon,role,load\nYard,50,8,depot,0\nMill,50,9,customer,700 kg"
    assert noted(loaded(points, fleet=fleet.encode()), note)
    assert not noted(loaded(points, fleet=b"type,count,payload,cost per km\nvan,2,900 kg,1"), "but")
