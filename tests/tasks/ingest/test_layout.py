"""Headers in two rows, totals, and values that a spreadsheet changed, as CSV files hold them."""

import pytest

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.tables.csv_file import read_csv
from unitplan.tasks.ingest.tables.table import read_table

HEADER = "trip_id,origin,destination,departure,arrival,demand,first_class_demand\n"
ROWS = "5K10,Elm,Fir,06:00,06:30,80,5\n5K11,Fir,Elm,07:00,07:30,90,6\n"
FLEET = "unit_type,cars,seats,available\nE2,2,100,5\nE4,4,200,3\n"
PLAN = "unit_id,unit_type,sequence,activity,trip_id,origin,destination\nU,E,1,trip,5K10,Elm,Fir\n"


def read(text, name="trips"):
    return read_table(read_csv(text.encode(), "t.csv", name), name)


def values(text, name="trips"):
    return [record | {"row": None} for record in read(text, name).records]


@pytest.mark.parametrize(
    "header",
    [
        "Train,From,To,Dep,Arr,Demand,\n,,,,,Standard,First class\n",
        ",,,Times,,Demand,\nTrain,From,To,Dep,Arr,2nd class,1st class\n",
        "Train,Origin,Destination,Departure,Arrival,Seats,First class\nNo,station,station,time,time,needed,demand\n",
        "Winter\nTrain,Departure,Arrival,Departure,Arrival,Passengers,\n,Station,Station,Time,Time,,First class\n",
    ],
)
def test_a_header_in_two_rows(header):
    assert values(header + ROWS) == values(HEADER + ROWS)
    assert "read as one header in two rows" in read(header + ROWS).notes[0]


def test_a_known_heading_over_unknown_ones_is_refused_with_that_cause():
    with pytest.raises(InputError, match=r"rows 1-2: the header is in two rows.*'Demand' over 'Peak'"):
        read("Train,From,To,Dep,Arr,Demand,\n,,,,,Peak,Off-peak\n" + ROWS)


def test_a_first_row_of_words_is_still_data():
    assert len(read("location,name,coupling\nStation,Name,no\nElm,,yes\n", "locations").records) == 2
    assert len(read("route,origin,allowed_types\nCoast,,Diesel\n", "trip_rules").records) == 1


@pytest.mark.parametrize(
    "rows",
    [
        "Fleet total,6,300,8",
        "TOTAL (all classes),,,8",
        "Total units,22,1100,9",
        "All types,22,1100,8",
        ",6,300,8",
        "total_fleet,6,300,8",
        "Average,3,150,4",
        "Gesamt,6,300,8",
        "Subtotal EMU,6,300,8\nGrand total,6,300,8",
    ],
)
def test_a_total_is_no_unit_type(rows):
    assert values(FLEET + rows, "unit_types") == values(FLEET, "unit_types")
    assert "not read, being a row of totals" in read(FLEET + rows, "unit_types").notes[0]


@pytest.mark.parametrize(
    ("row", "warnings"), [("E6,6,300,8", 0), ("Summit,3,150,1", 0), ("Park,6,300,8", 1), ("Total 400,5,250,1", 1)]
)
def test_a_type_that_only_adds_up_is_kept(row, warnings):
    table = read(FLEET + row, "unit_types")
    assert (len(table.records), len(table.notes)) == (3, warnings)


def test_a_total_above_the_types_and_a_fence_around_them():
    assert values(FLEET.replace("E2", "Total,6,300,8\nE2"), "unit_types") == values(FLEET, "unit_types")
    assert values(f"```csv\n{FLEET}```\n", "unit_types") == values(FLEET, "unit_types")


def test_subtotals_among_trips_and_names_with_the_word_total():
    first, second = ROWS.splitlines(keepends=True)
    assert values(f"{HEADER}{first}Morning total,,,,,80,5\n{second}") == values(HEADER + ROWS)
    assert len(read(HEADER + ROWS.replace("5K11", "Total 1")).records) == 2
    assert len(read("location,stabling_cars\nA,4\nB,8\nTotal Sidings,6\n", "locations").records) == 3
    assert len(read("location,stabling_cars\nA,4\nB,8\nTotal sidings,12\n", "locations").records) == 2


@pytest.mark.parametrize(
    ("name", "text", "column"), [("trips", HEADER + ROWS, "trip_id"), ("operator_plan", PLAN, "trip_id")]
)
def test_an_id_that_a_spreadsheet_changed(name, text, column):
    for cell in ("5.00E+10", '"5,00E+10"', "5E+10", "5.00E-10"):
        assert "Format the column as text" in read(text.replace("5K10", cell), name).records[0][f"{column}_unreadable"]
    for cell in ("05-Oct", "5. Okt", "Oct-05", "05/10/2026", "2026-10-05 00:00:00", "5:00 PM", "510.0"):
        [note] = read(text.replace("5K10", cell), name).notes
        assert f"row 2, column {column}: '{cell}' looks like an id that" in note
    for cell in ("5E10", "50000", "5-10", "510.1", "Mayfield"):
        assert read(text.replace("5K10", cell).replace("5K11", "511"), name).notes == []


def test_a_round_number_among_train_numbers():
    assert "'50000' may be a train number" in read(HEADER + ROWS.replace("5K10", "50000")).notes[0]


@pytest.mark.parametrize(
    ("cell", "seconds", "warnings"),
    [
        ("0.003472", None, 0),
        ("3.47E-03", None, 0),
        ("0.125", None, 0),
        ("0.05", 3, 1),
        ("0.2083", 12.498, 1),
        ("0:20", 1200, 1),
        ("0.5", 30, 0),
        ("0.125 min", 7.5, 0),
    ],
)
def test_a_duration_under_a_minute(cell, seconds, warnings):
    table = read(f"origin,destination,minutes\nA,B,{cell}\n", "empty_runs")
    assert (table.records[0].get("minutes_s"), len(table.notes)) == (pytest.approx(seconds), warnings)


@pytest.mark.parametrize(
    ("cells", "seconds", "words"),
    [
        ("0.291667 0.3125", [25200, 27000], "has lost its format"),
        ("0.25 0.35", [1500, 2100], "may be a part of a day"),
        ("0700H 0730H", [25230, 27030], "if that stands for hours"),
    ],
)
def test_times_that_are_read_with_a_warning(cells, seconds, words):
    table = read("departs_from\n" + cells.replace(" ", "\n"), "trip_rules")
    assert [record["departs_from_s"] for record in table.records] == seconds
    assert words in table.notes[0]


def test_a_working_timetables_times():
    table = read("departs_from\n0612H\n06:12h\n06+12\n06+12½\n612\n", "trip_rules")
    assert [record["departs_from_s"] - 22320 for record in table.records] == [30, 30, 0, 30, 0]
    assert "departs_from_unreadable" in read("departs_from\n06:12h\n07:00h\n", "trip_rules").records[0]


def test_train_number_and_diagram_id_are_the_ids_only_where_there_are_no_others():
    assert values((HEADER + ROWS).replace("trip_id", "train_number")) == values(HEADER + ROWS)
    plan = PLAN.replace("trip_id", "train_number").replace("unit_id", "diagram_id")
    assert values(plan, "operator_plan") == values(PLAN, "operator_plan")
    both = "diagram_id,train_number," + PLAN.replace("\nU", "\nD9,99,U")
    beside = {"diagram_id": "D9", "train_number": "99"}
    assert values(both, "operator_plan") == [step | beside for step in values(PLAN, "operator_plan")]
