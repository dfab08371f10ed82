"""What a run says of the current plans that it replaces, leaves alone, or fails to join."""

import shlex
import shutil
from unittest.mock import patch

import pytest

import unitplan
from support.nights import FLEET, LAST_SERVICES, line, march, night, published_night
from support.processes import request
from support.runs import checked, publish_run, warnings_logged
from unitplan.flows.cli.main import main
from unitplan.tasks.common.catalogue import survey
from unitplan.tasks.publish.report.page import report_text
from unitplan.tasks.publish.result import Run
from unitplan.tasks.replan.choice import choose_run


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """2 March is searched, and a planner has published 3 and 4 March after it."""
    top = tmp_path_factory.mktemp("succession")
    folder, out = line(top / "line"), top / "out"
    published_night(folder, out, 2, 2)
    return folder, out, published_night(folder, out, 3, 2, "planner", after="latest").name


@pytest.fixture
def edited(stored, tmp_path):
    return stored[0], shutil.copytree(stored[1], tmp_path / "out"), stored[2]


def current(out):
    return list(unitplan.query("select run_id from latest_runs order by date", out=out).run_id)


def test_planning_the_day_before_again_keeps_the_edit_for_the_next_nights(edited):
    folder, out, planners = edited
    again = Run.open(published_night(folder, out, 2, 2))
    assert current(out) == [again.run_id, planners, planners]
    [notice] = again.notices
    assert notice.startswith(f"The current plan stays as it was on 2026-03-03 (the planner's plan {planners})")
    same_date, next_date = (night(folder, out, day, after="latest")[0] for day in (3, 4))
    assert (same_date.run_id, same_date.plan.name, next_date.run_id) == (again.run_id, planners, planners)


def test_a_run_that_replaces_a_planners_plan_says_so_and_names_the_way_back(edited):
    folder, out, planners = edited
    with warnings_logged() as said:
        run = Run.open(published_night(folder, out, 3, 1, after="latest"))
    assert run.warnings[0] == (
        f"This run replaces the planner's plan {planners} as the current plan of 2026-03-03. "
        f"To go back to it: unitplan publish {folder} {out / 'runs' / planners} --out {out}"
    )
    assert said == [f"Warning: {run.warnings[0]}"]
    page = " ".join(report_text(run.folder).split())
    assert "1 warning about the current plans" in page
    assert f"where run {run.metrics['after_run_id']} has it at the start of 2026-03-03." in page


@pytest.mark.parametrize(
    ("change", "units"),
    [
        (
            {"fleet": FLEET.replace("U1,E,A", "U1,E,B").replace("U2,E,B", "U2,E,A")},
            "2 units: U1 ends at A but starts at B; U2 ends at B but starts at A.",
        ),
        (
            {"last_services": LAST_SERVICES.replace("U3,exam,300", "U3,exam,900")},
            "1 unit: U3 is nearer to its exam than the later plan counts.",
        ),
        ({"locations": "location,min_turnaround\nA,10\nB,1330\n"}, "1 unit: U1 is ready 10 min too late."),
    ],
    ids=["place", "service", "time"],
)
def test_days_that_no_longer_join_up_are_told_with_their_units(edited, tmp_path, change, units):
    _, out, planners = edited
    [notice] = Run.open(published_night(line(tmp_path / "line", **change), out, 2, 1)).notices
    lead = f"The current plans of 2026-03-02 (this run) and 2026-03-03 ({planners}) do not join up for"
    assert notice.startswith(f"{lead} {units}")


def test_a_run_from_the_fleet_table_is_told_that_its_eve_ends_otherwise_and_a_what_if_is_told_nothing(edited):
    folder, out, _ = edited
    what_if = published_night(folder, out, 3, 1, what_if=unitplan.Overrides(buffer=1.0))
    assert Run.open(what_if).notices == []
    [notice] = Run.open(published_night(folder, out, 5, 1)).notices
    assert "and 2026-03-05 (this run) do not join up for 3 units: U1 ends at B but starts at A" in notice


def test_similar_means_the_planners_plan_of_the_very_date(tmp_path):
    scenario, out = checked(tmp_path / "north"), tmp_path / "out"
    planners = publish_run(scenario, out, method="planner")
    publish_run(scenario, out, date=march(1))
    assert choose_run(scenario.db, scenario.name, "similar", survey(out)) == planners


@pytest.mark.slow
@pytest.mark.usefixtures("prefect_server")
@pytest.mark.parametrize("day", [3, 4])
def test_the_way_back_restores_the_planners_plan(edited, day):
    folder, out, planners = edited
    run = Run.open(published_night(folder, out, day, 1, after="latest"))
    with patch("unitplan.tasks.publish.record.write_report"):
        assert main(shlex.split(run.notices[0].partition("To go back to it: unitplan ")[2])) == 0
    back = current(out)[day - 2]
    steps = "select unit_id, activity, trip_id, method from diagrams join runs using (run_id) where run_id = ?"
    was, now = (
        unitplan.query(f"{steps} and diagrams.date = ? order by all", name, march(day), out=out)
        for name in (planners, back)
    )
    assert back not in (planners, run.run_id)
    assert len(was) and now.equals(was)


@pytest.mark.slow
def test_a_command_s_flow_run_has_the_notice_in_its_state(edited, prefect_server):
    folder, out, planners = edited
    flags = ["--date", "2026-03-03", "--days", "1", "--workers", "1", "--time-limit", "5", "--out", str(out)]
    with patch("unitplan.tasks.publish.record.write_report"):
        assert main(["run", str(folder), *flags]) == 0
    run = unitplan.load_run(out=out)
    state = request("GET", f"{prefect_server}/flow_runs/{run.metrics['flow_run_id']}", None).json()["state"]
    assert (state["type"], state["message"].splitlines()) == ("COMPLETED", run.notices)
    assert run.notices[0].startswith(f"This run replaces the planner's plan {planners}")
