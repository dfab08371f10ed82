"""The services that a plan leaves too late for the depots, from its stored tables: so the same whoever made it."""

from pathlib import Path

from unitplan.tasks.common.database import Database, connect, run_sql
from unitplan.tasks.common.sql_paths import parquet

_INPUTS = ("trips", "unit_types", "locations", "rules", "fleet", "services", "last_services", "bookings")


def backlog(db: Database) -> dict[str, list[str]]:
    """The units by service, the most urgent first. `db` holds a run's tables."""
    units: dict[str, list[str]] = {}
    if db.execute("from fleet, services limit 1").fetchall():
        for service, unit_id in run_sql(db, "record/backlog").fetchall():
            units.setdefault(service, []).append(unit_id)
    return units


def backlog_of_draft(draft: Path) -> int:
    """The figure for metrics.parquet, in which a unit counts once for each service."""
    with connect() as db:
        for table in ("diagrams", "service_clocks", *(f"inputs/{name}" for name in _INPUTS)):
            db.execute(f"create view {table.removeprefix('inputs/')} as from {parquet(draft, f'{table}.parquet')}")
        return sum(map(len, backlog(db).values()))
