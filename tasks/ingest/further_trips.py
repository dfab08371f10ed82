"""Adds the rows of a trips table to a feed's trains."""

from unitplan.tasks.ingest.named_cells import identify, identify_next_trips
from unitplan.tasks.ingest.names import Places
from unitplan.tasks.ingest.suggest import nearest
from unitplan.tasks.ingest.tables.table import Table


def add_further(trips: Table, further: Table, places: Places) -> None:
    """Change the feed's table in place. The rows follow the feed's, and messages name them by their own file."""
    before = len(trips.records)
    for record in further.records:
        for end in ("origin", "destination"):
            identify(record, end, places)
            if record.get(end) and not places.matches(record[end]):
                meant = nearest(record[end], places.known(), 0.7)
                advice = f"Did you mean {meant}? If not, list" if meant else "Correct it, or list"
                record[f"{end}_unreadable"] = f"is no stop of {trips.label}. {advice} it in locations."
        row = before + record["row"]
        trips.records.append(record | {"row": row})
        trips.written[row] = {"trip_id": ""} | further.written[record["row"]]
        trips.elsewhere[row] = f"{further.label}, row {record['row']}"
    trips.notes += further.notes
    if any(record.get("next_trips") for record in further.records):
        identify_next_trips(trips.records, places)
