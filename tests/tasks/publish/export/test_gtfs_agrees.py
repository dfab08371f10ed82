"""The exported feed says what was read and planned, and not just what came."""

import csv
import io
import zipfile

import pytest

from support.feeds import GTFS, gtfs
from support.published import plan_of, publish_plan
from support.scenarios import write_scenario
from unitplan.flows.cli.main import main
from unitplan.tasks.publish.export import tods
from unitplan.tasks.publish.report.summary import open_described
from unitplan.tasks.scenario import load_scenario

CALLS = {
    "a": "A 7:00, B 8:00",
    "b": "B 08:02, A 09:00",
    "c": "B 08:30, A 09:30",
    "f": "A 10:00, B 10:20",
    "long": "B 12:00, A 12:30, D 13:00",
    "short": "B 12:00, A 12:30",
    "m": "A 15:00, B 15:30-15:40, C 16:00",
    "p": "B 15:45, D 16:20",
    "w": "A 23:40, C, B 23:58-00:02, D 00:20",
}
TRANSFERS = """from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type
B,B,a,b,5
B,B,a,c,5.0
A,A,c,f,5
B,B,m,p,4
B,B,f,long,1
A,A,b,f,1
A,A,long,f,1
B,B,a,m,3
B,B,m,w,2
A,A,short,m,1
B,B,short,long,1
A,A,,,2"""
DIAGRAMS = ("U1 E Y>A a c f@10:00:00 long", "U2 E b f@10:30:00", "U3 E m/1 m/2", "U4 E m/1 p", "U5 E w")


def scenario_on(folder, feed):
    write_scenario(
        folder,
        f"date = 2026-03-02\n[timetable]\nfile = '{feed.name}'",
        unit_types="unit_type,cars,seats\nE,3,200\n",
        locations="location,name\nY,Yard\n",
        empty_runs="origin,destination,minutes,distance_km\nY,A,20,4\n",
    )
    return load_scenario(folder, quick=True)


def rows(path, name, columns):
    with zipfile.ZipFile(path) as archive:
        table = csv.DictReader(io.StringIO(archive.read(f"{name}.txt").decode()))
        return [" ".join(row[column] or "-" for column in columns.split()) for row in table]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """The run, the notes, and its TODS zip, which holds the GTFS feed too."""
    folder = tmp_path_factory.mktemp("agrees")
    numbers = {"long": 6, "short": 6}
    feed = gtfs(
        folder,
        CALLS,
        trips="route_id,service_id,trip_id,trip_short_name\n"
        + "".join(f"r1,week,{trip},{numbers.get(trip, '')}\n" for trip in CALLS),
        stops=GTFS["stops"].replace("50.1", '"50,1"'),
        transfers=TRANSFERS,
        frequencies="trip_id,start_time,end_time,headway_secs\nf,10:00:00,11:00:00,1800",
        feed_info="feed_publisher_name,feed_end_date\nNorth,2026-12-31",
        attributions="attribution_id,trip_id,organization_name\n1,f,Ferry\n2,,All",
        translations="table_name,record_id,record_sub_id,translation\ntrips,m,,x\nstop_times,m,11,y\nstops,A,,z",
    )
    scenario = scenario_on(folder, feed)
    run = publish_plan(scenario, plan_of(scenario.db, *DIAGRAMS), folder / "results")
    with open_described(run) as db:
        return run, tods.export(db, folder / "day.zip"), folder / "day.zip"


def test_linked_trips_are_those_that_a_unit_works_in_turn(made):
    links = [row for row in rows(made[2], "transfers", "from_trip_id to_trip_id transfer_type") if row[-1] in "45"]
    assert links == ["a c 5", "c f@10:00:00 5", "m/1 p 4", "m/1 m/2 4"]
    assert any(note.endswith("does not link their trips so: a to b.") for note in made[1])


def test_other_transfers_pass_to_the_departures_legs_and_trains_that_stand_for_their_trips(made):
    others = [row for row in rows(made[2], "transfers", "from_trip_id to_trip_id transfer_type") if row[-1] not in "45"]
    assert others == [
        *("f@10:00:00 long 1", "f@10:30:00 long 1", "b f@10:00:00 1", "b f@10:30:00 1"),
        *("a m/2 3", "m/1 w 2", "long m/1 1", "- - 2"),
    ]


def test_attributions_and_translations_pass_to_them_too(made):
    assert sorted(rows(made[2], "attributions", "attribution_id trip_id")) == ["- f@10:30:00", "1 f@10:00:00", "2 -"]
    assert rows(made[2], "translations", "record_id translation") == ["m/1 x", "m/2 x", "m/2 y", "A z"]


def test_values_are_written_as_they_were_read(made):
    times = rows(made[2], "stop_times", "trip_id arrival_time departure_time")
    assert times[0] == "a 07:00:00 07:00:00"
    assert times[-4:] == ["w 23:40:00 23:40:00", "w - -", "w 23:58:00 24:02:00", "w 24:20:00 24:20:00"]
    assert "B 50.1" in rows(made[2], "stops", "stop_id stop_lat")


def test_feed_info_gives_the_one_day(made):
    assert rows(made[2], "feed_info", "feed_start_date feed_end_date") == ["20260302 20260302"]


def test_a_depot_is_where_its_location_is_or_gets_a_warning(made, tmp_path):
    assert any(note.startswith("Warning:") and "Yard" in note and "lat and lon" in note for note in made[1])
    with open_described(made[0]) as db:
        db.execute(
            "alter table locations add if not exists lat double; alter table locations add if not exists lon double"
        )
        db.execute("update locations set lat = 49.95, lon = -1.5 where location = 'Y'")
        assert not any("Warning" in note for note in tods.export(db, tmp_path / "day.zip"))
    assert rows(tmp_path / "day.zip", "stops_supplement", "stop_name stop_lat stop_lon") == ["Yard 49.95 -1.5"]


@pytest.mark.slow
def test_a_stored_run_that_gave_a_bus_a_unit_still_exports(tmp_path):
    feed = gtfs(tmp_path, trips="route_id,service_id,trip_id,trip_route_type\nr1,week,007,\nr1,week,8,\n")
    scenario = scenario_on(tmp_path, feed)
    run = publish_plan(scenario, plan_of(scenario.db, "U1 E 007 8"), tmp_path / "results")
    gtfs(tmp_path, trips="route_id,service_id,trip_id,trip_route_type\nr1,week,007,\nr1,week,8,3\n")
    assert main(["export", str(run), "--format", "gtfs", "--to", str(tmp_path / "day.zip")]) == 0
    assert rows(tmp_path / "day.zip", "trips", "trip_id") == ["007", "8"]
