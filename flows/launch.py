"""Starts the planning flow, for the command line, a deployment and the Python API alike."""

from dataclasses import replace

from unitplan.flows.request import RunRequest
from unitplan.flows.runtime.environment import prepare_prefect
from unitplan.tasks.ingest.folder import scenario_folder
from unitplan.tasks.publish.result import Run
from unitplan.tasks.replan.earlier import require_plan
from unitplan.tasks.scenario import refuse_oversized

SLOW_IMPORTS = ("unitplan.flows.plan", "great_expectations")


def launch(request: RunRequest, *, within_flow: bool = False) -> Run:
    """Run the flow to its end. What can be refused without Prefect is refused before it starts.

    `within_flow` makes the stages part of the flow run that is calling, in place of a new one.
    """
    scenario_folder(request.scenario)
    if request.start_from:
        require_plan(request.start_from, request.out)
    if not within_flow:
        refuse_oversized(request.scenario, request.date, request.what_if)
    seconds = prepare_prefect(meanwhile=SLOW_IMPORTS)
    from unitplan.flows.plan import plan_flow
    from unitplan.flows.runtime.recording import recorded

    request = replace(request, prefect_seconds=seconds)
    return Run.open(plan_flow.fn(request) if within_flow else recorded(plan_flow, request))
