"""Finds the trains that the amendments name, and what is amiss with those names."""

from typing import Any

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.ingest.given import load_records
from unitplan.tasks.ingest.resolve.trains import Trains
from unitplan.tasks.ingest.tables.table import Table

_FINDINGS = ("ambiguous", "shadowed", "unmatched")
_ON_DAYS = """select "row", trip, days_within(days_on(days), dates), dates is not null from given_amendments
    where trip is not null and coalesce(dates_unreadable, days_unreadable) is null"""


def amend(db: Database, table: Table, trains: Trains) -> None:
    """Make amended_days, spans and amendment_findings."""
    running = trains.load(db, {record["trip"] for record in table.records if record.get("trip")})
    findings: list[dict[str, Any]] = []
    for row, name, days, is_dated in db.execute(_ON_DAYS).fetchall():
        found = {"ambiguous": next((why for day, why in trains.several[name].items() if day in days), None)}
        if days and running[name].intersection(days):
            found["shadowed"] = trains.trips.shadowed(name)
        elif days and not found["ambiguous"] and (is_dated or not trains.is_known(name)):
            meant = trains.nearest(name, days)
            found["unmatched"] = f" The nearest is {meant}." if meant else ""
        findings.append({"row": row, **found})
    load_records(db, "amendment_findings", {"row": "integer", **dict.fromkeys(_FINDINGS, "varchar")}, findings)
    run_sql(db, "staging/resolve/amendments")
