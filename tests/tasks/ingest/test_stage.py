"""Defaults, trip_rules, what-if overrides and rounding, seen in the checked tables."""

import pytest

from support.tables import TRIPS, column, load, refusal, scenario_in
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.scenario import Overrides


def test_blank_cells_take_the_defaults(tmp_path):
    trips = "trip_id,origin,destination,departure,arrival\nT,A,B,07:00,07:30\n"
    tables = {"unit_types": "unit_type,cars,seats\nE,4,200\n", "locations": "location,max_wait\nA,30\n"}
    db = load(scenario_in(tmp_path, trips=trips, toml="[rules]\nmax_cars = 8\nmax_wait = 60", **tables)).db
    assert db.table("trips").fetchall() == [
        ("T", "T", None, "A", "B", 25200, 27000, 0, 0, 0, ["E"], 8, 3, [], [1], None, "a", "a", False, 120, 0, 0)
    ]
    assert db.table("unit_types").fetchall() == [("E", "E", 4, 200, 0, None, 0, 4)]
    assert db.table("locations").fetchall() == [
        ("A", "A", 300, 300, 180, 1800, True, True, True, None, None, False, 900, None, None),
        ("B", "B", 300, 300, 180, 3600, True, True, True, None, None, False, 900, None, None),
    ]
    assert db.table("rules").fetchall() == [(20, False, False, "stop", 0, 10, None, 1, False, None, False, 180)]


def test_ids_with_quotes_commas_and_sql_stay_text(tmp_path):
    trips = TRIPS.replace("007", '"a,""b""\'); drop table trips; -- {0} $cancel"').replace("Cedar", "NULL")
    scenario = load(scenario_in(tmp_path, trips=trips))
    assert column(scenario, "trips", "trip_id")[0] == 'a,"b"\'); drop table trips; -- {0} $cancel'
    assert "NULL" in column(scenario, "locations", "location")


def test_an_arrival_after_midnight_is_moved_with_a_warning(tmp_path):
    scenario = load(scenario_in(tmp_path, trips=TRIPS.replace("24:10", "00:10").replace("07:05", "01:05")))
    assert column(scenario, "trips", "arrival_s")[-1] == 24 * 3600 + 600
    assert "row 5, column arrival: '00:10' is before the departure, 23:00" in scenario.warnings[1]
    assert "row 2, column departure: '01:05' was read as the start of the operating day" in scenario.warnings[0]


def test_later_rules_win_value_by_value(tmp_path):
    rules = """
        trip_id,route,origin,departs_from,departs_until,demand,allowed_types,max_units
        ,,,,,10,,2
        ,Co*,,,,20,E4,
        ,,Cedar Halt|Brühl,08:05,,30,,
        ,Hill,,22:00,02:00,,,1
        0_7,,,,,99,,
    """
    locations = "location,name\nAlder,\nBrühl,\nCedar,Cedar Halt\n"
    scenario = load(scenario_in(tmp_path, trip_rules=rules, locations=locations))
    assert column(scenario, "trips", "demand") == [20, 30, 10, 30]
    assert column(scenario, "trips", "allowed_types") == [["E4"], ["E4"], ["D2", "E4"], ["D2", "E4"]]
    assert column(scenario, "trips", "max_units") == [2, 2, 2, 1]
    assert scenario.warnings == ["trip_rules.csv, row 6: matches no trip on this day. Check its spelling and times."]


def test_durations_round_to_the_safe_side(tmp_path):
    locations = "location,min_turnaround,max_wait\nAlder,4.01,30.01\n"
    runs = "origin,destination,minutes\nAlder,Cedar,9.99\n"
    scenario = load(scenario_in(tmp_path, locations=locations, empty_runs=runs))
    assert column(scenario, "locations", "min_turnaround_s")[0] == 241  # of 240.6
    assert column(scenario, "locations", "max_wait_s")[0] == 1800  # of 1800.6
    assert column(scenario, "empty_runs", "duration_s") == [600]  # of 599.4


def test_rounding_an_empty_run_up_does_not_open_a_connection(tmp_path):
    # 70 minutes part the trips, but two waits of 30 and the run allow only 69.99.
    trips = "trip_id,origin,destination,departure,arrival\n1,B,A,07:00,08:00\n2,B,A,09:10,10:00\n"
    runs = "origin,destination,minutes\nA,B,9.99\n"
    scenario = load(scenario_in(tmp_path, trips=trips, empty_runs=runs, toml="[rules]\nmax_wait = 30"))
    assert sum(column(scenario, "locations", "max_wait_s") + column(scenario, "empty_runs", "duration_s")) == 4199


def test_what_if(tmp_path):
    trips = TRIPS.replace("demand", "demand,next_trips").replace("1250", "1250,2")
    scenario_in(tmp_path, trips=trips, locations="location,min_turnaround\nAlder,20\n")
    scenario = load(tmp_path, overrides=Overrides({"E4": 7}, demand_scale=1.1, min_turnaround=2, cancel=("2",)))
    assert column(scenario, "unit_types", "available") == [None, 7]
    assert column(scenario, "trips", "demand") == [1375, 99, 110]
    assert column(scenario, "trips", "next_trips") == [[], [], []]
    assert column(scenario, "locations", "min_turnaround_s") == [120, 120, 120]
    assert scenario.input_hash != load(tmp_path).input_hash


def test_what_if_faults(tmp_path):
    message = refusal(scenario_in(tmp_path), overrides=Overrides({"E44": 7}, demand_scale=2, cancel=("07",)))
    assert "no unit type 'E44' to make available. Did you mean E4?" in message
    assert "no trip '07' to cancel on this day. Did you mean 007?" in message
    assert "'2500' leaves trip 007 no valid formation" in message
    assert "demand scaled by 2" in message
    assert "has no trips to plan" in refusal(tmp_path, overrides=Overrides(cancel=("007", "2", "3", "4")))


@pytest.mark.parametrize("bad", [{"available": {"E4": -1}}, {"demand_scale": float("nan")}, {"min_turnaround": -1}])
def test_an_override_out_of_range(bad):
    with pytest.raises(InputError, match="must be"):
        Overrides(**bad)
