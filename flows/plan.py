"""The planning flow: ingest, validate, arcs, search, check, publish."""

import logging
from dataclasses import asdict
from pathlib import Path
from typing import Any

from prefect import flow
from prefect.runtime import flow_run

from unitplan.flows import stages
from unitplan.flows.artifacts import logs_to_ui, show_summary
from unitplan.flows.chaining import handover_for
from unitplan.flows.request import RunRequest
from unitplan.flows.runtime.dask import connected
from unitplan.flows.runtime.interrupts import Interrupted, stop_on_signals
from unitplan.flows.runtime.recording import recorded, recording
from unitplan.flows.searching import watched_search
from unitplan.tasks.common.errors import UnitplanError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.common.steps import Step
from unitplan.tasks.publish.checkpoint import Checkpoint
from unitplan.tasks.publish.not_valid import NearestPlan
from unitplan.tasks.publish.record import Record
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.stopwatch import Stopwatch
from unitplan.tasks.publish.workspace import Workspace, new_run_id
from unitplan.tasks.replan.earlier import EarlierPlan
from unitplan.tasks.replan.handover import Handover
from unitplan.tasks.scenario import Scenario
from unitplan.tasks.slim.engine.hooks import SearchHooks

log = logging.getLogger(__name__)


@flow(name="plan", flow_run_name="{request.title}", validate_parameters=False, persist_result=False)
def plan_flow(request: RunRequest) -> Path:
    """Plan a day or a period of a scenario, and return the published run's folder."""
    with recording() as prefect, logs_to_ui(), connected(request.dask) as cluster, stop_on_signals() as stop:
        watch = Stopwatch(request.began, prefect=request.prefect_seconds, ingest=request.ingest_seconds)
        with watch("ingest"):
            handover = handover_for(request)
            staged = recorded(stages.ingest_stage, request, handover)
        with watch("validate"):
            scenario = recorded(stages.validate_stage, staged)
        defaults: dict[str, Any] = {"workers": cluster.threads} if cluster else {}
        settings = SearchSettings(**(defaults | scenario.search | request.search))
        with watch("arcs"):
            arcs, network = recorded(stages.arcs_stage, scenario)
        ((trips,),) = scenario.db.execute("select count(*) from trips").fetchall()
        log.info("%s: %s trips, %s connection arcs.", scenario.name, f"{trips:,}", f"{arcs:,}")
        earlier, unfinished = _plans_before(request, handover, scenario)
        earlier_steps = earlier.steps if earlier else None
        if stop.is_set():
            raise Interrupted("Interrupted before the search began.")

        with Workspace(request.out.resolve(), new_run_id(scenario.name)) as workspace:
            checkpoint = Checkpoint(workspace, scenario.input_hash, scenario.date, settings, earlier_steps)
            if resume := checkpoint.take_over():
                log.info("Going on from the best plan of the unfinished run %s.", checkpoint.resumed_from)
            hooks = SearchHooks(earlier=earlier_steps, resume=resume or unfinished, on_best=checkpoint.save, stop=stop)
            hooks.looks_ahead = request.after is not None
            hooks.executor = cluster.executor(network) if cluster else None
            nearest = NearestPlan(scenario.db, request.out, workspace.run_id)
            hooks.on_nearest = nearest.note
            with nearest.kept_on(Interrupted):
                result = watched_search(network, settings, hooks)

            facts = {
                "trips": trips,
                "arcs": arcs,
                "what_if": asdict(request.what_if) if request.what_if else None,
                "resumed_from": checkpoint.resumed_from,
                "after_run_id": handover.run_id if handover else None,
                "flow_run_id": flow_run.id,
            }
            record = Record(workspace, scenario, settings, result, earlier, watch, facts)
            try:
                plan_warnings = stages.amended_and_checked(record)
            except UnitplanError:
                checkpoint.discard()  # a rerun must not go on from a faulty plan
                raise
            run_dir = recorded(stages.publish_stage, record, plan_warnings + ([prefect.lost] if prefect.lost else []))
            show_summary(Run.open(run_dir))
        return run_dir


def _plans_before(
    request: RunRequest, handover: Handover | None, scenario: Scenario
) -> tuple[EarlierPlan | None, list[Step] | None]:
    """The plan to keep close to, and the steps of one that is only a start."""
    earlier: EarlierPlan | None = None
    if handover and handover.plan and request.start_from in (None, "similar") and not request.is_afresh:
        earlier = recorded(stages.earlier_stage, scenario, str(handover.plan), request.out, judged=False)
    elif request.start_from:
        earlier = recorded(stages.earlier_stage, scenario, request.start_from, request.out)
    if earlier and earlier.is_unfinished:
        scenario.warnings.extend(earlier.warnings)
        return None, earlier.steps
    start = request.resume_from and recorded(
        stages.earlier_stage, scenario, request.resume_from, request.out, judged=False
    )
    return earlier, start.steps if start else None
