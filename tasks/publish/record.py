"""Writes a run's folder, and publishes it whole or not at all."""

import logging
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from unitplan.tasks.check.delays import knock_on
from unitplan.tasks.check.judge import Verdict, further_figures, is_replan
from unitplan.tasks.check.replanned import TABLES as SITUATION
from unitplan.tasks.common.catalogue import survey
from unitplan.tasks.common.damage import Damaged, write_contents
from unitplan.tasks.common.database import Database, sql_text
from unitplan.tasks.common.disk import reason
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.common.steps import STEP_COLUMNS
from unitplan.tasks.publish.actions.tables import change_tables
from unitplan.tasks.publish.backlog import backlog_of_draft
from unitplan.tasks.publish.database import refresh_database
from unitplan.tasks.publish.metrics import metrics_row
from unitplan.tasks.publish.parquet import arrow_table, write_parquet
from unitplan.tasks.publish.plan_tables import plan_tables
from unitplan.tasks.publish.report.page import write_report
from unitplan.tasks.publish.report.rows import rows
from unitplan.tasks.publish.result import CURRENT
from unitplan.tasks.publish.stopwatch import Stopwatch
from unitplan.tasks.publish.succession import Succession
from unitplan.tasks.publish.workspace import Workspace
from unitplan.tasks.replan.difference import difference
from unitplan.tasks.replan.earlier import EarlierPlan
from unitplan.tasks.scenario import Scenario
from unitplan.tasks.slim.engine.result import SearchResult

log = logging.getLogger(__name__)

INPUTS = (
    *("trips", "unit_types", "locations", "empty_runs", "rules", "operator_plan", "legal_formations"),
    *("days", "fleet", "services", "last_services", "fixed_links", "bookings", "closed_runs"),
    *("calls", "amendments", "loads"),
)


class Record:
    """All that a run publishes. Not a dataclass, since Prefect would walk through every step of the plan."""

    def __init__(
        self,
        workspace: Workspace,
        scenario: Scenario,
        settings: SearchSettings,
        result: SearchResult,
        earlier: EarlierPlan | None,
        watch: Stopwatch,
        facts: dict[str, Any],
    ) -> None:
        self.workspace, self.scenario, self.settings, self.result = workspace, scenario, settings, result
        self.earlier, self.watch, self.facts = earlier, watch, facts
        self.plan = _plan_of(result)
        self.knock_on_minutes: float | None = None  # the check's figure; publishing works it out if it is not given

    def amend(self, result: SearchResult) -> None:
        """Put another plan in the place of the search's. It has yet to be checked."""
        self.result, self.plan = result, _plan_of(result)

    def take_figures(self, verdict: Verdict) -> None:
        """The check's, for a re-plan: its search sees only what has not left."""
        figures = {name: getattr(verdict, name) for name in ("units", "empty_runs", "cost", "crowding")}
        self.result, self.knock_on_minutes = replace(self.result, **figures), verdict.knock_on_minutes


def _plan_of(result: SearchResult) -> pd.DataFrame:
    return pd.DataFrame([step.record() for step in result.steps], columns=list(STEP_COLUMNS))


def publish(record: Record, plan_warnings: list[str]) -> Path:
    """The folder of the published run."""
    workspace = record.workspace
    try:
        with record.watch("publish"):
            _write_tables(record)
            [figures] = rows(record.scenario.db, "record/by_day")
            figures |= further_figures(record.scenario.db)
            if is_replan(record.scenario.db):  # whose search has not seen what had left
                [score] = rows(record.scenario.db, "checks/score")
                figures |= {name: round(value, 2) for name, value in score.items()}
            figures["backlog"] = backlog_of_draft(workspace.draft)
            metrics = _write_metrics(record, figures)
            notices = Succession(survey(workspace.out, patrol=True), workspace.draft, metrics).notices()
            _write_warnings(record, plan_warnings, notices)
            write_contents(workspace.draft)
            _write_report(workspace.draft)
        _write_metrics(record, figures)  # again, now that the last seconds are known
        run_dir = workspace.publish()
    except (OSError, duckdb.IOException, Damaged) as error:
        raise InputError(
            f"Cannot write the results to {workspace.out} ({reason(error)}): make room and run the same command again, "
            "and it goes on from the last plan that could be saved."
        ) from error
    catalogue = survey(workspace.out, patrol=True)
    said = record.scenario.warnings + (record.earlier.warnings if record.earlier else [])
    for warning in notices + catalogue.warnings:
        if warning not in said:
            log.warning("Warning: %s", warning)
    refresh_database(workspace.out, catalogue)
    return run_dir


def _write_tables(record: Record) -> None:
    scenario, db, draft = record.scenario, record.scenario.db, record.workspace.draft
    tables = {
        **plan_tables(db, record.plan),
        **change_tables(db, record.earlier, record.result.steps),
        "iterations": arrow_table("iterations", [asdict(iteration) for iteration in record.result.iterations]),
        "withdrawn": db.sql(sql_text("record/withdrawn")).to_arrow_table(),
        "checks": scenario.checks,
        "arcs": "arcs",
        "day_arcs": "day_arcs",
        **{f"inputs/{name}": name for name in _inputs(db)},
    }
    if record.knock_on_minutes is None:
        record.knock_on_minutes = round(knock_on(db).minutes, 1)
    (draft / "inputs").mkdir()
    for name, table in tables.items():
        write_parquet(db, table, draft / f"{name}.parquet", record.workspace.run_id)


def _inputs(db: Database) -> tuple[str, ...]:
    """Those of every run, and those that only a re-plan or a chained night may have."""
    carried = ("carried_bookings",) if len(db.table("carried_bookings")) else ()
    return INPUTS + (SITUATION if is_replan(db) else ()) + carried


def _write_warnings(record: Record, plan_warnings: list[str], notices: list[str]) -> None:
    of_data = record.scenario.warnings + (record.earlier.warnings if record.earlier else [])
    sources = {CURRENT: notices, "data": of_data, "plan": plan_warnings}
    warnings = [{"source": source, "message": message} for source, said in sources.items() for message in said]
    file = record.workspace.draft / "warnings.parquet"
    write_parquet(record.scenario.db, arrow_table("warnings", warnings), file, record.workspace.run_id)


def _write_metrics(record: Record, figures: dict[str, Any]) -> dict[str, Any]:
    row = metrics_row(record.scenario, record.settings, record.result) | record.facts | record.watch.readings()
    row |= {"run_dir": str(record.workspace.run_dir), "knock_on_minutes": record.knock_on_minutes, **figures}
    if record.earlier:
        row |= {"from_plan": record.earlier.source, "trips_matched": record.earlier.matched}
        if not record.earlier.situation:  # or the check has counted them, for its price
            row |= difference(record.earlier.steps, record.result.steps)._asdict()
    workspace = record.workspace
    file = workspace.draft / "metrics.parquet"
    write_parquet(record.scenario.db, arrow_table("metrics", [row]), file, workspace.run_id)
    return row


def _write_report(draft: Path) -> None:
    try:
        write_report(draft)
    except OSError:
        raise
    except Exception:  # the night's plan is worth more than its picture
        (draft / "report.html").unlink(missing_ok=True)
        log.exception("Internal fault: the run is published without report.html. Please report this.")
