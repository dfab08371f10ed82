"""Advice as a deployment runs it: its parameters are the form in the Prefect UI."""

import datetime
from pathlib import Path
from typing import Any

from prefect import flow
from prefect.client.schemas.objects import State
from prefect.runtime import flow_run
from prefect.states import Completed

from unitplan.flows.advice import climbed
from unitplan.flows.advising import with_moves
from unitplan.flows.form_text import read_date, typed
from unitplan.flows.request import RunRequest
from unitplan.flows.served import carried_out, day_after
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.ingest.period import PeriodOverride


@flow(name="unitplan-advise", persist_result=False, retries=0)
def served_advice(
    scenario: str,
    date: str | datetime.date | None = None,
    max_shift: int | None = None,
    time_limit: float | None = None,
    days: int | None = None,
    workers: int | None = None,
    out: str = "results",
    timezone: str = "UTC",
    dask: str | None = None,
) -> State[Any]:
    """Show what it would take to save one unit, two, and so on. It changes no current plan.

    Args:
        scenario: The scenario's folder, or demo.
        date: The operating day, or a period's first, such as 2026-12-24. Blank: tomorrow.
        max_shift: Minutes by which a train may move either way. Blank: as the scenario allows, or else 3.
        time_limit: Seconds for the whole ladder. Blank: as [search] says, or else 300.
        days: How many days to plan. Blank: as [period] says.
        workers: Sub-solves in flight at once. Blank: the cores.
        out: The results folder.
        timezone: The zone in which tomorrow is reckoned.
        dask: The address of a Dask scheduler for the sub-solves. Blank: this machine.
    """
    form = locals()
    return carried_out(lambda: _advised(form))


def _advised(given: dict[str, Any]) -> State[Any]:
    form = {name: typed(value) for name, value in given.items()}
    request = RunRequest(
        scenario=form["scenario"] or given["scenario"],
        out=Path(form["out"] or "results").expanduser(),
        date=read_date(form["date"]) or day_after(flow_run.scheduled_start_time, form["timezone"] or "UTC"),
        search={name: form[name] for name in ("time_limit", "workers") if form[name] is not None},
        what_if=Overrides(max_shift=form["max_shift"]),
        dask=form["dask"],
        period=PeriodOverride(form["days"]),
    )
    advice = climbed(with_moves(request))
    return Completed(message=f"{advice.headline} The table and the chart are in {advice.folder}.")
