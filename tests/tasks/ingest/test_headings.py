"""A column under another name or unit is read or refused, and so is a number that could be a thousand times out."""

import datetime

import pytest

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.tables.csv_file import read_csv
from unitplan.tasks.ingest.tables.table import read_table

REQUIRED = {
    "trips": ("trip_id,origin,destination,departure,arrival", "a,A,B,07:00,08:00"),
    "unit_types": ("unit_type,cars,seats", "E3,3,200"),
    "locations": ("location", "A"),
    "empty_runs": ("origin,destination", "A,B"),
    "trip_rules": ("route", "Coast"),
    "fleet": ("unit_id,unit_type,location", "1,E3,A"),
    "services": ("service,locations", "exam,A"),
    "last_services": ("unit_id,service", "1,exam"),
    "fixed_links": ("from_trip,to_trip,link", "a,b,required"),
}


def read(table, heading, *cells):
    header, row = REQUIRED[table]
    text = "\n".join([f"{header},{heading}", *(f"{row},{cell}" for cell in cells)])
    return read_table(read_csv(text.encode(), "t.csv", table), table, datetime.date(2026, 3, 2))


@pytest.mark.parametrize(
    ("table", "heading", "cell", "name", "value"),
    [
        ("trips", "Operating days", "Sat", "days", [6]),
        ("trip_rules", "Days of operation", "Sat", "days", [6]),
        ("fixed_links", "RunsOn", "Sat", "days", [6]),
        ("trips", "Distance (miles)", "10", "distance_km", 16.09344),
        ("trips", "Distance in metres", '"42,500"', "distance_km", 42.5),
        ("trips", "Coaches max", "8", "max_cars", 8),
        ("fleet", "Status", "Out of service", "in_service", False),
        ("fleet", "Status", "available", "in_service", True),
        ("fleet", "out_of_service", "yes", "in_service", False),
        ("fleet", "Stopped?", "N", "in_service", True),
        ("fleet", "Withdrawn", "withdrawn", "in_service", False),
        ("services", "max_km", "3000", "every_km", 3000),
        ("services", "Interval (miles)", "1000", "every_km", 1609.344),
        ("services", "Every (weeks)", "2", "every_days", 14),
        ("services", "Duration (hours)", "4", "minutes_s", 14_400),
        ("services", "Hours", "2:30", "minutes_s", 9000),
        ("services", "duration_h", "90 min", "minutes_s", 5400),
        ("empty_runs", "Running time (s)", "90", "minutes_s", 90),
        ("last_services", "Km since last", "850", "km_since", 850),
        ("last_services", "Days since last exam", "3", "days_since", 3),
        ("locations", "Min turnaround (hrs)", "0.5", "min_turnaround_s", 1800),
        ("locations", "Coupling (mins)", "4", "coupling_time_s", 240),
        ("locations", "No coupling", "yes", "coupling_allowed", False),
        ("unit_types", "Cost per mile", "1.609344", "cost_per_km", 1),
    ],
)
def test_a_column_under_another_name_or_unit(table, heading, cell, name, value):
    found = read(table, heading, cell)
    assert (found.records[0][name], found.notes) == (value, [])


def test_a_unit_in_a_row_below_the_header_counts_too():
    text = "origin,destination,duration,distance\n,,hours,miles\nA,B,2,10"
    [record] = read_table(read_csv(text.encode(), "t.csv", "empty_runs"), "empty_runs").records
    assert (record["minutes_s"], record["distance_km"]) == (7200, 16.09344)


def test_its_own_name_comes_before_a_looser_one():
    assert read("trips", "miles,km", "10,16").records[0]["distance_km"] == 16
    assert read("fleet", "Status,in_service", "stopped,yes").records[0]["in_service"] is True


def test_an_unknown_status_is_not_guessed():
    assert "nor a known state" in read("fleet", "Status", "amber").records[0]["in_service_unreadable"]


@pytest.mark.parametrize(
    ("table", "heading", "cells", "name"),
    [
        ("trips", "Pattern", ["Mon-Fri", "Sat"], "days"),
        ("trips", "Peak load", ["120"], "demand"),
        ("services", "Interval (months)", ["3"], "every_days"),
        ("services", "Mileage allowed", ["3000"], "every_km"),
        ("last_services", "Last done", ["2026-03-01"], "days_since"),
        ("fleet", "Fit to run", ["no"], "in_service"),
        ("locations", "Platform capacity", ["8"], "capacity_cars"),
        ("locations", "shunt_tmie", ["8"], "shunt_time"),
    ],
)
def test_one_that_cannot_be_read_is_refused_by_name(table, heading, cells, name):
    with pytest.raises(InputError, match=f"row 1: the column '.*' looks like {name},"):
        read(table, heading, *cells)
    assert read(table, f"Note: {heading}", *cells).notes == []


@pytest.mark.parametrize(("heading", "cell"), [("Demand source", "survey"), ("Day", "Monday"), ("Speed km/h", "80")])
def test_a_column_of_something_else_is_only_named(heading, cell):
    assert f"were not read: {heading}" in read("trips", heading, cell, cell).notes[0]


@pytest.mark.parametrize(
    ("table", "heading", "cells", "value", "is_doubted"),
    [
        ("services", "every_km", ["12.600"], 12_600, False),  # nothing is due every 12.6 km
        ("services", "every_km", ["12.6"], 12.6, True),
        ("trips", "distance_km", ["42.500", "40"], 42.5, False),
        ("trips", "distance_km", ["1.500", "40"], 1.5, True),
        ("trips", "distance_km", ["1.500", "40.125"], 1.5, False),
        ("trips", "demand", ["1.250"], 1250, False),
        ("trips", "demand", ["1.000"], 1, True),
        ("trips", "max_cars", ["4.000", "8"], 4, False),
        ("last_services", "km_since", ["12.345", "850"], 12.345, True),
        ("last_services", "km_since", ["12.500", "601.2"], 12.5, True),
        ("last_services", "km_since", ["12.500", "1.250.000"], 12_500, False),
        ("last_services", "km_since", ['"12,500"', "850"], 12_500, False),
        ("last_services", "km_since", ["12'500"], 12_500, False),
        ("last_services", "km_since", ["12\u2009500"], 12_500, False),
        ("last_services", "km_since,days_since", ["12,500"], 12, True),
        ("last_services", "km_since,remark", ["12,500", "850,new"], 12, True),
        ("trips", "demand,first_class_demand", ["1,250"], 1, True),
        ("trips", "demand,first_class_demand", ["300,120"], 300, False),
        ("trips", "distance_km,demand", ["4,150"], 4, False),
        ("trips", "distance_km,demand", ["42,5,", "40,"], 42, True),
    ],
)
def test_a_thousands_mark_is_settled_or_doubted(table, heading, cells, value, is_doubted):
    found, name = read(table, heading, *cells), heading.split(",")[0]
    assert found.records[0][name] == value
    assert any(f"row 2, column {name}" in note for note in found.notes) == is_doubted


@pytest.mark.parametrize(("table", "name"), [("last_services", "km_since"), ("unit_types", "daily_cost")])
def test_a_padded_decimal_beside_a_plain_number_is_asked_about(table, name):
    assert "could be 12.5 or 12500" in read(table, name, "12.500", "850").records[0][f"{name}_unreadable"]


@pytest.mark.parametrize("cells", [["12,500,", "850,"], ["12,000"]])
def test_a_number_that_has_become_two_cells_is_refused(cells):
    with pytest.raises(InputError, match=r"row 2, column km_since: '12,.00' is two cells"):
        read("last_services", "km_since,days_since", *cells)
