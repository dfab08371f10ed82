"""`unitplan init`, and that what it writes is a scenario."""

import datetime
import json
import re
import tomllib
from pathlib import Path

import pytest

from support.feeds import association, cif, gtfs, schedule
from support.shared import SHARED, needs_shared
from unitplan.flows.cli.main import main
from unitplan.tasks.scenario import load_scenario


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows(scenario, query):
    return scenario.db.execute(query).fetchall()


def test_the_template_is_a_scenario():
    assert main(["init", 'my "line"']) == 0
    scenario = load_scenario('my "line"', quick=True)
    assert (scenario.name, scenario.trains) == ('my "line"', 6)


def test_one_scenario_serves_other_dates_from_any_folder(tmp_path, monkeypatch, capsys):
    calls = {"1": "A 07:00, B 07:10", "2": "B 08:00, A 08:10", "3": "A 09:00, D 09:30"}
    trips = "route_id,service_id,trip_id\nr1,week,1\nr1,week,2\nr1,fair,3\n"
    gtfs(tmp_path, calls, trips=trips, calendar_dates="service_id,date,exception_type\nfair,20260303,1\n")
    assert main(["init", "plans/north", "--timetable", "gtfs.zip", "--date", "2026-03-02", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["trains"] == 2
    assert tomllib.loads(Path("plans/north/scenario.toml").read_text())["timetable"] == {"file": "../../gtfs.zip"}

    monkeypatch.chdir("plans")
    tuesday = load_scenario("north", datetime.date(2026, 3, 3), quick=True)
    assert tuesday.trains == 3
    assert rows(tuesday, "select name, min_turnaround_s from locations where location = 'D'") == [("Dale", 300)]
    assert any(re.search(r"\bD\b", warning) and "default" in warning for warning in tuesday.warnings)


def test_a_fast_divide_lowers_the_time_and_says_so(tmp_path, capsys):
    cif(
        tmp_path,
        association("MAIN01", "REAR01", "VVS", "BEAL"),
        schedule("MAIN01", "ASH 0700, BEAL 0730 0731H, COVE 0800"),
        schedule("REAR01", "BEAL 0738, DALE 0810"),
    )
    assert main(["init", "north", "--timetable", "north.cif", "--date", "2026-03-02", "--operator", "NR"]) == 0
    said = capsys.readouterr()
    assert "decoupling_time at BEAL is 1.5 min" in said.out and "no distances" in said.err
    scenario = load_scenario("north", quick=True)
    assert rows(scenario, "select location, decoupling_time_s from locations where decoupling_time_s <> 180") == [
        ("BEAL", 90)
    ]

    # The examples in the comments are settings that the scenario accepts, once they name real things.
    toml = Path("north/scenario.toml")
    toml.write_text(re.sub(r"(?m)^# (\w+ = |\[\w+\]$)", r"\1", toml.read_text()).replace("12345678", "21700001"))
    assert rows(load_scenario("north", quick=True), "select distance_km from trips where trip_id = 'MAIN01/1'") == [
        (35,)
    ]


def test_rosters_become_the_operator_s_plan(tmp_path):
    gtfs(tmp_path, blocks={"007": "b1", "8": "b1"})
    assert main(["init", "north", "--timetable", "gtfs.zip", "--date", "2026-03-02"]) == 0
    scenario = load_scenario("north", quick=True)
    assert scenario.operator_plan_is_blocks
    assert rows(scenario, "select unit_id, trip_id from operator_plan order by sequence") == [
        ("b1", "007"),
        ("b1", "8"),
    ]


@pytest.mark.parametrize("name", ["locations.csv", "Unit Types.xlsx"])
def test_nothing_is_overwritten_or_doubled(tmp_path, capsys, name):
    (tmp_path / name).write_text("mine")
    assert main(["init", "."]) == 2
    assert name in capsys.readouterr().err
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {name: "mine"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["north", "--timetable", "gtfs.zip"], "--date"),
        (["north", "--timetable", "gtfs.zip", "--date", "2027-01-01"], "covers 2026-03-02 to 2026-03-27"),
        (["north", "--operator", "NR"], "give --timetable too"),
        (["north", "--timetable", "gtfs.zip", "--speed", "0"], "--speed must be"),
        (["gtfs.zip"], "Cannot use gtfs.zip as the scenario's folder"),
    ],
)
def test_bad_arguments_leave_nothing_behind(tmp_path, capsys, arguments, message):
    gtfs(tmp_path)
    assert main(["init", *arguments]) == 2
    assert message in capsys.readouterr().err
    assert [file.name for file in tmp_path.iterdir()] == ["gtfs.zip"]


@pytest.mark.slow
@pytest.mark.usefixtures("prefect_server")
def test_a_timetable_that_leaves_no_time_for_its_joins_and_divides_can_be_planned(tmp_path, capsys):
    """A train of four portions, all split and joined in no time: nothing but init's changes makes it workable."""
    calls = {"trunk": "A 07:00, B 07:10", "home": "D 08:00, A 08:30"}
    calls |= {f"p{n}": f"B 07:1{n}, D 08:00" for n in range(4)}
    transfers = "from_trip_id,to_trip_id,transfer_type\n" + "".join(f"trunk,p{n},4\np{n},home,4\n" for n in range(4))
    gtfs(tmp_path, calls, transfers=transfers)
    assert plan_and_check("gtfs.zip", "2026-03-02", capsys)["units"] == 4


@pytest.mark.slow
@pytest.mark.usefixtures("prefect_server")
@needs_shared
@pytest.mark.parametrize(
    ("feed", "date", "only"),
    [("septa.zip", "2018-08-23", []), ("gb-national.zip", "2020-03-21", ["--operator", "SW"])],
)
def test_real_feeds_with_through_workings_can_be_planned(capsys, feed, date, only):
    assert plan_and_check(str(SHARED / "feeds" / feed), date, capsys, *only)["valid"]


def plan_and_check(feed, date, capsys, *only):
    assert main(["init", "north", "--timetable", feed, "--date", date, *only]) == 0
    capsys.readouterr()
    assert main(["run", "north", "--workers", "1", "--target-units", "1000", "--json"]) == 0
    assert main(["check", "north", json.loads(capsys.readouterr().out)["run_dir"], "--json"]) == 0
    return json.loads(capsys.readouterr().out)
