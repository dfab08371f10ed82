"""Filters by pattern, and settings that match nothing."""

import tomllib

import pytest

from support.feeds import cif, gtfs, read, schedule, tiploc
from unitplan.flows.cli.main import main
from unitplan.tasks.common.errors import InputError

STOPS = "stop_id,stop_name,stop_lat,stop_lon,parent_station\nA,Ash,50,1,\nB,Beal,50.1,1,\nRoad[1]:B,Beal,50.1,1,B"
CALLS = {"1": "A 07:00, B 07:10", "2": "B 08:00, Road[1]:B 08:05, A 08:30", "X3": "A 09:00, B 09:10"}


def test_init_keeps_its_patterns_in_the_scenario(tmp_path, capsys):
    feed = gtfs(tmp_path, CALLS, stops=STOPS)
    flags = ["--exclude-stop", "road[1]*", "--exclude-trip", "x*", "--exclude-stop", "Road", "--exclude-trip", "X33"]
    assert main(["init", str(tmp_path / "north"), "--timetable", str(feed), "--date", "2026-03-02", *flags]) == 0
    said = capsys.readouterr()
    assert "Read 1 trains" in said.out and "exclude_trips: 2, X3." in said.out
    assert "'Road', which matches no stop. Did you mean *Road*?" in said.err
    assert "'X33', which matches no trip. Did you mean X3?" in said.err
    written = tomllib.loads((tmp_path / "north" / "scenario.toml").read_text())["timetable"]
    assert (written["exclude_stops"], written["exclude_trips"]) == (["road[1]*", "Road"], ["x*", "X33"])


def test_each_gtfs_name_that_does_nothing_is_warned_of(tmp_path):
    routes = "route_id,route_short_name,route_type\nr1,Coast,2\nr2,Quay,0\nr3,Moors,2"
    settings = {"routes": "Coast|Mors|Quay", "operator": "NR|Nort Rail", "modes": "rail|ferry", "day_starts": "04:00"}
    assert read(gtfs(tmp_path, routes=routes), **settings).warnings == [
        "gtfs.zip has no operator Nort Rail, which operator in [timetable] names. Did you mean North Rail?",
        "gtfs.zip has no route Mors, which routes in [timetable] names. Did you mean Moors?",
        "routes in [timetable] has 'Quay', which matches no route that the other filters let through.",
        "modes in [timetable] has 'ferry', which matches no route. The routes are rail, tram.",
        "Settings in [timetable] that are for CIF were not used, as the feed is GTFS: day_starts.",
    ]


def test_cif_trains_are_left_out_by_number_or_by_a_stop_but_not_a_pass(tmp_path):
    feed = cif(
        tmp_path,
        tiploc("BEAL", "BEAL ROAD", crs="BEL"),
        schedule("A00001", "ASH 0700, BEAL 0710, COVE 0720"),
        schedule("A00002", "ASH 0800, BEAL 0810 0811, COVE 0820"),
        schedule("A00003", "ASH 0900, COVE 0920", identity="1Z99"),
    )
    timetable = read(feed, exclude_stops="* road", exclude_trips="1Z*", routes="21700001|21700007", speed_kmh=60)
    assert list(timetable.trips["trip_id"]) == ["A00001"]
    (warning,) = timetable.warnings
    assert warning.endswith("service code 21700007, which routes in [timetable] names. Did you mean 21700001?")
    with pytest.raises(InputError, match=r"leave no train of north.cif"):
        read(feed, exclude_stops="ASH")
