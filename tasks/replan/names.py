"""A plan's trips and places as a person types them: a train's number or a station's name in the place of an id."""

from collections import defaultdict
from typing import Any

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import InputError

Row = dict[str, Any]


def with_ids(db: Database, steps: list[Row]) -> list[Row]:
    """An id wins over a name. What matches nothing is left for the check, and what matches several is refused."""
    places: dict[str, list[str]] = defaultdict(list)
    locations = dict(db.execute("select location, name from locations order by location").fetchall())
    for location, name in locations.items():
        places[name.casefold()].append(location)
    trains: dict[str, list[tuple[str, str, list[int]]]] = defaultdict(list)
    trips = db.execute("select train_number, trip_id, origin, days from trips order by departure_s, trip_id").fetchall()
    for number, trip_id, origin, days in trips:
        trains[number].append((trip_id, origin, days))
    ids = {trip_id for _, trip_id, *_ in trips}

    def resolved(step: Row) -> Row:
        step = dict(step)
        for end in ("origin", "destination"):
            if step[end] and step[end] not in locations:
                step[end] = _only(step, step[end], places.get(step[end].casefold(), []), "locations")
        if step["activity"] == "trip" and step["trip_id"] and step["trip_id"] not in ids:
            legs = [leg for leg in trains.get(step["trip_id"], []) if step.get("day", 1) in leg[2]]
            from_here = [leg for leg in legs if leg[1] == step["origin"]]
            step["trip_id"] = _only(step, step["trip_id"], [leg[0] for leg in from_here or legs], "trips")
        return step

    return list(map(resolved, steps))


def _only(step: Row, typed: str, matches: list[str], what: str) -> str:
    if len(matches) > 1:
        raise InputError(
            f"The plan's unit {step['unit_id']}, step {step['sequence']}: {typed!r} matches {len(matches)} {what}: "
            f"{', '.join(matches)}. Write the id of the one that is meant."
        )
    return matches[0] if matches else typed
