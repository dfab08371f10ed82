"""A scenario whose trips come from a feed."""

import datetime

import pytest

from support.tables import column, load, refusal, scenario_in

FEED = {
    "agency": "agency_id,agency_name\nN,North\n",
    "routes": "route_id,agency_id,route_short_name,route_type\nR,N,R,2\n",
    "stops": "stop_id,stop_name,stop_lat,stop_lon\nA,Alder,50.0,0\nB,Birch,50.3,0\nC,Cedar,50.6,0\n",
    "calendar_dates": "service_id,date,exception_type\nS,20260302,1\n",
    "trips": "route_id,service_id,trip_id,block_id\nR,S,1,K\nR,S,2,K\nR,S,3,K\nR,S,4,K\n",
    "stop_times": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    + "".join(
        f"{trip},{hour}:00:00,{hour}:00:00,{origin},1\n{trip},{hour}:40:00,{hour}:40:00,{destination},2\n"
        for trip, hour, origin, destination in ((1, 10, *"AB"), (2, 11, *"BA"), (3, 12, *"AB"), (4, 15, *"CA"))
    ),
}
TOML = 'date = 2026-03-02\n[timetable]\nfile = "feed"\n'


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "feed").mkdir()
    for name, text in FEED.items():
        (tmp_path / "feed" / f"{name}.txt").write_text(text)
    return scenario_in(tmp_path, trips=None, toml=TOML)


def test_rules_defaults_and_blocks(folder):
    scenario_in(
        folder,
        trips=None,
        locations="location,min_turnaround\nA,9\nB,9\nSundays only,9\n",
        empty_runs="origin,destination,minutes\nB,C,30\nB,Closed,30\n",
        trip_rules="origin,demand,allowed_types\n,,E4\nBirch,300,\nClosed,50,\n",
    )
    scenario = load(folder)
    assert (scenario.date, scenario.trains) == (datetime.date(2026, 3, 2), 4)
    assert column(scenario, "trips", "demand") == [0, 300, 0, 0]
    assert column(scenario, "locations", "name") == ["Alder", "Birch", "Cedar", "Sundays only"]
    assert column(scenario, "locations", "min_turnaround_s") == [540, 540, 300, 540]
    assert column(scenario, "empty_runs", "destination") == ["C"]
    assert any("so they take the defaults: Cedar (C)." in warning for warning in scenario.warnings)
    assert scenario.operator_plan_is_blocks
    assert [step[:7] for step in scenario.db.table("operator_plan").fetchall()[2:]] == [
        ("K", "E4", 3, "trip", "3", "A", "B"),
        ("K", "E4", 4, "empty", None, "B", "C"),
        ("K", "E4", 5, "trip", "4", "C", "A"),
    ]


def test_the_scenarios_own_plan_comes_before_blocks(folder):
    plan = "unit_id,unit_type,sequence,activity,trip_id,origin,destination\nU,E4,1,trip,1,A,B\n"
    scenario = load(scenario_in(folder, trips=None, operator_plan=plan))
    assert (column(scenario, "operator_plan", "unit_id"), scenario.operator_plan_is_blocks) == (["U"], False)


def test_a_fault_names_the_trip_and_the_rule(folder):
    message = refusal(scenario_in(folder, trips=None, trip_rules="trip_id,demand\n2,5000\n"))
    assert "feed, trip 2, column demand: '5000' leaves trip 2 no valid formation" in message
    assert "after trip_rules row 2" in message


def test_a_trips_table_beside_a_timetable_must_keep_to_its_stations(folder):
    assert "trips.csv, row 2, column destination: 'Brühl' is no stop of feed." in refusal(scenario_in(folder))


def test_a_row_of_locations_that_the_day_does_not_reach(folder):
    locations = "location,min_turnaround\nA,9\nBirche,9\nSundays only,9\nPlain,\n"
    warnings = "\n".join(load(scenario_in(folder, trips=None, locations=locations)).warnings)
    assert (
        "'Birche' is reached by no trip or empty run on this day, so its row is not used. Did you mean Birch (B)?"
        in warnings
    )
    assert "so their rows are not used: Sundays only." in warnings
