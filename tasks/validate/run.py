"""Validate: run each table's suite, and make the checked scenario."""

import datetime
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.ingest.columns import TABLES
from unitplan.tasks.ingest.faults import DataFaults, fault_report
from unitplan.tasks.ingest.gravity import gravest_first
from unitplan.tasks.ingest.replan_settings import ReplanSettings
from unitplan.tasks.ingest.routes import Route, route_counts
from unitplan.tasks.ingest.stage import Staged
from unitplan.tasks.limits import FORMATIONS_FOR_A_TRIP
from unitplan.tasks.validate.fingerprint import input_hash
from unitplan.tasks.validate.results import Result, checks_frame, explain
from unitplan.tasks.validate.suites import applicable
from unitplan.tasks.validate.together import mismatches

if TYPE_CHECKING:
    import pandas as pd

    from unitplan.tasks.ingest.timetable import TimetableSettings


@dataclass(frozen=True, eq=False)
class Scenario:
    """A scenario that has passed its checks."""

    name: str
    date: datetime.date | None
    folder: Path
    db: Database  # holds the tables of sql/staging/schema.sql
    search: dict[str, Any]  # the keys given under [search]
    results: list[Result]
    warnings: list[str]
    trains: int  # the source's trips, before any is cut into legs
    input_hash: str  # of the staged tables, so the same whatever format they came in
    timetable: "TimetableSettings | None"
    operator_plan_is_blocks: bool
    days: int = 1  # of the period, from the date
    cyclic: bool = False
    routes: list[dict[str, Any]] = field(default_factory=list)  # each with its operator, names and trains
    replan: ReplanSettings = field(default_factory=ReplanSettings)

    @property
    def checks(self) -> "pd.DataFrame":
        """One row is an expectation's result."""
        return checks_frame(self.results)


def validate(staged: Staged, *, quick: bool = False) -> Scenario:
    """Raise DataFaults with every fault, or give the scenario. `quick` runs the same suites in SQL alone."""
    db, config = staged.db, staged.config
    results = _run_suites(staged, quick)
    clashes, remarks = mismatches(staged)
    faults = staged.faults + clashes + [line for result in results if result.is_error for line in result.lines]
    if faults:
        raise DataFaults(fault_report(f"The scenario {config.name}", faults), checks_frame(results))
    run_sql(db, "staging/schema")
    run_sql(db, "staging/accept", **staged.parameters)
    blocks = not db.execute("select 1 from operator_plan limit 1").fetchall() and _plan_from_blocks(db)
    return Scenario(
        name=config.name,
        date=staged.date,
        folder=staged.folder,
        db=db,
        search=config.search,
        results=results,
        warnings=gravest_first(staged.notes + remarks + [line for result in results for line in result.warnings]),
        trains=db.execute("select count(distinct train_id) from trips").fetchall()[0][0] + staged.listed_again,
        input_hash=input_hash(db),
        timetable=config.timetable,
        operator_plan_is_blocks=blocks,
        days=staged.period.days,
        cyclic=staged.period.cyclic,
        routes=route_counts(staged.feed.routes.values() if staged.feed else _routes_of_table(db)),
        replan=config.replan,
    )


def _routes_of_table(db: Database) -> list[Route]:
    return [Route(route=route) for _, route in db.execute("select distinct train_id, route from trips").fetchall()]


def _run_suites(staged: Staged, quick: bool) -> list[Result]:
    if quick:
        from unitplan.tasks.validate.quick import offending_rows
    else:
        from unitplan.tasks.validate.full import offending_rows

    parameters = dict(run_sql(staged.db, "staging/checked/known").fetchall())
    run_sql(staged.db, "staging/checked/misspelt")
    run_sql(staged.db, "staging/checked/formations", enough=FORMATIONS_FOR_A_TRIP.most, **staged.parameters)
    results = []
    for name in TABLES:
        if name in staged.tables and (suite := applicable(name, staged, parameters)):
            run_sql(staged.db, f"staging/checked/{name}", **staged.parameters)
            results += explain(staged.db, name, staged.tables[name], suite, offending_rows(staged.db, name, suite))
    return results


def _plan_from_blocks(db: Database) -> bool:
    """Make the feed's rosters the operator's plan, if it has any."""
    if not db.execute("select 1 from given_blocks limit 1").fetchall():
        return False
    return bool(run_sql(db, "staging/blocks_as_plan").fetchall()[0][0])
