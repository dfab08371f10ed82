"""Ids in another letter case, lists in other forms, and places that are misspelt."""

import pytest

from support.feeds import gtfs
from support.tables import TRIPS, column, load, refusal, scenario_in
from unitplan.tasks.check.judge import judge_file
from unitplan.tasks.ingest.references import Ids
from unitplan.tasks.ingest.tables.csv_file import read_csv
from unitplan.tasks.ingest.tables.spread_lists import with_lists_gathered
from unitplan.tasks.ingest.tables.table import read_table
from unitplan.tasks.scenario import Overrides

TYPES = Ids(["150", "156", "150/1", "Class 9", "E4"])
LOCATIONS = "location,name\nAlder,Alder Central\nBrühl,\nCedar,\n"
PLAN = "unit_id,unit_type,sequence,activity,trip_id,origin,destination\n"
WITH_A_FEED = "date = 2026-03-02\n[timetable]\nfile = 'gtfs.zip'"


def formations(text):
    grid = with_lists_gathered(
        read_csv(text.encode(), "t.csv", "legal_formations"), "legal_formations", TYPES.__contains__
    )
    records = read_table(grid, "legal_formations").records
    TYPES.respell(records, "formation")
    return [record["formation"] for record in records]


@pytest.mark.parametrize(
    ("cell", "types"),
    [
        *((f"150{mark}156", ["150", "156"]) for mark in ("+", " + ", ",", ", ", ";", "/", " & ", " and ", " ")),
        ("150/1/156+150", ["150/1", "156", "150"]),
        ("class 9+e4|\uff254", ["Class 9", "E4", "E4"]),
        ("2 x E4 + 2x150", ["E4", "E4", "150", "150"]),
        ("150+Class 8", ["150", "Class 8"]),
    ],
)
def test_ways_to_part_a_list(cell, types):
    assert formations(f'formation\n"{cell}"') == [types]


@pytest.mark.parametrize(
    "text",
    [
        "formation\n150\n150,156\n156,156,150",
        "formation;;\n150;;\n150;156;\n156;156;150",
        "Unit 1,Unit 2,Unit 3\n150,-,\n150,156\n156,156,150",
        "formation,coupled to,and,note\n150,,,rare\n150,156,,\n156,156,150,",
        "Formation,unit_1,unit_2,unit_3\nF1,150,,\nF2,150,156,\nF3,156,156,150",
    ],
)
def test_one_unit_to_a_cell(text):
    assert formations(text) == [["150"], ["150", "156"], ["156", "156", "150"]]


def test_every_table_takes_ids_in_any_case_and_lists_in_any_form(tmp_path):
    trips = """trip_id,origin,destination,departure,arrival,next_trips,Type 1,Type 2
        1A01,Alder,Cedar,07:00,08:00,1a02+1a03,e4,d2
        1A02,cedar,Alder,08:20,09:00,,d2/e4,
        1A03,Cedar,Alder,08:10,09:10,,,
        1A04,Alder,Alder,11:00,12:00,,,
    """
    tables = {
        "empty_runs": "origin,destination,minutes\ncedar,ALDER,9\n",
        "trip_rules": "trip_id,origin,demand\n1a0*,alder,50\n",
        "fleet": "unit_id,unit_type,location\nU1,e4,alder\nU2,E4,alder\n",
        "services": "service,every_days,unit_types,locations\nExam,7,e4;d2,cedar,alder\n",
        "last_services": "unit_id,service\nu1,exam\n",
        "fixed_links": "from_trip,to_trip,link\n1a02,1a04,required\n",
    }
    scenario_in(tmp_path, trips=trips, **tables)
    scenario = load(tmp_path, overrides=Overrides(available={"e4": 3}))
    assert column(scenario, "locations", "location") == ["Alder", "Cedar"]
    assert column(scenario, "trips", "next_trips")[0] == ["1A02", "1A03"]
    assert column(scenario, "trips", "allowed_types") == [["D2", "E4"]] * 4
    assert column(scenario, "trips", "demand") == [50, 0, 0, 50]
    assert column(scenario, "services", "locations") == [["Alder", "Cedar"]]
    assert column(scenario, "unit_types", "available") == [None, 3]
    assert scenario.db.table("fixed_links").fetchall() == [("1A02", "1A04", "required", [1])]
    steps = ["u1,e4,1,trip,1a01", "u1,e4,2,trip,1a03", "u2,e4,1,trip,1a01", "u2,e4,2,trip,1a02", "u2,e4,3,trip,1a04"]
    (tmp_path / "plan.csv").write_text(PLAN + "".join(f"{step},,\n" for step in steps))
    assert judge_file(scenario, tmp_path / "plan.csv").faults == []


def test_an_unknown_trip_is_offered_the_id_that_it_may_have_been(tmp_path):
    (tmp_path / "plan.csv").write_text(PLAN + "U,E4,1,trip,7,Alder,Brühl\n", encoding="utf-8")
    assert judge_file(load(scenario_in(tmp_path)), tmp_path / "plan.csv").faults == [
        "Unit U, step 1: trip 7 is not in the timetable. Did you mean 007? [plan.csv, row 2: trip 7 from Alder]"
    ]


@pytest.mark.parametrize("slip", ["Aldr", "Adler", "Alder Central", "Alder Stn"])
def test_a_misspelt_end_of_a_trip_is_refused(tmp_path, slip):
    scenario_in(tmp_path, trips=TRIPS.replace("Cedar,Alder", f"Cedar,{slip}"), locations=LOCATIONS)
    [fault] = refusal(tmp_path).splitlines()[1:]
    assert f"trips.csv, row 5, column destination: '{slip}' is not in the locations table" in fault
    assert "Did you mean Alder Central (Alder)?" in fault


def test_an_unlisted_place_that_balances_or_is_like_no_other_is_only_named(tmp_path):
    trips = TRIPS.replace("Cedar", "Cedars").replace("Coast,Brühl", "Coast,Elm")
    warnings = "\n".join(load(scenario_in(tmp_path, trips=trips, locations=LOCATIONS)).warnings)
    assert "take the defaults: Elm; Cedars (did you mean Cedar?)." in warnings


def test_a_misspelt_place_beside_a_feed_is_refused_in_every_table(tmp_path):
    gtfs(tmp_path)
    tables = {
        "locations": "location,name\nDEP,Ash depot\n",
        "empty_runs": "origin,destination,minutes\nAsh depot,Ash,5\nAsh,Ash depto,5\n",
        "services": "service,locations,every_days\nexam,Cove|Ash dept,7\n",
        "trip_rules": "origin,demand\nAsh depott,50\n",
    }
    faults = refusal(scenario_in(tmp_path, trips=None, toml=WITH_A_FEED, **tables)).splitlines()[1:]
    assert [fault.split()[:3:2] for fault in faults] == [
        ["empty_runs.csv,", "3,"],
        ["trip_rules.csv,", "2:"],
        ["services.csv,", "2,"],
    ]
    assert all("Ash depot (DEP)" in fault for fault in faults)
