"""Which trips run, and when."""

import datetime

import pytest

from support.feeds import CALLS, MONDAY, column, gtfs, read
from unitplan.tasks.common.errors import InputError

MIXED = {
    "calls": {trip: f"A 0{hour}:00, B 0{hour}:10" for hour, trip in enumerate(["rail", "metro", "tram", "bus"])},
    "agency": "agency_id,agency_name\nNR,North Rail\nCT,City Transit\n",
    "routes": """
        route_id,agency_id,route_long_name,route_type
        1,NR,Coast,106
        2,CT,Ring,401
        3,CT,Quay,0
        4,NR,Relief,714
        """,
    "trips": "route_id,service_id,trip_id\n1,week,rail\n2,week,metro\n3,week,tram\n4,week,bus\n",
}


def test_a_trip_runs_from_its_first_stop_to_its_last(tmp_path):
    timetable = read(gtfs(tmp_path))
    assert timetable.trips.to_numpy().tolist() == [
        ["007", "007", "Coast", "A", "C", 7 * 3600, 7 * 3600 + 1200, 22.24, []],
        ["8", "8", "Coast", "C", "A", 8 * 3600, 8 * 3600 + 1500, 22.24, []],
    ]
    assert timetable.locations.to_numpy().tolist() == [["A", "Ash"], ["C", "Cove"]]
    assert (timetable.trains, timetable.warnings) == (2, [])


def test_exceptions_add_and_remove_dates(tmp_path):
    feed = gtfs(tmp_path, calendar_dates="service_id,date,exception_type\nweek,20260302,2\nweek,20260404,1\n")
    assert read(feed, datetime.date(2026, 4, 4)).trains == 2
    with pytest.raises(InputError, match=r"no trains on 2026-03-02\. It covers 2026-03-03 to 2026-04-04"):
        read(feed)


def test_calendar_dates_serve_alone(tmp_path):
    assert (
        read(gtfs(tmp_path, calendar=None, calendar_dates="service_id,date,exception_type\nweek,20260302,1")).trains
        == 2
    )


@pytest.mark.parametrize(
    ("date", "message"),
    [(datetime.date(2026, 3, 7), "a Saturday"), (datetime.date(2026, 3, 30), "no trains on"), (None, "--date")],
)
def test_a_day_without_service_says_what_is_covered(tmp_path, date, message):
    with pytest.raises(InputError, match=message) as error:
        read(gtfs(tmp_path), date)
    assert "2026-03-02 to 2026-03-27" in str(error.value)  # the pattern's first Monday and last Friday


@pytest.mark.parametrize(
    ("settings", "trips"),
    [
        ({}, ["rail", "metro"]),
        ({"modes": ["tram", 714]}, ["tram", "bus"]),
        ({"operator": "city transit"}, ["metro"]),
        ({"routes": "1|Quay", "modes": "rail|metro|tram"}, ["rail", "tram"]),
    ],
)
def test_filters(tmp_path, settings, trips):
    assert list(read(gtfs(tmp_path, **MIXED), **settings).trips["trip_id"]) == trips


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"operator": "XX"}, r"no operator XX. It has CT \(City Transit\), NR \(North Rail\)"),
        ({"routes": "Cost"}, "no route Cost. It has Coast, Quay"),
        ({"routes": "Quay"}, "no rail or metro routes among those chosen. It has tram"),
        ({"modes": "train"}, "no mode 'train'"),
    ],
)
def test_a_filter_that_matches_nothing_lists_the_choices(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        read(gtfs(tmp_path, **MIXED), **settings)


def test_frequencies_make_a_train_for_each_departure_before_the_end(tmp_path):
    frequencies = "trip_id,start_time,end_time,headway_secs\n007,23:30:00,24:30:00,1800\n"
    timetable = read(gtfs(tmp_path, frequencies=frequencies))
    assert column(timetable, "arrival_s") == {"8": 30300, "007@23:30:00": 85800, "007@24:00:00": 87600}
    assert timetable.sources.to_numpy().tolist()[1] == ["007@24:00:00", "007", 86400]


def test_too_many_trains_are_refused_before_they_are_made(tmp_path):
    feed = gtfs(tmp_path, frequencies="trip_id,start_time,end_time,headway_secs\n007,00:00:00,999:00:00,1\n")
    with pytest.raises(InputError, match="limit on trips in a day: 3,596,401"):
        read(feed, MONDAY)


def test_times_past_midnight_blank_and_of_no_length(tmp_path):
    calls = {"late": "A 23:50, B, C 25:10", "wrapped": "C 23:55, A 0:15", "instant": "A 9:00, B 9:00", "lone": "A 9:00"}
    timetable = read(gtfs(tmp_path, calls))
    assert column(timetable, "arrival_s") == {"instant": 32401, "late": 90600, "wrapped": 87300}
    assert [warning.rpartition(": ")[2] for warning in timetable.warnings] == ["lone.", "wrapped.", "instant."]


@pytest.mark.parametrize(
    ("stops", "message"),
    [("A 09:00, B 08:50", "arrive before they leave: odd"), ("A 09:00, B 09:10, C", "first or last stop of trips odd")],
)
def test_impossible_times_are_refused(tmp_path, stops, message):
    with pytest.raises(InputError, match=message):
        read(gtfs(tmp_path, CALLS | {"odd": stops}))


def test_rows_that_refer_to_nothing_are_left_out_aloud(tmp_path):
    trips = "route_id,service_id,trip_id\nr1,week,007\nr9,week,8\nr1,feast,9\n"
    timetable = read(gtfs(tmp_path, CALLS | {"10": "A 09:00, B 08:00"}, trips=trips))
    assert timetable.trains == 1
    assert [warning.rpartition(": ")[2] for warning in timetable.warnings] == ["8.", "9.", "10."]
    with pytest.raises(InputError, match="no calendar has their service_id: 9"):
        read(gtfs(tmp_path, trips="route_id,service_id,trip_id\nr1,feast,9\n"))
