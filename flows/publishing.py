"""The publishing flow: a planner's plan goes through the planning flow's last stages, with no search."""

from pathlib import Path

from prefect import flow
from prefect.runtime import flow_run

from unitplan.flows import stages
from unitplan.flows.artifacts import logs_to_ui, show_checks, show_summary
from unitplan.flows.planners import Publication
from unitplan.flows.runtime.recording import recorded, recording
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.publish.known_bounds import with_known_bounds
from unitplan.tasks.publish.record import Record
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.workspace import Workspace, new_run_id
from unitplan.tasks.replan.planners import PLANNER


@flow(name="publish", flow_run_name="{publication.request.title}", validate_parameters=False, persist_result=False)
def publish_flow(publication: Publication) -> Path:
    """Publish a planner's plan that has been found valid, and return the run's folder."""
    scenario, plan, watch = publication.scenario, publication.plan, publication.watch
    with recording() as prefect, logs_to_ui():
        show_checks(scenario.checks, "\n".join(scenario.warnings))
        with watch("arcs"):
            arcs, network = recorded(stages.arcs_stage, scenario)
        facts = {
            "trips": len(scenario.db.table("trips")),
            "arcs": arcs,
            "method": PLANNER,
            "after_run_id": publication.after_run_id,
            "flow_run_id": flow_run.id,
            "prefect_seconds": round(publication.request.prefect_seconds, 3),
        }
        with Workspace(publication.request.out.resolve(), new_run_id(scenario.name)) as workspace:
            result = with_known_bounds(plan.result(network), scenario, workspace.out)
            record = Record(workspace, scenario, SearchSettings(), result, plan.earlier, watch, facts)
            plan_warnings = stages.amended_and_checked(record)
            run_dir = recorded(stages.publish_stage, record, plan_warnings + ([prefect.lost] if prefect.lost else []))
            show_summary(Run.open(run_dir))
        return run_dir
