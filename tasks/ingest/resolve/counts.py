"""Gives each trip the demand of its passenger counts."""

from typing import Any

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.ingest.given import load_records
from unitplan.tasks.ingest.resolve.trains import Trains
from unitplan.tasks.ingest.tables.table import Table


def count(db: Database, table: Table, trains: Trains, parameters: dict[str, Any]) -> None:
    """Fill counted_demand and draft_loads, and make count_findings."""
    names = {record["trip"] for record in table.records if record.get("trip")}
    running = trains.load(db, names, unpadded=True)
    findings = [
        {
            "trip": name,
            "stranger": None if running[name] or trains.is_known(name, unpadded=True) else name,
            "ambiguous": name if trains.several[name] else None,
        }
        for name in names
    ]
    load_records(db, "count_findings", dict.fromkeys(("trip", "stranger", "ambiguous"), "varchar"), findings)
    run_sql(db, "staging/resolve/counts", **parameters)
