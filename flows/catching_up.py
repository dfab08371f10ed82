"""Completes Prefect's record of the runs that ended while their server was lost, or that were killed."""

import logging
from concurrent.futures import wait
from contextlib import suppress
from pathlib import Path
from uuid import UUID

from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.client.schemas.actions import ArtifactCreate
from prefect.client.schemas.filters import FlowRunFilter, TaskRunFilter
from prefect.client.schemas.objects import State, StateType
from prefect.exceptions import ObjectNotFound

from unitplan.flows.artifacts import headline, summary_markdown
from unitplan.flows.runtime.health import ANSWER_S, silence
from unitplan.flows.runtime.recording import PROBE_EVERY_S, in_background
from unitplan.flows.runtime.run_files import addresses
from unitplan.flows.runtime.run_note import Note, notes_left
from unitplan.tasks.common.errors import UnitplanError
from unitplan.tasks.publish.result import Run

log = logging.getLogger(__name__)

UNENDED = [StateType.RUNNING, StateType.CANCELLING]
UNRECORDED = "The server did not hear how this part ended. See the run that it belongs to."


def catch_up(own: Note | None = None) -> bool:
    """Tell the server what it has missed, and say whether that was done. What is not is left for the next call.

    `own` is the note of the flow run that is calling, which will report its own state.
    """
    told = in_background(lambda: _tell_all(own))
    if wait([told], ANSWER_S).done and told.exception():
        log.debug("Prefect's record could not be completed.", exc_info=told.exception())
    return told.done() and not told.exception()


def _tell_all(own: Note | None) -> None:
    if own:
        with get_client(sync_client=True) as client:
            _complete_parts(client, own)
    for note in notes_left():
        if error := silence(PROBE_EVERY_S):
            raise error
        with get_client(sync_client=True) as client, suppress(ObjectNotFound):  # it ran on another server
            _complete(client, note)
            note.release(keep=False)


def _complete(client: SyncPrefectClient, note: Note) -> None:
    flow_run = client.read_flow_run(UUID(note.flow_run_id))
    if flow_run.run_count == note.run_count:
        _complete_parts(client, note)
        if flow_run.state_type in UNENDED:
            state: State[None] = State(type=StateType(note.state), message=note.message)
            client.set_flow_run_state(flow_run.id, state, force=True)


def _complete_parts(client: SyncPrefectClient, note: Note) -> None:
    """Show its summaries, and end its sub-flows and tasks as it ended."""
    while note.summaries:
        flow_run_id, folder = note.summaries[0]
        with suppress(UnitplanError, OSError):  # the run has been deleted since
            run = Run.open(Path(folder))
            text, about = summary_markdown(run, addresses(run.run_id)), headline(run)
            summary = ArtifactCreate(key="summary", type="markdown", data=text, description=about)
            client.create_artifact(summary.model_copy(update={"flow_run_id": UUID(flow_run_id)}))
        del note.summaries[0]
        note.save()
    _end_parts(client, note.flow_run_id, StateType(note.state))


def _end_parts(client: SyncPrefectClient, flow_run_id: str, kind: StateType) -> None:
    def unrecorded() -> State[None]:
        return State(type=kind, name="Unrecorded", message=UNRECORDED)

    parts_unended = [StateType.PENDING, *UNENDED]
    within = FlowRunFilter.model_validate({"parent_flow_run_id": {"any_": [flow_run_id]}})
    for sub_flow in client.read_flow_runs(flow_run_filter=within):
        _end_parts(client, str(sub_flow.id), kind)
        if sub_flow.state_type in parts_unended:
            client.set_flow_run_state(sub_flow.id, unrecorded(), force=True)
    tasks = {"flow_run_id": {"any_": [flow_run_id]}, "state": {"type": {"any_": parts_unended}}}
    for task in client.read_task_runs(task_run_filter=TaskRunFilter.model_validate(tasks)):
        client.set_task_run_state(task.id, unrecorded(), force=True)
