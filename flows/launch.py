"""Starts the planning flow from a process that has not yet set Prefect up."""

import logging
from dataclasses import replace

from unitplan.flows.environment import prepare_prefect
from unitplan.flows.request import RunRequest
from unitplan.tasks.ingest.folder import scenario_folder
from unitplan.tasks.publish.result import Run
from unitplan.tasks.replan.earlier import require_plan

log = logging.getLogger(__name__)

SLOW_IMPORTS = ("unitplan.flows.plan", "great_expectations")


def launch(request: RunRequest) -> Run:
    """Run the flow to its end. What can be refused without Prefect is refused before it starts."""
    scenario_folder(request.scenario)
    if request.start_from:
        require_plan(request.start_from, request.out)
    log.info("Starting Prefect.")
    seconds = prepare_prefect(meanwhile=SLOW_IMPORTS)
    from unitplan.flows.plan import plan_flow

    return Run.open(plan_flow(replace(request, prefect_seconds=seconds)))
