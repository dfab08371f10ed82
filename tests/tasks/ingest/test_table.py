"""From a CSV file's bytes to typed values."""

import pytest

from support.tables import TRIPS
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.tables.csv_file import read_csv
from unitplan.tasks.ingest.tables.table import read_table

HEADER, *ROWS = TRIPS.splitlines(keepends=True)
GERMAN = TRIPS.replace(",", ";").replace(".", ",")


def read(data, name="trips"):
    return read_table(read_csv(data if isinstance(data, bytes) else data.encode(), f"{name}.csv", name), name)


def values(data):
    return [record | {"row": None} for record in read(data).records]


def test_the_clean_table():
    assert read(TRIPS).records[0] == {
        "row": 2,
        "trip_id": "007",
        "origin": "Alder",
        "destination": "Brühl",
        "departure_s": 25_500,
        "arrival_s": 28_200,
        "route": "Coast",
        "distance_km": 42.5,
        "demand": 1250,
    }


SAME = {
    "utf-8 mark": TRIPS.encode("utf-8-sig"),
    "utf-16 with tabs": TRIPS.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": TRIPS.encode("utf-16-le"),
    "separate accents": TRIPS.replace("ü", "u\u0308", 1),
    "windows line ends": TRIPS.replace("\n", "\r\n"),
    "old mac line ends": TRIPS.replace("\n", "\r"),
    "decimal commas": GERMAN,
    "thousands points": GERMAN.replace("1250", "1.250"),
    "thousands commas": TRIPS.replace("1250", '"1,250"'),
    "thousands spaces": TRIPS.replace("1250", "1\u202f250"),
    "separator hint": "sep=;\n" + GERMAN,
    "any separator that a hint names": "sep=~\n" + TRIPS.replace(",", "~"),
    "a quoted hint": '"SEP=^"\r\n' + TRIPS.replace(",", "^"),
    "a hint that is out of date": "sep=;\n" + TRIPS,
    "padding": TRIPS.replace(",", " , "),
    "trailing separators": TRIPS.replace("\n", ",\n") + ",,,\n",
    "empty rows": TRIPS.replace("\n", "\n\n  \n"),
    "header words": "Trip ID,Line,From,TO,Dep.,Arr (hh:mm),Distance (km),Passengers\n" + "".join(ROWS),
    "units in cells": TRIPS.replace("42.5", "42.5 km"),
}


@pytest.mark.parametrize("way", SAME)
def test_saved_another_way_it_is_the_same_without_remark(way):
    assert values(SAME[way]) == values(TRIPS)
    assert read(SAME[way]).notes == []


@pytest.mark.parametrize(
    ("data", "remark"),
    [
        (TRIPS.encode("cp1252"), "cp1252. If 'Brühl' on line 2"),
        ("Winter; north, draft\n\n" + TRIPS, "row 1: not read, being above the header"),
        (TRIPS + "Total,,,,,,207.5,1620\n", "row 6: not read, being a row of totals"),
        (HEADER + ",,,,hh:mm,hh:mm,km,-\n" + "".join(ROWS), "row 2: not read, being a row of units"),
        (HEADER + ROWS[0] + HEADER + "".join(ROWS[1:]), "row 3: not read, being a repeat of the header"),
        (TRIPS.replace("distance_km", "Distance"), "read as kilometres"),
        (TRIPS.replace("\n", ",driver\n"), "were not read: driver"),
    ],
)
def test_what_is_left_out_or_assumed_is_said(data, remark):
    assert values(data) == values(TRIPS)
    assert remark in read(data).notes[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (TRIPS.replace("Brühl", "Брянск").encode("cp1251"), "line 2: the encoding is not"),
        (TRIPS.encode() + "5,Hill,Brühl".encode("cp1252"), "line 6: the file mixes UTF-8"),
        (TRIPS.encode("utf-16")[:-1], "cut short"),
        (b"\x1f\x8b\x08\x00\x01\x02", "not a text file"),
        ("", "is empty"),
        ("".join(ROWS), "no header row"),
        (TRIPS.replace("arrival", "arival"), "arrival is missing. If it is 'arival', rename that"),
        (TRIPS.replace("demand", "demnad"), "'demnad' is unknown. Did you mean demand"),
        (TRIPS.replace("distance_km", "Distance (chains)"), "give it in kilometres"),
        (TRIPS.replace("route", "Demand"), "'Demand' and 'demand' could each be"),
        (TRIPS.replace("61.25", "61,25"), "rows 4-5: more cells than the header's 8"),
        (TRIPS.replace("2,Coast", '2,"Coast'), "row 3: a quotation mark"),
        (TRIPS.replace("Hill", '"Hill'), "row 4: a quotation mark"),  # the pair would swallow a row
    ],
)
def test_a_doubtful_file_is_refused_with_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


@pytest.mark.parametrize(
    ("rows", "seats", "cost"),
    [
        ("A;4;1.200;1.250\nB;2;90;2,5", 1200, 1250),  # the other cost shows the decimal mark
        ("A;4;1,200;1.250\nB;2;90;2.5", 1200, 1.25),
        ("A;4;1.000;£1 250\nB;2;90;2", 1000, 1250),  # seats are whole, so the point parts thousands
        ("A;4;1.200;1.250\nB;2;90;2", 1200, None),  # nothing shows which
    ],
)
def test_three_digits_after_a_mark(rows, seats, cost):
    record = read(f"unit_type;cars;seats;daily_cost\n{rows}", "unit_types").records[0]
    assert (record["seats"], record.get("daily_cost")) == (seats, cost)
    assert cost or "could be 1.25 or 1250" in record["daily_cost_unreadable"]


def test_yes_and_no():
    words = ["yes", "Y", "TRUE", "1", "No", "n", "false", "0", "maybe"]
    table = read("location,coupling_allowed\n" + "".join(f"A,{word}\n" for word in words), "locations")
    assert [record.get("coupling_allowed") for record in table.records] == [True] * 4 + [False] * 4 + [None]
    assert "neither yes nor no" in table.records[-1]["coupling_allowed_unreadable"]


@pytest.mark.parametrize(("cell", "cause"), [("#REF!", "spreadsheet's error"), ("1.23457E+11", "lost digits")])
def test_an_id_that_a_spreadsheet_spoiled(cell, cause):
    assert cause in read(TRIPS.replace("007", cell)).records[0]["trip_id_unreadable"]
