"""Puts a GTFS or CIF timetable in the place of the trips table."""

import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from unitplan.tasks.ingest.feeds.merging import station_warnings
from unitplan.tasks.ingest.tables.cells import clean
from unitplan.tasks.ingest.tables.grid import shown
from unitplan.tasks.ingest.tables.table import Table
from unitplan.tasks.limits import TRIPS_IN_A_DAY, enforce

if TYPE_CHECKING:
    import pandas as pd

    from unitplan.tasks.ingest.timetable import Timetable


def trips_of(timetable: "Timetable", file: str) -> Table:
    """The feed's trips, as if from a table."""
    table = Table(Path(file).name or file, notes=list(timetable.warnings), from_feed=True)
    enforce(TRIPS_IN_A_DAY, len(timetable.trips), table.label, "Choose one operator in [timetable].")
    for row, record in enumerate(records_of(timetable.trips), 1):
        record |= {"row": row, "departure_s": int(record["departure_s"]), "arrival_s": int(record["arrival_s"])}
        record["next_trips"] = [] if record["next_trips"] is None else list(map(clean, record["next_trips"]))
        table.records.append(record)
        table.written[row] = {name: shown(value) for name, value in record.items()} | {
            name: shown(datetime.timedelta(seconds=record[f"{name}_s"])) for name in ("departure", "arrival")
        }
    return table


def doubts_of_stations(timetable: "Timetable", tables: dict[str, Table]) -> list[str]:
    """Warnings of stations that are merged or perhaps should be, in the light of the scenario's own tables."""
    runs, locations = (tables[name].records if name in tables else [] for name in ("empty_runs", "locations"))
    pairs = ((run.get("origin", ""), run.get("destination", "")) for run in runs)
    return station_warnings(timetable, pairs, (row.get("location", "") for row in locations))


def records_of(frame: "pd.DataFrame") -> list[dict[str, Any]]:
    """The rows, with text cleaned as a table's is, so that ids match between the two."""
    return [
        {str(name): clean(value) or None if isinstance(value, str) else value for name, value in record.items()}
        for record in frame.astype(object).where(frame.notna(), None).to_dict("records")
    ]
