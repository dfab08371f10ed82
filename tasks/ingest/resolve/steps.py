"""The steps from given_trips to amended_trips. Each is skipped where its table has no rows."""

from collections.abc import Mapping
from typing import Any

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.ingest.from_timetable import FromFeed
from unitplan.tasks.ingest.names import Places, Trips
from unitplan.tasks.ingest.resolve.amendments import amend
from unitplan.tasks.ingest.resolve.closures import close
from unitplan.tasks.ingest.resolve.counts import count
from unitplan.tasks.ingest.resolve.trains import Trains
from unitplan.tasks.ingest.tables.table import Table


def resolve(
    db: Database, tables: Mapping[str, Table], feed: FromFeed | None, places: Places, parameters: dict[str, Any]
) -> None:
    """Make the tables of sql/staging/resolve/timetabled.sql."""
    amendments, closures, counts = (tables.get(name, Table(name)) for name in ("amendments", "closures", "counts"))
    run_sql(db, "staging/resolve/timetabled", **parameters)
    _load_calls(db, feed)
    further = feed.further if feed else None
    is_amended = bool(amendments.records or closures.records or further)
    if not (is_amended or counts.records):
        return
    trains = Trains(Trips.timetabled(db, places), feed.known_trains if feed else ())
    if is_amended:
        run_sql(db, "staging/resolve/places")
        amend(db, amendments, trains)
        close(db, closures, places, parameters["days"], parameters["has_calls"])
        while run_sql(db, "staging/resolve/parts").fetchall()[0][0]:
            pass
        run_sql(db, "staging/resolve/amend")
        files = {"amendments": amendments.label, "closures": closures.label, "further": further}
        run_sql(db, "staging/resolve/effects", feed_rows=feed.rows if feed else 0, **files)
    if counts.records:
        count(db, counts, trains, parameters)


def _load_calls(db: Database, feed: FromFeed | None) -> None:
    if feed:
        db.register("feed_points", feed.points)
        db.register("feed_stops", feed.stops)
        run_sql(db, "staging/resolve/feed_calls", kinds=feed.kinds)
        db.unregister("feed_points").unregister("feed_stops")
    run_sql(db, "staging/resolve/table_calls")
    if db.execute("from timetabled_calls where arrival_s is null limit 1").fetchall():
        run_sql(db, "staging/resolve/untimed_calls")
