"""Positions from a table of the user's own."""

import json

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as some

from locroute import read
from tests.io.helpers import loaded, noted, offers, refusal, remedied, workbook

CODES = b"zip,lat,lon\n01067,51.06,13.72\n10115,52.53,13.38\nSW1A 1AA,51.5,-0.14"
DRESDEN, BERLIN, LONDON = [51.06, 13.72], [52.53, 13.38], [51.5, -0.14]


def test_keys_are_found_as_spreadsheets_save_them():
    orders = loaded("ZIP ;pallets\n1067;2\n10115.0;3\n sw1a1aa;4\n01067;5", locations=CODES)
    assert orders.positions.tolist() == [DRESDEN, BERLIN, LONDON, DRESDEN]
    assert (orders.demand.tolist(), orders.unit) == ([2, 3, 4, 5], "km")


@given(some.lists(some.integers(0, 7), min_size=1, max_size=12), some.permutations(range(8)))
def test_the_join_is_that_of_pandas(keys, order):
    places = pd.DataFrame({"store": [f"{n:03}" for n in order], "x": order, "y": range(8)})
    orders = pd.DataFrame({"store": keys, "demand": range(1, len(keys) + 1)})
    merged = orders.merge(places.astype({"store": int}), how="left")
    instance = read(orders, locations=places)
    assert instance.positions.tolist() == merged[["x", "y"]].to_numpy().tolist()
    assert instance.demand.tolist() == merged["demand"].tolist()


def test_the_key_can_be_the_id_too():
    places = b"Customer ID,x,y\nB,1,2\nA,3,4"
    orders = loaded("customer_id,kg\nA,1\nB,2", locations=places, columns={"key": "customer_id"})
    assert (orders.ids, orders.positions.tolist()) == (("A", "B"), [[3, 4], [1, 2]])


def test_every_key_without_one_position_is_named():
    places = CODES + b"\n10115,48.1,11.6\n01067,51.06,13.72\n20095,?,\n99999,1,1\n99999,2,2"
    orders = "zip,pallets\n01067,1\n10115,2\n20095,3\n80331,4\n80331,5\n,6"
    with pytest.raises(ValueError, match="No single position was found for 5 rows") as caught:
        loaded(orders, locations=places)
    assert str(caught.value).splitlines()[1:5] == [
        "  '10115' (row 3) has different positions in rows 3 and 5 of the locations.",
        "  '20095' (row 4) has no readable position in row 7 of the locations.",
        "  '80331' (row 5 and 1 more) is not among the locations.",
        "  Row 7 has no key.",
    ]
    rest = remedied(orders, "leave out 5 rows", locations=places)
    assert rest.positions.tolist() == [DRESDEN] and noted(rest, "5 rows with a demand of 20")


def test_skipping_bad_rows_does_not_drop_those_with_no_position():
    with pytest.raises(ValueError, match="is not among the locations"):
        loaded("zip,pallets\n01067,1\n80331,4", locations=CODES, skip_bad_rows=True)


def test_of_several_common_columns_none_is_guessed():
    places = b"town,state,lat,lon\nAlton,IL,38.9,-90.2\nAlton,TX,26.3,-98.3\nWaco,TX,31.5,-97.1"
    orders = "town,state,kg\nAlton,TX,1\nWaco,TX,2\nAlton,IL,3"
    assert "'town' and 'state' could each join" in refusal(orders, locations=places)
    both = remedied(orders, "join by 'town+state' (it places 3 of 3 rows)", locations=places)
    assert both.positions[:, 0].tolist() == [26.3, 31.5, 38.9]


def test_common_columns_that_agree_need_no_choice():
    places = b"code,name,x,y\n1,Mill,0,1\n2,Yard,5,6"
    assert loaded("code,name\n2,Yard", locations=places).positions.tolist() == [[5, 6]]


def test_the_orders_own_numbers_are_not_taken_for_those_of_the_locations():
    places = b"id,x,y\n1,10,0\n2,20,0\n3,30,0"
    orders = "id,store,demand\n1,3,1\n2,3,1\n3,1,2"
    assert "'id' and 'store' could each join" in refusal(orders, locations=places)
    purpose = "join 'store' to their 'id' (it places 3 of 3 rows)"
    assert remedied(orders, purpose, locations=places).positions[:, 0].tolist() == [30, 30, 10]


def test_columns_under_other_headers_are_offered_but_not_taken():
    orders = "PLZ,Menge\n10115,3\n1067,4"
    assert "no column in common" in refusal(orders, locations=CODES)
    purpose = "join 'PLZ' to their 'zip' (it places 2 of 2 rows)"
    assert remedied(orders, purpose, locations=CODES).positions.tolist() == [BERLIN, DRESDEN]


def test_the_sites_are_joined_too_unless_they_have_positions():
    sites = b"depot,zip,lat,lon\nNorth,10115,,\nSouth,,48,11"
    both = loaded("zip,pallets\n1067,1", locations=CODES, sites=sites)
    assert both.positions.tolist() == [DRESDEN, BERLIN, [48, 11]]
    with pytest.raises(ValueError, match=r"'7' \(row 2 of the sites\) is not among"):
        loaded("zip,pallets\n1067,1", locations=CODES, sites=b"depot,zip\nNorth,7")


def test_degrees_and_a_plane_are_not_mixed():
    assert "no common map" in refusal("zip,x,y\n1067,,\n10115,1,2", locations=CODES)


def test_half_a_position_is_a_bad_row():
    assert "Row 2, column 'lon'" in refusal("zip,lat,lon\n1067,51,\n10115,1,2", locations=CODES)


@pytest.mark.parametrize("step", [1, -1])
def test_a_workbook_offers_to_join_its_sheets(step):
    sheets = {
        "Orders": [["Store", "Pallets"], ["b", 3], ["a", 4], ["b", 5]],
        "Addresses": [["Store", "Lat", "Lon"], ["A", *DRESDEN], ["B", *BERLIN]],
    }
    book = workbook(**dict(list(sheets.items())[::step]))
    orders = remedied(book, "read 'Orders' with the positions of 'Addresses'")
    assert orders.positions.tolist() == [BERLIN, DRESDEN, BERLIN]
    assert read(book, locations_sheet="addresses").digest == orders.digest


def test_locations_may_be_geojson():
    point = {"type": "Point", "coordinates": BERLIN[::-1]}
    feature = {"type": "Feature", "geometry": point, "properties": {"store": "B"}}
    places = json.dumps({"type": "FeatureCollection", "features": [feature]}).encode()
    orders = loaded("store,kg\nB,3", locations=places)
    assert (orders.positions.tolist(), orders.unit) == ([BERLIN], "km")


def test_a_fault_of_the_locations_is_told_as_theirs():
    places = b"zip,a,b\n1067,51.06,13.72"
    assert refusal("zip,kg\n1067,1", locations=places).startswith("Locations: ")
    chosen = {"locations.lat": "a", "locations.lon": "b"}
    assert loaded("zip,kg\n1067,1", locations=places, columns=chosen).positions.tolist() == [
        DRESDEN
    ]


def test_a_key_needs_locations():
    assert "no table of locations" in refusal("zip,kg\n1067,1", columns={"key": "zip"})
    assert not offers("zip,kg\n1067,1")


def test_a_list_of_keys_needs_no_other_column():
    assert loaded("zip\n1067\n10115", locations=CODES).positions.tolist() == [DRESDEN, BERLIN]


def test_orders_that_look_like_distances_do_not_lose_their_locations():
    orders = "customer,depot,weight\nA,X,4\nB,X,5"
    given = {"locations": b"customer,x,y\nA,1,2\nB,3,4"}
    assert "seems to give distances" in refusal(orders, **given)
    assert remedied(orders, "read its rows as points", **given).positions[1].tolist() == [3, 4]
    assert remedied(orders, "read it as it is", **given).client_by_site


def test_keys_with_letters_above_keys_without_are_no_header():
    codes = b"zip,x,y\nSW1A,1,2\nE1,3,4\n10115,5,6"
    instance = loaded("order,zip\na,SW1A\nb,E1\nc,10115", locations=codes)
    assert instance.positions.tolist() == [[1, 2], [3, 4], [5, 6]]
