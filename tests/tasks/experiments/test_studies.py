"""What each study runs, and what is made of its trials."""

import json
import threading
from dataclasses import replace

import pandas as pd
import pytest

from support.shared import ROOT
from support.solving import solve
from unitplan.tasks.common.errors import UnitplanError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.experiments.cases import prepare
from unitplan.tasks.experiments.results import write_results
from unitplan.tasks.experiments.studies import study
from unitplan.tasks.experiments.trials import Trial
from unitplan.tasks.scenario import load_scenario

SEARCH = "unitplan.tasks.experiments.trials.search"


@pytest.fixture(scope="module")
def case():
    return prepare(load_scenario(ROOT / "data" / "figure-1", quick=True))


def test_only_the_heuristics_that_draw_on_chance_run_for_each_seed():
    runs = study("heuristics", {}).settings({"workers": 8, "mu": 0.2, "seed": 1}, {"seed": 5}, 2)
    assert [name for name, each in runs if each.seed == 6] == ["LocRd", "TimRd", "PthRd", "LocRd+TimRd+PthRd"]
    assert len(runs) == 10
    assert {(each.method, each.workers, each.mu) for _, each in runs} == {("paper", 1, 0.2)}
    assert len(study("heuristics", {}).settings({}, {"extraction": "uniform"}, 2)) == 12


def test_the_workers_study_defaults_to_the_papers_counts():
    assert [each.workers for _, each in study("workers", {}).settings({}, {}, 1)] == [1, 4, 7, 10]


def test_a_trial_is_saved_under_its_settings_unless_it_is_cut_short_or_wrong(case, tmp_path, monkeypatch):
    trial, result = Trial(case, "exact", SearchSettings(), tmp_path), solve(case.network, method="exact")
    monkeypatch.setattr(SEARCH, lambda *_: replace(result, stop_reason="interrupted"))
    trial.run(threading.Event())
    monkeypatch.setattr(SEARCH, lambda *_: replace(result, steps=result.steps[1:]))
    with pytest.raises(UnitplanError, match="failed the check"):
        trial.run(threading.Event())
    assert trial.saved() is None
    monkeypatch.setattr(SEARCH, lambda *_: result)
    trial.run(threading.Event())
    assert trial.saved()["units"] == 4
    assert replace(trial, settings=SearchSettings(time_limit=5)).saved() is None


def test_the_best_is_by_rank_and_the_curve_is_the_mean_over_seeds(case, tmp_path):
    chosen = study("cases", {})
    trials = [Trial(case, name, each, tmp_path) for name, each in chosen.settings({}, {"workers": 1}, 2)]
    found = {  # (empty runs, cost, the fleet by the second)
        ("paper", 0): (3, 900, {0: 8, 2: 4}),
        ("paper", 1): (0, 100, {1: 6}),
        ("guided", 0): (1, 500, {1: 5}),
        ("guided", 1): (0, 700, {1: 4}),
    }
    for trial in trials:
        row = {"stop_reason": "no plan", "search_seconds": 3, "progress": []}
        if scores := found.get((trial.variant, trial.settings.seed)):
            row |= {"empty_runs": scores[0], "cost": scores[1], "units": min(scores[2].values()), "units_bound": 4}
            row |= {"progress": [{"seconds": at, "units": units} for at, units in scores[2].items()]}
            row |= {"stop_reason": "time_limit", "iterations": 2, "seconds_to_fleet": 1}
        trial.file.write_text(json.dumps(row))
    write_results(chosen, trials, tmp_path)
    table = (tmp_path / "table.md").read_text()
    assert "| paper | 2 | 4 / 3 / 900 | 5.0 / 1.5 / 500 | 4 |" in table
    assert "| guided | 2 | **4 / 0 / 700** | **4.5 / 0.5 / 600** | 4 |" in table
    assert "| exact | 2 (0 with a plan) | no plan |" in table
    assert "| the operator's plan |  | 6 diagrams or blocks / 0 / 1,320 |" in table  # 440 km at 3 a km
    curve = pd.read_parquet(tmp_path / "curves.parquet").query("variant == 'paper'")
    assert dict(zip(curve["seconds"], curve["mean_units"], strict=True)) == {1: 7, 2: 5, 3: 5}
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
