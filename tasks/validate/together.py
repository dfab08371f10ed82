"""Checks of which tables and settings go together. No row is at fault, so no suite holds them."""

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
    return faults, warnings
