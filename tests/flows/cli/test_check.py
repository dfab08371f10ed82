import datetime
import json
import shutil
import subprocess
import sys

import pandas as pd

import unitplan
from support.shared import ROOT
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
    assert verdict == expected | {"days": 1, "cancelled": 0, "crowding": 0}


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
