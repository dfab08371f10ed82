"""Turns the train numbers and station names in a plan's rows into ids."""

from typing import Any

from unitplan.tasks.ingest.names import Places, Trips, on_day

Record = dict[str, Any]


def identify_steps(records: list[Record], trips: Trips) -> None:
    """Change the records in place. What could mean several things, or contradicts its id, becomes unreadable.

    What means nothing is left as it is, for the plan's check to report.
    """
    for record in records:
        for column in ("origin", "destination"):
            _identify_place(record, column, trips.places)
        if record.get("activity") == "trip":
            _identify_trip(record, trips)


def _identify_place(record: Record, column: str, places: Places) -> None:
    written, name = record.get(column), record.get(f"{column}_name")
    named = (places.named(name) or places.matches(name)) if name else []
    found = places.matches(written) if written else named
    found = [place for place in found if place in named] or found
    if len(found) > 1:
        record[f"{column if written else f'{column}_name'}_unreadable"] = places.several(found)
    elif found and named and found[0] not in named:
        record[f"{column}_name_unreadable"] = (
            f"is not the place in the column {column}, which is {places.label(found[0])}. Clear the one that is wrong."
        )
    elif written or name:
        record[column] = found[0] if found else written or name


def _identify_trip(record: Record, trips: Trips) -> None:
    written, number, day = record.get("trip_id"), record.get("train_number"), record.get("day") or 1
    numbered = on_day(trips.numbered(number) or trips.matches(number), day) if number else []
    found = on_day(trips.matches(written), day) if written else numbered
    if numbered and found and not any(trip in numbered or number == trip.trip_id for trip in found):
        record["train_number_unreadable"] = (
            f"is not the train in the column trip_id, which is {trips.label(found[0])}. Clear the one that is wrong."
        )
    elif not any(written in (trip.trip_id, trip.given_id) for trip in found):
        for end in ("origin", "destination"):  # these tell a train's legs apart, and trains that share a number
            found = [trip for trip in found if getattr(trip, end) == record.get(end)] or found
        if len(found) > 1:
            record[f"{'trip_id' if written else 'train_number'}_unreadable"] = trips.several(found)
        elif written or number:
            record["trip_id"] = found[0].trip_id if found else written or number
