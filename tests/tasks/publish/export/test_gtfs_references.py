"""An exported feed has no reference without its row, whatever the reader made of its trips."""

import zipfile

import duckdb
import pandas as pd
import pytest

from support.feeds import gtfs
from support.published import plan_of, publish_plan
from support.scenarios import write_scenario
from unitplan.flows.cli.main import main
from unitplan.tasks.scenario import load_scenario

CALLS = {"main": "A 23:00, B 23:10-23:14, C 24:05", "off": "B 23:20, Z 23:40", "owl": "C 00:10, D 00:20"}
FILES = {
    "trips": "route_id,service_id,trip_id,shape_id\nr1,week,main,gone\nr1,week,off,\nr1,tue,owl,\nr1,tue,other,",
    "calendar_dates": "service_id,date,exception_type\ntue,20260303,1\nweek,20260304,2\n20260302,20260305,1",
    "transfers": "from_trip_id,to_trip_id,from_stop_id,to_stop_id,transfer_type\nmain,off,B,B,4\nmain,owl,C,C,4",
    "timeframes": "timeframe_group_id,service_id\npeak,week\nodd,20260302\nlost,unknown",
    "fare_products": "fare_product_id,amount,currency\np,5,GBP",
    "fare_leg_rules": "leg_group_id,to_timeframe_group_id,fare_product_id\ng,peak,p\nh,lost,p\ni,,p",
    "fare_transfer_rules": "from_leg_group_id,fare_transfer_type\ng,0\nh,0",
    "booking_rules": "booking_rule_id,booking_type,prior_notice_service_id\nb,2,tue",
    "attributions": "attribution_id,trip_id,organization_name\nkept,off,X\ndropped,other,Y",
    "translations": "table_name,field_name,language,translation,record_id\n"
    "attributions,organization_name,fr,X,kept\nattributions,organization_name,fr,Y,dropped\nstops,stop_name,fr,A,A",
}


def exported(folder, toml, *diagrams, stored=None):
    toml = f"date = 2026-03-02\n[timetable]\nfile = 'gtfs.zip'\n{toml}"
    scenario = load_scenario(write_scenario(folder, toml, unit_types="unit_type,cars,seats\nE,3,200\n"), quick=True)
    run = publish_plan(scenario, plan_of(scenario.db, *diagrams), folder / "results")
    if stored:
        metrics = duckdb.read_parquet(str(run / "metrics.parquet")).select(f"* replace ('{stored}' as timetable)")
        metrics.to_parquet(str(folder / "metrics.parquet"))
        (folder / "metrics.parquet").replace(run / "metrics.parquet")
    assert main(["export", str(run), "--format", "gtfs", "--to", str(folder / "day.zip")]) == 0
    with zipfile.ZipFile(folder / "day.zip") as archive:
        return {name[:-4]: pd.read_csv(archive.open(name), dtype=str).fillna("") for name in archive.namelist()}


@pytest.fixture(scope="module")
def feed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("references")
    gtfs(folder, CALLS, **FILES)
    return exported(folder, "", "U1 E main/1 main/2 owl", "U2 E main/1 off")


def test_the_services_of_fares_and_bookings_are_kept_whole(feed):
    assert list(feed["calendar"]["service_id"]) == ["week"]
    assert sorted(feed["calendar_dates"].to_numpy().tolist()) == [
        ["20260302", "20260305", "1"],
        ["20260302+", "20260302", "1"],
        ["tue", "20260303", "1"],
        ["week", "20260304", "2"],
    ]
    assert set(feed["trips"]["service_id"]) == {"20260302+"}
    assert list(feed["booking_rules"]["booking_rule_id"]) == ["b"]


def test_what_refers_to_nothing_goes_and_so_does_what_refers_to_that(feed):
    assert list(feed["timeframes"]["timeframe_group_id"]) == ["peak", "odd"]
    assert list(feed["fare_leg_rules"]["leg_group_id"]) == ["g", "i"]
    assert list(feed["fare_transfer_rules"]["from_leg_group_id"]) == ["g"]
    assert list(feed["translations"]["record_id"]) == ["kept", "A"]
    assert list(feed["trips"]["shape_id"]) == [""] * 4
    assert set(feed["stop_times"]["stop_id"]) <= set(feed["stops"]["stop_id"])


def test_legs_and_trains_of_the_next_service_day_are_trips_of_the_day(feed):
    calls = feed["stop_times"].groupby("trip_id")
    assert calls["stop_id"].sum().to_dict() == {"main/1": "AB", "main/2": "BC", "off": "BZ", "owl": "CD"}
    assert calls["departure_time"].first()["owl"] == "24:10:00"
    pairs = feed["transfers"][["from_trip_id", "to_trip_id"]].to_numpy().tolist()
    assert sorted(pairs) == [["main/1", "main/2"], ["main/1", "off"], ["main/2", "owl"]]


def test_a_run_stored_by_the_first_release_keeps_each_listing_of_a_train(tmp_path):
    trips = "route_id,service_id,trip_id,trip_short_name\nr1,week,1,7\nr1,week,2,7"
    path = gtfs(tmp_path, {"1": "A 07:00, B 07:10", "2": "A 07:00, B 07:10"}, trips=trips)
    feed = exported(tmp_path, "merge_trains = false", "U1 E 1", "U2 E 2", stored=f'{{"file": "{path.as_posix()}"}}')
    assert list(feed["trips"]["block_id"]) == ["U1", "U2"]
