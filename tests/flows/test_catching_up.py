"""The notes that runs leave, and what the server is told from them."""

import os
from uuid import uuid4

import pytest
from prefect import flow
from prefect.client.orchestration import get_client
from prefect.settings import PREFECT_HOME, temporary_settings
from prefect.states import Completed, Pending, Running

from unitplan.flows.catching_up import catch_up
from unitplan.flows.runtime.run_note import Note, notes_left


@pytest.fixture
def notes(tmp_path):
    with temporary_settings({PREFECT_HOME: tmp_path}):
        yield tmp_path / "unitplan-runs"


def written(flow_run_id, **outcome):
    note = Note(str(flow_run_id), **outcome)
    assert note.take()
    note.save()
    return note


def test_a_note_is_left_only_once_its_run_has_ended_and_it_is_due(notes):
    living = written("living", message="Done.")
    written("early", due=1e12).release(keep=True)
    assert list(notes_left()) == []
    living.release(keep=True)
    assert [(note.flow_run_id, note.message) for note in notes_left()] == [("living", "Done.")]


def test_a_damaged_or_very_old_note_is_thrown_away(notes):
    written("old").release(keep=True)
    os.utime(notes / "old.json", (0, 0))
    (notes / "torn.json").write_text("{")
    assert (list(notes_left()), list(notes.iterdir())) == ([], [])


def test_a_home_that_cannot_be_written_does_not_fail_a_run(notes):
    notes.touch()
    note = Note("run")
    assert not note.take()
    note.save()
    note.release(keep=False)


@pytest.mark.slow
def test_only_a_run_that_is_still_running_on_this_server_is_given_an_end(prefect_server, notes):
    with get_client(sync_client=True) as client:

        def run_in(*states):
            flow_run = client.create_flow_run(flow(lambda: None, name="noted"), state=Pending())
            for state in states:
                client.set_flow_run_state(flow_run.id, state, force=True)
            return flow_run.id

        killed, failed, ended = run_in(Running()), run_in(Running()), run_in(Running(), Completed())
        retried, elsewhere = run_in(Running(), Pending(), Running()), uuid4()
        for each in (killed, ended, retried, elsewhere):
            written(each).release(keep=True)
        written(failed, state="FAILED", message="No plan.", summaries=[[str(failed), "deleted"]]).release(keep=True)
        assert catch_up()
        states = [client.read_flow_run(each).state for each in (killed, failed, ended, retried)]
    assert [state.name for state in states] == ["Crashed", "Failed", "Completed", "Running"]
    assert states[1].message == "No plan."
    assert [path.stem for path in notes.glob("*.json")] == [str(elsewhere)]
