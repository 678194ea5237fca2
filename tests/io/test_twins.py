"""Each way of saving a table gives the instance of its clean twin."""

import gzip
import io
import json
import unicodedata

import numpy as np
import pandas as pd
import pytest

from locroute import Instance, read
from tests.io.helpers import assert_same, loaded, noted, workbook, zipped

IDS, NAMES = ["007", "NA", "12", "x9"], ["Köln", "NA", "São Paulo", "Besançon"]
XY, DEMAND = [(1.5, 2.25), (-3, 4), (1234.5, 0.125), (7, -8.75)], [10, 0, 1200, 2.5]
TWIN = Instance.from_points(XY, DEMAND, ids=IDS, names=NAMES)
BARE = Instance.from_points(XY, DEMAND)

HEADER = "id,name,x,y,demand\n"
BODY = (
    "007,Köln,1.5,2.25,10\nNA,NA,-3,4,0\n12,São Paulo,1234.5,0.125,1200\nx9,Besançon,7,-8.75,2.5\n"
)
CLEAN = HEADER + BODY
ROWS = [line.split(",") for line in CLEAN.splitlines()]
TYPED = [
    ROWS[0],
    *([i, name, *xy, q] for i, name, xy, q in zip(IDS, NAMES, XY, DEMAND, strict=True)),
]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
FRAME = pd.DataFrame(TYPED[1:], columns=TYPED[0])


def joined(between, before="", after="", rows=ROWS):
    return "".join(f"{before}{between.join(row)}{after}\n" for row in rows)


FORMS = {
    "clean": CLEAN,
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    **{code: CLEAN.encode(code) for code in ("utf-32", "cp1252", "cp850", "mac-roman")},
    "two marks": "\ufeff\ufeff" + CLEAN,
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n")},
    "no last newline": CLEAN.rstrip(),
    "accents apart": unicodedata.normalize("NFD", CLEAN),
    "fenced": f"```csv\n{CLEAN}```\n",
    "ctrl-z": CLEAN + "\x1a",
    **{repr(between): joined(between) for between in (";", "\t", "|", ", ", " ; ", "   ")},
    "spaces": joined(" ").replace("São Paulo", '"São Paulo"'),
    "all quoted": joined('","', '"', '"'),
    "whole lines quoted": joined(",", '"', '"'),
    "trailing separator": joined(",", after=","),
    "trailing separator in rows only": HEADER + joined(",", after=",", rows=ROWS[1:]),
    "markdown": joined(" | ", "| ", " |", [ROWS[0], ["---"] * 5, *ROWS[1:]]),
    "sep line": "sep=;\n" + GERMAN,
    "sep line, unusual": "sep=^\n" + joined("^"),
    "decimal commas": GERMAN,
    "decimal commas, tabs": GERMAN.replace(";", "\t"),
    "decimal commas, quoted": joined('","', '"', '"').replace(".", ","),
    "marks differ by column": GERMAN.replace("2,25", "2.25")
    .replace(",125", ".125")
    .replace(",75", ".75"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"').replace("1200", '"1,200"'),
    "thousands points": GERMAN.replace("1234,5", "1.234,5").replace("1200", "1.200"),
    **{f"thousands {gap!r}": GERMAN.replace("1234", f"1{gap}234") for gap in " \u00a0\u202f'’"},
    "typeset minus": CLEAN.replace("-", "−"),
    "exponents": CLEAN.replace("1200", "1.2E+03").replace("1.5", "+15e-1"),
    "units in cells": HEADER + joined(",", after=" kg", rows=ROWS[1:]),
    "title": "Our stores\n\n" + CLEAN,
    "title with separators": "Stores, north and south,,,\nExported,2024-03-01,,,\n,,,,\n" + CLEAN,
    "title with numbers": "Week;12;2024\n" + GERMAN,
    "title like a header": "Stores,x,y\nAll of them\n" + CLEAN,
    "comments": "# made by a script, version 2\n# " + CLEAN,
    "empty rows": CLEAN.replace("\nNA", "\n,,,,\n  \n , ,,,\nNA") + ",,,,\n" * 300,
    "empty columns": joined(",,", ",", ",,"),
    "pandas index": FRAME.to_csv(),
    "pandas index, saved twice": FRAME.reset_index(names="Unnamed: 0").to_csv(),
    "pandas index of ids": FRAME.set_index("id").rename_axis(None).to_csv(),
    "row names of R": HEADER
    + "".join(f"{n},{line}\n" for n, line in enumerate(BODY.splitlines(), 1)),
    "formula ids": CLEAN.replace("007", '"=""007"""'),
    "other order": FRAME[["demand", "y", "name", "x", "id"]].to_csv(index=False),
    "other columns": FRAME.assign(postcode=75001, note="a,\nb", z=3.5).to_csv(index=False),
    **{
        header: header + "\n" + BODY
        for header in (
            " ID , Name ,\u00a0X,Y ,DEMAND",
            "Customer ID,Customer name,X (km),Y [km],Demand (kg)",
            "store_id,storeName,x_coord,YCoord,weight_kg",
            "Store #,Store,X,Y,Total pallets",
            "No.,City,Easting,Northing,Population 2020",
            "Kundennummer,Ort,Rechtswert,Hochwert,Nachfrage",
            "Identifiant,Nom,Abscisse,Ordonnée,Quantité",
            "Código,Nombre,Coordenada X,Coordenada Y,Población",
            "Codice,Città,X,Y,Domanda",
            "Nr,Naam,X,Y,Inwoners",
            "Numer,Nazwa,X,Y,Ludność",
            "Номер,Название,X,Y,Спрос",
            'id,name,x,y,"Demand\n(pallets)"',
        )
    },
    "no header": BODY,
    "no header, title": "Our stores\n" + BODY,
    "no header, decimal commas": GERMAN.partition("\n")[2],
    "no header, tabs": BODY.replace(",", "\t"),
    "workbook": workbook(Points=TYPED),
    "workbook of text": workbook(Points=[line.split(";") for line in GERMAN.splitlines()]),
    "workbook, offset": workbook(Points=[[], [None, "Stores"], [], *([None, *r] for r in TYPED)]),
    "workbook, cover sheet": workbook(About=[["Read me", 1, 2]], Empty=[], Points=TYPED),
    "workbook, remark": workbook(Points=[*TYPED[:-1], [*TYPED[-1], None, "ask Anne"]]),
    "workbook, lines in one column": workbook(Points=[[line] for line in CLEAN.splitlines()]),
    "workbook, zeros by format": workbook(
        formats={"B3": "000", "F3": "00000", "F9": "00"},
        About=[["Read me"]],
        Points=[[], [None, *TYPED[0]], [None, 7, *TYPED[1][1:]], *([None, *r] for r in TYPED[2:])],
    ),
    "a parcel's size": FRAME.assign(Breite=30, Länge=40).to_csv(index=False),
    "records": FRAME.to_json(orient="records"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "zip": zipped({"points.csv": CLEAN, "__MACOSX/._points.csv": "?"}),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_its_clean_twin(form):
    assert_same(loaded(FORMS[form]), TWIN)


def saved_by_numpy(**options):
    file = io.BytesIO()
    np.savetxt(file, np.column_stack([XY, DEMAND]), **options)
    return file.getvalue()


BARE_FORMS = {
    "numpy": saved_by_numpy(),
    "numpy with a header": saved_by_numpy(header="x y demand"),
    "numpy with commas": saved_by_numpy(header="x,y,demand", delimiter=","),
    "aligned": saved_by_numpy(fmt="%12.4f"),
    "spaces and decimal commas": saved_by_numpy(fmt="%.4f").replace(b".", b","),
    "counted": "1 1.5 2.25 10\n2 -3 4 0\n3 1234.5 0.125 1200\n4 7 -8.75 2.5",
    "size first": b"4\n" + saved_by_numpy(),
    "pandas with no names": pd.DataFrame(np.column_stack([XY, DEMAND]), range(1, 5)).to_csv(),
    "pandas with no names or index": pd.DataFrame(np.column_stack([XY, DEMAND])).to_csv(
        index=False
    ),
    "printed by pandas": FRAME[["x", "y", "demand"]].to_string(),
    "lists": json.dumps(np.column_stack([XY, DEMAND]).tolist()),
}


@pytest.mark.parametrize("form", BARE_FORMS)
def test_numbers_alone_give_their_clean_twin(form):
    assert_same(loaded(BARE_FORMS[form]), BARE)


GLOBE = Instance.from_points([(-17.5, 178.25), (13.75, -171.5)], distance="great-circle")
GLOBE_FORMS = [
    "lat,lon\n-17.5,178.25\n13.75,-171.5",
    "lng,Latitude\n178.25,-17.5\n-171.5,13.75",
    "Längengrad;Breitengrad\n178,250;-17,500\n-171,500;13,750",
    "Szerokość geograficzna;Długość geograficzna\n-17,5;178,25\n13,75;-171,5",
    "X (longitude),Y (latitude)\n178.25,-17.5\n-171.5,13.75",
    "x,y,GPS_Lat,GPS_Long\n1,2,-17.5,178.25\n3,4,13.75,-171.5",
    "lat,lon\n17.5° S,178.25°E\nN 13.75,171.5 W",
    "lat;lon\n17°30'S;178° 15' 0\" E\n13°45′00″N;-171°30'",
    '"lat,lng"\n"-17.5, 178.25"\n"13.75, -171.5"',
    "WKT,note\nPOINT (178.25 -17.5),a\nPOINT(-171.5 13.75),b",
    "geo_point_2d;note\n-17.5,178.25;a\n13.75,-171.5;b",
    '{"type": "MultiPoint", "coordinates": [[178.25, -17.5, 30], [-171.5, 13.75, 2]]}',
]


@pytest.mark.parametrize("text", GLOBE_FORMS)
def test_degrees_give_kilometres_across_the_date_line(text):
    instance = loaded(text)
    assert_same(instance, GLOBE)
    assert instance.metric.pairs(0, 1) == pytest.approx(3652, abs=5)


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", ["Zürich"]),
        ("cp1252", ["Nîmes", "Besançon", "Orléans", "Béziers", "Angoulême"]),
        ("cp1250", ["Łódź", "Gdańsk", "Wrocław", "Poznań"]),
        ("cp1250", ["Plzeň", "České Budějovice", "Třebíč"]),
        ("cp1251", ["Москва", "Санкт-Петербург", "Новосибирск", "Казань"]),
        ("cp1253", ["Αθήνα", "Θεσσαλονίκη", "Πάτρα", "Ηράκλειο"]),
        ("cp1254", ["İstanbul", "Eskişehir", "Muğla", "Diyarbakır"]),
        ("cp932", ["ガカガィ表"]),
        ("cp932", ["東京", "大阪", "さいたま", "名古屋", "つくば"]),
    ],
)
def test_the_code_page_is_found_and_named(page, names):
    data = "".join(["name,x,y\n", *(f"{name},{x},2\n" for x, name in enumerate(names))])
    data = data.encode(page)
    assert loaded(data).names == tuple(names)
    assert noted(loaded(data), page)
    assert loaded(data, encoding=page).notes == ()


def test_paths_and_open_files_give_the_title(tmp_path):
    path = tmp_path / "stores.csv"
    path.write_text(CLEAN, "utf-8")
    with path.open("rb") as binary, path.open(encoding="utf-8") as text:
        for source in path, str(path), binary, text:
            instance = read(source)
            assert_same(instance, TWIN)
            assert instance.title == "stores"


@pytest.mark.parametrize(
    ("name", "size", "demand", "first"),
    [
        ("2014_us_cities", 3228, 8287238, ("1", "New York", 40.7305991, -73.9865812)),
        (
            "communes_nord_pas_de_calais",
            *(80, 10198),
            ("COMMUNE_0000000009727693", "Montigny-en-Gohelle", 50.42888723, 2.930212942),
        ),
        ("villes_france_40", 40, 1, ("1", "Machy", 48.133333, 4.05)),
    ],
)
def test_public_tables_need_no_options(public_data, name, size, demand, first):
    instance = read(public_data / "points" / f"{name}.csv")
    assert (len(instance), instance.demand[0], instance.unit) == (size, demand, "km")
    assert (instance.ids[0], instance.names[0], *instance.positions[0]) == first
