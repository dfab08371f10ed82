"""Gives each trip the demand of its passenger counts."""

from typing import Any

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.ingest.given import load_records
from unitplan.tasks.ingest.resolve.trains import Trains
from unitplan.tasks.ingest.tables.table import Table


def count(db: Database, table: Table, trains: Trains, parameters: dict[str, Any]) -> None:
    """Fill counted_demand and draft_loads, and make count_findings."""
    names = {record["trip"] for record in table.records if record.get("trip")}
    unknown = [name for name in names if not trains.is_known(name, unpadded=True)]
    by_number = "update given_counts set trip = train_number where train_number is not null and list_contains(?, trip)"
    db.execute(by_number, [unknown])  # a table with both may have ids of its own
    names = {name for (name,) in db.execute("select distinct trip from given_counts where trip is not null").fetchall()}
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
