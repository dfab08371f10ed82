"""Starts the planning or the publishing flow, for the command line, a deployment and the Python API alike."""

import time
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from unitplan.flows.chaining import handover_for, reading_ahead
from unitplan.flows.planners import Publication, given_plan, kept_plan, on_the_exports_terms
from unitplan.flows.request import RunRequest
from unitplan.flows.runtime.environment import prepare_prefect
from unitplan.tasks.ingest.folder import scenario_folder
from unitplan.tasks.ingest.outline import outline_of
from unitplan.tasks.publish.result import Run
from unitplan.tasks.replan.earlier import require_plan

if TYPE_CHECKING:
    from prefect import Flow

T = TypeVar("T")
SLOW_IMPORTS = ("unitplan.flows.plan", "unitplan.tasks.validate.full")


def launch(request: RunRequest, *, within_flow: bool = False) -> Run:
    """Run the flow to its end. What can be refused without Prefect is refused before it starts.

    `within_flow` makes the stages part of the flow run that is calling, in place of a new one.
    """
    request = on_the_exports_terms(request)
    refuse_early(request)
    if publication := kept_plan(request):
        return _publish(publication, within_flow)
    began = time.monotonic()
    with nullcontext() if within_flow else reading_ahead(request, handover_for(request)):
        request = replace(request, ingest_seconds=time.monotonic() - began)
        seconds = prepare_prefect(meanwhile=SLOW_IMPORTS)
        from unitplan.flows.plan import plan_flow

        return run_flow(plan_flow, replace(request, prefect_seconds=seconds), within_flow)


def launch_publishing(request: RunRequest, plan: Path) -> Run:
    """Publish a planner's plan unchanged. One with faults raises PlanFaults, before Prefect starts."""
    return _publish(given_plan(request, plan), within_flow=False)


def _publish(publication: Publication, within_flow: bool) -> Run:
    seconds = prepare_prefect(meanwhile=("unitplan.flows.publishing",))
    from unitplan.flows.publishing import publish_flow

    publication.request = replace(publication.request, prefect_seconds=seconds)
    return run_flow(publish_flow, publication, within_flow)


def run_flow(flow: "Flow[[T], Path]", argument: T, within_flow: bool) -> Run:
    """Call the flow, and open the run that it publishes."""
    from unitplan.flows.catching_up import catch_up
    from unitplan.flows.runtime.recording import recorded

    if within_flow:
        return Run.open(flow.fn(argument))
    try:
        return Run.open(recorded(flow, argument))
    finally:
        catch_up()


def refuse_early(request: RunRequest) -> None:
    """Raise InputError for a method that cannot take the scenario, or an earlier run that is of no use."""
    scenario_folder(request.scenario)
    refuse_unfit_method(request)
    if request.start_from:
        require_plan(request.start_from, request.out)
    handover_for(request)


def refuse_unfit_method(request: RunRequest) -> None:
    """A scenario that cannot be read is left to the flow, which records its faults."""
    if outline := outline_of(request.scenario, request.date, request.period):
        method = (outline.search | request.search).get("method", "guided")
        if method != "guided":
            from unitplan.tasks.slim.search import refuse_method

            refuse_method(method, bool(request.after) or outline.links_days)
