"""Every expectation fails on a row made to break it, alike under Great Expectations and in SQL."""

import json
import subprocess
import sys
from importlib.resources import files

import pytest

from support.shared import SHARED, needs_shared
from support.tables import TRIPS, load, refusal, scenario_in
from unitplan.tasks.ingest.columns import TABLES
from unitplan.tasks.ingest.faults import DataFaults
from unitplan.tasks.scenario import load_scenario
from unitplan.tasks.validate.suites import load_suite

GOOD = {
    "trips": {"trip_id": "T{n}", "origin": "A", "destination": "B", "departure": "07:00", "arrival": "08:00"},
    "unit_types": {"unit_type": "U{n}", "cars": "4", "seats": "200"},
    "locations": {"location": "L{n}"},
    "empty_runs": {"origin": "A", "destination": "L{n}", "minutes": "10"},
    "trip_rules": {"trip_id": "T2", "demand": "1"},
    "legal_formations": {"formation": "U2|U2"},
    "fleet": {"unit_id": "N{n}", "unit_type": "U2", "location": "A"},
    "services": {"service": "S{n}", "locations": "A", "every_days": "7"},
    "last_services": {"unit_id": "N{n}", "service": "S2"},
    "fixed_links": {"from_trip": "T2", "to_trip": "T3", "link": "forbidden"},
    "bookings": {"booking_id": "B{n}", "location": "A", "starts": "2026-03-03 09:00", "ends": "2026-03-03 10:00"},
    "calls": {"trip_id": "T2", "location": "M"},
    "amendments": {"action": "move", "trip": "T2", "minutes": "0"},
    "closures": {"from_location": "A", "to_location": "B", "starts": "2026-03-03 09:00", "ends": "2026-03-03 10:00"},
    "counts": {"trip": "T2", "location": "A", "load": "0"},
    "operator_plan": {"unit_id": "U", "unit_type": "U2", "sequence": "{n}", "activity": "trip", "trip_id": "T2"},
}
# What to change in a good row, and the expectation that the row then fails.
BROKEN = {
    "trips": [
        ({"route": "Coast"}, None),
        ({"route": "COAST"}, "route is spelt one way"),
        ({"trip_id": "twin"}, "trip_id is unique"),
        ({"trip_id": "twin"}, "trip_id is unique"),
        ({"arrival": "07:00"}, "arrival is after departure"),
        ({"arrival": "06:00"}, "arrival is after departure"),
        ({"distance_km": "-1"}, "distance_km is not negative"),
        ({"demand": "-1"}, "demand is not negative"),
        ({"first_class_demand": "-1"}, "first_class_demand is not negative"),
        ({"max_cars": "0"}, "max_cars is at least 1"),
        ({"max_units": "101"}, "max_units is from 1 to 100"),
        ({"allowed_types": "U2|X"}, "allowed_types are in unit_types"),
        ({"origin": "a."}, "origin is spelt one way"),
        ({"destination": "b."}, "destination is spelt one way"),
        ({"next_trips": "X"}, "next_trips are trips"),
        ({"next_trips": "T2"}, "next_trips start where the trip ends"),
        ({"next_trips": "T2", "destination": "A"}, "next_trips do not leave before the trip arrives"),
        ({"departure": "23:30", "arrival": "00:10"}, "arrivals after midnight are written past 24:00"),
        ({"departure": "00:30"}, "departures in the small hours are unambiguous"),
        ({"arrival": "31:00"}, "a trip takes at most 20 hours"),
        ({"distance_km": "900"}, "the average speed is from 3 to 350 km/h"),
        ({"origin": "New"}, "every location served is in locations"),
        ({"origin": "Lonely"}, "arrivals and departures balance at each location"),
        ({"origin_side": "north"}, "origin_side is a or b"),
        ({"mean_delay": "-1"}, "mean_delay is not negative"),
        ({"days": "Mon-Fri"}, "days come with a date"),
        ({"dates": "2026-03-02"}, "dates come with a date to plan"),
        ({"origin": "Platfrom"}, "origin is not a slip for a listed location"),
        ({"destination": "Crampd"}, "destination is not a slip for a listed location"),
    ],
    "unit_types": [
        ({"family": "Electric"}, None),
        ({"family": "electric"}, "family is spelt one way"),
        ({"unit_type": "U3"}, "unit_type is unique"),
        ({"unit_type": "a|b"}, "unit_type has no | in it"),
        ({"cars": "0"}, "cars is from 1 to 1000"),
        *(({name: "-1"}, f"{name} is from 0 to 100000") for name in ("seats", "first_class_seats")),
        *(({name: "-1"}, f"{name} is not negative") for name in ("available", "daily_cost", "cost_per_km")),
        ({"seats": "2000"}, "a car has at most 300 seats"),
    ],
    "locations": [
        ({"location": "A"}, None),
        ({"location": "B"}, None),
        ({"location": "B"}, "location is unique"),
        *(
            case
            for name in ("min_turnaround", "coupling_time", "decoupling_time")
            for case in (({name: "-1"}, f"{name} is not negative"), ({name: "300"}, f"{name} is at most 3 hours"))
        ),
        *(({name: "-1"}, f"{name} is not negative") for name in ("max_wait", "stabling_cars")),
        ({"max_wait": "2"}, "max_wait is at least min_turnaround"),
        ({"stabling_allowed": "no", "stabling_cars": "8"}, "stabling_cars is set only where stabling is allowed"),
        ({"location": "Unused"}, "a trip or an empty run reaches the location"),
        *(({name: "-1"}, f"{name} is not negative") for name in ("capacity_cars", "shunt_time")),
        ({"shunt_time": "300"}, "shunt_time is at most 3 hours"),
        ({"day_stabling": "yes"}, "empty runs reach and leave each yard"),
        ({"location": "Cramped", "capacity_cars": "3"}, None),
        ({"location": "Platform", "stabling_allowed": "no"}, None),
    ],
    "empty_runs": [
        ({"destination": "B"}, "each direction has one row"),
        ({"destination": "B"}, "each direction has one row"),
        ({"minutes": "-1"}, "minutes is not negative"),
        ({"distance_km": "-1"}, "distance_km is not negative"),
        *(({name: "X"}, f"{name} is a known location") for name in ("origin", "destination")),
        ({"destination": "A"}, "origin and destination differ"),
        ({"distance_km": "900"}, "the average speed is at most 350 km/h"),
    ],
    "trip_rules": [
        ({"departs_from": "09:00", "departs_until": "08:00"}, "departs_until is not before departs_from"),
        *(({name: "-1"}, f"{name} is not negative") for name in ("demand", "first_class_demand")),
        ({"max_cars": "0"}, "max_cars is at least 1"),
        ({"max_units": "0"}, "max_units is from 1 to 100"),
        ({"allowed_types": "X"}, "allowed_types are in unit_types"),
        ({"mean_delay": "-1"}, "mean_delay is not negative"),
        ({"days": "Sat"}, "days come with a date"),
        ({"origin": "Unusd"}, "no location is a slip for a listed one"),
        ({"route": "X"}, "the rule matches a trip"),
        ({"demand": ""}, "the rule sets a value"),
        ({"trip_id": "T3|Nothing"}, "each name in the rule matches a trip"),
        ({"trip_id": "T3"}, "later rules leave the rule some effect"),
        ({"trip_id": "T3"}, None),
    ],
    "legal_formations": [
        ({"formation": "U2|X"}, "the formation's types are in unit_types"),
        ({"formation": "U2|U3"}, "the formation's types are of one family"),
        ({"formation": "|".join(["U2"] * 102)}, "some trip may have as many units"),
    ],
    "fleet": [
        ({"location": "Cramped"}, "the fleet has room where it stands"),
        ({"location": "Platform"}, "the fleet may stay where it stands"),
        *[({"unit_id": "twin"}, "unit_id is unique")] * 2,
        ({"unit_type": "X"}, "unit_type is in unit_types"),
        ({"location": "X"}, "location is a known location"),
        ({"ready": "50:00"}, "the unit is ready within the period"),
    ],
    "services": [
        ({}, None),
        ({"unit_types": "U3"}, None),
        *[({"service": "twin"}, "service is unique")] * 2,
        ({"every_km": "0"}, "every_km is above 0"),
        ({"every_days": "0"}, "every_days is at least 1"),
        *(({name: "-1"}, f"{name} is not negative") for name in ("minutes", "units_per_night")),
        ({"minutes": "1500"}, "minutes is at most a day"),
        ({"unit_types": "U2|X"}, "unit_types are in unit_types"),
        ({"locations": "A|X"}, "locations are known locations"),
        ({"every_days": ""}, "the service has a limit"),
    ],
    "last_services": [
        ({"days_since": "7"}, "the unit is not yet due"),
        ({"service": "S3"}, "the service is for the unit's type"),
        *[({"unit_id": "twin"}, "a unit has one row for a service")] * 2,
        *(({name: "-1"}, f"{name} is not negative") for name in ("km_since", "days_since")),
        ({"unit_id": "X"}, "unit_id is in the fleet"),
        ({"service": "X"}, "service is in services"),
    ],
    "fixed_links": [
        ({}, "a forbidden link's trips are in order"),
        ({"link": "required"}, "no link is both required and forbidden"),
        ({"link": "required", "to_trip": "T2"}, "a required link's trips are in order"),
        ({"link": "maybe"}, "link is required or forbidden"),
        *(({name: "X"}, f"{name} is a trip") for name in ("from_trip", "to_trip")),
        *(({name: "twin"}, f"{name} is one trip") for name in ("from_trip", "to_trip")),
        ({"days": "Sat"}, "days come with a date"),
    ],
    "bookings": [
        ({"booking_id": "twice"}, "booking_id is unique"),
        ({"booking_id": "twice"}, None),
        ({"km_left": "-1"}, "km_left is not negative"),
        ({"location": "Nowhere"}, "location is known"),
        ({"unit_id": "X"}, "unit_id is in the fleet"),
        ({"unit_type": "X"}, "unit_type is in unit_types"),
        ({"service": "X"}, "service is in services"),
    ],
    "calls": [
        ({"arrival": "07:30", "departure": "07:20"}, "a call is left after it is reached"),
        ({"arrival": "09:30"}, "a call lies within its trip's times"),
        ({"trip_id": "X"}, "trip_id is a trip"),
    ],
    "amendments": [
        ({"action": "end_at", "minutes": ""}, "a cut has a location"),
        ({"minutes": ""}, "a move has minutes"),
        ({"location": "M"}, "only a cut has a location"),
        ({"action": "cancel", "trip": "X", "minutes": "5"}, "only a move has minutes"),
        ({"trip": "X", "minutes": "800"}, "a move is by at most 12 hours"),
        ({"trip": "X"}, "trip runs on a date of the period"),
        ({"dates": "2026-03-03"}, "dates need a date"),
    ],
    "closures": [({"to_location": "A"}, "a closure is between two stations")],
    "counts": [({"trip": "X"}, "a count is of a train"), ({"load": "-9"}, "loads add up")],
    "operator_plan": [
        ({"activity": "rest"}, "activity is trip, empty, service or booking"),
        ({"sequence": "2"}, "a unit's steps have different numbers"),
        ({"unit_type": "X"}, "unit_type is in unit_types"),
        ({"trip_id": "X"}, "trip_id is a trip of this day"),
    ],
}


def cases(table):
    """The rows above, then one with each column unreadable and one with each required column blank."""
    expectations = {each.kwargs.get("column"): each.description for each in load_suite(table)}
    filled = [each for each in load_suite(table) if each.description.endswith("is filled in")]
    return [
        *BROKEN[table],
        *(({column.name: "#REF!"}, expectations[f"{column.name}_unreadable"]) for column in TABLES[table]),
        *(
            ({each.meta["column"]: "|" if table == "legal_formations" else ""}, each.description)
            for each in filled
            if table != "locations"
        ),
        *([({"location": "", "name": "Nameless"}, "location is filled in")] if table == "locations" else []),
    ]


def as_csv(table):
    names = [column.name for column in TABLES[table]]
    rows = [
        [(GOOD[table] | change).get(name, "").format(n=number) for name in names]
        for number, (change, _) in enumerate(cases(table), 2)
    ]
    return "\n".join(map(",".join, [names, *rows]))


def faults_of(folder, quick):
    with pytest.raises(DataFaults) as caught:
        load_scenario(folder, quick=quick)
    return caught.value


def rows_in(spans):
    ends = [[int(end) for end in span.split("-")] for span in spans.split(", ") if span]
    return {row for span in ends for row in range(span[0], span[-1] + 1)}


def test_each_expectation_catches_its_row_and_both_ways_agree(tmp_path):
    scenario_in(tmp_path, **{table: as_csv(table) for table in TABLES})
    full, quick = faults_of(tmp_path, quick=False), faults_of(tmp_path, quick=True)
    assert str(full) == str(quick)
    assert full.checks.equals(quick.checks)
    failed = {(check.table, check.expectation): rows_in(check.rows) for check in full.checks.itertuples()}
    for table in TABLES:
        for number, (change, expectation) in enumerate(cases(table), 2):
            assert expectation is None or number in failed[table, expectation], (table, change)


def test_a_fault_gives_file_row_column_value_and_remedy(tmp_path):
    trips = TRIPS.replace("08:50", "8.5").replace("90", "lots")
    assert refusal(scenario_in(tmp_path / "north", trips=trips, toml="nmae = 'x'")).splitlines() == [
        "The scenario north cannot be used until these are mended:",
        "  scenario.toml: unknown key 'nmae'. Did you mean name?",
        "  trips.csv, row 3, column arrival: '8.5' could be hours, minutes or a part of a day. "
        "Write the time as HH:MM, such as 07:30.",
        "  trips.csv, row 4, column demand: 'lots' is not a number. Write digits only, such as 12 or 12.5.",
    ]


def test_one_cause_is_one_fault(tmp_path):
    trips = TRIPS.replace("route", "allowed_types")
    message = refusal(scenario_in(tmp_path, trips=trips, unit_types="unit_type,cars\nCoast,4\n"))
    assert len(message.splitlines()) == 2
    assert "unit_types.csv, row 1: the column seats is missing" in message


def test_a_fault_down_a_whole_column_lists_every_row(tmp_path):
    trips = "trip_id,origin,destination,departure,arrival\n" + "".join(f"{n},A,A,soon,09:00\n" for n in range(300))
    lines = str(faults_of(scenario_in(tmp_path, trips=trips), quick=False)).splitlines()
    assert lines[51:] == ["  trips.csv, column departure: likewise in 250 more rows: 52-301."]


def test_both_ways_refuse_tables_with_no_rows(tmp_path):
    scenario_in(tmp_path, trips=TRIPS.splitlines()[0], unit_types="unit_type,cars,seats")
    message = str(faults_of(tmp_path, quick=False))
    assert message == refusal(tmp_path)
    assert "trips.csv has no trips" in message
    assert "unit_types.csv has no unit types" in message


def test_warnings_do_not_stop_the_run(tmp_path):
    scenario_in(tmp_path, trips=TRIPS.replace("23:00,24:10", "40:00,41:00").replace("2,Coast,Brühl", "2,Coast,Cedar"))
    full, quick = load_scenario(tmp_path), load(tmp_path)
    assert (full.warnings, full.input_hash) == (quick.warnings, quick.input_hash)
    assert "row 5, column departure: '40:00' is past noon of the next day" in full.warnings[0]
    assert "do not balance at Brühl 1 in and 0 out; Cedar 1 in and 2 out." in full.warnings[1]
    assert list(full.checks[~full.checks.passed].severity) == ["warning", "warning"]


def test_a_location_that_lost_its_leading_zeros(tmp_path):
    scenario_in(tmp_path, trips=TRIPS.replace("Cedar", "7").replace("Brühl", "007"))
    assert len(load(tmp_path).db.table("locations")) == 3
    scenario_in(tmp_path, trips=TRIPS.replace("Cedar", "7"), locations="location\n007\n")
    assert "'7' looks like another spelling of '007'" in refusal(tmp_path)


@pytest.mark.parametrize("table", TABLES)
def test_the_suites_load_in_great_expectations_as_they_are(table):
    import great_expectations as gx

    suite = json.loads(files("unitplan.expectations").joinpath(f"{table}.json").read_text(encoding="utf-8"))
    assert len(gx.ExpectationSuite(**suite).expectations) == len(suite["expectations"])


def test_the_quick_way_loads_no_heavy_library(tmp_path):
    code = (
        "import sys; from unitplan.tasks.scenario import load_scenario; load_scenario(sys.argv[1], quick=True);"
        "print({'great_expectations', 'prefect', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, scenario_in(tmp_path)], text=True) == "set()\n"


@needs_shared
def test_a_real_scenario():
    scenario = load(SHARED / "scenarios" / "path-942")
    assert (scenario.trains, scenario.operator_plan_is_blocks) == (942, False)
    assert len(scenario.db.table("operator_plan").select("unit_id").distinct()) == 69
