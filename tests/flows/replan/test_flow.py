"""A bad Monday on the short line, through the whole flow."""

import json

import pytest

import unitplan
from support.replans import branch, planned
from unitplan.flows.cli.main import main

pytestmark = pytest.mark.slow


def test_two_incidents_a_lock_and_the_next_night(tmp_path, prefect_server, capsys):
    planned(folder := branch(tmp_path / "branch"), out := tmp_path / "out")
    command = ["replan", str(folder), "--out", str(out), "--workers", "1", "--json"]
    assert main([*command, "--at", "07:40", "--failed", "U11"]) == 2
    assert main([*command, "--at", "07:40", "--failed", "U1", "--lock", "Tue"]) == 3
    assert "2026-03-03 is locked" in capsys.readouterr().err

    assert main([*command, "--at", "07:40", "--failed", "U1"]) == 0
    said = capsys.readouterr()
    first = json.loads(said.out)
    assert "A first answer after" in said.err
    assert (first["cancelled"], first["reassigned"], first["settings"]["time_limit"]) == (0, 7, 30)
    assert first["price_bound"] <= first["price"] == 2 * 50  # U1 ends its day, and U3 begins one
    assert first["actions"][1]["instruction"] == "08:12 Birch: U3 takes train 102 in place of U1; likewise 103 and 104"

    second = unitplan.replan(folder, out=out, at="08:40", late={"102": 47}, workers=1)
    assert (second.metrics["from_plan"], second.metrics["price"]) == (first["run_id"], 4 * 20)
    assert second.actions == ["10:00 Alder: hold train 103 for 4 min, until 10:04"]
    assert unitplan.check(folder, second).valid

    night = unitplan.run(folder, out=out, date="2026-03-03", days=1, after="latest", workers=1)
    assert (night.metrics["after_run_id"], night.metrics["reassigned"], night.actions) == (second.run_id, 0, [])
    assert set(night.table("diagrams").unit_id) == {"U2", "U3"}


def test_a_diagram_that_ends_in_a_service_keeps_its_id(tmp_path, prefect_server):
    folder = branch(tmp_path / "branch", services="service,locations,every_days\nexam,A,1\n")
    before = unitplan.run(folder, out=tmp_path, workers=1, time_limit=60)
    after = unitplan.replan(folder, out=tmp_path, workers=1)
    assert (after.metrics["price"], after.actions) == (0, [])
    steps = [run.table("diagrams").set_index(["unit_id", "day", "sequence"]).sort_index() for run in (before, after)]
    assert "service" in set(steps[0].activity) and steps[0].diagram_id.equals(steps[1].diagram_id)
