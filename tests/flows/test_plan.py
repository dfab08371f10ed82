"""The whole flow, through the command line and the Python API."""

import json
import re
from dataclasses import replace

import pandas as pd
import pytest

import unitplan
from support.processes import eventually, of_flow_run, post, request
from support.runs import RESULT, STEPS, TRIPS, shuttle
from support.shared import ROOT, needs_shared, referee
from unitplan.flows.cli.main import main
from unitplan.flows.serving import nightly

pytestmark = pytest.mark.usefixtures("prefect_server")

STAGES = {"ingest", "validate", "arcs", "check", "publish"}
TABLES = {"diagrams", "formations", "connections", "metrics", "iterations", "checks", "arcs", "day_arcs", "warnings"}
TABLES |= {"stands", "shunts", "nights", "services_done", "service_clocks", "withdrawn"}


@pytest.fixture(scope="module")
def demo(prefect_server, tmp_path_factory):
    return unitplan.run("demo", out=tmp_path_factory.mktemp("results"), workers=2, max_iterations=2, time_limit=60)


@pytest.fixture
def run(tmp_path, capsys):
    def command(scenario, *flags, status=0):
        assert (
            main(["run", str(scenario), "--out", str(tmp_path / "out"), "--workers", "1", "--json", *flags]) == status
        )
        return json.loads(capsys.readouterr().out)

    return command


def test_the_demo_is_planned_checked_and_published(demo):
    verdict = unitplan.check("demo", demo)
    assert (verdict.valid, verdict.units, verdict.empty_runs, verdict.cost) == (
        True,
        demo.units,
        demo.empty_runs,
        demo.cost,
    )
    assert 0 < demo.units_bound <= demo.units == sum(demo.units_by_type.values())
    assert {file.stem for file in demo.folder.glob("*.parquet")} == TABLES
    assert demo.run_id in demo.report.read_text(encoding="utf-8")
    assert all(demo.metrics[f"{stage}_seconds"] > 0 for stage in [*STAGES, "prefect", "search", "total"])


@needs_shared
def test_the_referee_agrees_on_the_demo(demo):
    score = referee(ROOT / "data" / "demo", demo.folder / "diagrams.parquet")
    assert (score["units"], score["empty_runs"]) == (demo.units, demo.empty_runs)
    assert score["cost"] == pytest.approx(demo.cost)


def test_analysts_see_the_same_figures(demo):
    out = demo.folder.parents[1]
    counts = "select (select count(*) from unit_utilisation), count(*) from empty_runs where run_id = ?"
    assert unitplan.query(counts, demo.run_id, out=out).to_numpy().tolist() == [[demo.units, demo.empty_runs]]
    assert unitplan.load_run(out=out) == demo


def test_prefect_shows_each_stage_and_the_artifacts(demo, prefect_server):
    def names(kind, field):
        return {item[field] for item in of_flow_run(prefect_server, kind, demo.metrics["flow_run_id"])}

    eventually(lambda: names("task_runs", "name") >= STAGES, "the stages' task runs")
    assert names("artifacts", "key") == {"data-checks", "progress", "summary"}


@pytest.mark.slow
def test_flags_override_the_scenario_and_an_unchanged_day_keeps_its_plan(run, tmp_path):
    north = shuttle(tmp_path / "north")
    (north / "scenario.toml").write_text("[search]\nseed = 5\ntime_limit = 40\n")
    first = run(north, "--seed", "7")
    assert (first["settings"]["seed"], first["settings"]["time_limit"]) == (7, 40)
    # A third unit, starting at B, would save the empty run, but units rank first.
    assert (first["trips"], first["units"], first["stop_reason"]) == (4, 2, "optimal")

    again = run(shuttle(north, re.sub(r"t(\d)", r"new\1", TRIPS)), "--from", "latest")
    assert (again["from_plan"], again["trips_matched"], again["connections_changed"]) == (first["run_id"], 4, 0)
    before, after = (pd.read_parquet(f"{figures['run_dir']}/diagrams.parquet") for figures in (first, again))
    renamed = ["run_id", "trip_id", "train_number"]
    assert after.drop(columns=renamed).equals(before.drop(columns=renamed))


def test_a_what_if_changes_the_plan_and_is_recorded(run, tmp_path):
    figures = run(shuttle(tmp_path / "north"), "--demand-scale", "0.5", "--cancel", "t3,t4")
    assert (figures["trips"], figures["units"], figures["what_if"]["cancel"]) == (2, 1, ["t3", "t4"])


@pytest.mark.slow
def test_too_small_a_fleet_is_exit_3(run, tmp_path):
    assert "1 more E" in run(shuttle(tmp_path / "north"), "--available", "E=1", status=3)["error"]
    assert not list(tmp_path.glob("out/runs/*"))
    [nearest] = tmp_path.glob("out/not-valid/*")
    figures = run(tmp_path / "north", "--from", str(nearest))
    assert (figures["units"], figures["from_plan"], figures["connections_kept"]) == (2, None, None)


def test_bad_data_is_exit_2_with_the_fault_s_place(run, tmp_path):
    north = shuttle(tmp_path / "north", TRIPS.replace("07:30", "half seven"))
    assert "trips.csv, row 3, column departure" in run(north, status=2)["error"]


@pytest.mark.parametrize("wrong", [{"steps": STEPS[:-1]}, {"cost": 1.0}], ids=["invalid", "wrongly scored"])
def test_a_plan_that_fails_the_check_is_neither_published_nor_kept(run, tmp_path, monkeypatch, wrong):
    def faulty_search(network, settings, hooks):
        hooks.on_best(STEPS)
        return replace(RESULT, **wrong)

    monkeypatch.setattr("unitplan.flows.searching.slim_flow", faulty_search)
    assert "not published" in run(shuttle(tmp_path / "north"), status=70)["error"]
    assert not list(tmp_path.glob("out/*/*/*"))


def test_a_deployment_that_serve_paused_runs_again_once_it_is_applied(prefect_server):
    def apply():
        return nightly("paused", "0 22 * * *", {"scenario": "north", "timezone": "UTC"}).apply()

    post(prefect_server, f"deployments/{apply()}/pause_deployment")
    assert request("GET", f"{prefect_server}/deployments/{apply()}", None).json()["paused"] is False
