"""TODS, read as the standard says: each supplement is laid over its GTFS file."""

import zipfile

import pandas as pd
import pytest

from support.published import plan_of, publish_plan
from support.scenarios import write_scenario
from unitplan.flows.cli.main import main
from unitplan.tasks.scenario import load_scenario

pytestmark = pytest.mark.slow

FEED = {
    "agency": "agency_id,agency_name\nR,Rail",
    "routes": "route_id,agency_id,route_type\ndeadhead,R,2",
    "stops": "stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station\n"
    "A,Alder,50,0,1,\nA1,Alder 1,50,0,0,A\nA2,Alder 2,50,0,0,A\nB,Birch,50.3,0,,",
    "calendar_dates": "service_id,date,exception_type\nmon,20260302,1",
    "trips": "route_id,service_id,trip_id\ndeadhead,mon,first\ndeadhead,mon,second\ndeadhead,mon,back",
    "stop_times": "trip_id,stop_sequence,stop_id,arrival_time,departure_time\n"
    "first,1,A1,00:10:00,00:10:00\nfirst,2,B,00:40:00,00:40:00\nback,1,B,02:00:00,02:00:00\n"
    "back,2,A1,02:30:00,02:30:00\nsecond,1,A2,07:00:00,07:00:00\nsecond,2,B,07:30:00,07:30:00",
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Two units leave the yard before midnight and part at Birch. U2 runs back empty, to another platform."""
    folder = tmp_path_factory.mktemp("tods")
    (folder / "feed").mkdir()
    for name, text in FEED.items():
        (folder / "feed" / f"{name}.txt").write_text(text + "\n")
    write_scenario(
        folder,
        "date = 2026-03-02\n[timetable]\nfile = 'feed'",
        unit_types="unit_type,cars,seats\nE,3,200\n",
        locations="location,name\nY,Yard\n",
        empty_runs="origin,destination,minutes,distance_km\nY,A,20,4\nB,A,30,33\n",
    )
    scenario = load_scenario(folder, quick=True)
    run = publish_plan(
        scenario, plan_of(scenario.db, "U1 E Y>A first back", "U2 E Y>A first B>A second"), folder / "out"
    )
    assert main(["export", str(run), "--format", "tods", "--to", str(folder / "day.zip")]) == 0

    def rows(name, columns):
        with zipfile.ZipFile(folder / "day.zip") as archive:
            files = {f"{name}.txt", f"{name}_supplement.txt"}.intersection(archive.namelist())
            table = pd.concat(pd.read_csv(archive.open(file), dtype=str) for file in files)
        return sorted(map(tuple, table[columns.split()].fillna("").to_numpy()))

    return rows


def test_an_empty_run_is_a_deadhead_in_its_unit_s_block_under_an_id_that_the_feed_lacks(read):
    assert read("trips", "trip_id block_id route_id TODS_trip_type") == [
        ("back", "U1", "deadhead", ""),
        ("deadhead+-1", "U1", "deadhead+", "deadhead"),
        ("deadhead+-2", "U2", "deadhead+", "deadhead"),
        ("first", "U1", "deadhead", ""),
        ("second", "U2", "deadhead", ""),
    ]
    assert ("deadhead+", "R", "2") in read("routes", "route_id agency_id route_type")


def test_a_deadhead_runs_to_the_platform_of_its_next_trip(read):
    calls = read("stop_times", "trip_id stop_sequence stop_id departure_time")
    assert [call[2:] for call in calls if call[0].startswith("deadhead")] == [
        ("deadhead+-stop-Y", "23:45:00"),
        ("A1", "24:05:00"),
        ("B", "00:48:00"),
        ("A2", "01:18:00"),
    ]
    assert ("deadhead+-stop-Y", "Yard") in read("stops", "stop_id stop_name")


def test_each_block_has_one_vehicle_on_each_date_that_it_runs(read):
    assert read("vehicle_assignments", "date service_id block_id vehicle_id") == [
        ("20260301", "deadhead+-eve", "U1", "U1"),
        ("20260302", "20260302", "U1", "U1"),
        ("20260302", "20260302", "U2", "U2"),
    ]
    assert read("calendar_dates", "date service_id") == sorted(set(read("vehicle_assignments", "date service_id")))
    assert read("vehicles", "vehicle_id") == [("U1",), ("U2",)]
    assert {("deadhead+-1", "U2"), ("first", "U2")} <= set(read("unit_trips", "trip_id unit_id"))
