"""Advice as a flow: the planning flow once for each rung of a ladder of what-ifs."""

import time
from dataclasses import replace

from prefect import flow

from unitplan.flows.artifacts import show_markdown
from unitplan.flows.plan import plan_flow
from unitplan.flows.request import RunRequest
from unitplan.flows.runtime.executor import Opaque
from unitplan.flows.runtime.interrupts import Interrupted, stop_on_signals
from unitplan.flows.runtime.recording import recorded, recording
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.publish.result import Run
from unitplan.tasks.sweep.advice import Advice, write_advice
from unitplan.tasks.sweep.ladder import Climb


def advice_flow(request: RunRequest) -> Advice:
    """For a request that `with_moves` has made ready."""
    advice: Advice = recorded(_advise, request).value
    return advice


@flow(name="advice", flow_run_name="{request.title}", validate_parameters=False, persist_result=False)
def _advise(request: RunRequest) -> Opaque:
    """Plan a what-if for one unit fewer, two, and so on, and write what each takes."""
    with recording():
        return Opaque(climbed(request))


def climbed(request: RunRequest) -> Advice:
    """Within the flow that is running. If it is interrupted, the rungs so far are written."""
    assert request.what_if
    with stop_on_signals() as stop:

        def plan(what_if: Overrides, seconds: float, start: Run | None) -> Run:
            if stop.is_set():
                raise Interrupted("Interrupted.")
            search, resume_from = (
                request.search | {"time_limit": round(seconds, 1)},
                str(start.folder) if start else None,
            )
            rung = replace(request, what_if=what_if, search=search, resume_from=resume_from, began=time.time())
            return Run.open(recorded(plan_flow, rung))

        climb = Climb(plan, request.what_if, request.search["time_limit"])
        try:
            advice = write_advice(climb.run(), request.out)
        except Interrupted:
            if climb.ladder is None:
                raise
            advice = write_advice(climb.ladder, request.out)
        show_markdown(str(advice), "advice")
        if stop.is_set():
            raise Interrupted(f"Interrupted. The rungs so far are in {advice.folder}.")
    return advice
