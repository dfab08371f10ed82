"""A planner's plan: made ready to publish, kept by the next night, and taken on its own date."""

import datetime
import json
import shutil
from unittest.mock import patch

import pandas as pd
import pytest

import unitplan
from support.runs import RESULT, STEPS, TRIPS, checked, publish_run, shuttle, warnings_logged
from support.scenarios import write_scenario
from support.shared import SHARED, needs_shared, referee
from support.tiny_period import steps_of
from unitplan.flows.cli.main import main
from unitplan.flows.planners import kept_plan, on_the_exports_terms
from unitplan.flows.request import RunRequest
from unitplan.tasks.check.run_terms import run_terms
from unitplan.tasks.common.steps import Step
from unitplan.tasks.publish.night_runs import with_night_runs
from unitplan.tasks.publish.record import Record
from unitplan.tasks.publish.starting_plan import changes_to
from unitplan.tasks.replan.earlier import EarlierPlan

TUESDAY, FRIDAY = datetime.date(2026, 3, 3), datetime.date(2026, 3, 6)
# No search would add this run: the unit could stay at Alder.
EDITED = [*STEPS, Step("E-2", "E", 3, "empty", None, "A", "B")]


def written(file, steps):
    pd.DataFrame(steps).to_csv(file, index=False)
    return file


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    return checked(tmp_path_factory.mktemp("north"))


def test_a_dropped_empty_run_is_counted_and_named(scenario):
    earlier = EarlierPlan("edited.csv", EDITED, 4, [])
    assert changes_to(scenario.db, earlier, EDITED) == []
    [said] = changes_to(scenario.db, earlier, STEPS)
    assert said.startswith("Of the empty runs of edited.csv: 1 dropped (Alder to Birch after train t3) and 0 added.")


def test_a_planners_run_to_the_night_comes_back_where_the_rules_allow_it(scenario):
    result = with_night_runs(scenario.db, EDITED, RESULT)
    assert (result.steps, result.empty_runs, result.cost) == (EDITED, 2, RESULT.cost + 50 * 4)
    nowhere = [*STEPS, EDITED[-1]._replace(destination="Yard")]
    assert with_night_runs(scenario.db, nowhere, RESULT) is RESULT


def test_the_night_runs_come_back_before_the_check_which_changes_nothing(scenario):
    from unitplan.flows import stages

    earlier = EarlierPlan("edited.csv", EDITED, 4, [])
    earlier.is_planners = True
    record = Record(None, scenario, None, RESULT, earlier, None, {})
    before, plan = dict(vars(record)), record.plan.copy()
    verdict = stages.verdict_stage.fn(record)
    assert (verdict.valid, verdict.empty_runs, stages.check_stage.fn(record)) == (True, 1, verdict.warnings)
    assert all(value is before[name] for name, value in vars(record).items())
    assert record.plan.equals(plan)

    [said] = stages.amend_stage.fn(record, earlier)
    assert said.endswith("1 empty move.")
    assert (record.result.steps, stages.verdict_stage.fn(record).empty_runs) == (EDITED, 2)


def test_an_export_is_taken_on_its_own_date_unless_another_is_given(scenario, tmp_path):
    (tmp_path / "summary.csv").write_text("item,value\nScenario,south\nDate,2026-03-06\nRun,r1\n")
    plan = written(tmp_path / "edited.csv", STEPS)
    assert run_terms(plan, None, None)["date"] == FRIDAY
    assert on_the_exports_terms(RunRequest(str(scenario.folder), start_from=str(plan))).date == FRIDAY
    with warnings_logged() as said:
        assert run_terms(plan, TUESDAY, None, scenario.folder)["date"] == TUESDAY
    assert "is a plan of the scenario south" in said[0]
    assert "is the plan of 2026-03-06, but is used here for 2026-03-03" in said[1]


def test_a_plan_with_faults_is_not_published(scenario, tmp_path, capsys):
    plan, out = written(tmp_path / "plan.csv", STEPS[:-1]), tmp_path / "results"
    assert main(["publish", str(scenario.folder), str(plan), "--out", str(out), "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["faults"] == [
        "Formation: trip t3, the 08:00 from Birch (B), has no unit."
    ]
    assert not out.exists()


@pytest.mark.slow
@pytest.mark.usefixtures("prefect_server")
def test_only_a_planners_plan_that_holds_is_kept_whole(scenario, tmp_path):
    out, folder = tmp_path / "results", shuttle(tmp_path / scenario.name)

    def kept(start_from, **more):
        return kept_plan(RunRequest(str(folder), out, TUESDAY, start_from=start_from, **more))

    publish_run(scenario, out, RESULT)
    assert kept("latest") is None
    run = unitplan.publish(folder, written(tmp_path / "edited.csv", EDITED), out=out)
    for name in ("latest", "similar", run.run_id):
        assert [step[:7] for step in kept(name).plan.steps] == [step[:7] for step in EDITED]
    assert kept("latest", what_if=unitplan.Overrides(demand_scale=0.5)) is None

    shuttle(folder, TRIPS.replace("t4,night,B,A,23:30,24:30,50,20", ""))  # so the empty run before it goes too
    later = unitplan.run(folder, date=TUESDAY, out=out, start_from="similar", workers=1)
    assert later.metrics["method"] == "guided"
    assert f"The planner's plan {run.run_id} is not valid for today" in " ".join(later.warnings)
    assert later.table("diagrams").query("activity == 'empty'").shape[0] == later.empty_runs
    assert "though the rules need none: 1 empty move" in " ".join(later.warnings)
    assert "empty_runs" not in later.metrics["proved"]


@pytest.mark.slow
@pytest.mark.usefixtures("prefect_server")
def test_a_period_with_a_fleet_is_published_and_the_nights_after_it_keep_to_it(tmp_path):
    from unitplan.flows.served import served_flow

    out = tmp_path / "results"
    folder = write_scenario(
        tmp_path / "line",
        toml="date = 2026-03-02",
        trips="trip_id,origin,destination,departure,arrival\nOUT,A,B,07:00,08:00\nBACK,B,A,08:10,09:10\n",
        unit_types="unit_type,cars,seats\nE3,3,200\n",
        fleet="unit_id,unit_type,location\nU1,E3,A\nU2,E3,B\n",
    )
    # One unit would do. These two change ends each day.
    plan = written(tmp_path / "plan.csv", steps_of("U1 E3 OUT / BACK", "U2 E3 BACK / OUT"))
    with patch("unitplan.tasks.publish.record.write_report"):
        first = unitplan.publish(folder, plan, days=2, out=out)
        second = unitplan.run(folder, date=TUESDAY, after="latest", out=out)
        served_flow(str(folder), datetime.date(2026, 3, 4), out=str(out), days=1)
        third = unitplan.load_run(out=out)
        again = unitplan.publish(folder, third, out=out)
    assert (first.metrics["days"], first.units) == (2, 2)
    for run, after, out_unit in ((second, first, "U2"), (third, second, "U1"), (again, second, "U1")):
        assert (run.metrics["method"], run.metrics["after_run_id"], run.units) == ("planner", after.run_id, 2)
        assert run.table("diagrams").query("trip_id == 'OUT'").unit_id.tolist() == [out_unit]


@pytest.mark.slow
@needs_shared
@pytest.mark.usefixtures("prefect_server")
def test_septas_best_plan_is_published_with_its_score_unchanged(tmp_path, capsys):
    folder = SHARED / "scenarios" / "septa-490"
    plan = shutil.copy(folder / "best_plan.csv", tmp_path)
    assert main(["publish", str(folder), plan, "--out", str(tmp_path / "results"), "--json"]) == 0
    run, score = json.loads(capsys.readouterr().out), referee(folder, plan)
    assert {name: run[name] for name in score} == pytest.approx(score, abs=0.011)
    assert (run["method"], run["stop_reason"], run["iterations"]) == ("planner", "published", 0)
    columns = ["unit_id", "unit_type", "activity", "trip_id", "origin", "destination"]
    given = pd.read_csv(plan, dtype=str)[columns].fillna("")
    stored = pd.read_parquet(f"{run['run_dir']}/diagrams.parquet")[columns].fillna("")
    assert stored.to_numpy().tolist() == given.to_numpy().tolist()
