"""Sides and reversals, guessed from a feed's stops."""

import pytest

from support.feeds import MONDAY, cif, column, gtfs, read, schedule
from support.tables import load, scenario_in
from unitplan.tasks.ingest.feeds.sides import Layout, Way
from unitplan.tasks.ingest.starter.write import write_starter
from unitplan.tasks.ingest.timetable import TimetableSettings

# A, B, C and D lie in a line. Trip 4 passes B, and trip 5 turns back at C.
CALLS = {
    "1": "A 07:00, B 07:10",
    "2": "B 07:20, C 07:30",
    "3": "D 08:00, C 08:10, B 08:20",
    "4": "A 09:00, C 09:15",
    "5": "A 10:00, C 10:15-10:20, B 10:30",
}
WAYS = {"1": Way(), "2": Way("b", "a"), "3": Way("a", "b"), "4": Way(), "5": Way("a", "b", reverses=True)}


def ways(scenario):
    rows = scenario.db.table("trips").select("trip_id, origin_side, destination_side, reverses").fetchall()
    return {trip: Way(*way) for trip, *way in rows}


def test_without_a_map_the_order_of_timing_points_tells(tmp_path):
    feed = cif(
        tmp_path,
        schedule("A00001", "ASH 0700, BEAL 0710, COVE 0720"),
        schedule("A00002", "COVE 0800, BEAL 0810"),
        schedule("A00003", "ASH 0900, BEAL 0910, COVE 0920 0925, BEAL 0935"),
    )
    timetable = read(feed, guess_sides=True)
    layout = Layout([timetable])
    guessed = [layout.way(timetable.paths[trip]) for trip in column(timetable, "origin")]
    assert guessed == [Way(), Way("a", "b"), Way("a", "b", reverses=True)]
    assert (layout.between("BEAL", "ASH"), layout.between("BEAL", "DALE")) == (Way(), None)


@pytest.mark.slow
def test_init_writes_its_guesses_and_leaves_the_rules_off(tmp_path):
    folder = tmp_path / "north"
    written = write_starter(folder, TimetableSettings(str(gtfs(tmp_path, CALLS))), MONDAY)
    assert any("guessed from the feed's stops" in line for line in written.assumptions)
    scenario = load(folder)
    assert ways(scenario) == WAYS
    runs = scenario.db.table("empty_runs").filter("origin = 'B'").select("destination, origin_side")
    assert runs.fetchall() == [("A", "a"), ("C", "b"), ("D", "b")]
    assert scenario.db.table("rules").select("is_timed").fetchall() == [(False,)]
    assert not [warning for warning in scenario.warnings if "fleet" in warning or "trip_rules" in warning]
    (folder / "fleet.example.csv").rename(folder / "fleet.csv")
    assert load(folder).db.table("fleet").select("location").fetchall() == [("A",)] * 3 + [("D",)]


@pytest.mark.slow
def test_the_reader_guesses_when_asked_and_names_the_sides_as_the_scenario_does(tmp_path):
    gtfs(tmp_path, CALLS)
    toml = "date = 2026-03-02\n[rules]\nunit_order = true\n[timetable]\nfile = 'gtfs.zip'\n"
    unasked = load(scenario_in(tmp_path, trips=None, toml=toml))
    assert set(ways(unasked).values()) == {Way()}
    assert "Set guess_sides in [timetable]" in unasked.warnings[0]
    runs = "origin,destination,minutes,origin_side\nB,A,9,b\n"
    asked = load(scenario_in(tmp_path, trips=None, empty_runs=runs, toml=toml + "guess_sides = true"))
    assert ways(asked) == WAYS | {"1": Way("a", "b"), "2": Way(), "3": Way(), "5": Way(reverses=True)}
