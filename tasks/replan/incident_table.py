"""Incidents from a table in any format, checked by expectations/incidents.json."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.ingest.columns import plain
from unitplan.tasks.ingest.faults import DataFaults, fault_report
from unitplan.tasks.ingest.given import load_given, load_records
from unitplan.tasks.ingest.tables.files import read_grid
from unitplan.tasks.ingest.tables.table import read_table
from unitplan.tasks.replan.incidents import Incident, Kind, Names, Unknown
from unitplan.tasks.validate.results import Result, checks_frame, explain
from unitplan.tasks.validate.suites import Expectation, load_suite

Runner = Callable[[Database, str, list[Expectation]], list[list[int]]]

_WORDS: dict[Kind, str] = {
    "failed": "failed failure fail",
    "late": "late delayed delay",
    "cancelled": "cancelled canceled cancel cancellation",
}
_KINDS = {word: kind for kind, words in _WORDS.items() for word in words.split()}


def from_table(
    db: Database, path: Path, names: Names, runner: Runner
) -> tuple[list[Incident], list[Result], list[str]]:
    """The incidents, the suite's results and the warnings. Raises DataFaults with every fault."""
    table = read_table(read_grid(path, "incidents", ("incidents",)), "incidents")
    incidents, findings = [], []
    for record in table.records:
        if kind := _KINDS.get(plain(record.get("incident") or "")):
            record["incident"] = kind
            try:
                incidents += _of_row(kind, record, names)
            except Unknown as reason:
                findings.append({"row": record["row"], "unknown": str(reason)})
    results = []
    if table.records:
        load_given(db, "incidents", table.records)
        load_records(db, "incident_findings", {"row": "integer", "unknown": "varchar"}, findings)
        run_sql(db, "replan/checked_incidents")
        suite = load_suite("incidents")
        results = explain(db, "incidents", table, suite, runner(db, "incidents", suite))
    if faults := [line for result in results if result.is_error for line in result.lines]:
        raise DataFaults(fault_report("The incidents", faults), checks_frame(results))
    return incidents, results, table.notes + [line for result in results for line in result.warnings]


def _of_row(kind: Kind, record: dict[str, Any], names: Names) -> list[Incident]:
    name = record.get("unit_id" if kind == "failed" else "trip_id")
    return names.incidents(kind, name, math.ceil((record.get("minutes_s") or 0) / 60)) if name else []
