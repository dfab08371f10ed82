"""The re-planning flow: the planning flow's stages, with the incidents read before the search."""

import logging
import time
from collections.abc import Callable
from pathlib import Path

from prefect import flow, task
from prefect.cache_policies import NO_CACHE
from prefect.runtime import flow_run

from unitplan.flows import stages
from unitplan.flows.artifacts import logs_to_ui, show_checks, show_summary
from unitplan.flows.replan.basis import Basis
from unitplan.flows.replan.situating import situated
from unitplan.flows.runtime.dask import connected
from unitplan.flows.runtime.interrupts import Interrupted, stop_on_signals
from unitplan.flows.runtime.recording import recorded, recording
from unitplan.flows.searching import watched_search
from unitplan.tasks.check.replanned import stage_situation
from unitplan.tasks.common.steps import Step
from unitplan.tasks.ingest.faults import DataFaults
from unitplan.tasks.publish.actions.action import Change
from unitplan.tasks.publish.actions.listing import what_to_do
from unitplan.tasks.publish.record import Record
from unitplan.tasks.publish.report.changes import action_lines
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.stopwatch import Stopwatch
from unitplan.tasks.publish.workspace import Workspace, new_run_id
from unitplan.tasks.replan.earlier import EarlierPlan
from unitplan.tasks.replan.lock_flag import naming_locks
from unitplan.tasks.replan.network import replanned
from unitplan.tasks.scenario import Scenario
from unitplan.tasks.slim.engine.hooks import SearchHooks

log = logging.getLogger(__name__)

FIRST_ACTIONS = 20


@task(name="incidents", task_run_name="incidents", cache_policy=NO_CACHE, persist_result=False)
def incidents_stage(scenario: Scenario, basis: Basis) -> EarlierPlan:
    """Read the current plan and the incidents, and work out what has left."""
    from unitplan.tasks.validate.full import offending_rows

    try:
        return situated(scenario, basis, offending_rows)
    except DataFaults as faults:
        show_checks(faults.checks, str(faults))
        raise


@flow(name="replan", flow_run_name="{basis.request.title}", validate_parameters=False, persist_result=False)
def replan_flow(basis: Basis) -> Path:
    """Change the current plan as little as will do, and return the published run's folder."""
    request = basis.request
    with recording() as prefect, logs_to_ui(), connected(request.dask) as cluster, stop_on_signals() as stop:
        watch = Stopwatch(request.began, prefect=basis.prefect_seconds)
        with watch("ingest"):
            staged = recorded(stages.ingest_stage, basis.as_a_run, basis.handover)
        with watch("validate"):
            scenario = recorded(stages.validate_stage, staged)
            earlier = recorded(incidents_stage, scenario, basis)
        locks = request.disruption.lock, scenario.date
        with watch("arcs"), naming_locks(*locks):
            arcs, network = recorded(stages.arcs_stage, scenario)
            assert earlier.situation
            network = replanned(network, earlier.situation, scenario.replan)
        if stop.is_set():
            raise Interrupted("Interrupted before the search began.")

        hooks = SearchHooks(on_best=_telling_the_first(Change(scenario.db, earlier)), stop=stop)
        hooks.executor = cluster.executor(network) if cluster else None
        settings = request.settings(({"workers": cluster.threads} if cluster else {}) | scenario.search)
        with Workspace(request.out.resolve(), new_run_id(scenario.name)) as workspace:
            with naming_locks(*locks):
                result = watched_search(network, settings, hooks)
            facts = basis.facts | {"trips": len(scenario.db.table("trips")), "arcs": arcs, "flow_run_id": flow_run.id}
            record = Record(workspace, scenario, settings, result, earlier, watch, facts)
            with watch("check"):
                stage_situation(scenario.db, earlier.situation, scenario.replan)
                verdict = recorded(stages.verdict_stage, record)
            record.take_figures(verdict)
            warnings = verdict.warnings + ([prefect.lost] if prefect.lost else [])
            run_dir = recorded(stages.publish_stage, record, warnings)
            show_summary(Run.open(run_dir))
        return run_dir


def _telling_the_first(change: Change) -> Callable[[list[Step]], None]:
    began, told = time.monotonic(), False

    def on_best(steps: list[Step]) -> None:
        nonlocal told
        if not told:
            told, actions = True, [each._asdict() for each in what_to_do(change, steps)]
            lines = action_lines({"actions": actions, "date": change.date}) or ["Nothing needs to change."]
            lines[FIRST_ACTIONS:] = [f"and {len(lines) - FIRST_ACTIONS:,} more"] if lines[FIRST_ACTIONS:] else []
            lead = f"A first answer after {time.monotonic() - began:.1f} s, while the search looks for a better one:"
            log.info("%s", "\n  ".join([lead, *lines]))

    return on_best
