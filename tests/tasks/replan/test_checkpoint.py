"""Leaving a Workspace without publishing is, on disk, what a failed or killed run leaves."""

import os

import pytest

from support.runs import STEPS
from unitplan.tasks.publish.checkpoint import Checkpoint
from unitplan.tasks.publish.workspace import CHECKPOINT, Workspace


def die(out, run_id, steps=STEPS):
    with Workspace(out, run_id) as workspace:
        Checkpoint(workspace, "inputs").save(steps)
    return workspace.folder / CHECKPOINT


def rerun(out, run_id="rerun", identity="inputs"):
    with Workspace(out, run_id) as workspace:
        steps = Checkpoint(workspace, identity).take_over()
        workspace.publish()
    return steps


def test_a_rerun_goes_on_from_a_dead_run_and_a_later_run_does_not(tmp_path):
    die(tmp_path, "1", STEPS[:2])
    die(tmp_path, "2")
    assert rerun(tmp_path) == STEPS
    assert rerun(tmp_path, "later") is None
    assert [path for path in (tmp_path / ".work").iterdir() if path.is_dir()] == []


def test_other_inputs_or_settings_leave_the_checkpoint_for_its_own_rerun(tmp_path):
    die(tmp_path, "1")
    assert rerun(tmp_path, "other", "other inputs") is None
    assert rerun(tmp_path) == STEPS


def test_a_rerun_that_dies_at_once_passes_the_checkpoint_on(tmp_path):
    die(tmp_path, "1")
    with Workspace(tmp_path, "2") as workspace:
        Checkpoint(workspace, "inputs").take_over()
    assert rerun(tmp_path) == STEPS


def test_a_live_run_keeps_its_checkpoint_and_its_draft(tmp_path):
    with Workspace(tmp_path, "live") as workspace:
        Checkpoint(workspace, "inputs").save(STEPS)
        assert rerun(tmp_path) is None
        assert workspace.publish().is_dir()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda file: (file.parents[2] / "runs" / "1").mkdir(),
        lambda file: file.write_text(file.read_text()[:100]),
        lambda file: os.utime(file, (0, 0)),
    ],
    ids=["killed just after publishing", "cut short", "too old"],
)
def test_a_checkpoint_that_must_not_be_used_is_not(tmp_path, spoil):
    spoil(die(tmp_path, "1"))
    assert rerun(tmp_path) is None


def test_a_checkpoint_keeps_a_period_s_further_columns(tmp_path):
    further = {"day": 2, "position": 1, "departure_s": -600, "service": "exam", "next_unit_id": "E-2"}
    steps = [step._replace(**further) for step in STEPS]
    die(tmp_path, "1", steps)
    assert [step.record() for step in rerun(tmp_path)] == [step.record() for step in steps]
