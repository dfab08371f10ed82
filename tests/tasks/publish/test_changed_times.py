"""Moved, held and late trains in a run. 404 reaches B at 08:00, 409 leaves at 08:02, and a turn takes 5 minutes."""

from dataclasses import replace
from unittest.mock import patch

import pytest

import unitplan
from support.published import plan_of, publish_plan
from support.runs import RESULT
from support.scenarios import write_scenario
from unitplan.tasks.check.replanned import stage_situation, stored_situation
from unitplan.tasks.common.situation import Situation
from unitplan.tasks.common.steps import Step
from unitplan.tasks.ingest.replan_settings import ReplanSettings
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.summary import summary_text
from unitplan.tasks.publish.verify import verified
from unitplan.tasks.scenario import Overrides, load_scenario

TRIPS = """
    trip_id,origin,destination,departure,arrival,max_earlier,max_later
    404,A,B,07:00,08:00,1,
    409,B,A,08:02,09:00,,9
    """


@pytest.fixture
def folder(tmp_path):
    with patch("unitplan.tasks.publish.record.write_report"):
        toml = "date = 2026-03-02\n[rules]\nmax_earlier = 7"
        yield write_scenario(tmp_path / "line", toml, trips=TRIPS, unit_types="unit_type,cars,seats\nE,4,200")


@pytest.mark.parametrize(("minutes", "limits"), [(None, [(1, 0), (7, 9)]), (3, [(1, 3), (3, 3)]), (0, [(0, 0)] * 2)])
def test_the_what_if_frees_every_trip_but_for_its_own_columns(folder, minutes, limits):
    db = load_scenario(folder, overrides=Overrides(max_shift=minutes), quick=True).db
    assert db.execute("select max_earlier, max_later from trips order by trip_id").fetchall() == limits


def test_a_run_has_the_moved_times_and_says_why(folder, tmp_path):
    scenario = load_scenario(folder, quick=True)
    plan = plan_of(scenario.db, "U1 E 404 409").assign(shift_minutes=[-1, 2])
    run = Run.open(publish_plan(scenario, plan, tmp_path / "out"))
    assert (run.metrics["moved_trips"], run.metrics["moved_minutes"], "price" in run.metrics) == (2, 3, False)
    for table in ("diagrams", "formations"):
        assert list(run.table(table).departure_s) == [25200 - 60, 28920 + 120]
    assert list(run.table("connections").slack_s) == [0]
    assert "train 404 leaves 1 minute earlier, so its unit can work train 409" in summary_text(run)
    assert "train 409 leaves 2 minutes later, so the unit off train 404 can work it" in summary_text(run)


def test_a_replanned_run_keeps_its_situation(folder, tmp_path):
    scenario = load_scenario(folder, overrides=Overrides(max_shift=0), quick=True)
    current = [Step(*row) for row in plan_of(scenario.db, "U1 E 404", "U2 E 409").itertuples(index=False)]
    now = Situation(current, 27000, {"U1": 1}, {"404": 4}, failed=frozenset({"U2"})), ReplanSettings()
    stage_situation(scenario.db, *now)
    plan = plan_of(scenario.db, "U1 E 404 409").assign(shift_minutes=[0, 7])
    with pytest.raises(unitplan.UnitplanError, match="The search scored it 1 cancelled"):
        verified(scenario.db, plan, replace(RESULT, cancelled=1))
    run = Run.open(publish_plan(scenario, plan, tmp_path / "out"))
    assert (run.metrics["price"], run.metrics["late_minutes"], run.metrics["reassigned"]) == (7 * 20 + 50, 7, 1)
    assert list(run.table("diagrams").arrival_s) == [28800 + 240, 32400 + 420]
    assert run.table("nights").query("night == 1")[["unit_id", "in_service"]].values.tolist() == [
        ["U1", True],
        ["U2", False],
    ]
    assert stored_situation(run.folder) == now
    assert unitplan.check(folder, run).faults == []
