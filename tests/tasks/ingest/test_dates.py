"""Dates as people write them, and trips that run on dates."""

import datetime

import pytest

from support.tables import load, refusal, scenario_in
from unitplan.tasks.ingest.tables.cells import Unreadable
from unitplan.tasks.ingest.tables.csv_file import read_csv
from unitplan.tasks.ingest.tables.dates import read_dates
from unitplan.tasks.ingest.tables.table import read_table
from unitplan.tasks.ingest.tables.times import TimeStyle, read_moment

MONDAY = datetime.date(2026, 3, 2)
HEADER = "trip_id,origin,destination,departure,arrival"
THREE_DAYS = "date = 2026-03-02\n[period]\ndays = 3"


def hours(*cells):
    return read_moment(cells[0], TimeStyle.of(cells), MONDAY) / 3600


@pytest.mark.parametrize(
    ("expected", "cells"),
    [
        (54, ["04-Mar-2026 06:00", "2026/03/04 06:00", "4.3.2026 6:00", "04.03.26 06.00", "Wed 4th March 2026, 0600"]),
        (54, ["March 4, 2026 6:00 AM", "4-Mar-26 06:00", "2026-03-04T06:00:00", datetime.datetime(2026, 3, 4, 6)]),
        (24, ["03.03.26", "3.3.26", "03/03/2026", "20260303", "3 Mar 2026", datetime.date(2026, 3, 3)]),
        (6.5, ["06:30", "06.30", "06.30.00", "063000"]),
        (6.2, ["06.12.00"]),
    ],
)
def test_ways_to_write_when_a_unit_is_ready(expected, cells):
    assert [hours(cell) for cell in cells] == [expected] * len(cells)


def test_other_dates_show_whether_the_day_comes_first():
    assert hours("04/03/2026 06:00", "24/03/2026") == hours("03/04/2026 06:00", "03/24/2026") == 54


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("04/03/2026 06:00", "could be 4 March or 3 April"),
        ("030326", "could be a date or a time"),
        ("30.02.26", "could be a date or a time"),
        ("46085.25", "the date 2026-03-04, which has lost its format"),
        ("31-Feb-2026", "not a time"),
    ],
)
def test_a_doubtful_date_is_refused(cell, cause):
    with pytest.raises(Unreadable, match=cause):
        hours(cell)


@pytest.mark.parametrize(
    "cell",
    [
        "2026-02-07|2026-02-14..2026-02-15",
        "14 Feb 2026 to 15 Feb 2026, 7 Feb 2026",
        "Feb 7, 2026; Feb 14, 2026 - Feb 15, 2026",
        "07.02.2026,14.02.2026..15.02.2026",
        "20260207,20260214..20260215",
    ],
)
def test_a_list_of_dates_and_spans(cell):
    assert read_dates(cell) == [["2026-02-07", "2026-02-07"], ["2026-02-14", "2026-02-15"]]


@pytest.mark.parametrize("cell", ["2026-02-30", "2026-02-15..2026-02-14", "2026-02-14..", "Mon", "2026-02-14 07:00"])
def test_what_is_not_a_list_of_dates(cell):
    with pytest.raises(Unreadable):
        read_dates(cell)


def dated(departures, date=MONDAY, days=1):
    """Each trip's day of the month, if it has one, and the hour at which it leaves."""
    rows = "".join(f"\nt,A,B,2026-03-{each},2026-03-{each}" for each in departures)
    table = read_table(read_csv((HEADER + rows).encode(), "trips.csv", "trips"), "trips", date, days)
    return [("dates" in row and int(row["dates"][0][0][-2:]), row["departure_s"] / 3600) for row in table.records]


def test_a_dated_time_belongs_to_its_operating_day():
    assert dated(["02 07:00", "03 00:30", "03 06:00", "20 07:00"], days=2) == [(2, 7), (2, 24.5), (3, 6), (20, 7)]
    assert dated(["02 00:30", "03 00:30"]) == [(2, 0.5), (3, 0.5)]
    assert dated(["02 09:00", "03 07:00"], date=datetime.date(2026, 3, 3)) == [(2, 9), (3, 7)]


@pytest.mark.parametrize("date", [None, MONDAY, datetime.date(2026, 6, 1)])
def test_one_days_table_for_one_day_counts_from_its_first_date(date):
    assert dated(["02 07:00", "03 05:00"], date) == [(False, 7), (False, 29)]


@pytest.mark.parametrize(("heading", "days", "is_read"), [("Date", 1, False), ("Date", 2, True), ("dates", 1, True)])
def test_one_days_table_may_be_labelled_with_its_date(heading, days, is_read):
    text = f"{HEADER},{heading}\na,A,B,07:00,08:00,2026-01-05"
    table = read_table(read_csv(text.encode(), "trips.csv", "trips"), "trips", MONDAY, days)
    assert ("dates" in table.records[0], bool(table.notes)) == (is_read, not is_read)


def days_of(scenario):
    return {trip: rest for trip, *rest in scenario.db.table("trips").select("trip_id, days, next_trips").fetchall()}


def test_a_trip_runs_on_those_of_its_dates_that_are_among_its_days(tmp_path):
    trips = f"""{HEADER},dates,days,train_number,next_trips
        a,A,B,07:00,08:00,,,,1X
        b,B,A,09:00,10:00,2026-02-01..2026-03-02|2026-03-04,,1X,
        c,B,A,09:30,10:30,2026-03-03,,1X,
        d,A,A,11:00,12:00,2026-03-01..2026-03-03,Tue-Fri,,
        e,A,A,11:00,12:00,2026-04-01,,,
    """
    scenario = load(scenario_in(tmp_path, trips=trips, toml=THREE_DAYS))
    assert days_of(scenario) == {"a": [[1, 2, 3], ["b", "c"]], "b": [[1, 3], []], "c": [[2], []], "d": [[2], []]}
    assert scenario.warnings == []


def test_dates_in_the_times_are_the_trips_dates_and_an_id_may_recur(tmp_path):
    rows = "".join(f"\na,A,A,2026-03-0{day} 07:00,2026-03-0{day} 08:00" for day in (1, 2, 4, 5))
    scenario_in(tmp_path, trips=HEADER + rows, toml=THREE_DAYS)
    scenario = load(tmp_path)
    assert days_of(scenario) == {"a": [[1], []], "a@2026-03-04": [[3], []]}
    assert "has no trips on 2026-03-03." in scenario.warnings[0]
    assert "2 of the trips run on days that are not planned" in scenario.warnings[1]
    assert "no trip runs on the days planned" in refusal(tmp_path, date=datetime.date(2026, 4, 1))


def test_dates_need_a_date_to_plan_and_an_id_has_each_once(tmp_path):
    rows = ",dates\na,A,A,07:00,08:00,2026-03-01..2026-03-03\na,A,A,07:00,08:00,2026-03-03"
    message = refusal(scenario_in(tmp_path, trips=HEADER + rows))
    assert "row 3, column trip_id: 'a' is on more than one row" in message
    assert "needs a date to plan" in message
