"""Finds the trains that the amendments name, and what is amiss with those names."""

import re
from typing import Any

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.ingest.given import load_records
from unitplan.tasks.ingest.resolve.trains import Trains
from unitplan.tasks.ingest.tables.table import Table

_PART = re.compile(r"(.+)/(?:part)?([1-9]\d?)")
_SHOWN = 10  # of the rows that match no train, as warnings with a line each
_FINDINGS = ("name", "ambiguous", "shadowed", "unmatched")
_ON_DAYS = """select "row", trip, days_within(days_on(days), dates), dates is not null from given_amendments
    where trip is not null and coalesce(dates_unreadable, days_unreadable) is null"""


def amend(db: Database, table: Table, trains: Trains) -> None:
    """Make amended_days, spans and amendment_findings."""
    named = {text: _name_and_part(text, trains) for record in table.records if (text := record.get("trip"))}
    running = trains.load(db, {name for name, _ in named.values()})
    findings: list[dict[str, Any]] = []
    for row, text, days, is_dated in db.execute(_ON_DAYS).fetchall():
        name, part = named[text]
        found: dict[str, Any] = {"name": name, "part": part}
        found["ambiguous"] = next((why for day, why in trains.several[name].items() if day in days), None)
        if days and running[name].intersection(days):
            found["shadowed"] = trains.trips.shadowed(name)
        elif days and not found["ambiguous"] and (is_dated or not trains.is_known(name)):
            meant = trains.nearest(name, days) if sum("unmatched" in each for each in findings) < _SHOWN else None
            found["unmatched"] = f" The nearest is {meant}." if meant else ""
        findings.append({"row": row, **found})
    load_records(
        db, "amendment_findings", {"row": "integer", "part": "integer", **dict.fromkeys(_FINDINGS, "varchar")}, findings
    )
    run_sql(db, "staging/resolve/amendments")


def _name_and_part(text: str, trains: Trains) -> tuple[str, int | None]:
    """613/2 is the second of the parts that closures leave of 613, unless a trip has that id."""
    match = None if trains.is_known(text) else _PART.fullmatch(text)
    return (match[1], int(match[2])) if match and trains.is_known(match[1]) else (text, None)
