"""Checks of which tables and settings go together. No row is at fault, so no suite holds them."""

from unitplan.tasks.ingest.feeds.remarks import some
from unitplan.tasks.ingest.gravity import Grave
from unitplan.tasks.ingest.stage import Staged


def mismatches(staged: Staged) -> tuple[list[str], list[str]]:
    """The faults, and the warnings."""
    given = {name: table.label for name, table in staged.tables.items() if table.records}
    has_fleet, has_services = (name in given or name in staged.unread for name in ("fleet", "services"))
    faults, warnings = [], []
    if "fleet" in given and staged.period.cyclic:
        faults.append(
            f"{given['fleet']} says where the units start, but a cyclic plan has no starting position. Plan the actual "
            "fleet with cyclic = false (--no-cyclic), or the cycle without the fleet and last_services tables."
        )
    if "bookings" in given and staged.period.cyclic:
        faults.append(
            f"{given['bookings']} has dates, but a cyclic plan is worked again and again, so it cannot keep an "
            "appointment on one date. Plan with cyclic = false (--no-cyclic), or the cycle without the bookings table."
        )
    if "last_services" in given and not has_fleet:
        faults.append(
            f"{given['last_services']} is about actual units, but there is no fleet table. Add fleet.csv, with the "
            "columns unit_id, unit_type and location, or move last_services out of the scenario."
        )
    elif "last_services" in given and not has_services:
        warnings.append(f"{given['last_services']} has no effect, for there is no services table.")
    if "services" in given and not has_fleet and not staged.period.cyclic:
        warnings.append(
            f"{given['services']}: with neither a fleet table nor a cyclic period, every unit starts freshly serviced."
        )
    return faults, warnings + _days_without_trips(staged)


def _days_without_trips(staged: Staged) -> list[str]:
    """A table of dated trips may end before the period does."""
    trips = staged.tables.get("trips")
    if not (trips and staged.date and any("dates" in record for record in trips.records)):
        return []
    served = {day for (day,) in staged.db.execute("select distinct unnest(days) from ruled_trips").fetchall()}
    idle = [str(date) for day, date in enumerate(staged.period.dates(staged.date), 1) if day not in served]
    return [Grave(f"{trips.label} has no trips on {some(idle)}. Check that its dates cover the period.")] * bool(idle)
