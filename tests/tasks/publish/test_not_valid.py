"""The nearest plan of a run that finds no valid one."""

import pytest

from support.scenarios import write_scenario
from support.solving import network_of, solve
from unitplan.tasks.check.judge import judge
from unitplan.tasks.common.errors import InputError, NoPlanError
from unitplan.tasks.common.runs import list_runs
from unitplan.tasks.ingest.plan import read_steps
from unitplan.tasks.publish.not_valid import NearestPlan
from unitplan.tasks.publish.starting_plan import starting_plan
from unitplan.tasks.scenario import load_scenario
from unitplan.tasks.slim.engine.hooks import SearchHooks

TRIPS = "trip_id,origin,destination,departure,arrival\n=1,A,B,07:00,08:00\n2,A,B,07:30,08:30\n"


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    fleet = "unit_type,cars,seats,available\nE,4,200,1\n"
    return load_scenario(write_scenario(tmp_path_factory.mktemp("day"), trips=TRIPS, unit_types=fleet), quick=True)


def failure(scenario, out):
    nearest = NearestPlan(scenario.db, out, "the-run")
    with pytest.raises(NoPlanError) as raised, nearest.kept_on():
        solve(network_of(scenario.db), SearchHooks(on_nearest=nearest.note))
    return str(raised.value)


def test_it_is_kept_marked_and_is_no_run(scenario, tmp_path):
    folder = tmp_path / "not-valid" / "the-run"
    assert f"which is not valid, is in {folder}" in failure(scenario, tmp_path)
    note = (folder / "NOT-VALID.txt").read_text()
    assert note.startswith("THIS PLAN IS NOT VALID") and "1 more E than the 1 available" in note
    assert "07:30" in (folder / "diagrams.csv").read_text(encoding="utf-8-sig")
    [fault] = judge(scenario.db, read_steps(folder)).faults
    assert "1 more than the 1 available" in fault
    assert list_runs(tmp_path) == []
    assert starting_plan(scenario, "similar", tmp_path) is None


@pytest.mark.parametrize("name", ["the-run", "{}/not-valid/the-run", "{}/not-valid/the-run/diagrams.csv"])
def test_from_goes_on_from_it(scenario, tmp_path, name):
    failure(scenario, tmp_path)
    earlier = starting_plan(scenario, name.format(tmp_path), tmp_path)
    assert (earlier.is_unfinished, earlier.matched, earlier.warnings) == (True, 2, [])


def test_the_reason_is_still_given_where_it_cannot_be_kept(scenario, tmp_path):
    (tmp_path / "not-valid").write_text("in the way")
    said = failure(scenario, tmp_path)
    assert said.startswith("No valid plan exists") and "The nearest plan could not be kept" in said


def test_other_failures_keep_nothing(scenario, tmp_path):
    nearest = NearestPlan(scenario.db, tmp_path, "the-run")
    with pytest.raises(NoPlanError):
        solve(network_of(scenario.db), SearchHooks(on_nearest=nearest.note))
    with pytest.raises(InputError, match=r"^other$"), nearest.kept_on():
        raise InputError("other")
    assert not any(tmp_path.iterdir())
