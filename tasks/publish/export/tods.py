"""A run's day in TODS 2.1, the Transit Operational Data Standard, in one zip with the GTFS feed that it supplements."""

from pathlib import Path

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.publish.export.gtfs import day_feed, write_feed
from unitplan.tasks.publish.wording import and_list, counted

SUPPLEMENTED = ("trips", "stop_times", "stops", "routes", "calendar_dates")
FILES = ("vehicles", "vehicle_assignments", *(f"{name}_supplement" for name in SUPPLEMENTED))
COUPLED = (
    "TODS gives a block one vehicle, so coupled units are assigned as the first of them. "
    "The extra file unit_trips.txt lists every unit on every trip and deadhead."
)


def export(db: Database, path: Path, day: int | None = None) -> list[str]:
    """Write the units as vehicles, their assignments to blocks, and the empty runs as deadheads."""
    tables, notes = day_feed(db, day)
    db.execute(f"create temp table tods_routes as from {tables['routes']}")
    prefix = _unused_prefix(db)
    run_sql(db, "export/tods_blocks", prefix=prefix)
    run_sql(db, "export/tods_stops", prefix=prefix)
    run_sql(db, "export/tods_files", prefix=prefix)
    write_feed(db, tables | {name: f"tods_{name}" for name in (*FILES, "unit_trips")}, path)
    if db.execute("from tods_steps where not leads limit 1").fetchall():
        notes.insert(0, COUPLED)
    unplaced = db.execute("select stop_name from tods_stops_supplement where stop_lat is null or stop_lon is null")
    if names := [name for (name,) in unplaced.fetchall()]:
        notes.append(
            f"Warning: stops were added to the feed without a position, which GTFS requires: {and_list(names)}. "
            "Give them lat and lon in locations, and plan again."
        )
    if early := len(db.sql("from tods_deadheads where is_on_eve")):
        notes.append(f"On the service day before, as GTFS has no time before midnight: {counted(early, 'deadhead')}.")
    return notes


def _unused_prefix(db: Database) -> str:
    """For the ids that the supplements add. An id that the feed has would change its row."""
    ids = """select trip_id from out_trips union all select stop_id from out_stops
        union all select route_id from tods_routes union all select service_id from out_calendar_dates"""
    prefix = "deadhead"
    while db.execute(f"from ({ids}) where starts_with(trip_id, ?) limit 1", [prefix]).fetchall():
        prefix += "+"
    return prefix
