"""The report's tables that have a column for each day or night."""

from itertools import groupby

from unitplan.tasks.common.database import Database
from unitplan.tasks.publish.report.rows import Row, rows


def roster(db: Database, units: list[Row], cyclic: bool) -> list[list[Row]]:
    """The units with their days and nights: by rotation in a cyclic period, and by type in any other."""
    nights = {row["unit_id"]: row for row in rows(db, "report/unit_days")}
    units = [unit | nights[unit["id"]] for unit in units]
    return rotations(units) if cyclic else [list(some) for _, some in groupby(units, lambda unit: unit["type"])]


def rotations(units: list[Row]) -> list[list[Row]]:
    """In each, a unit goes on as the next, and the last as the first. Units that never move come last, together."""
    left = {unit["id"]: unit for unit in units if unit["next"] is not None}
    found = []
    for first in units:
        rotation, name = [], first["id"]
        while name in left:
            rotation.append(left.pop(name))
            name = rotation[-1]["next"]
        if rotation:
            found.append(rotation)
    parked = [unit for unit in units if unit["next"] is None]
    return [*found, parked] if parked else found


def services(db: Database, order: list[str]) -> list[Row]:
    """Each service with its depots' nights, and the clocks of its units in that order."""
    rank = {unit: index for index, unit in enumerate(order)}
    clocks = sorted(rows(db, "report/service_clocks"), key=lambda row: rank.get(row["unit_id"], len(rank)))
    return [
        service | {"units": [row for row in clocks if row["service"] == service["service"]]}
        for service in rows(db, "report/services")
    ]
