"""A feed read for each date of a period."""

import datetime

import pytest

from support.feeds import GTFS, MONDAY, cif, gtfs, schedule
from support.tables import load, refusal, scenario_in
from unitplan.tasks.ingest.feeds.days import joined, said_once
from unitplan.tasks.ingest.read_feed import read_days
from unitplan.tasks.ingest.timetable import TimetableSettings


def week(folder, feed):
    toml = f"date = 2026-03-02\n[period]\ndays = 7\n[timetable]\nfile = '{feed.name}'\nspeed_kmh = 60"
    return scenario_in(folder, trips=None, toml=toml)


def trips(scenario):
    return scenario.db.table("trips").select("trip_id, train_id, train_number, days").fetchall()


@pytest.mark.slow
def test_a_gtfs_week(tmp_path):
    calendar = GTFS["calendar"] + "sat,0,0,0,0,0,1,0,20260301,20260329\n"
    listed = "route_id,service_id,trip_id,trip_short_name\nr1,week,007,1A07\nr1,sat,8,\n"
    feed = gtfs(tmp_path, calendar=calendar, trips=listed)
    scenario = load(week(tmp_path, feed))
    assert trips(scenario) == [("007", "007", "1A07", [1, 2, 3, 4, 5]), ("8", "8", None, [6])]
    assert scenario.warnings[0].startswith("gtfs.zip has no trains on 2026-03-08.")
    days = read_days(TimetableSettings(feed.name), tmp_path, [MONDAY + datetime.timedelta(n) for n in range(7)])
    assert len(set(map(id, days.values()))) == 2
    assert "It covers 2026-03-02 to 2026-03-28" in refusal(tmp_path, date=datetime.date(2027, 1, 1))


@pytest.mark.slow
def test_a_cif_overlay_is_a_variant_that_rules_know_by_its_id(tmp_path):
    feed = cif(
        tmp_path,
        schedule("A00001", "ASH 0700, COVE 0720"),
        schedule("A00001", "ASH 0705, COVE 0725", stp="O", days="0010010"),
    )
    (tmp_path / "trip_rules.csv").write_text("train_number,demand\nA00001,50\n2A01,60\n")
    scenario = load(week(tmp_path, feed))
    assert trips(scenario) == [
        ("A00001", "A00001", "2A01", [1, 2, 4, 5, 7]),
        ("A00001@2026-03-04", "A00001", "2A01", [3, 6]),
    ]
    assert scenario.db.table("trips").select("demand").fetchall() == [(60,), (60,)]
    assert scenario.trains == 1
    assert not any("matches no trip" in warning for warning in scenario.warnings)


def test_a_through_working_parts_a_trip_only_if_its_next_trip_runs_without_it():
    def day(**onward):
        return [{"trip_id": name, "next_trips": list(names)} for name, names in onward.items()]

    def of_a(*days):
        records = joined(dict(enumerate(days, 1)))
        return [(each["next_trips"], each["feed_days"]) for each in records if each["trip_id"] == "a"]

    assert of_a(day(a="b", b=""), day(a="")) == [(["b"], [1, 2])]
    assert of_a(day(a="b", b=""), day(a="", b="")) == [(["b"], [1]), ([], [2])]


def test_each_kind_of_warning_is_given_once():
    tuesday, wednesday = MONDAY + datetime.timedelta(1), MONDAY + datetime.timedelta(2)
    assert said_once({MONDAY: ["Odd."], tuesday: ["Odd.", "Late: 1."], wednesday: ["Odd.", "Late: 2."]}) == [
        "Odd.",
        "On 2026-03-03: Late: 1. Likewise on 2026-03-04.",
    ]
