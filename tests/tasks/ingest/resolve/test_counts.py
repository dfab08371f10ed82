"""Demand from passenger counts."""

import pytest

from support.feeds import gtfs
from support.shared import SHARED, needs_shared
from support.tables import load, scenario_in
from support.works import closures, planned, said, values

LOADS = "trip,location,load\ndown,A,50\ndown,B,300\ndown,C,120\ndown,D,80\ndown,E,0\n"


@pytest.mark.parametrize(
    "counts",
    [
        LOADS,
        "Train,Station,Ons,Offs\ndown,E,0,80\ndown,C,0,180\ndown,A,50,0\ndown,D,10,50\ndown,B,260,10",
        "trip_id,stop_id,load_count\ndown,A,0\ndown,B,50\ndown,C,300\ndown,D,120\ndown,E,80",  # on arriving
    ],
)
def test_each_part_of_a_train_has_its_own_highest_load(tmp_path, counts):
    assert values(planned(tmp_path, counts=counts), "demand") == {"down": 300, "up": 100, "fast": 100}
    scenario = planned(tmp_path, counts=counts, closures=closures("B,C,09:00,09:50"), rules="load_factor = 1.1")
    assert values(scenario, "demand") == {"down/1": 46, "down/2": 110, "up": 100, "fast": 100}
    assert scenario.db.sql("select location, load from loads").fetchall() == [("A", 50), ("C", 120), ("D", 80)]
    assert scenario.warnings == [
        "counts.csv: trains that have no counts keep the demand of trips or trip_rules: up; fast."
    ]


def test_a_load_holds_past_a_stop_that_is_not_counted(tmp_path):
    scenario = planned(
        tmp_path, counts="trip,location,load\ndown,A,70\ndown,D,20", closures=closures("A,B,09:00,09:50")
    )
    assert values(scenario, "demand")["down"] == 70


def test_without_calls_the_counts_own_order_parts_the_legs(tmp_path):
    trips = "trip_id,train_number,origin,destination,departure,arrival,next_trips\n"
    trips += "a,007,A,C,09:00,09:19,b\nb,007,C,D,09:21,09:40,\n"
    counts = LOADS.replace("down", "7").replace("D,80", "D,900")
    scenario = planned(tmp_path, trips=trips, calls=None, counts=counts)
    assert values(scenario, "demand") == {"a": 300, "b": 120}
    assert said(scenario, "beyond its ends: E (train 7, row 6)")


@pytest.mark.parametrize("heading", ["service_date", "Note: when"])
def test_several_days_give_a_percentile_of_the_peaks(tmp_path, heading):
    rows = [f"down,{stop},{load},2025010{day}" for day in range(1, 6) for stop, load in (("A", 10), ("B", 100 * day))]
    counts = "\n".join([f"trip,location,load,{heading}", *rows])
    assert values(planned(tmp_path, counts=counts, rules="count_percentile = 75"), "demand")["down"] == 400


def test_counts_for_some_days_come_first_and_a_rule_overrides_both(tmp_path):
    counts = "trip,location,load,days\ndown,A,200,\ndown,A,30,Wed\nup,E,40,\nsat,A,1,Sat\nodd,A,1,"
    scenario = planned(tmp_path, days=2, counts=counts, trip_rules="trip_id,demand\nup,77")
    assert values(scenario, "demand") == {"down": 200, "down@2026-03-04": 30, "up": 77, "fast": 100}
    assert said(scenario, "override their counts: up.")
    assert said(scenario, "counts that match no train were not used: odd.")


def test_loads_that_do_not_add_up_are_used(tmp_path):
    scenario = planned(tmp_path, counts="trip,location,boardings,alightings\ndown,A,200,0\ndown,E,NA,120")
    assert values(scenario, "demand")["down"] == 200
    assert said(scenario, "loads do not add up, or fall below 0, and were used as they are: train down (row 3).")


def test_a_feed_s_own_counts(tmp_path):
    rows = "trip_id,stop_id,stop_sequence,record_use,boardings,alightings,current_load\n"
    gtfs(
        tmp_path,
        board_alight=rows + "007,A,9,0,90,0,5\n007,B,10,0,40,10,9\n007,C,11,0,0,120,9\nbus,A,1,0,9,0,1\n8,C,9,1,,,",
    )
    scenario = load(scenario_in(tmp_path, trips=None, toml='date = 2026-03-03\n[timetable]\nfile = "gtfs.zip"'))
    assert values(scenario, "demand") == {"007": 120, "8": 0}
    assert scenario.warnings == [
        "board_alight.txt: trains that have no counts keep the demand of trips or trip_rules: 8."
    ]


@needs_shared
def test_the_mbta_s_counts_as_published():
    demand = values(load(SHARED / "change" / "mbta-514"), "demand")
    assert (len(demand), sum(demand.values())) == (514, 87_241)


def test_averages_with_three_decimals_under_a_number_beside_a_foreign_id(tmp_path):
    counts = "trip_id,train,stop,avg_load,day_type\nx1,down,A,1.125,Weekday\nx1,down,B,12.375,Weekday\n"
    scenario = planned(tmp_path, counts=counts + "x2,down,A,99,Sunday/Holiday")
    assert values(scenario, "demand")["down"] == 13
