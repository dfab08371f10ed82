"""Stations that are one, by the feed or by the scenario."""

import pytest

from support.feeds import association, cif, column, gtfs, links, read, schedule, tiploc
from support.tables import load, scenario_in
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.feeds.merging import Stop, chosen_merges, station_warnings
from unitplan.tasks.ingest.feeds.remarks import Remarks
from unitplan.tasks.ingest.timetable import TimetableSettings

STOPS = """
    stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station
    A,Ash,50,1,,
    HIGH,Beal,50.1,1,1,
    LOW,BÉAL,50.1002,1,1,
    B1,Up,50.1,1,,HIGH
    B2,Down,50.1,1,,LOW
    C,Cove,50.2,1,,
    Q,Cove Quay,50.202,1,,
    SUN,Sundays,50.5,1,,
    """
CALLS = {"1": "A 07:00, B2 07:10", "2": "B1 08:00, C 08:10", "3": "Q 09:00, A 09:20"}


def test_parents_of_one_name_and_position_are_one_and_near_neighbours_are_suggested(tmp_path):
    gtfs(tmp_path, CALLS, stops=STOPS)
    toml = "date = 2026-03-02\n[timetable]\nfile = 'gtfs.zip'"
    scenario = load(scenario_in(tmp_path, trips=None, toml=toml, empty_runs="origin,destination,minutes\nLOW,A,9"))
    assert scenario.db.execute("select destination from trips where trip_id = '1'").fetchall() == [("HIGH",)]
    said = " ".join(scenario.warnings)
    assert "between them: Cove (C) and Cove Quay (Q) at 222 m. " in said and "LOW (merged into HIGH)" in said


def test_a_scenario_merges_and_separates_any_stations(tmp_path):
    merges = ["cove quay|C", "A|Sundays|Cove Qay"]
    timetable = read(gtfs(tmp_path, CALLS, stops=STOPS), merge_stations=merges, separate_stations="LOW")
    assert column(timetable, "destination") == {"1": "LOW", "2": "Q", "3": "A"}
    assert timetable.warnings == [
        "merge_stations in [timetable] has 'Cove Qay', which matches no station. Did you mean Cove Quay?"
    ]
    assert station_warnings(timetable, [], []) == []


def test_cif_stations_merge_before_trains_are_linked(tmp_path):
    feed = cif(
        tmp_path,
        tiploc("BEALHL", "BEAL", crs="BEH"),
        tiploc("BEALLL", "BEAL", crs="BEL"),
        association("MAIN01", "REAR01", "VVS", "BEALHL"),
        schedule("MAIN01", "ASH 0700, BEALHL 0730"),
        schedule("REAR01", "BEALLL 0738, DALE 0810"),
    )
    apart, merged = read(feed), read(feed, merge_stations=["BEL", "BEALHL"])
    assert "Beal (BEH) and Beal (BEL)." in station_warnings(apart, [], [])[0]
    assert station_warnings(apart, [("BEL", "BEH")], []) == []
    assert (column(merged, "destination")["MAIN01"], links(merged)) == ("BEL", {"MAIN01": ["REAR01"]})


def test_groups_that_overlap_are_one_and_a_name_of_two_stations_is_refused():
    stops = [Stop(key, "Twin" if key in "CD" else key, key, True) for key in "ABCD"]
    settings = TimetableSettings("feed", merge_stations=[["B", "C"], ["A", "C"]])
    assert chosen_merges(settings, stops, [], Remarks()) == {"B": "A", "C": "A"}
    with pytest.raises(InputError, match=r"several stations. Give their ids: C, D"):
        chosen_merges(TimetableSettings("feed", merge_stations="A|Twin"), stops, [], Remarks())
    with pytest.raises(InputError, match=r"merge_stations in .* two or more"):
        TimetableSettings("feed", merge_stations=["A|B", "C"])
