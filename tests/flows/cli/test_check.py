import datetime
import json
import shutil
import subprocess
import sys

import pandas as pd

import unitplan
from support.scenarios import write_scenario
from support.shared import ROOT
from support.tiny_period import steps_of
from unitplan.flows.cli import check
from unitplan.flows.cli.main import main
from unitplan.tasks.ingest.plan import read_plan
from unitplan.tasks.scenario import load_scenario

FIGURE_1 = ROOT / "data" / "figure-1"
LEFT_PLAN = FIGURE_1 / "operator_plan.csv"


def test_a_valid_plan_is_scored_without_loading_the_slow_libraries():
    script = (
        "import sys; from unitplan.flows.cli.main import main; status = main(sys.argv[1:]);"
        "assert not {'prefect', 'great_expectations', 'pulp', 'pandas'} & set(sys.modules); sys.exit(status)"
    )
    done = subprocess.run([sys.executable, "-c", script, "check", FIGURE_1, LEFT_PLAN, "--json"], capture_output=True)
    assert done.returncode == 0, done.stderr
    # Three cars run 440 km.
    expected = {"valid": True, "faults": [], "warnings": [], "units": 6, "empty_runs": 0, "cost": 1320}
    verdict = json.loads(done.stdout)
    assert 0 <= verdict.pop("knock_on_minutes") < 1
    assert verdict == expected | {"days": 1, "cancelled": 0, "crowding": 0, "follows": []}


def test_faults_are_listed_with_exit_status_1(tmp_path, capsys):
    read_plan(LEFT_PLAN).query("unit_id != 'U6'").to_csv(tmp_path / "plan.csv", index=False)
    assert main(["check", str(FIGURE_1), str(tmp_path / "plan.csv")]) == 1
    assert capsys.readouterr().out.splitlines() == [
        "The plan has 1 fault:",
        "- Formation: trip T7, the 13:00 from B, has no unit.",
        "Units: 5. Empty runs: 0. Cost: 1,140.00.",
    ]


def test_a_run_is_checked_against_its_own_date_unless_another_is_given(tmp_path, monkeypatch):
    read_plan(LEFT_PLAN).to_parquet(tmp_path / "diagrams.parquet")
    pd.DataFrame({"date": [datetime.date(2026, 3, 9)]}).to_parquet(tmp_path / "metrics.parquet")
    dates, scenario = [], load_scenario(FIGURE_1, quick=True)
    monkeypatch.setattr(check, "load_scenario", lambda _, date, quick: dates.append(str(date)) or scenario)
    assert main(["check", str(FIGURE_1), str(tmp_path)]) == 0
    assert main(["check", str(FIGURE_1), str(tmp_path), "--date", "2026-03-10"]) == 0
    assert dates == ["2026-03-09", "2026-03-10"]


def test_the_scenarios_warnings_are_given_with_the_verdict(tmp_path, capsys):
    shutil.copytree(FIGURE_1, tmp_path / "day")
    (tmp_path / "day" / "crew.csv").write_text("driver\n")
    assert main(["check", str(tmp_path / "day"), str(LEFT_PLAN), "--json"]) == 0
    out, err = capsys.readouterr()
    assert "Warning: crew.csv was not read." in err
    assert json.loads(out)["warnings"] == unitplan.check(tmp_path / "day", LEFT_PLAN).warnings != []


def test_a_run_is_checked_for_its_own_period_and_from_where_its_fleet_stood(tmp_path, capsys):
    scenario = write_scenario(
        tmp_path / "line",
        trips="trip_id,origin,destination,departure,arrival\nOUT,A,B,07:00,08:00\nBACK,B,A,08:10,09:10\n",
        unit_types="unit_type,cars,seats\nE3,3,200\n",
        fleet="unit_id,unit_type,location\nU1,E3,B\n",
    )
    run = tmp_path / "run"
    (run / "inputs").mkdir(parents=True)
    pd.DataFrame(steps_of("U1 E3 OUT BACK / OUT BACK")).to_parquet(run / "diagrams.parquet")
    pd.DataFrame([{"date": None, "days": 2, "cyclic": False, "after_run_id": "eve"}]).to_parquet(
        run / "metrics.parquet"
    )
    assert main(["check", str(scenario), str(run)]) == 2
    assert "Restore inputs/fleet.parquet" in capsys.readouterr().err

    stood = {"unit_id": "U1", "unit_type": "E3", "location": "A", "ready_s": -600, "in_service": True}
    pd.DataFrame([stood]).to_parquet(run / "inputs" / "fleet.parquet")
    pd.DataFrame(columns=["unit_id", "service"]).to_parquet(run / "inputs" / "last_services.parquet")
    assert main(["check", str(scenario), str(run)]) == 0
    assert "Days: 2. Units: 1." in (out := capsys.readouterr().out)
    assert "by a model" in out
    assert main(["check", str(scenario), str(run), "--days", "1"]) == 1
    assert unitplan.check(scenario, run / "diagrams.parquet", days=2).faults == [
        "Actual fleet: unit U1 starts at A, but stands at B. [diagrams.parquet, row 1: trip OUT, the 07:00 from A]"
    ]
