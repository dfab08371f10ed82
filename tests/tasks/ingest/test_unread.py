"""Whatever was given and not used is named, with the nearest known name."""

import openpyxl
import pytest

from support.feeds import gtfs
from support.tables import TRIPS, load, refusal, scenario_in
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
        ("sidings.txt", "place\troads\nAlder\ttwo\n", "sidings.txt was not read"),
        ("winter.txt", "1A01 Alder 07:05 Cedar 07:50\n", "winter.txt was not read"),
        ("stock.sqlite", "\x01\x02", "stock.sqlite was not read"),
        ("depots.psv", "a|b\nc|d\n", "depots.psv was not read"),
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
    prose = dict.fromkeys(["README.md", "README.txt", "LICENSE", "notes.txt", "map.pdf"], "Trips from, and to.\n")
    plans = {"best.csv": PLAN, "mine.xlsx": {"Plan": PLAN}, "run.xlsx": {"Diagrams": PLAN, "Station workings": "x"}}
    folders = ["results/runs/1/inputs/trips.parquet", "feed/trips.txt", "sunday/trips.csv", "sunday/locations.csv"]
    assert notes(tmp_path, prose | plans | dict.fromkeys([*folders, "gtfs.zip"], "x"), feed="gtfs.zip") == []


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("locations", "location,Turnaround rule\nA,x\n", "Turnaround rule (did you mean min_turnaround?)"),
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
        "row 3: a part of the rule matches nothing on this day. No trip has the route 'Hil'. Did you mean Hill? "
        "No trip has the route 'Z*'.",
        "row 6: has no effect, for later rows replace all that it sets. Put general rules first.",
        "row 5: matches no trip on this day. Check its spelling and times. No trip has the origin 'Adler'. "
        "Did you mean Alder?",
    ]


def test_rules_for_a_feeds_other_days_bury_nothing(tmp_path):
    calls = {"007": "A 07:00, C 07:20", "8": "C 08:00, A 08:25", "91": "A 09:00, D 09:30", "92": "D 10:00, A 10:30"}
    trips = "route_id,service_id,trip_id\nr1,week,007\nr1,week,8\nr1,once,91\nr1,once,92\n"
    gtfs(tmp_path, calls, trips=trips, calendar_dates="service_id,date,exception_type\nonce,20260307,1\n")
    rules = "trip_id,destination,days,demand\n91,,,1\n9*,,,2\n8|92,,,3\n,Dale,Sat,4\n,Dale,,5\n,D,,6\n55,,,7\n"
    toml = "date = 2026-03-02\n[timetable]\nfile = 'gtfs.zip'"
    warnings = load(scenario_in(tmp_path, trips=None, toml=toml, trip_rules=rules)).warnings
    assert [warning for warning in warnings if warning.startswith("trip_rules")] == [
        "trip_rules.csv, row 8: matches no trip on this day. Check its spelling and times.",
        "trip_rules.csv, row 6: matches no trip on this day. If it is not for other days, check its spelling and "
        "times. Likewise row 7.",
    ]


def test_the_gravest_warnings_come_first(tmp_path):
    tables = {
        "trips": "Winter\n" + TRIPS,
        "trip_rules": "route,demand\n" + "".join(f"Z{number},1\n" for number in range(12)),
        "services": "service,locations\nexam,Alder\n",
    }
    warnings = load(scenario_in(tmp_path, **tables)).warnings
    assert "never falls due" in warnings[0]
    assert ["matches no trip" in warning for warning in warnings[:4]] == [False, False, True, False]


def test_an_unknown_id_is_offered_the_nearest(tmp_path):
    runs, rules = "origin,destination,minutes\nAlder,Ceder,9\n", "allowed_types\nD2|E44\n"
    message = refusal(scenario_in(tmp_path, empty_runs=runs, trip_rules=rules))
    assert "Did you mean Cedar?" in message
    assert "Did you mean E4?" in message
