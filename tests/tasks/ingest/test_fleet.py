"""The actual fleet, its services, the further what-ifs, and files that only share a further table's name."""

import datetime

import pytest

from support.tables import TRIPS, UNIT_TYPES, column, load, refusal, scenario_in
from unitplan.tasks.scenario import FleetPosition, Overrides, PeriodOverride

TABLES = {
    "fleet": "unit_id,unit_type,location,ready\n1,E4,Alder,06:30\n2,E4,Alder,2026-03-01 23:00\n3,D2,Cedar,2026-03-03\n",
    "services": "service,locations,every_km\nexam,Cedar|Alder,3000\n",
    "last_services": "unit_id,service,km_since\n1,exam,120.5\n2,exam,\n",
    "toml": "date = 2026-03-02",
}


def test_the_tables_with_their_defaults_and_what_ifs(tmp_path):
    what_if = Overrides(when_short="shorten", buffer=2.5, units=2, stop=("2",))
    db = load(scenario_in(tmp_path, **TABLES), overrides=what_if).db
    assert db.table("fleet").fetchall() == [
        ("1", "E4", "Alder", 23400, True),
        ("2", "E4", "Alder", -3600, False),
        ("3", "D2", "Cedar", 86400, True),
    ]
    assert db.table("services").fetchall() == [("exam", ["Alder", "Cedar"], ["D2", "E4"], 3000, None, 14400, None)]
    assert db.table("last_services").fetchall() == [("1", "exam", 120.5, 0), ("2", "exam", 0, 0)]
    rules = db.table("rules").select("when_short, buffer_s, most_units, is_timed")
    assert rules.fetchall() == [("shorten", 150, 2, True)]


@pytest.mark.slow
def test_ready_with_a_date_that_cannot_be_placed(tmp_path):
    fleet = "unit_id,unit_type,location,ready\n1,E4,Alder,04/03/2026 06:00\n2,E4,Alder,2026-03-04 06:00\n"
    _, unclear, undated = refusal(scenario_in(tmp_path, fleet=fleet)).splitlines()
    assert unclear.endswith("With a date, write it as 2026-03-04 06:00.")
    assert "row 3, column ready: '2026-03-04 06:00' has a date, but the scenario has none" in undated


@pytest.mark.slow
def test_an_earlier_runs_position_replaces_its_units_rows(tmp_path):
    scenario_in(tmp_path, **TABLES)
    moved = {"unit_id": "1", "unit_type": "E4", "location": "Siding", "ready_s": -60, "in_service": True}
    since = {"unit_id": "1", "service": "exam", "km_since": 700.0, "days_since": 2}
    scenario = load(tmp_path, position=FleetPosition([moved], [since, since | {"service": "dropped"}]))
    assert column(scenario, "fleet", "location") == ["Siding", "Alder", "Cedar"]
    assert column(scenario, "last_services", "km_since") == [700, 0]
    message = refusal(tmp_path, position=FleetPosition([moved | {"unit_type": "X"}]))
    assert "Unit 1, as the earlier run leaves it, column unit_type: 'X' is not in unit_types" in message


@pytest.mark.slow
def test_tables_that_do_not_go_together(tmp_path):
    scenario_in(tmp_path, **TABLES)
    message = refusal(tmp_path, period=PeriodOverride(cyclic=True), overrides=Overrides(stop=("01",)))
    assert "a cyclic plan has no starting position" in message
    assert "no unit '01' in the fleet to stop" in message
    (tmp_path / "fleet.csv").unlink()
    message = refusal(tmp_path, overrides=Overrides(stop=("1",)))
    assert "last_services.csv is about actual units, but there is no fleet table" in message
    assert "1 cannot be stopped, for the scenario has no fleet table" in message
    (tmp_path / "last_services.csv").unlink()
    assert "every unit starts freshly serviced" in load(tmp_path).warnings[0]


@pytest.mark.slow
def test_a_short_fleet_needs_no_seats_and_cancelling_needs_no_formation(tmp_path):
    scenario_in(tmp_path, trips=TRIPS.replace("1250", "9000"), toml="[rules]\nwhen_short = 'shorten'")
    assert column(load(tmp_path), "trips", "demand")[0] == 9000
    scenario_in(tmp_path, toml="[rules]\nwhen_short = 'shorten'\nmax_cars = 1")
    assert "every allowed unit is too long" in refusal(tmp_path)
    assert len(load(tmp_path, overrides=Overrides(when_short="cancel")).db.table("trips")) == 4


@pytest.mark.parametrize(("room", "turnaround", "warned"), [(11, 5, True), (12, 5, False), (11, 0, False)])
def test_room_for_the_shortest_train(tmp_path, room, turnaround, warned):
    # Trip 007 needs three E4 units, which are 12 cars.
    locations = f"location,capacity_cars,min_turnaround\nAlder,,\nBrühl,{room},{turnaround}\nCedar,,\n"
    warnings = load(scenario_in(tmp_path, locations=locations)).warnings
    expected = "locations.csv, row 3, column capacity_cars: '11' is less than the shortest train that can work trip 007"
    assert [warning.startswith(expected) for warning in warnings] == [True] * warned


@pytest.mark.slow
def test_the_hash_takes_in_only_what_can_change_a_plan(tmp_path):
    plain = load(scenario_in(tmp_path)).input_hash
    assert plain.startswith("f81858f6fc218180")  # as stored with this scenario's earlier results
    numbered = "".join(f"{line},{name}\n" for line, name in zip(TRIPS.split(), ["train_number", *"abcd"], strict=True))
    assert load(scenario_in(tmp_path, trips=numbered), date=datetime.date(2026, 3, 2)).input_hash == plain
    changed = [load(tmp_path, overrides=Overrides(**change)).input_hash for change in ({"buffer": 1}, {"units": 1})]
    assert len({plain, *changed}) == 3


def test_namesakes_are_left_unread_and_near_misses_are_refused(tmp_path):
    trips = TRIPS.replace("route", "day")
    scenario_in(tmp_path, trips=trips, fleet=UNIT_TYPES, services="service,from,to\n1,A,B\n")
    (tmp_path / "fleet.example.csv").write_text(TABLES["fleet"])
    fleet, services, day = load(tmp_path).warnings
    assert fleet.startswith("fleet.csv was not read, for it is not a fleet table")
    assert services.endswith("rename it or move it out of the scenario's folder.")
    assert "were not read: day (did you mean days?)" in day
    message = refusal(scenario_in(tmp_path, fleet="unit_id,unit_type\n1,E4\n"))
    assert "the column location is missing" in message
    assert "If it is not meant as the fleet table, rename it" in message
