"""The planning flow's stages as Prefect tasks. None is cached or retried: the same files would fail the same way."""

from pathlib import Path

from prefect import task
from prefect.cache_policies import NO_CACHE

from unitplan.flows.artifacts import show_checks
from unitplan.flows.chaining import ingest_request
from unitplan.flows.request import RunRequest
from unitplan.flows.runtime.recording import recorded
from unitplan.tasks.check.judge import Verdict
from unitplan.tasks.ingest.faults import DataFaults
from unitplan.tasks.ingest.stage import Staged
from unitplan.tasks.model.instance.arcs import build_arcs
from unitplan.tasks.model.instance.loading import load_network
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.publish.as_read import write_as_read
from unitplan.tasks.publish.night_runs import with_night_runs
from unitplan.tasks.publish.record import Record, publish
from unitplan.tasks.publish.starting_plan import changes_to, starting_plan
from unitplan.tasks.publish.verify import verified
from unitplan.tasks.publish.wording import counted
from unitplan.tasks.replan.earlier import EarlierPlan
from unitplan.tasks.replan.handover import Handover
from unitplan.tasks.scenario import Scenario
from unitplan.tasks.validate.run import validate


@task(name="ingest", task_run_name="ingest", cache_policy=NO_CACHE, persist_result=False)
def ingest_stage(request: RunRequest, handover: Handover | None = None) -> Staged:
    """Read the scenario's files into DuckDB, with the fleet where an earlier run leaves it."""
    return ingest_request(request, handover)


@task(name="validate", task_run_name="validate", cache_policy=NO_CACHE, persist_result=False)
def validate_stage(staged: Staged) -> Scenario:
    """Check the tables with Great Expectations."""
    try:
        scenario = validate(staged)
    except DataFaults as faults:
        show_checks(faults.checks, str(faults))
        raise
    show_checks(scenario.checks, "\n".join(scenario.warnings))
    return scenario


@task(name="arcs", task_run_name="arcs", cache_policy=NO_CACHE, persist_result=False)
def arcs_stage(scenario: Scenario) -> tuple[int, Network]:
    """Generate the arcs and the valid formations in SQL."""
    return build_arcs(scenario.db), load_network(scenario.db)


@task(name="earlier plan", task_run_name="earlier plan", cache_policy=NO_CACHE, persist_result=False)
def earlier_stage(scenario: Scenario, start_from: str, out: Path, *, judged: bool = True) -> EarlierPlan | None:
    """Find the plan to start from, and match its trips to today's."""
    return starting_plan(scenario, start_from, out, judged=judged)


@task(name="amend", task_run_name="amend", cache_policy=NO_CACHE, persist_result=False)
def amend_stage(record: Record, earlier: EarlierPlan) -> list[str]:
    """Give a re-plan a planner's runs to and from the night back. Returns warnings on the empty runs that changed."""
    db, changes = record.scenario.db, []
    if earlier.is_planners:
        result = with_night_runs(db, earlier.steps, record.result)
        if more := len(result.steps) - len(record.result.steps):
            record.amend(result)
            changes.append(f"Kept from the planner's plan, though the rules need none: {counted(more, 'empty move')}.")
    return changes + changes_to(db, earlier, record.result.steps)


@task(name="check", task_run_name="check", cache_policy=NO_CACHE, persist_result=False)
def verdict_stage(record: Record) -> Verdict:
    """Judge the plan in SQL, apart from the model. It changes nothing, and raises unless the plan passes."""
    return verified(record.scenario.db, record.plan, record.result)


@task(name="check", task_run_name="check", cache_policy=NO_CACHE, persist_result=False)
def check_stage(record: Record) -> list[str]:
    """The same check, for a program that wants only the warnings to hand to `publish_stage`."""
    return verdict_stage.fn(record).warnings


@task(name="publish", task_run_name="publish", cache_policy=NO_CACHE, persist_result=False)
def publish_stage(record: Record, plan_warnings: list[str]) -> Path:
    """Write the run's folder, whole or not at all."""
    write_as_read(record.scenario.db, record.workspace)
    return publish(record, plan_warnings)


def amended_and_checked(record: Record) -> list[str]:
    """The stages between a plan and its publication. Returns their warnings."""
    with record.watch("check"):
        changes = recorded(amend_stage, record, record.earlier) if record.earlier else []
        verdict = recorded(verdict_stage, record)
    record.knock_on_minutes = verdict.knock_on_minutes
    return changes + verdict.warnings
