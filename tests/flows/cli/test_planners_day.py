"""A planner's day on a real railway, through the commands alone."""

import json

import pytest
from openpyxl import load_workbook

from support.shared import SHARED, needs_shared
from unitplan.flows.cli.main import main

pytestmark = [needs_shared, pytest.mark.slow, pytest.mark.usefixtures("prefect_server")]


def test_from_a_feed_to_an_edit_and_links_that_the_next_night_keeps(tmp_path, monkeypatch, capsys):
    def unitplan(*words, status=0):
        found = main([*map(str, words), "--json"])
        out, err = capsys.readouterr()
        assert found == status, out + err
        return json.loads(out)

    def query(run, sql):
        assert main(["query", "--run", run["run_id"], "--csv", sql]) == 0
        return capsys.readouterr().out.splitlines()[1:]

    monkeypatch.chdir(tmp_path)
    feed = SHARED / "feeds" / "metronorth.zip"
    unitplan("init", "hudson", "--timetable", feed, "--date", "2026-08-20", "--route", "Hudson")
    planned = unitplan("run", "hudson", "--time-limit", 30)
    [found, *_] = query(planned, "select unit_id, origin_name from diagrams where train_number = '797' order by 1")
    unit, origin = found.split(",")
    assert origin == "Grand Central"

    unitplan("export", "latest", "--format", "xlsx", "--to", "day.xlsx")
    book = load_workbook("day.xlsx")
    header, *rows = book["Diagrams"].values
    steps = [dict(zip(header, row, strict=True)) for row in rows]
    assert unit in [step["unit_id"] for step in steps if step["train_number"] == "797"]
    added = {"unit_id": unit, "unit_type": "4-car", "sequence": 0, "activity": "empty"}
    added |= {"origin_name": "Croton-Harmon", "destination_name": "Grand Central"}
    book["Diagrams"].append([added.get(column) for column in header])
    book.save("day.xlsx")

    # The scenario has moved on to Friday, whose timetable differs. The workbook is still Thursday's.
    toml = tmp_path / "hudson" / "scenario.toml"
    toml.write_text(toml.read_text().replace("2026-08-20", "2026-08-21"))
    published = unitplan("publish", "hudson", "day.xlsx")
    assert (published["date"], published["method"]) == ("2026-08-20", "planner")
    assert (published["units"], published["empty_runs"]) == (planned["units"], planned["empty_runs"] + 1)

    onward = "select distinct to_train from connections where from_train = '797'"
    before = query(published, onward)
    wanted = next(train for train in ("700", "702", "704", "708") if train not in before)
    links = f"from_trip,to_trip,link\n797,{before[0]},forbidden\n797,{wanted},required\n"
    (tmp_path / "hudson" / "fixed_links.csv").write_text(links)
    faults = unitplan("check", "hudson", "day.xlsx", status=1)["faults"]
    assert len(faults) == 2
    assert all(fault.startswith("Fixed link: train 797") and "sheet Diagrams, rows" in fault for fault in faults)

    friday = unitplan("run", "hudson", "--from", "latest", "--time-limit", 30)
    assert (friday["date"], friday["from_plan"]) == ("2026-08-21", published["run_id"])
    after = query(friday, onward)
    assert wanted in after
    assert before[0] not in after
    first_moves = """select activity, origin_name from diagrams
        where sequence = 1 and unit_id in (select unit_id from diagrams where train_number = '797')"""
    assert "empty,Croton-Harmon" in query(friday, first_moves)
