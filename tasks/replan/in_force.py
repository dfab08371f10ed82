"""What an earlier re-plan hands on to the next: its time, its incidents, and how its trains were running."""

from dataclasses import dataclass, field
from pathlib import Path

from unitplan.tasks.common.damage import stored_tables
from unitplan.tasks.common.database import run_sql
from unitplan.tasks.common.runs import open_run
from unitplan.tasks.replan.incidents import Incident, Names, plain_id


@dataclass(frozen=True)
class InForce:
    """Day 1 is the first day of the new re-plan."""

    at_s: int | None = None
    incidents: list[Incident] = field(default_factory=list)
    behind: dict[str, int] = field(default_factory=dict)  # by trip of day 1, the minutes after its time that it leaves
    is_same_day: bool = False


def in_force(run_dir: Path | None, night: int) -> InForce:
    """After that night of the run. Empty unless it is a re-plan."""
    if run_dir is None or "inputs/situation" not in stored_tables(run_dir):
        return InForce()
    with open_run(run_dir) as db:
        incidents = [Incident(*row) for *row, _ in run_sql(db, "replan/incidents").fetchall()]
        if night:
            later = [each._replace(day=each.day - night) for each in incidents if each.day > night]
            return InForce(incidents=[each for each in incidents if each.unit_id] + later)
        [(at_s,)] = db.execute("select at_s from situation").fetchall()
        return InForce(at_s, incidents, dict(run_sql(db, "replan/behind").fetchall()), is_same_day=True)


def still_apply(earlier: InForce, names: Names, repaired: set[str]) -> list[Incident]:
    """Under today's ids, less those of units and trains that are gone. A failure lasts at least its own day."""
    trips = {(day, plain_id(trip.trip_id)): trip.trip_id for trip in names.trips.all for day in trip.days}
    kept = []
    for each in earlier.incidents:
        if each.trip_id and (trip_id := trips.get((each.day, plain_id(each.trip_id)))):
            kept.append(each._replace(trip_id=trip_id))
        elif each.unit_id in names.units and (earlier.is_same_day or each.unit_id not in repaired):
            kept.append(each)
    return kept
