"""Turns the train numbers and station names in a plan's rows into ids."""

from collections import defaultdict
from typing import Any

from unitplan.tasks.ingest.faults import cell_fault, listed
from unitplan.tasks.ingest.names import Places, Trips, on_day
from unitplan.tasks.ingest.tables.table import Table

Record = dict[str, Any]
Doubt = tuple[str, str]  # a column, and what is wrong with its cell
_CLEAR = "Clear the one that is wrong."
_OVERRULED = "The id counts: clear it if this is what you mean."
_ENDS = ("origin", "destination")


def identify_steps(table: Table, trips: Trips, strict: bool = True) -> list[str]:
    """Change the records in place. Give a line for each cell that could mean several things, or contradicts its id.

    What means nothing is left as it is, for the plan's check to report. Unless `strict`, an id overrules what
    contradicts it, with a note: a program that changes only the ids leaves the names stale.
    """
    found: dict[str, dict[int, str]] = defaultdict(dict)
    overruled: dict[str, dict[int, str]] = defaultdict(dict)
    for record in table.records:
        doubts = [_identify_place(record, column, trips.places) for column in _ENDS]
        doubts += [_identify_trip(record, trips)] if record.get("activity") == "trip" else []
        for column, reason in filter(None, doubts):
            if reason.endswith(_CLEAR) and not strict:
                reason = reason.replace(_CLEAR, _OVERRULED)
            lines = overruled if reason.endswith(_OVERRULED) else found
            lines[column][record["row"]] = cell_fault(table, record["row"], column, reason)
    table.notes += [line for column, notes in overruled.items() for line in listed(table, column, notes)]
    return [line for column, faults in found.items() for line in listed(table, column, faults)]


def _identify_place(record: Record, column: str, places: Places) -> Doubt | None:
    beside = f"{column}_name"
    written, name = record.get(column), record.get(beside)
    named = (places.named(name) or places.matches(name)) if name else []
    found = places.matches(written) if written else named
    found = [place for place in found if place in named] or found
    if len(found) > 1:
        return column if written else beside, places.several(found)
    if found and named and found[0] not in named:
        record[column] = found[0]
        return beside, f"is not the place in the column {column}, which is {places.label(found[0])}. {_CLEAR}"
    if written or name:
        record[column] = found[0] if found else written or name
    return None


def _identify_trip(record: Record, trips: Trips) -> Doubt | None:
    written, number, day = record.get("trip_id"), record.get("train_number"), record.get("day") or 1
    numbered = on_day(trips.numbered(number) or trips.matches(number), day) if number else []
    found = on_day(trips.matches(written), day) if written else numbered
    if numbered and found and not any(trip in numbered or number == trip.trip_id for trip in found):
        record["trip_id"] = found[0].trip_id if len(found) == 1 else written
        return "train_number", f"is not the train in the column trip_id, which is {trips.label(found[0])}. {_CLEAR}"
    if any(written in (trip.trip_id, trip.given_id) for trip in found):
        return None
    # Its ends tell a train's legs apart, and trains that share a number.
    found = [trip for trip in found if all(record.get(end) in (None, getattr(trip, end)) for end in _ENDS)] or found
    if len(found) > 1:
        return "trip_id" if written else "train_number", trips.several(found)
    if written or number:
        record["trip_id"] = found[0].trip_id if found else written or number
    return None
