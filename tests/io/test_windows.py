"""Time windows as people type them and as spreadsheets keep them."""

import datetime as dt
import json
import math

import numpy as np
import pandas as pd
import pytest

from locroute import read
from tests.io.helpers import loaded, noted, offers, open_document, refusal, remedied, workbook

NONE = math.nan


def table(headers, *rows):
    lines = [f"{place};{place * place};{row}" for place, row in enumerate(rows)]
    return "\n".join([f"x;y;{headers}", *lines])


def assert_windows(instance, expected, is_clock=True):
    np.testing.assert_array_equal(np.transpose(instance.windows[:2]), expected)
    assert instance.windows.is_clock == is_clock


@pytest.mark.parametrize(
    "cells",
    [
        "8:30;17:00",
        "08:30:00;17:00:00",
        "08.30;17.00",
        "8.30;17.00",
        "8,30;17,00",
        "8h30;17h",
        "8u30;17u",
        "8.30 Uhr;17 Uhr",
        "8:30 a.m.;5 PM",
        "830am;5p",
        "8:30:00 AM;5:00:00 PM",
        "0830;1700",
        "830;1700",
        "8:30;17",
        "8時30分;17時",
        "0.354166667;0.708333333",
        "0,3542;0,7083",
        "45418.354167;45418.708333",
        "2024-05-06 08:30:00;2024-05-06 17:00:00",
        "2024-05-06T08:30:00+02:00;2024-05-06T17:00:00+02:00",
        "5/6/24 8:30 AM;5/6/24 5:00 PM",
        "06.05.2024 08:30;06.05.2024 17:00",
        "1899-12-30 08:30:00;1899-12-30 17:00:00",
        "1900-01-01 08:30:00;1900-01-01 17:00:00",
        "0 days 08:30:00;0 days 17:00:00",
    ],
)
@pytest.mark.parametrize("headers", ["window_start;window_end", "Earliest;Latest"])
def test_half_past_eight_until_five(headers, cells):
    assert_windows(loaded(table(headers, cells, ";")), [(510, 1020), (NONE, NONE)])


@pytest.mark.parametrize(
    "headers",
    [
        "TWStart;TWEnd",
        "Time window from;Time window to",
        "READY TIME;DUE DATE",
        "Opens;Closes",
        "Open from;Open until",
        "Delivery start time (hh:mm);Delivery end time (hh:mm)",
        "From;To",
        "Zeitfensterbeginn;Zeitfensterende",
        "Lieferzeit von;Lieferzeit bis",
        "Début du créneau;Fin du créneau",
        "Hora de inicio;Hora de fin",
        "Inizio finestra;Fine finestra",
        "Tijdvenster van;Tijdvenster tot",
        "Okno czasowe od;Okno czasowe do",
        "Время доставки с;Время доставки до",
        "时间窗开始;时间窗结束",
        "開始時刻;終了時刻",
        "시작 시간;종료 시간",
    ],
)
def test_the_headers_of_a_window(headers):
    instance = loaded(table(headers, "8:00;12:00", "13:00;-"))
    assert_windows(instance, [(480, 720), (780, NONE)])
    assert instance.unread_limits == ()


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("start;end", "1990;2010"),
        ("open", "1"),
        ("Due date", "2024-05-06"),
        ("Lunch break", "12:00-13:00"),
        ("Service time", "10-15"),
        ("Hours", "40"),
        ("Time window", "morning"),
        ("Created", "2024-05-06 08:30"),
    ],
)
def test_other_columns_are_no_windows(headers, cells):
    assert loaded(table(headers, cells, cells)).windows is None


@pytest.mark.parametrize(
    ("cell", "window"),
    [
        ("08:00-12:00", (480, 720)),
        ("8:00 – 12:00", (480, 720)),
        ("8-12", (480, 720)),
        ("0800-1200", (480, 720)),
        ("8.30-12.00", (510, 720)),
        ("9am to 5pm", (540, 1020)),
        ("9-5pm", (540, 1020)),
        ("1-5pm", (780, 1020)),
        ("02:00-04:00 PM", (840, 960)),
        ("08:00-04:00 PM", (480, 960)),
        ("00:30-04:00 PM", (30, 960)),
        ("1:00:00-3:00:00 PM", (780, 900)),
        ("130-430pm", (810, 990)),
        (">= 14:00", (840, NONE)),
        ("nach 14 Uhr", (840, NONE)),
        ("10 am - noon", (600, 720)),
        ("von 8 bis 12 Uhr", (480, 720)),
        ("de 8h à 12h30", (480, 750)),
        ("before 10:00", (NONE, 600)),
        ("after 2pm", (840, NONE)),
        ("18:00-00:00", (1080, 1440)),
        ("22:00-26:00", (1320, 1560)),
        ("2024-05-06 22:00 - 2024-05-07 02:00", (1320, 1560)),
    ],
)
def test_a_window_in_one_cell(cell, window):
    instance = loaded(table("Delivery window", cell, "any", ""))
    assert_windows(instance, [window, (NONE, NONE), (NONE, NONE)])


def test_a_window_as_a_list_in_json():
    records = [{"x": n, "y": 0, "time_window": [10 * n, 55], "demand": 2} for n in (1, 2)]
    assert_windows(loaded(json.dumps(records)), [(10, 55), (20, 55)], is_clock=False)


NIGHT = [(510, 1020), (1320, 1560), (1080, 1440)]
HEADER = ["x", "y", "from", "until"]


@pytest.mark.parametrize("code", ["hh:mm", "[h]:mm", "h:mm AM/PM", "General"])
def test_the_time_cells_of_excel(code):
    rows = [[n, n * n, start / 1440, end / 1440] for n, (start, end) in enumerate(NIGHT)]
    formats = {f"{column}{row}": code for column in "CD" for row in (2, 3, 4)}
    header = ["x", "y", "open", "close"]
    assert_windows(loaded(workbook(formats=formats, Stops=[header, *rows])), NIGHT)


def test_the_time_cells_of_ods():
    def cell(value, kind):
        return f'<table:table-cell office:value-type="{kind}" office:{value}/>'

    rows = ["".join(cell(f'string-value="{name}"', "string") for name in HEADER)]
    for place, window in enumerate(NIGHT):
        times = [f'time-value="PT{time // 60:02}H{time % 60:02}M00S"' for time in window]
        position = 2 * cell(f'value="{place}"', "float")
        rows.append(position + "".join(cell(time, "time") for time in times))
    xml = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    assert_windows(loaded(open_document(Stops=xml)), NIGHT)


def moment(minutes):
    return dt.datetime(2024, 5, 31) + dt.timedelta(minutes=minutes)


def test_dates_with_times_in_a_workbook_count_from_the_first_day():
    rows = [[n, n * n, *map(moment, window)] for n, window in enumerate(NIGHT)]
    assert_windows(loaded(workbook(Stops=[HEADER, *rows])), NIGHT)


@pytest.mark.parametrize(
    ("spelt", "windows"),
    [
        (lambda minutes: moment(minutes).time(), NIGHT[::2]),
        (lambda minutes: pd.Timedelta(minutes=minutes), NIGHT),
        (lambda minutes: pd.Timestamp(moment(minutes)), NIGHT),
        (lambda minutes: pd.Timestamp(moment(minutes), tz="Europe/Oslo"), NIGHT),
    ],
)
def test_the_times_of_a_data_frame(spelt, windows):
    rows = [[n, n * n, *map(spelt, window)] for n, window in enumerate(windows)]
    frame = pd.DataFrame([*rows, [9, 9, None, None]], columns=HEADER)
    for source in frame, frame.to_csv().encode():
        assert_windows(read(source), [*windows, (NONE, NONE)])


@pytest.mark.parametrize(
    ("cells", "words", "readings"),
    [
        ("800;1200", "'800' could be 08:00, 13:20 or the number 800", [480, 800, 800]),
        ("8.5;12", "'8.5' could be 08:30, 08:50 or the number 8.5", [510, 530, 8.5]),
        ("0.25;0.5", "'0.25' could be 06:00 or the number 0.25", [360, 0.25]),
    ],
)
def test_doubtful_numbers_are_asked_about(cells, words, readings):
    text = table("Earliest;Latest", cells, cells)
    assert words in refusal(text)
    *ways, ignoring = (remedied(text, purpose).windows for purpose in offers(text))
    assert [windows.start[0] for windows in ways] == readings and ignoring is None


def test_our_own_headers_take_numbers_and_offer_clock_times():
    text = table("window_start;window_end", "8;12", "9;17")
    assert_windows(loaded(text), [(8, 12), (9, 17)], is_clock=False)
    assert_windows(remedied(text, "read '8' as 08:00"), [(480, 720), (540, 1020)])


def test_whole_hours_are_clock_times_with_a_way_back():
    text = table("open;close", "8;12", "9;17")
    assert noted(loaded(text), "'8' is 08:00")
    assert_windows(remedied(text, "read '8' as the number 8"), [(8, 12), (9, 17)], is_clock=False)


@pytest.mark.parametrize(
    ("headers", "cells", "words"),
    [
        ("from;to", "14:00;9:30", "Row 4, column 'to': the window ends at 09:30, before it starts"),
        ("from;to", "22:00;6:00", "go on counting, as in 26:00"),
        ("from;to", "8:75;12:00", "Row 4, column 'from': '8:75' is no time; write one such as"),
        ("from;to", "8.5;12:00", "Row 4, column 'from': '8.5' is a bare number among clock times"),
        ("from;to", "-8;12:00", "Row 4, column 'from': '-8' is no time"),
        ("from;to", "8:00;2024-05-06", "'2024-05-06' is a date, with no time of day"),
        ("from;to", "8:00-9:00;12:00", "holds more than one time"),
        (
            "Hours",
            "8:00-12:00, 14:00-18:00",
            "Row 4, column 'Hours': '8:00-12:00, 14:00-18:00'",
        ),
        ("Hours", "8-12 / 14-18", "several windows, but a point can have only one; keep one"),
        ("Hours", "9-5", "the window ends at 05:00, before it starts at 09:00"),
        ("Hours", "12-Aug", "is a date, such as a spreadsheet makes of 8-12"),
        ("Hours", "10:00", "'10:00' is no window; write its start and its end"),
    ],
)
def test_a_faulty_window_is_a_bad_row(headers, cells, words):
    good = "8:00;12:00" if ";" in headers else "8:00-12:00"
    text = table(headers, good, good, cells)
    assert words in refusal(text)
    assert len(loaded(text, skip_bad_rows=True)) == 2
    assert remedied(text, "ignore the windows").windows is None


def test_the_orders_of_another_day_are_bad_rows():
    text = table("from;to", "31/05/2024 8:00;31/05/2024 9:00", "01/06/2024 8:00;01/06/2024 9:00")
    assert "Row 3, column 'from': '01/06/2024 8:00' is on another day than 31/05" in refusal(text)


def test_a_second_window_in_further_columns_is_named_as_ignored():
    headers = "TimeWindowStart1;TimeWindowEnd1;TimeWindowStart2;TimeWindowEnd2"
    instance = loaded(table(headers, "8:00;9:00;14:00;15:00", "10:00;11:00;;"))
    assert_windows(instance, [(480, 540), (600, 660)])
    assert instance.unread_limits == (
        "the column 'TimeWindowStart2'",
        "the column 'TimeWindowEnd2'",
    )


def test_sites_in_a_second_table_have_their_hours():
    customers = table("Window;demand", "8-12;3", "any;4")
    instance = loaded(customers, sites=b"name,x,y,Depot opens,Depot closes\nYard,5,5,6:00,18:00")
    assert_windows(instance, [(480, 720), (NONE, NONE), (360, 1080)])
    numbers = b"name,x,y,window_start,window_end\nYard,5,5,0,333"
    assert "those of the other are bare numbers" in refusal(customers, sites=numbers)


def test_the_columns_of_a_day_stand_beside_a_matrix():
    text = ",a,b,demand,demand2,open,close\na,0,5,1,2,8:00,9:00\nb,5,0,3,4,10:00,11:00"
    instance = loaded(text)
    assert_windows(instance, [(480, 540), (600, 660)])
    assert instance.demand2.tolist() == [2, 4]
    assert "Row 3, column 'close': the window ends" in refusal(text.replace("11:00", "9:00"))


def test_a_volume_is_the_second_demand_of_a_delivery_day():
    plain = table("Weight (kg);Volume (m³)", "30;0,5", "40;")
    assert loaded(plain).demand2 is None
    chosen = remedied(plain, "take 'Volume (m³)' as the second demand")
    timed = loaded(table("Weight (kg);Volume (m³);Hours", "30;0,5;8-12", "40;;"))
    for instance in chosen, timed:
        assert (instance.demand.tolist(), instance.demand2.tolist()) == ([30, 40], [0.5, 0])
    assert loaded(table("demand 2", "3", "4")).demand.tolist() == [3, 4]


def test_rows_at_one_position_merge_only_if_their_windows_agree():
    rows = ["0,0,1,1,8-12", "0,0,2,3,8-12", "0,0,4,5,14-16", "5,5,8,7,"]
    instance = loaded("\n".join(["x,y,demand,demand2,window", *rows]), merge_repeats=True)
    assert (instance.demand.tolist(), instance.demand2.tolist()) == ([3, 4, 8], [4, 5, 7])
    assert_windows(instance, [(480, 720), (840, 960), (NONE, NONE)])


def test_a_log_of_many_days_is_no_delivery_day():
    rows = [f"2024-05-0{day} 08:00;2024-05-0{day} 09:00" for day in range(1, 6)]
    assert loaded(table("start_time;end_time", *rows)).windows is None


def test_numbers_under_vague_headers_are_offered():
    text = table("From;To", "8;12", "9;17")
    assert loaded(text).windows is None
    assert_windows(remedied(text, "take them as windows"), [(480, 720), (540, 1020)])


def test_from_and_to_below_a_merged_header():
    instance = loaded("x,y,Time window,,Demand\n,,From,To,\n0,0,8:00,9:00,3\n1,2,9:00,10:00,4")
    assert_windows(instance, [(480, 540), (540, 600)])
    assert instance.demand.tolist() == [3, 4]


def test_a_window_that_may_mean_the_afternoon_is_named():
    assert noted(loaded(table("Hours", "8-12", "2-4")), "row 3 starts at night, at 02:00")
    assert not noted(loaded(table("Hours", "8-17", "2-4")), "at night")


def test_doubtful_halves_of_the_day_get_a_note():
    lone = loaded(table("earliest;latest", "08:00;18:00", "2:00;4:00 PM"))
    assert_windows(lone, [(480, 1080), (120, 960)])
    assert noted(lone, "row 3 starts at 02:00, as only its end says pm")
    assert not noted(loaded(table("earliest;latest", "08:00;18:00", "9:00;4:00 PM")), "says pm")
    assert noted(loaded(table("time window", "08:00-18:00", "9-12am")), "12 am is midnight")
