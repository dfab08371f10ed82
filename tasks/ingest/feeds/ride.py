"""A feed's own passenger counts: GTFS-ride's board_alight.txt."""

import datetime

from unitplan.tasks.ingest.tables.grid import Grid, Row
from unitplan.tasks.ingest.tables.table import Table, read_table
from unitplan.tasks.ingest.timetable import Timetable


def feed_counts(days: list[Timetable], date: datetime.date) -> Table | None:
    """The rows for the trips of these days, as a counts table. None if no row has a count."""
    rows = {row.pop("row"): row for day in days if day.counts for row in day.counts.to_pylist()}
    if not any(row["boardings"] or row["load_count"] for row in rows.values()):
        return None
    header: Row = (1, [*next(iter(rows.values()))])
    body: list[Row] = [(number, [*rows[number].values()]) for number in sorted(rows)]
    return read_table(Grid("board_alight.txt", [header, *body]), "counts", date)
