"""The re-planning flow as a deployment runs it: its parameters are the form in the Prefect UI."""

import datetime
from dataclasses import fields
from pathlib import Path
from typing import Any

from prefect import flow
from prefect.client.schemas.objects import State
from prefect.runtime import flow_run

from unitplan.flows.artifacts import headline
from unitplan.flows.form import filled_in
from unitplan.flows.form_text import read_date, run_named, typed
from unitplan.flows.replan.launch import launch_replan
from unitplan.flows.replan.request import ReplanRequest
from unitplan.flows.run_names import is_made_up
from unitplan.flows.served import carried_out, day_after, state_of
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.replan.disruption import Disruption


def request_of(given: dict[str, Any]) -> ReplanRequest:
    """What a filled form asks for."""
    form = {name: typed(value) for name, value in given.items()}
    return ReplanRequest(
        scenario=form["scenario"] or given["scenario"],
        out=Path(form["out"] or "results").expanduser(),
        date=read_date(form["date"]),
        start_from=run_named(form["start_from"]),
        disruption=Disruption(**filled_in(form, fields(Disruption))),
        search={name: form[name] for name in ("time_limit", "workers") if form[name] is not None},
        dask=form["dask"],
        today=day_after(flow_run.scheduled_start_time, form["timezone"] or "UTC") - datetime.timedelta(1),
    )


def _run_name() -> str:
    if not is_made_up(name := str(flow_run.name)):
        return name
    try:
        return request_of(flow_run.parameters).title
    except InputError:  # the flow will say why
        return f"{Path(flow_run.parameters['scenario'].strip()).name} re-plan"


@flow(name="unitplan-replan", flow_run_name=_run_name, persist_result=False, retries=0)
def served_replan(
    scenario: str,
    date: str | datetime.date | None = None,
    at: str | None = None,
    failed: str | list[str] | None = None,
    late: str | dict[str, int] | None = None,
    cancel: str | list[str] | None = None,
    incidents: str | None = None,
    lock: str | list[str] | None = None,
    trial: bool = False,
    start_from: str | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    out: str = "results",
    timezone: str = "UTC",
    dask: str | None = None,
) -> State[Any]:
    """Change the current plan as little as will do, and list what to do.

    Args:
        scenario: The scenario's folder, as it now stands.
        date: The first day to re-plan, such as 2026-12-24. Blank, on a day that is under way: today.
        at: The time now, such as 07:40, if the day is under way. What has left stays as it is.
        failed: Units that have failed. Put commas between them.
        late: Trains that are late, with their minutes, such as 409=15, 411=8.
        cancel: Trains that do not run. Put commas between them, and write 601@2026-12-26 for a later day.
        incidents: The path of a table of incidents, or of GTFS-Realtime trip updates, on the machine that plans.
        lock: Dates, weekdays or units to leave just as they are. Put commas between them.
        trial: Do not make the result the current plan.
        start_from: A run's id or a plan's file to change. Blank: the date's current plan.
        time_limit: Seconds for the search. Blank: 30.
        workers: Sub-solves in flight at once. Blank: the cores.
        out: The results folder.
        timezone: The zone in which today is reckoned.
        dask: The address of a Dask scheduler for the sub-solves. Blank: this machine.
    """
    form = locals()
    return carried_out(lambda: _replanned(form))


def _replanned(form: dict[str, Any]) -> State[Any]:
    run = launch_replan(request_of(form), within_flow=True)
    return state_of(run, f"{run.title}: {headline(run)}. Published as {run.run_id}.")
