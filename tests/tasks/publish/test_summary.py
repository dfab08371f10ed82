from dataclasses import asdict, fields, replace

import pytest

from support.runs import checked, publish_run
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.summary import summary_rows, summary_text
from unitplan.tasks.publish.wording import what_if_words


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("summary")
    return Run.open(publish_run(checked(folder / "north"), folder))


def test_the_summary_gives_both_bounds_and_the_lost_rounds(run):
    rows = dict(summary_rows(replace(run, units_bound=1)))
    assert rows["Units"] == "2 (2 × E); bound 1, gap 1 (50.0%)"
    assert rows["Empty runs"] == "1; bound 0 with this many units"
    assert rows["Lost rounds"] == "1 crashed or overran"


@pytest.mark.parametrize(
    ("proved", "claims"),
    [
        ([], []),
        (["units"], ["optimal in units"]),
        (["units", "empty_runs", "cost"], ["optimal in units, empty runs and cost"]),
    ],
)
def test_a_plan_is_called_optimal_only_in_what_is_proved(run, proved, claims):
    rows = summary_rows(replace(run, stop_reason="optimal", metrics=run.metrics | {"proved": proved}))
    assert [text for _, text in rows if text.startswith("optimal") or " optimal" in text] == claims


def test_a_plain_day_has_no_line_of_the_further_rules(run):
    labels = ["Units", "Empty runs", "Cost", "Proved", "Stopped", "Lost rounds", "Results"]
    assert [label for label, _ in summary_rows(run)] == labels


def test_every_what_if_is_put_in_words():
    changes = {"available": {"E": 3}, "demand_scale": 1.1, "min_turnaround": 4, "cancel": ["t1"]}
    changes |= {"when_short": "shorten", "buffer": 0, "units": 0, "stop": ["201"], "max_shift": 0}
    assert set(changes) == {field.name for field in fields(Overrides)}
    assert all(what_if_words({name: value}) for name, value in changes.items())
    assert what_if_words(asdict(Overrides())) == ""


def test_a_backlog_of_services_names_its_units(run):
    backlog = {"exam": ["U2", "U1"], "fuel": ["U1"]}
    said = dict(summary_rows(replace(run, metrics=run.metrics | {"backlog_units": backlog})))["Backlog"]
    assert said.startswith("2 units will fall due")
    assert said.endswith(": U2 and U1 for exam; U1 for fuel")


def test_a_search_whose_rounds_were_lost_points_to_the_log(run):
    said = dict(summary_rows(replace(run, stop_reason="failed")))["Stopped"]
    assert "crashed" in said
    assert said.endswith("the log says why")


def test_what_a_run_did_to_the_current_plans_is_never_crowded_out(run):
    notices = [f"notice {number}" for number in range(6)]
    text = summary_text(replace(run, notices=notices, warnings=[*notices, "other"]))
    assert text.splitlines()[-7:] == [f"Warning: {warning}" for warning in [*notices, "other"]]
