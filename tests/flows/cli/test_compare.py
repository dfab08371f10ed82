"""`compare`, on the paper's Figure 1 and on an operator's blocks."""

import json

import pytest

from support.published import plan_of, publish_plan
from support.shared import ROOT, SHARED, needs_shared
from unitplan.flows.cli.main import main
from unitplan.tasks.ingest.plan import read_plan
from unitplan.tasks.scenario import Overrides, load_scenario

FIGURE_1 = ROOT / "data" / "figure-1"
BEST = ("U1 U T1 T5", "U2 U T2 T6", "U3 U T3 T7", "U4 U T4 T8")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    scenario = load_scenario(FIGURE_1, quick=True)
    return publish_plan(scenario, plan_of(scenario.db, *BEST), tmp_path_factory.mktemp("results"))


@pytest.fixture
def compare(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        assert main(["compare", *map(str, arguments)]) == 0
        out = capsys.readouterr().out
        return json.loads(out) if "--json" in arguments else out

    return command


def test_a_planners_plan_against_a_run(compare, run):
    found = compare(FIGURE_1 / "operator_plan.csv", run, "--json")
    assert (found["a"]["units"], found["b"]["units"], found["difference"]["units"]) == (6, 4, -2)
    assert [found[f"connections_{part}"] for part in ("in_both", "only_in_a", "only_in_b")] == [0, 2, 4]
    assert [(row["trip_id"], row["a"], row["b"]) for row in found["connections_changed"][:2]] == [
        ("T1", ["T6"], ["T5"]),
        ("T2", [], ["T6"]),
    ]
    assert found["formations_changed"] == found["notes"] == []


def test_the_text_and_the_page_give_the_same_changes(compare, run, tmp_path):
    assert "T2 (12:20 at B): no further trip -> forms T6" in compare("operator", run)
    assert "<td>no further trip</td><td>forms T6</td>" in (tmp_path / "compare.html").read_text("utf-8")


def test_two_runs_of_different_timetables(compare, run, tmp_path):
    scenario = load_scenario(FIGURE_1, overrides=Overrides(cancel=("T4", "T8")), quick=True)
    publish_plan(scenario, plan_of(scenario.db, *BEST[:3]), tmp_path / "results")
    found = compare(run, "latest", "--json")
    assert (found["trips_only_in_a"], found["trips_only_in_b"]) == (["T4", "T8"], [])
    assert found["difference"]["cost"] == -3 * (50 + 60)


def test_an_invalid_plan_is_compared_and_called_invalid(compare, run, tmp_path):
    read_plan(run).query("unit_id != 'U4'").to_csv(tmp_path / "short.csv", index=False)
    text = compare(run, "short.csv")
    assert "B is not a valid plan: it has 2 faults" in text
    assert "T4 (12:20 from C): U -> no unit" in text


def test_two_tables_have_no_timetable_to_go_by(capsys):
    assert main(["compare", *[str(FIGURE_1 / "operator_plan.csv")] * 2]) == 2
    assert "must be a run" in capsys.readouterr().err


@needs_shared
def test_blocks_are_not_counted_as_units_nor_as_a_saving(compare, tmp_path):
    folder = SHARED / "scenarios" / "path-942"
    run = publish_plan(load_scenario(folder, quick=True), read_plan(folder / "best_plan.csv"), tmp_path)
    text = " ".join(compare(run, folder / "operator_plan.csv").split())
    assert "Fleet 37 units 69 blocks not comparable" in text
    assert "no saving" in text
    assert compare(run, "operator", "--counts", "units", "--json")["difference"]["units"] == 32
