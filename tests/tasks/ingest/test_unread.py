"""Whatever was given and not used is named, with the nearest known name."""

import openpyxl
import pytest

from support.tables import load, refusal, scenario_in
from unitplan.tasks.ingest.config import read_config
from unitplan.tasks.ingest.folder import find_tables
from unitplan.tasks.ingest.tables.csv_file import read_csv
from unitplan.tasks.ingest.tables.table import read_table

PLAN = "unit_id,unit_type,sequence,activity,trip_id,origin,destination\nU,E4,1,trip,2,Brühl,Alder\n"
RUNS = "from;to;minutes\nAlder;Cedar;30\n"


def notes(folder, files, feed=None):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, str):
            (folder / name).write_text(content, encoding="utf-8")
            continue
        book = openpyxl.Workbook()
        for title, text in content.items():
            sheet = book.create_sheet(title)
            for line in text.replace(";", ",").splitlines():
                sheet.append(line.split(","))
        book.save(folder / name)
    return find_tables(scenario_in(folder), bool(feed), feed).notes


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("ecs.csv", RUNS, "ecs.csv was not read. If it is the empty_runs table, name it empty_runs."),
        ("ecs.txt", RUNS * 9000, "If it is the empty_runs table"),
        ("formations.csv", "formation\nD2|D2\n", "If it is the legal_formations table"),
        ("trips (2).csv", "x", "The trips table was read from another file."),
        ("crew.csv", "driver,depot\n", "crew.csv was not read. The tables are named trips, unit_types,"),
        ("operator plna.csv", PLAN, "If it is the operator_plan table"),
        ("network.ods", "x", "network.ods was not read. If it holds a table, save it as .xlsx"),
        ("trips.xls", "x", "trips.xls was not read"),
        ("locations.json", "{}", "locations.json was not read"),
        ("locations", "location\nA\n", "locations was not read"),
        ("gtfs.zip", "x", "name it under [timetable]"),
        ("more/locations.csv", "x", "more/locations.csv: not read"),
        ("locations.parquet/part-0.parquet", "x", "locations.parquet is a folder"),
        ("network.xlsx", {"ECS": RUNS}, "network.xlsx was not read. If it is the empty_runs table"),
        ("network.xlsx", {"ECS": RUNS, "Notes": "x"}, "not read: ECS, Notes. If ECS is the empty_runs table"),
        ("network.xlsx", {"Locations": "location\nA", "Trip ruels": "x"}, "If Trip ruels is the trip_rules table"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_or_sheet_that_was_not_read(tmp_path, name, content, words):
    [note] = notes(tmp_path, {name: content})
    assert words in note


def test_what_belongs_beside_a_scenario_is_no_mistake(tmp_path):
    prose = dict.fromkeys(["README.md", "README.txt", "LICENSE", "licence.txt", "map.pdf"], "Trips from, and to.\n")
    plans = {"best.csv": PLAN, "mine.xlsx": {"Plan": PLAN}, "run.xlsx": {"Diagrams": PLAN, "Station workings": "x"}}
    folders = ["results/runs/1/inputs/trips.parquet", "feed/trips.txt", "sunday/trips.csv", "sunday/locations.csv"]
    assert notes(tmp_path, prose | plans | dict.fromkeys([*folders, "gtfs.zip"], "x"), feed="gtfs.zip") == []


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("locations", "location,Turn round time\nA,5\n", "Turn round time (did you mean min_turnaround?)"),
        ("operator_plan", PLAN.replace("\n", ",departure_s,driver\n"), "not part of a plan were not read: driver."),
    ],
)
def test_a_column_that_was_not_read(name, text, words):
    [note] = read_table(read_csv(text.encode(), "t.csv", name), name).notes
    assert words in note


def test_settings_that_are_not_used(tmp_path):
    scenario_in(tmp_path, toml="[search]\nmu = 0.1\nseed = 1\n")
    (tmp_path / "winter.toml").write_text("")
    assert read_config(tmp_path).notes == [
        "winter.toml was not read. The settings were read from scenario.toml.",
        'scenario.toml: [search] mu: used only with method = "paper".',
    ]


def test_rules_and_names_in_them_that_have_no_effect(tmp_path):
    rules = """
        trip_id,route,origin,demand,max_units
        ,,,1,
        ,Coast|Hil|Z*,,,3
        7,,,20,
        ,,Adler,20,
        3,,,30,
        ,Hill|Coast,,40,
    """
    assert [
        warning.removeprefix("trip_rules.csv, ") for warning in load(scenario_in(tmp_path, trip_rules=rules)).warnings
    ] == [
        "row 4: matches no trip on this day. Check its spelling and times. No trip has the trip_id '7'. "
        "Did you mean 007?",
        "row 5: matches no trip on this day. Check its spelling and times. No trip has the origin 'Adler'. "
        "Did you mean Alder?",
        "row 3: a part of the rule matches nothing on this day. No trip has the route 'Hil'. Did you mean Hill? "
        "No trip has the route 'Z*'.",
        "row 6: has no effect, for later rows replace all that it sets. Put general rules first.",
    ]


def test_an_unknown_id_is_offered_the_nearest(tmp_path):
    runs, rules = "origin,destination,minutes\nAlder,Ceder,9\n", "allowed_types\nD2|e4\n"
    message = refusal(scenario_in(tmp_path, empty_runs=runs, trip_rules=rules))
    assert "Did you mean Cedar?" in message
    assert "Did you mean E4?" in message
