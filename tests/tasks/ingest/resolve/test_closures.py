"""Closures cut the trains that meet them, and bar the empty runs that cross them."""

import pytest

from support.feeds import association, cif, gtfs, schedule
from support.shared import SHARED, needs_shared
from support.tables import load, refusal, scenario_in
from support.works import CALLS, TRIPS, closures, planned, said, values, ways, works

HOUR = 3600
FEED = 'date = 2026-03-03\n[timetable]\nfile = "{}"\nspeed_kmh = 60'


def test_a_train_is_cut_in_two_and_both_keep_its_number(tmp_path):
    scenario = planned(tmp_path, closures=closures("B,D,09:15,10:10"))
    assert ways(scenario) == {
        "down/1": "A 09:00 B 09:10",
        "down/2": "D 09:30 E 09:40",
        "up": "E 10:00 A 10:40",  # it reaches D just as the line opens
        "fast": "A 11:00 E 11:24",
    }
    assert values(scenario, "train_number")["down/2"] == "down"
    assert values(scenario, "distance_km")["down/1"] == 10
    assert scenario.db.sql("select source, effect, runs_as, trip_ids from amendments").fetchall() == [
        ("closures.csv, row 2", "cut in two", "09:00 A to 09:10 B; 09:30 D to 09:40 E", ["down/1", "down/2"])
    ]
    assert scenario.db.sql("select location from calls where trip_id = 'down/2'").fetchall() == [("D",), ("E",)]
    assert scenario.warnings == []


@pytest.mark.parametrize(("starts", "ends", "runs"), [("11:07", "11:10", False), ("11:13", "12:00", True)])
def test_a_non_stop_train_passes_between_the_stops_of_others(tmp_path, starts, ends, runs):
    scenario = planned(tmp_path, closures=closures(f"B,C,{starts},{ends}"))  # it is there from 11:06 to 11:12
    assert ("fast" in ways(scenario)) == runs
    assert bool(said(scenario, "cancelled: fast, 11:00 from A.")) != runs


def test_a_train_turns_back_only_where_it_may(tmp_path):
    locations = "location,turnback\nA,\nE,\nC,no\nB,yes"
    scenario = planned(tmp_path, closures=closures("C,D,09:00,09:50"), locations=locations)
    assert (ways(scenario)["down/1"], ways(scenario)["down/2"]) == ("A 09:00 B 09:10", "D 09:30 E 09:40")


def test_two_closures_on_one_train_and_a_part_with_no_leg(tmp_path):
    scenario = planned(tmp_path, closures=closures("A,B,09:00,09:50", "C,D,09:00,09:50"))
    assert {trip: way for trip, way in ways(scenario).items() if "down" in trip} == {
        "down/1": "B 09:10 C 09:19",
        "down/2": "D 09:30 E 09:40",
    }


def test_a_closure_of_several_days_meets_a_train_past_midnight(tmp_path):
    trips, calls = TRIPS + "late,A,E,23:50,00:30,40,100,", CALLS + "late,B,00:00,\nlate,D,00:20,"
    scenario = planned(
        tmp_path, days=3, trips=trips, calls=calls, closures=closures("D,E,2026-03-04 00:00,2026-03-05 00:00")
    )
    assert [sorted(ways(scenario, day).items())[-2:] for day in (1, 2)] == [
        [("late", "A 23:50 D 24:20"), ("up", "E 10:00 A 10:40")],
        [("late@2026-03-04", "A 23:50 E 24:30"), ("up@2026-03-04", "D 10:10 A 10:40")],
    ]
    assert values(scenario, "days")["up"] == [1, 3]


def test_a_through_working_follows_the_parts(tmp_path):
    trips = TRIPS.replace("100,\nup", "100,up\nup")
    scenario = planned(tmp_path, trips=trips, closures=closures("B,C,09:00,10:50"))
    assert {trip: onward for trip, onward in values(scenario, "next_trips").items() if onward} == {"down/2": ["up/1"]}


def test_a_through_train_goes_back_to_where_it_may_turn(tmp_path):
    trips = TRIPS + "in,A,C,12:00,12:20,20,0,on\non,C,E,12:22,12:40,20,0,"
    tables = {"trips": trips, "calls": CALLS + "in,B,12:10,\non,D,12:30,", "closures": closures("C,D,12:00,13:00")}
    scenario = planned(tmp_path, locations="location,turnback\nB,yes\nC,no", **tables)
    assert (ways(scenario)["in"], ways(scenario)["on"]) == ("A 12:00 B 12:10", "D 12:30 E 12:40")
    assert values(scenario, "next_trips")["in"] == []


def test_empty_runs_go_along_the_lines_and_a_depot_lies_at_its_nearest_location(tmp_path):
    runs = "origin,destination,minutes\nA,E,20\nShed,A,5\nShed,E,25\nA,B,8\nE,Far,60\nX,Y,5"
    locations = "location\nA\nE\nShed\nFar\nX\nY"
    scenario = planned(tmp_path, empty_runs=runs, locations=locations, closures=closures("C,B,13:00,14:00"))
    assert scenario.db.table("closed_runs").fetchall() == [
        ("C to B", origin, "E", 13 * HOUR, 14 * HOUR) for origin in ("A", "Shed")
    ]
    assert scenario.db.sql("select is_timed from rules").fetchall() == [(True,)]
    assert said(scenario, "does not bar them: X to Y.")


def test_rows_for_other_dates_change_nothing(tmp_path):
    plain = planned(tmp_path, calls=None)
    other = planned(tmp_path, calls=None, closures=closures("B,Nowhere,2026-04-01 09:00,2026-04-02 09:00"))
    assert (other.input_hash, other.warnings) == (plain.input_hash, plain.warnings)


@pytest.mark.parametrize(
    ("tables", "fault"),
    [
        ({"calls": None}, "row 2: a closure needs to know where trains call"),
        ({"closures": closures("B,Dd,09:00,10:00")}, "to_location: 'Dd' is no station of the timetable"),
        ({"closures": closures("B,D,10:00,09:00")}, "is not after the start"),
        ({"closures": closures("A,E,00:00,23:00")}, "leave no trip to plan"),
    ],
)
def test_refusals(tmp_path, tables, fault):
    assert fault in refusal(works(tmp_path, **{"closures": closures("B,D,09:00,10:00")} | tables))


def test_a_gtfs_station_goes_by_name_and_need_not_be_served(tmp_path):
    gtfs(tmp_path, {"1": "A 07:00, C 07:20, D 07:30", "2": "D 08:00, C , A 08:30", "3": "A 07:12, C 07:32"})
    folder = scenario_in(tmp_path, trips=None, toml=FEED.format("gtfs.zip"), closures=closures("ash,Beal,07:00,07:11"))
    assert ways(load(folder)) == {"1": "C 07:20 D 07:30", "2": "D 08:00 A 08:30", "3": "A 07:12 C 07:32"}


def test_a_cif_train_passes_a_point_without_calling_and_its_portion_runs_on(tmp_path):
    cif(
        tmp_path,
        schedule("A00001", "ASH 0700, BEAL 0710 0711, JUNC 0715, COVE 0720 0728, DALE 0740"),
        schedule("A00002", "COVE 0732, EYE 0750", identity="2B02"),
        association("A00001", "A00002", "VVS", "COVE"),
    )
    rows = closures("JUNC,BEAL,07:00,08:00")
    scenario = load(scenario_in(tmp_path, trips=None, toml=FEED.format("north.cif"), closures=rows))
    assert ways(scenario) == {
        "A00001/1": "ASH 07:00 BEAL 07:10",
        "A00001/2": "COVE 07:28 DALE 07:40",
        "A00002": "COVE 07:32 EYE 07:50",
    }
    assert not any(values(scenario, "next_trips").values())
    assert scenario.db.sql("select train_number, effect from amendments").fetchall() == [("2A01", "cut in two")]


@needs_shared
def test_caltrain_shut_for_six_hours(tmp_path):
    toml = f'date = 2026-02-07\n[timetable]\nfile = "{SHARED / "feeds" / "caltrain.zip"}"'
    rows = closures("redwood_city,palo_alto,2026-02-07 10:00,2026-02-07 16:00")
    scenario = load(scenario_in(tmp_path, trips=None, toml=toml, closures=rows))
    assert scenario.db.sql("select effect, count(*) from amendments group by all").fetchall() == [("cut in two", 25)]
    assert (scenario.trains, len(ways(scenario))) == (66, 91)


def test_a_part_may_be_moved_or_cancelled_by_its_own_id(tmp_path):
    rows = "action,trip,dates,minutes\nmove,down/2,,4\ncancel,up/1,,\nmove,fast/2,2026-03-03,1"
    scenario = planned(tmp_path, closures=closures("B,D,09:00,10:50"), amendments=rows)
    assert ways(scenario) == {
        "down/1": "A 09:00 B 09:10",
        "down/2": "D 09:34 E 09:44",
        "up/2": "B 10:30 A 10:40",
        "fast": "A 11:00 E 11:24",
    }
    assert said(scenario, "No closure leaves fast in so many parts.")


def test_rules_see_the_parts_and_one_that_no_longer_matches_is_named(tmp_path):
    rules = "trip_id,origin,destination,demand,max_units\n,A,E,400,\n,D,,60,\ndown,,,,2"
    scenario = planned(tmp_path, closures=closures("B,D,09:00,09:50"), trip_rules=rules)
    assert values(scenario, "(demand, max_units)") == {
        "down/1": (100, 2), "down/2": (60, 2), "up": (100, 3), "fast": (400, 3),
    }  # fmt: skip
    assert said(scenario, "trip_rules.csv, row 2: matches trains as timetabled, but not as they are cut or moved")


def test_a_branch_train_that_runs_beside_the_closure_is_in_doubt(tmp_path):
    stops = "stop_id,stop_name,stop_lat,stop_lon\nA,A,50,1\nB,B,50.1,1\nC,C,50.2,1\nD,D,50.3,1.05\nE,E,50,2"
    gtfs(tmp_path, {"1": "A 07:00, B 07:10, C 07:20", "2": "A 07:05, D 07:30", "3": "A 07:00, E 07:40"}, stops=stops)
    scenario = load(
        scenario_in(tmp_path, trips=None, toml=FEED.format("gtfs.zip"), closures=closures("B,C,07:00,08:00"))
    )
    assert ways(scenario) == {"1": "A 07:00 B 07:10", "2": "A 07:05 D 07:30", "3": "A 07:00 E 07:40"}
    assert said(scenario, "the way of trains that do not stop between A and D cannot be told")


def test_positions_that_are_placeholders_are_not_gone_by(tmp_path):
    stops = "stop_id,stop_name,stop_lat,stop_lon\n" + "".join(f"{stop},{stop},50,1\n" for stop in "ABCD")
    gtfs(tmp_path, {"1": "A 07:00, B 07:10, C 07:20, D 07:30", "2": "A 08:00, D 08:21"}, stops=stops)
    folder = scenario_in(tmp_path, trips=None, toml=FEED.format("gtfs.zip"), closures=closures("B,C,08:00,08:08"))
    assert ways(load(folder)) == {"1": "A 07:00 D 07:30"}
