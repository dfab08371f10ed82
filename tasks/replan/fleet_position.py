"""Where a published run has its units on one of its nights, with their service clocks and their bookings."""

from pathlib import Path
from typing import Any

from unitplan.tasks.common.damage import stored_tables
from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.runs import open_run
from unitplan.tasks.ingest.position import AsRead, FleetPosition
from unitplan.tasks.ingest.stage import Staged
from unitplan.tasks.ingest.suggest import nearest


def position_after(run_dir: Path, night: int) -> FleetPosition:
    """As the start of the next day. Night 0 is the eve of the run's own first day."""
    with open_run(run_dir) as db:
        # A run that was not planned by the flow has no such copies, and used the tables as they were.
        suffix = "_as_read" if "fleet_as_read" in stored_tables(run_dir) else ""
        return position_in(db, night, f"the run {run_dir.resolve().name}", suffix)


def position_in(db: Database, night: int, source: str, suffix: str = "_as_read") -> FleetPosition:
    """By a database that has a plan's tables, as sql/plan makes them."""
    names = ("bookings", "fleet", "last_services")
    bookings, fleet, clocks = (_records(run_sql(db, f"replan/{name}", night=night)) for name in names)
    read = AsRead(*(_records(db.execute(f"from {name}{suffix}")) for name in AsRead._fields))
    return FleetPosition(fleet, clocks, source, read, bookings=bookings)


def unknown_places(staged: Staged, position: FleetPosition) -> list[str]:
    """A warning for each place where the earlier run has units, and that today's scenario does not know."""
    if staged.unread & {"trips", "locations"}:
        return []
    notes, left_at = [], [unit["location"] for unit in position.fleet]
    for place, units, known in run_sql(staged.db, "replan/unknown_places", left_at=left_at).fetchall():
        guess = f" Is it {near}?" if (near := nearest(place, known or [], likeness=0.8)) else ""
        notes.append(
            f"The fleet of {position.source} has {', '.join(units)} at {place}, which no trip serves and locations "
            f"does not list.{guess} Correct the fleet table, or list the place and its empty runs."
        )
    return notes


def _records(result: Database) -> list[dict[str, Any]]:
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]
