"""Station names and train numbers in a scenario's tables and what-ifs."""

from support.feeds import gtfs
from support.tables import column, load, refusal, scenario_in
from unitplan.tasks.ingest.named_cells import identify_places
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.ingest.routes import Route, route_counts, route_lines
from unitplan.tasks.ingest.tables.table import Table

TRIPS = """\
trip_id,train_number,origin,destination,departure,arrival,next_trips
a,797,A,B,07:00,08:00,{}
b,798,B,A,09:00,10:00,
c,1S25,B,A,11:00,12:00,
d,1S25,B,A,13:00,14:00,
e,f,A,B,15:00,16:00,
f,800,A,B,17:00,18:00,
"""
LOCATIONS = "location,name\nA,Alder\nB,Birch\nY1,Yard\nY2,Yard\n"


def test_a_feeds_stations_and_routes_go_by_name(tmp_path):
    gtfs(tmp_path, routes="route_id,route_short_name,route_long_name,route_type\nr1,C,Coast Line,2\n")
    tables = {
        "locations": "location,name,min_turnaround\ncove,,9\nDEP,Ash depot,\n",
        "empty_runs": "origin,destination,minutes\nAsh depot,Ash,5\n",
        "fleet": "unit_id,unit_type,location\n1,D2,Ash Depot\n",
        "services": "service,locations,every_days\nexam,Cove|DEP,7\n",
        "trip_rules": "route,demand\nCoast Line,50\n",
        "operator_plan": "unit_id,unit_type,sequence,activity,trip_id,origin,destination\n1,D2,1,trip,007,Ash,Cove\n",
    }
    toml = "date = 2026-03-02\n[timetable]\nfile = 'gtfs.zip'\nroutes = 'coast line'\noperator = 'North Rail'"
    scenario = load(scenario_in(tmp_path, trips=None, toml=toml, **tables))
    places = scenario.db.execute("select location, name, min_turnaround_s from locations").fetchall()
    assert places == [("A", "Ash", 300), ("C", "Cove", 540), ("DEP", "Ash depot", 300)]
    assert scenario.db.execute("select origin, destination from empty_runs").fetchall() == [("DEP", "A")]
    assert column(scenario, "fleet", "location") == ["DEP"]
    assert column(scenario, "services", "locations") == [["C", "DEP"]]
    assert column(scenario, "operator_plan", "destination") == ["C"]
    assert column(scenario, "trips", "demand") == [50, 50]
    assert scenario.routes == [Route("NR", "North Rail", "r1", "C", "Coast Line")._asdict() | {"trains": 2}]


def test_a_depot_keeps_an_id_that_is_its_stations_name():
    tables = {
        "locations": Table("locations", [{"location": "Ash"}]),
        "empty_runs": Table("empty_runs", [{"origin": "Ash", "destination": "A"}]),
    }
    identify_places(tables, [("A", "Ash")])
    assert tables["locations"].records == [{"location": "Ash"}]
    assert tables["empty_runs"].records == [{"origin": "Ash", "destination": "A"}]


def test_trips_go_by_number_and_an_id_wins(tmp_path):
    rules = "trip_id,demand\n797,10\n1S25,20\nf,30\n"
    plan = "unit_id,unit_type,sequence,activity,trip_id,origin,destination\n1,D2,1,trip,797,,\n1,D2,2,trip,1S25,,\n"
    scenario_in(tmp_path, trips=TRIPS.format("798"), locations=LOCATIONS, trip_rules=rules, operator_plan=plan)
    scenario = load(tmp_path, overrides=Overrides(cancel=("f",)))
    assert scenario.db.execute("select trip_id, demand, next_trips from trips").fetchall() == [
        ("a", 10, ["b"]),
        ("b", 0, []),
        ("c", 20, []),
        ("d", 20, []),
        ("e", 0, []),
    ]
    assert column(scenario, "operator_plan", "trip_id") == ["a", "1S25"]
    warnings = "\n".join(scenario.warnings)
    assert "operator_plan.csv, row 3, column trip_id: '1S25' could be any of 2 trips" in warnings
    assert (
        "'f' is an id, and so means 800, 17:00 Alder to Birch (id f). For the train of that number, write e."
        in warnings
    )
    assert "holds for them all: 1S25, 11:00 Birch to Alder (id c); 1S25, 13:00 Birch to Alder (id d)." in warnings


def test_what_is_ambiguous_lists_its_matches(tmp_path):
    runs = "origin,destination,minutes\nYard,Alder,5\n"
    scenario_in(tmp_path, trips=TRIPS.format("1S25"), locations=LOCATIONS, empty_runs=runs)
    both = "could be any of 2 trips: 1S25, 11:00 Birch to Alder (id c); 1S25, 13:00 Birch to Alder (id d)."
    assert refusal(tmp_path, overrides=Overrides(cancel=("1S25", "7977"))).splitlines()[1:] == [
        f"  What-if: '1S25', to cancel, {both} Write the id of one.",
        "  What-if: there is no trip '7977' to cancel on this day. Did you mean 797?",
        f"  trips.csv, row 2, column next_trips: '1S25' names 1S25, which {both} Write the id of one.",
        "  empty_runs.csv, row 2, column origin: 'Yard' is the name of 2 places: Yard (Y1); Yard (Y2). "
        "Write the id of one.",
    ]


def test_routes_are_listed_under_their_operators():
    coast, hill = Route("NR", "North Rail", "r1", "C", "Coast Line"), Route("NR", "North Rail", "Hill", "Hill")
    assert route_lines(route_counts([hill, coast, coast])) == [
        "Trains by operator and route:",
        "  North Rail (id NR)            3",
        "    C, Coast Line (id r1)       2",
        "    Hill                        1",
    ]
    assert route_lines(route_counts([Route()])) == []
