"""`unitplan experiment`."""

import json

import pytest

from support.shared import ROOT
from unitplan.flows.cli.main import main

FIGURE_1 = str(ROOT / "data" / "figure-1")


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("tables demo", "one of heuristics, workers, cases"),
        ("cases nowhere", "no scenario folder"),
        (f"cases demo {ROOT / 'data' / 'harbour-week'}", "takes no period"),
        ("cases demo --seeds 0", "--seeds must be"),
        ("cases demo --mu 1", "mu must be"),
        ("cases demo --method exact", "sets --method itself"),
        ("cases demo --worker-counts 2", "for the workers study"),
        ("heuristics demo --arc-order slack", "sets --arc-order itself"),
        ("workers demo --worker-counts 1,x", "--worker-counts must be"),
    ],
)
def test_bad_arguments_get_one_line_before_any_work(arguments, complaint, tmp_path, capsys):
    assert main(["experiment", *arguments.split(), "--out", str(tmp_path)]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert complaint in line
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_a_study_goes_on_where_it_was_interrupted(prefect_server, tmp_path, capsys, monkeypatch):
    from unitplan.tasks.experiments.trials import Trial

    def run_once(trial, stop, run=Trial.run):
        run(trial, stop)
        stop.set()

    command = ["experiment", "cases", FIGURE_1, "--seeds", "1", "--workers", "1", "--out", str(tmp_path), "--json"]
    with monkeypatch.context() as patch:
        patch.setattr(Trial, "run", run_once)
        patch.setattr("unitplan.flows.experiments.study.cores", lambda: 1)
        assert main(command) == 130
    assert "2 of 3 runs to go" in capsys.readouterr().err
    assert main(command) == 0
    output, log = capsys.readouterr()
    assert "3 runs, of which 1 are already done" in log
    assert "figure-1, paper" not in log and "[3/3]" in log
    summary = json.loads(output)["summary"]
    assert [(row["variant"], row["best_units"]) for row in summary] == [("paper", 4), ("guided", 4), ("exact", 4)]
    assert {"table.md", "plot.png", "trials.parquet"} < {
        file.name for file in (tmp_path / "experiments/cases").iterdir()
    }
