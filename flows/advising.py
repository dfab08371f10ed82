"""Starts the flow that climbs a ladder of what-ifs, for the command line, a deployment and the Python API alike."""

from dataclasses import replace

from unitplan.flows.chaining import handover_for, ingest_request
from unitplan.flows.launch import SLOW_IMPORTS, refuse_early
from unitplan.flows.request import RunRequest
from unitplan.flows.runtime.environment import prepare_prefect
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.sweep.advice import Advice
from unitplan.tasks.validate.run import validate

USUAL_SHIFT = 3  # minutes, where neither the request nor the scenario lets any trip move


def launch_advice(request: RunRequest) -> Advice:
    """What can be refused without Prefect is refused before it starts."""
    request = with_moves(request)
    prepare_prefect(meanwhile=SLOW_IMPORTS)
    from unitplan.flows.advice import advice_flow

    return advice_flow(request)


def with_moves(request: RunRequest) -> RunRequest:
    """The request as a what-if in which trains may move, with the whole ladder's time limit."""
    what_if = request.what_if or Overrides()
    if what_if.units is not None:
        raise InputError("advise sets the cap on units for each rung, so leave out --units.")
    refuse_early(request)
    scenario = validate(ingest_request(request, handover_for(request)), quick=True)
    with scenario.db as db:
        [(when_short, may_move)] = db.execute(
            "select when_short, exists (from trips where max_earlier > 0 or max_later > 0) from rules"
        ).fetchall()
    if what_if.max_shift is None:
        # To name the scenario's own setting changes nothing, but keeps the run from becoming the current plan.
        what_if = replace(what_if, when_short=when_short) if may_move else replace(what_if, max_shift=USUAL_SHIFT)
    search = request.search | {"time_limit": SearchSettings(**(scenario.search | request.search)).time_limit}
    return replace(request, what_if=what_if, search=search, is_afresh=True)
