"""The planning flow as a deployment runs it: its parameters are the form in the Prefect UI."""

import datetime
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from prefect import flow
from prefect.client.orchestration import get_client
from prefect.client.schemas.objects import State
from prefect.exceptions import Abort
from prefect.runtime import flow_run
from prefect.states import Cancelled, Completed, Failed

from unitplan.flows.artifacts import remarks
from unitplan.flows.catching_up import catch_up
from unitplan.flows.chaining import AUTO, as_a_night, handover_for
from unitplan.flows.form import Search, what_if_of, with_what_ifs
from unitplan.flows.form_text import in_form_words, read_date, run_named, typed
from unitplan.flows.launch import launch
from unitplan.flows.request import RunRequest
from unitplan.flows.run_names import is_made_up
from unitplan.flows.runtime.health import ANSWER_S, silence
from unitplan.flows.runtime.interrupts import Interrupted
from unitplan.flows.runtime.messages import is_expected, reword, reworded, worded
from unitplan.flows.runtime.recording import Recording, recording, tell
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.period import PeriodOverride
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.summary import score_text
from unitplan.tasks.publish.wording import counted

RESTART_S = 60
REPORT_S = 30  # by when the server has a run's last states, unless they were lost


def day_after(scheduled: datetime.datetime, timezone: str) -> datetime.date:
    """The day that a run scheduled for this moment plans, however late it starts."""
    try:
        return scheduled.astimezone(ZoneInfo(timezone)).date() + datetime.timedelta(days=1)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f"timezone must be a name such as Europe/London, not {timezone!r}.") from None


def _request(given: dict[str, Any]) -> RunRequest:
    form = {name: typed(value) for name, value in given.items()}
    return RunRequest(
        scenario=form["scenario"] or given["scenario"],
        out=Path(form["out"] or "results").expanduser(),
        date=read_date(form["date"]) or day_after(flow_run.scheduled_start_time, form["timezone"] or "UTC"),
        search={name: value for name, value in dict(form["search"] or {}).items() if value is not None},
        what_if=what_if_of(form),
        start_from=run_named(form["start_from"]),
        dask=form["dask"],
        period=PeriodOverride(form["days"], form["cyclic"]),
        after=run_named(form["after"]),
        is_afresh=not form["start_from"],
    )


def _run_name() -> str:
    if not is_made_up(name := str(flow_run.name)):
        return name
    try:
        return _request(flow_run.parameters).title
    except InputError:  # the flow will say why
        return Path(flow_run.parameters["scenario"].strip()).name or name


@flow(name="unitplan", flow_run_name=_run_name, persist_result=False, retries=0)
@with_what_ifs
def served_flow(
    scenario: str,
    date: str | datetime.date | None = None,
    start_from: str | None = "similar",
    search: Search | None = None,
    out: str = "results",
    timezone: str = "UTC",
    dask: str | None = None,
    *,
    days: int | None = None,
    cyclic: bool | None = None,
    after: str | None = AUTO,
    **what_if: Any,
) -> State[Any]:
    """Plan a day or a period of a scenario: which train units work which trips.

    Args:
        scenario: The scenario's folder, or demo.
        date: The operating day, or a period's first, such as 2026-12-24. Blank: the day after the run's scheduled
            time.
        start_from: The plan to keep close to: similar (last night's, or else the latest run of the most similar day),
            latest, a run's id or a plan's file. none: plan afresh.
        search: Overrides [search] in scenario.toml.
        out: The results folder.
        timezone: The zone in which the next day is reckoned.
        dask: The address of a Dask scheduler for the sub-solves. Blank: this machine.
        days: How many days to plan. Blank: as [period] says, or 3 where nights are chained and it says 1.
        cyclic: Plan a period that can be worked again and again. Blank: as [period] says.
        after: The run that leaves the fleet where this one finds it: latest, a run's id, or auto (latest, if the
            scenario has a fleet table). none: start from the fleet table.
    """
    form = locals() | what_if
    return carried_out(lambda: _planned(form))


def carried_out(work: Callable[[], State[Any]]) -> State[Any]:
    """The body of a deployment's flow. A mistake fails it with one message, in the form's words."""
    with recording() as prefect, worded(in_form_words):
        prefect.begin_note()
        try:
            state = work()
        except Interrupted as error:
            state = Cancelled(message=str(error))
        except Exception as error:
            reword(error)
            state = Failed(message=str(error), data=error)
            if not is_expected(error):
                _end(prefect, state)
                raise
        _end(prefect, state)
        return state


def _planned(form: dict[str, Any]) -> State[Any]:
    request = as_a_night(_request(form))
    handover = handover_for(request)
    run = launch(request, within_flow=True)
    return state_of(run, " ".join([_outcome(run), *(handover.notes if handover else ())]))


def state_of(run: Run, outcome: str) -> State[Any]:
    """That in which the flow run ends, once it has published."""
    message = reworded("\n".join([outcome, *remarks(run)]))
    if run.stop_reason == "interrupted":
        return Cancelled(message=f"Interrupted. {message}")
    return Completed(message=message)


def _outcome(run: Run) -> str:
    cancelled, crowding, after = (run.metrics[name] for name in ("cancelled", "crowding", "after_run_id"))
    short = f"{counted(cancelled, 'trip')} cancelled, crowding {crowding:,.0f}; " if cancelled or crowding else ""
    score = score_text(run.units, run.units_bound, run.empty_runs)
    return f"{short}{score}. Published as {run.run_id}{f', after {after}' if after else ''}."


def _say(outcome: str) -> None:
    """A line for each run in the output of `serve`, or of a worker."""
    print(f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S} {flow_run.name}: {outcome}", file=sys.stderr, flush=True)


def _end(prefect: Recording, state: State[Any]) -> None:
    """Say how the run ended, and tell the server what it missed. Raises Abort unless Prefect is to report the state."""
    note = prefect.note
    assert note
    note.state, note.message = state.type.value, state.message or ""
    note.save()
    _say("Failed. " * state.is_failed() + note.message)
    if not _server_answers():  # Prefect would call it for minutes
        prefect.lost = "The Prefect server was lost. It will be told how this run ended when it is back."
        _say(prefect.lost)
        raise Abort(note.message)
    if catch_up(note if prefect.lost else None):
        prefect.lost = None
    note.due = time.time() + REPORT_S
    if state.is_cancelled():  # Prefect would log a traceback for a Cancelled state that the flow returned
        tell(lambda: _force(state))
        raise Abort(note.message)


def _force(state: State[Any]) -> None:
    with get_client(sync_client=True) as client:
        client.set_flow_run_state(flow_run.id, state, force=True)


def _server_answers() -> bool:
    """A lost server is given the time to be restarted."""
    deadline = time.monotonic() + RESTART_S
    while silence(ANSWER_S):
        if time.monotonic() > deadline:
            return False
        time.sleep(2)
    return True
