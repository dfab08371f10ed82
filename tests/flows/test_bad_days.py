"""Whole flows: too few units, a unit that fails, and sweeps."""

import csv
import json
from pathlib import Path

import pytest

import unitplan
from support.nights import line
from support.runs import shuttle
from unitplan.flows import plan, sweep
from unitplan.flows.cli.main import main

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("prefect_server")]


@pytest.fixture
def command(tmp_path, capsys):
    def call(*arguments, status=0):
        assert main([*map(str, arguments), "--out", str(tmp_path / "out"), "--workers", "1", "--json"]) == status
        return json.loads(capsys.readouterr().out)

    return call


def test_a_spare_takes_a_stopped_unit_s_place_and_without_one_exit_3_points_to_when_short(tmp_path, command):
    folder, out = line(tmp_path / "line"), tmp_path / "out"
    current = unitplan.run(folder, days=2, after="latest", out=out, workers=1)
    (at_a,) = set(current.table("diagrams")["unit_id"]) - {"U2"}
    spare = command("run", folder, "--stop", at_a)
    assert (spare["days"], spare["from_plan"], spare["connections_changed"]) == (2, current.run_id, 0)
    assert set(unitplan.load_run(spare["run_id"], out=out).table("diagrams")["unit_id"]) == {"U1", "U2", "U3"} - {at_a}
    assert "--when-short" in command("run", folder, "--stop", "U2", status=3)["error"]
    # With U2 stopped, nothing stands at B for the first `up`: 100 passengers, for 60 minutes.
    least_bad = command("run", folder, "--stop", "U2", "--when-short", "cancel")
    assert (least_bad["cancelled"], least_bad["crowding"]) == (1, 100 * 60)
    assert set(unitplan.query("select run_id from latest_runs", out=out)["run_id"]) == {current.run_id}


def test_an_interrupted_sweep_goes_on_and_each_run_starts_from_its_neighbour(tmp_path, command, monkeypatch):
    folder, starts, search, write = shuttle(tmp_path / "north"), [], plan.watched_search, sweep.Ledger.note_run

    def noting(network, settings, hooks):
        starts.append(hooks)
        return search(network, settings, hooks)

    def then_interrupted(*arguments):
        write(*arguments)
        starts[0].stop.set()  # as a signal would

    monkeypatch.setattr(plan, "watched_search", noting)
    monkeypatch.setattr(sweep.Ledger, "note_run", then_interrupted)
    assert "2 of 3 runs to go" in command("sweep", folder, "units=3,2,1", status=130)["error"]
    result = command("sweep", folder, "units=3,2,1")
    rows = result["rows"]
    assert [(bool(hooks.resume), hooks.earlier) for hooks in starts] == [(False, None), (True, None), (True, None)]
    assert [row["started_from"] for row in rows] == [rows[1]["run_id"], rows[2]["run_id"], None]
    # A lone unit leaves t1 100 seats short, and cannot work both t2 and t3: t2 has the fewer passengers.
    assert [(row["value"], row["cancelled"], row["crowding"]) for row in rows] == [(3, 0, 0), (2, 0, 0), (1, 1, 12_000)]
    assert [len(row["cancelled_trains"]) for row in rows] == [0, 0, 1]
    with open(result["table"], encoding="utf-8-sig") as file:
        assert [row["run_id"] for row in csv.DictReader(file)] == [row["run_id"] for row in rows]
    assert Path(result["chart"]).read_bytes().startswith(b"\x89PNG")
    assert unitplan.query("from latest_runs", out=tmp_path / "out").empty


def test_a_value_with_no_plan_is_a_row_of_the_sweep(tmp_path, command):
    rows = command("sweep", shuttle(tmp_path / "north"), "demand_scale=1,100")["rows"]
    assert (rows[0]["units"], rows[1]["exit_status"]) == (2, 2)
    assert "t1" in rows[1]["error"]
