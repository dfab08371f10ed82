"""What a re-plan starts from, and what it hands on to the next one and to the next night."""

import csv
import shutil

import pytest

import unitplan
from support.nights import night
from support.replans import FLEET, MONDAY, TUESDAY, branch, planned, replanned, situate
from support.shared import SHARED, needs_shared
from unitplan.tasks.common.catalogue import survey
from unitplan.tasks.common.current import current_plans
from unitplan.tasks.common.errors import InputError

pytestmark = pytest.mark.slow

# U1 fails on its way to Birch, and 201 is late. The spare takes over.
FIRST = {"at": "07:40", "failed": ("U1",), "late": {"201": 20, "103": 6}}
ANSWER = ("U1 E a", "U2 E e f / e f", "U3 E b~2 c~1 d / a b c d")


@pytest.fixture(scope="module")
def monday(tmp_path_factory):
    folder = branch(tmp_path_factory.mktemp("branch"))
    planned(folder, out := tmp_path_factory.mktemp("out"))
    return folder, out


@pytest.fixture(scope="module")
def mended(monday, tmp_path_factory):
    out = shutil.copytree(monday[1], tmp_path_factory.mktemp("mended") / "out")
    return monday[0], out, replanned(monday[0], out, ANSWER, **FIRST)


@pytest.mark.parametrize(
    ("told", "left"),
    [
        ({}, {}),
        ({"at": "07:30"}, {"U1": 1}),  # 201 is due now, not before
        ({"at": "08:20", "late": {"101": 12}}, {"U1": 2, "U2": 1}),  # in by 08:12, however tight the turn
        ({"at": "10:30", "late": {"101": 13}}, {"U1": 1, "U2": 1}),
        ({"at": "10:30", "cancel": ("102",)}, {"U1": 1, "U2": 1}),
        ({"at": "31:10"}, {"U1": 5, "U2": 2}),
    ],
)
def test_a_move_has_left_if_it_was_due_and_its_units_were_in(monday, told, left):
    assert situate(*monday, **told)[2].situation.left == left


def test_a_later_date_starts_where_the_plan_has_the_fleet_whether_it_is_a_run_or_a_table(tmp_path):
    folder, out = branch(tmp_path / "branch"), tmp_path / "out"
    run = planned(folder, out, ("U1 E a b c d / a b c d", "U2 E e", "U3 E f / e f"))
    unitplan.load_run(run).table("diagrams").drop(columns="run_id").to_csv(tmp_path / "plan.csv", index=False)
    for start_from in (None, tmp_path / "plan.csv"):
        _, scenario, earlier = situate(folder, out, TUESDAY, start_from)
        assert dict(scenario.db.sql("select unit_id, location from fleet").fetchall()) == {
            "U1": "A",
            "U2": "B",
            "U3": "A",
        }
        assert (scenario.days, {(step.unit_id, step.day) for step in earlier.steps}) == (1, {("U1", 1), ("U3", 1)})


def test_with_no_plan_of_the_date_there_is_nothing_to_change(monday):
    with pytest.raises(InputError, match="holds no plan of branch for 2026-03-09"):
        situate(*monday, MONDAY.replace(day=9))


def test_incidents_in_the_scenario_s_folder_are_not_called_unread(monday, tmp_path):
    folder = branch(tmp_path, incidents="incident,unit_id\nfailed,U2\n")
    _, scenario, earlier = situate(folder, monday[1], incidents=str(folder / "incidents.csv"))
    assert earlier.situation.failed == {"U2"}
    assert not any("incidents" in warning for warning in scenario.warnings)


def test_a_unit_that_the_fleet_table_takes_out_after_it_has_left_has_failed(monday, mended, tmp_path):
    folder = branch(tmp_path, fleet=FLEET.replace("U2,E,A,,yes", "U2,E,B,,no"))
    _, scenario, earlier = situate(folder, mended[1], at="09:00")
    assert earlier.situation.failed == {"U1", "U2"}
    assert scenario.db.sql("select location, in_service from fleet where unit_id = 'U2'").fetchall() == [("A", True)]


def test_a_second_incident_finds_the_first_in_force(mended):
    folder, out, _ = mended
    now = situate(folder, out, at="08:40", cancel=("202",))[2].situation
    assert (now.failed, now.cancelled, now.late_minutes) == ({"U1"}, {(1, "f")}, {"e": 20, "c": 6})
    assert now.left == {"U1": 1, "U2": 1, "U3": 1}
    assert situate(folder, out)[2].situation.at_s == 27600
    with pytest.raises(InputError, match="was re-planned at 07:40, which is after 07:00"):
        situate(folder, out, at="07:00")


@pytest.mark.parametrize(
    ("told", "has_left", "shift", "late"),
    [
        ({"at": "10:05"}, False, 1, 6),
        ({"at": "10:08"}, True, 7, None),
        ({"at": "10:08", "late": {"103": 10}}, True, 7, 3),
    ],
)
def test_a_train_that_left_late_keeps_that_time(mended, told, has_left, shift, late):
    now = situate(*mended[:2], **told)[2].situation
    (step,) = [step for step in now.steps if (step.day, step.trip_id) == (1, "c")]
    assert (now.left["U3"] == 2, step.shift_minutes, now.late_minutes.get("c")) == (has_left, shift, late)


def test_a_failed_unit_stays_out_from_where_it_ended_until_its_row_changes(mended, tmp_path):
    folder, out, run = mended
    of_u1 = "select location, in_service from fleet where unit_id = 'U1'"
    handover, scenario = night(folder, out, 3, 1, after="latest")
    assert (handover.run_id, scenario.db.sql(of_u1).fetchall()) == (run.run_id, [("B", False)])
    assert situate(folder, out, TUESDAY)[2].situation.failed == {"U1"}
    repaired = branch(tmp_path, fleet=FLEET.replace("U1,E,A,,", "U1,E,A,05:00,"))
    assert night(repaired, out, 3, 1, after="latest")[1].db.sql(of_u1).fetchall() == [("A", True)]
    assert not situate(repaired, out, TUESDAY)[2].situation.failed


@pytest.mark.slow
def test_it_is_current_on_all_its_days_even_after_a_planner_s_plan_but_a_trial_is_not(tmp_path):
    folder, out = branch(tmp_path / "branch"), tmp_path / "out"
    planners = planned(folder, out, method="planner")
    trial = replanned(folder, out, ANSWER, **FIRST, trial=True)
    assert set(current_plans(survey(out)).values()) == {planners.name}
    run = replanned(folder, out, ANSWER, start_from=trial.run_id)
    assert run.metrics["incidents"] == trial.metrics["incidents"]
    assert set(current_plans(survey(out)).values()) == {run.run_id}
    assert list(unitplan.query("select run_id from latest_runs", out=out).run_id) == [run.run_id] * 2
    assert run.notices[0].startswith(f"This run replaces the planner's plan {planners.name}")


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("case", range(4))
def test_what_has_left_is_what_the_referee_says(case, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(SHARED / "referee")
    referee = pytest.importorskip("replan")
    with (SHARED / "change" / "best_known.csv").open() as file:
        row = list(csv.DictReader(file))[case]
    folder, incidents = SHARED / "scenarios" / row["scenario"], SHARED / "change" / row["case"] / "incidents.csv"
    now = situate(folder, tmp_path, None, folder / "best_plan.csv", at=row["at"], incidents=str(incidents))[2].situation
    past = referee.situation(folder, folder / "best_plan.csv", incidents, row["at"]).past
    assert now.left == {unit: len(moves) for unit, moves in past.items() if moves}
