"""What is guessed, what is asked, and what is refused in a table of points."""

import datetime
import json

import pytest

from locroute import InputError, read
from tests.io.helpers import loaded, noted, refusal, workbook

GOOD = "id,lat,lon,demand\na,1,2,3\nb,4,5,6\n{}\nd,7,8,9\n"


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("c,,2,1", "Row 4, column 'lat': the cell is empty."),
        ("c,1,2,", "Row 4, column 'demand': the cell is empty."),
        ("c,1,2", "Row 4, column 'demand': the cell is empty."),
        ("c,1,east,1", "Row 4, column 'lon': 'east' is not a number."),
        ("c,1,2,inf", "Row 4, column 'demand': 'inf' is too large a number."),
        ("c,1,2,1e999", "Row 4, column 'demand': '1e999' is too large a number."),
        ("c,NaN,2,1", "Row 4, column 'lat': 'NaN' is not a number."),
        ("c,1,2,#N/A", "Row 4, column 'demand': '#N/A' is not a number."),
        ("c,1,2,12b", "Row 4, column 'demand': '12b' is not a number."),
        ("c,1,2,2 t", "Row 4, column 'demand': '2 t' is not written like the other numbers."),
        ("c,1,2,-3", "Row 4, column 'demand': the demand -3 is negative."),
        ("c,120,2,1", "Row 4, column 'lat': the latitude 120 is not between -90 and 90."),
        ("c,1,400,1", "Row 4, column 'lon': the longitude 400 is not between -360 and 360."),
        ("c,5°E,2,1", "Row 4, column 'lat': '5°E' is not written like the other numbers."),
        (",1,2,1", "Row 4, column 'id': the id is empty."),
        ("Total,,,9", "Row 4: it looks like a row of totals, not a point."),
        ("id,lat,lon,demand", "Row 4: it repeats the header, as if a second table began."),
        ("c,1,5,2,5,1", "Row 4: it has 6 cells, but the header has 4; put quotation marks around "
         "text that holds the separator."),
    ],
)  # fmt: skip
def test_a_bad_row_is_named_and_can_be_skipped(row, message):
    assert refusal(GOOD.format(row)) == message
    instance = loaded(GOOD.format(row), skip_bad_rows=True)
    assert (instance.ids, instance.demand.tolist()) == (("a", "b", "d"), [3, 6, 9])
    assert f"Skipped 1 bad row: 4. {message}" in instance.notes


def test_rows_are_counted_as_a_spreadsheet_shows_them():
    text = 'Title\n\nname,x,y\n"two\nlines",1,2\n\nb,1,?\nc,?,2\nd,3,4'
    assert refusal(text) == "Row 6, column 'y': '?' is not a number (the first of 2 bad rows)."
    assert loaded(text, skip_bad_rows=True).ids == ("1", "4")
    cells = {"C5": "x", "D5": "y", "C6": 1, "D6": 2, "C8": datetime.date(2024, 5, 1), "D8": 2}
    assert refusal(workbook(A=cells)) == "Row 8, column 'x': '2024-05-01' is not a number."


@pytest.mark.parametrize("last", ["Summe,12,15,18", "Total,4,5,18", ",12,15,18", ",,,18"])
def test_a_last_row_of_totals_is_no_point(last):
    assert "Row 5: it looks like a row of totals" in refusal(
        f"name,x,y,demand\na,1,2,3\nb,4,5,6\nc,7,8,9\n{last}"
    )


def test_a_filling_station_or_a_chance_sum_is_no_row_of_totals():
    assert len(loaded("x,y,demand\n1,1,1\n2,2,2\n3,3,3\n6,6,6")) == 4
    assert len(loaded("name,x,y\nTotal,1,2\nShell,4,5\nTotal,7,9")) == 3


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "The file is empty"),
        ("\ufeff \n,,\n", "The file is empty"),
        ("x,y\n", "a header but no rows"),
        ("Dear reader\nthis is a letter", "no table of points"),
        ("1\n2\n3", "no table of points"),
        (b"%PDF-1.7 ...", "PDF"),
        (b"\x89PNG\r\n", "picture"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as XLSX or CSV"),
        (b"PK\x03\x04 cut short", "damaged"),
        (bytes(range(256)), "binary data"),
        ("<!DOCTYPE html><p>Sign in", "web page"),
        ('{"a": 1', "JSON is broken at line 1"),
        ('{"problem": "median-forest", "cost": 1}', "open its scenario file"),
        (
            "name,x,demand\na,1,2",
            "No column was found for y; the columns are 'name', 'x', 'demand'",
        ),
        ("foo,bar\n1,2", "No column was found for x and y, or for lat and lon"),
        ("x,y,x2\n1,2,3", "No column was found for y2"),
        ("x,y,x\n1,2,3", "'x' and 'x (2)' could each be the x"),
        ("pickup_lat,pickup_lon,drop_lat,drop_lon\n1,2,3,4", "could each be the lat"),
        ("x,y,pop 2010,pop 2020\n1,2,3,4", "could each be the demand"),
        ("lat,lon\n" + "-122.4,37.7\n" * 9, "seem to be swapped"),
        ("lat;lon\n48.856.614;2.352.222", "Row 2, column 'lat'"),
        ("x,y\n1,5,2,5\n3,5,4,5", "it has 4 cells, but the header has 2"),
        ("name,x,y\na,1,2,5\nb,3,4,6", "it has 4 cells, but the header has 3"),
        ("id,x,y\n1,1,2,5\n2,3,4,6", "it has 4 cells, but the header has 3"),
        ("pop,x,y,height\n1,2,3,4\n2,3,4\n5,6,7,8", "Row 3: it has 3 cells, but the header has 4"),
        ("x,y,demand,note\n1,2,850,\n3,4,1,200,\n5,6,7,new", "Row 3: it has 5 cells"),
        ("x,y\n" + "1,2\n" * 30 + "3\0,4", "Line 32 holds binary data"),
        ("name x y\nOslo 1 2\nLe Mans 3 4\nBern 5 6", "Row 3: it has 4 cells"),
        (
            'name,x,y\n"a,1,2\nb,3,4\n"c,5,6\nd,7,8',
            "Row 2 has a quotation mark that is never closed",
        ),
        ("x;y\n1,5;2\n2,5;3\n3.5;4", "Row 4, column 'x': '3.5' has a decimal point, unlike"),
        ("x,y,role\n1,2,boss\n1,2,site\n3,4,client", "Row 2, column 'role': 'boss' is no role"),
        ("id,x,y,parent\na,1,2,b\nb,3,4,a", "cycle"),
        ("48.8566,2.3522\n45.7640,4.8357", "may hold degrees"),
        ('name,where\na,"48.8566, 2.3522"\nb,"45.7640, 4.8357"', "may hold degrees"),
        ("1.5,2.5,75001\n3.5,4.5,69002", "may hold postcodes"),
        ("0,0,1\n1,0,4\n2,0,1", "which of its 3 columns of numbers"),
        ("750,1.5,2.5\n69,3.5,4.5", "which of its 3 columns of numbers"),
        ("1 2 5\n2 3 4\n3 4 1\n4 1 2\n1 3 9", "points or links"),
    ],
)
def test_a_refusal_names_its_cause(content, words):
    assert words in refusal(content)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": {"demand": "pop"}}, "There is no column 'pop' for demand"),
        ({"columns": {"colour": "lat"}}, "Unknown column role 'colour'"),
        ({"columns": {"lat": "lon", "lon": "lon"}}, "Both coordinates"),
        ({"columns": {"lat": "lat", "x": "lon"}}, "not for both"),
        ({"distance": "euclidean"}, "no positions in a plane"),
        ({"sheet": "Stores"}, "no workbook"),
        ({"encoding": "klingon"}, "Unknown encoding"),
        ({"decimal": ";"}, "decimal mark"),
        ({"format": "word"}, "Unknown format"),
    ],
)
def test_a_wrong_option_is_refused(options, words):
    assert words in refusal("lat,lon\n1,2", **options)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    for path in tmp_path / "absent.csv", tmp_path:
        with pytest.raises(InputError, match=f"{path.name}' cannot be read"):
            read(path)


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("x;y;demand\n1;2;1.250\n3;4;2.375", 1.25, 1250),
        ("x;y;demand\n1;2;1,250\n3;4;7", 1250, 1.25),
        ("x\ty\tdemand\n1\t2\t1.250", 1.25, 1250),
        ("lat;lon;demand\n1.5;2.5;1.250", 1.25, 1250),
        ("x,y,demand\n1.5,2.5,1.250\n1,2,850", 1.25, 1250),
    ],
)
def test_an_ambiguous_number_is_asked_about(text, point, comma):
    assert "could be 1.25 or 1250" in refusal(text)
    assert loaded(text, decimal=".").demand[0] == point
    assert loaded(text, decimal=",").demand[0] == comma


@pytest.mark.parametrize(
    ("text", "demand"),
    [
        ("x,y,demand\n1,2,1.234", 1.234),
        ('x,y,demand\n1,2,"1,234"', 1234),
        ('x,y,demand\n"1,5",2,1.234', 1234),
        ("x;y;demand\n1,5;2;1.234", 1234),
        ("x;y;demand\n1,5;2;1,234", 1.234),
        ("x;y;demand\n1;2;1.234\n1;2;1.234.567", 1234),
        ("x;y;demand\n1;2;1.234\n1;2;0.125", 1.234),
        ("lat\tlon\tdemand\n1.5\t2\t1,234", 1234),
        ("x\ty\tdemand\n1\t2\t12,34,567", 1234567),
    ],
)
def test_the_rest_of_the_file_can_settle_a_number(text, demand):
    assert loaded(text).demand[0] == demand


def test_one_typing_slip_does_not_multiply_a_column():
    assert "could be" in refusal("x;y\n12.345;1\n23.456;2\n1,5;3")


def test_a_number_stored_in_a_workbook_is_never_ambiguous():
    rows = [["x", "y", "demand"], ["1,5", 2, 1.234], ["2,5", 2, "7,5"]]
    assert loaded(workbook(A=rows)).demand.tolist() == [1.234, 7.5]


@pytest.mark.parametrize(
    "header",
    [
        "postcode",
        "PLZ",
        "zip",
        "Code Postal",
        "pop density",
        "pop rank",
        "Load #",
        "pop (%)",
        "value",
    ],
)
def test_other_numbers_are_not_demand(header):
    instance = loaded(f"x,y,{header}\n1,2,75001")
    assert instance.demand.tolist() == [1]
    assert noted(instance, f"Not used: {header!r}")
    assert noted(instance, "every client's demand is 1")


def test_columns_override_each_guess():
    text = "id,east,north,lat,lon,pop,sales\na,10,20,1,2,3,4"
    assert loaded(text).positions.tolist() == [[1, 2]]
    assert loaded(text, distance="manhattan").positions.tolist() == [[10, 20]]
    assert loaded(text, columns={"x": "EAST"}).positions.tolist() == [[10, 20]]
    assert loaded(text, columns={"lat": "lon", "lon": "lat"}).positions.tolist() == [[2, 1]]
    assert loaded(text, columns={"demand": "sales"}).demand.tolist() == [4]
    assert loaded(text, columns={"demand": "7"}).demand.tolist() == [4]
    for none in None, "":
        instance = loaded(text, columns={"demand": none, "id": none})
        assert (instance.ids, instance.demand.tolist()) == (("1",), [1])
    assert loaded("Title\nfoo,bar\n1,2", columns={"x": "bar", "y": "foo"}).positions[0, 0] == 2


def test_degrees_under_other_headers():
    text = "X,Y\n2.3522,48.8566\n4.8357,45.7641"
    assert noted(loaded(text), "if they are degrees")
    for instance in (
        loaded(text, distance="great-circle"),
        loaded(text.replace("X,Y", "lon,lat"), columns={"x": "lon", "y": "lat"}),
        loaded(text[4:], columns={"lon": "1", "lat": "2"}),
    ):
        assert instance.metric.pairs(0, 1) == pytest.approx(391.5, abs=0.5)
    assert loaded("lat,lon\n0,359\n0,1").metric.pairs(0, 1) == pytest.approx(222.4, abs=0.1)
    assert noted(loaded("lat,lon\n0,0\n50,8"), "address that was not found")


def test_roles_leave_some_cells_free():
    instance = loaded(
        "x,y,Type,demand,Fixed cost,Gruppe\n"
        "0,0,Depot,,€1200.50,n\n1,1,Customer,4,,\n2,2,DEPOT,5,€7,s"
    )
    assert instance.roles == ["site", "client", "site"]
    assert (instance.demand.tolist(), instance.opening_cost.tolist()) == ([0, 4, 0], [1200.5, 0, 7])
    assert instance.groups == ("n", "", "s")
    assert noted(instance, "does not count (first row 4)")
    assert loaded("x,y,type\n0,0,bakery\n1,1,depot").roles == ["both", "both"]


def test_parents_and_a_second_metric():
    instance = loaded("id,x,y,x2,y2,parent\n1,0,0,0,0\n2,3,4,0,1,1.0\n3,6,0,0,7,2.0")
    assert (instance.metric.pairs(0, 2), instance.tree_metric.pairs(0, 2)) == (10, 7)


def test_a_sheet_is_chosen_by_name_or_number():
    north, south = ([["x", "y"], [value, 2]] for value in (1, 5))
    book = workbook(hidden=["Old"], North=north, Old=north, South=south)
    assert noted(loaded(book), "Read from the sheet 'North', not from 'South'.")
    assert (
        loaded(book, sheet="south").positions[0, 0] == loaded(book, sheet="2").positions[0, 0] == 5
    )
    assert "no sheet 'West'; it has 'North', 'South'" in refusal(book, sheet="West")


def collection(*geometries, **members):
    features = [
        {"type": "Feature", "id": f"0{n}", "geometry": shape, "properties": {"pop": 1.234, "x": 9}}
        for n, shape in enumerate(geometries, 1)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def test_geojson_points():
    point, line = {"type": "Point", "coordinates": [8, 50]}, {"type": "LineString"}
    instance = loaded(collection(point, line, point))
    assert (instance.ids, instance.positions[0].tolist()) == (("01", "03"), [50, 8])
    assert instance.demand.tolist() == [1.234, 1.234]
    assert noted(instance, "1 line")
    mixed = collection(point, line, {"type": "Polygon"}, None)
    assert (
        refusal(mixed) == "Feature 3: it is a Polygon, not a point (the first of 2 bad features)."
    )
    assert loaded(mixed, skip_bad_rows=True).ids == ("01",)
    assert "holds no points" in refusal(collection(line))


def test_projected_geojson_lies_in_the_plane():
    point = {"type": "Point", "coordinates": [695034, 7036819]}
    assert loaded(collection(point, crs={"properties": {"name": "EPSG:2154"}})).unit == ""
    assert "Feature 1, column 'lat of the geometry'" in refusal(collection(point))


def test_damaged_utf8_gets_a_note_and_its_line_once_the_encoding_is_named():
    content = "name,x,y\nKöln,1,2\nNîmes,2,2\nÅrhus,3,2\n".encode() + b"Z\xfcrich,4,2"
    assert "is not UTF-8 and was read as" in loaded(content).notes[0]
    assert "Line 5" in refusal(content, encoding="utf-8")
