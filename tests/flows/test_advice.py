"""A whole ladder, through the flow."""

import csv

import pytest

import unitplan
from support.scenarios import write_scenario
from unitplan.flows.runtime.environment import prepare_prefect


@pytest.mark.slow
def test_a_whole_ladder_names_its_trains_and_changes_no_current_plan(tmp_path):
    """404 and 409 miss each other by two minutes, and 500 needs two units for its 300 passengers."""
    folder = write_scenario(
        tmp_path / "line",
        "date = 2026-03-02",
        trips="""
            trip_id,origin,destination,departure,arrival,demand,max_earlier
            404,A,B,07:00,08:00,100,0
            409,B,A,08:03,09:00,100,
            500,C,D,07:00,08:00,300,
            """,
        unit_types="unit_type,cars,seats\nE,4,200",
    )
    advice = unitplan.advise(folder, out=tmp_path / "out", workers=1)
    move, shorten = advice.rows
    assert (advice.base.units, move["units"], move["moved_minutes"], move["trips"]) == (4, 3, 2, ["409"])
    assert move["trains"] == ["train 409 leaves 2 minutes later, so the unit off train 404 can work it"]
    assert (shorten["units"], shorten["crowding"], shorten["trips"]) == (3, 100 * 60, ["500"])
    assert [(limit["units"], limit["proved"]) for limit in advice.limits] == [(2, True), (2, True)]
    with (advice.folder / "table.csv").open(encoding="utf-8-sig") as file:
        assert [row["remedy"] for row in csv.DictReader(file)] == ["move", "shorten"]
    assert (advice.folder / "chart.png").read_bytes().startswith(b"\x89PNG")
    assert unitplan.query("from latest_runs", out=tmp_path / "out").empty


@pytest.mark.slow
def test_the_form_s_flow_ends_with_the_headline(tmp_path):
    prepare_prefect()
    from unitplan.flows.served_advice import served_advice

    trips = "trip_id,origin,destination,departure,arrival\n404,A,B,07:00,08:00\n409,B,A,08:03,09:00"
    folder = write_scenario(tmp_path / "line", trips=trips, unit_types="unit_type,cars,seats\nE,4,200")
    state = served_advice(str(folder), " 2 March 2026 ", 1, workers=1, out=str(tmp_path / "out"), return_state=True)
    assert state.message.startswith("line, 2026-03-02: 2 units as timetabled, 1 by moving trains. The table")
