"""The steps from a GTFS feed's files to the tables of sql/staging/feeds/schema.sql."""

import datetime

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.feeds.archive import Feed
from unitplan.tasks.ingest.feeds.remarks import Remarks, no_service, some
from unitplan.tasks.ingest.gtfs.files import GtfsFiles, gtfs_files
from unitplan.tasks.ingest.gtfs.filters import choose_routes
from unitplan.tasks.ingest.gtfs.tables import load, require_files
from unitplan.tasks.ingest.timetable import TimetableSettings
from unitplan.tasks.limits import TRIPS_IN_A_DAY, enforce

SAME_STATION_KM = 0.3  # stops of one name, with no parent, are one station when this near
THROUGH_DWELL_S = 15 * 60  # the longest stand between two halves of one train
OF_THE_DAY = "trip_id not in (select trip_id from gtfs_trips except select trip_id from running_trips)"  # or of no trip
NARROW = "Choose an operator or routes in [timetable]."

# By the kinds of row that the SQL puts in `findings`.
ERRORS = {
    "repeated_trip": "trips.txt has different rows with the same trip_id: {}.",
    "repeated_sequence": "stop_times.txt has different rows with the same stop_sequence in trips {}.",
    "untimed_end": "stop_times.txt has no time at the first or last stop of trips {}. GTFS requires both.",
    "backwards": "stop_times.txt has trips that arrive before they leave: {}.",
    "empty_window": "frequencies.txt has an end_time before its start_time for trips {}. Write 1 am as 25:00.",
}
WARNINGS = {
    "unknown_route": "Trips were left out, as routes.txt lacks their route: {}.",
    "unknown_service": "Trips were left out, as no calendar has their service_id: {}.",
    "unknown_trip": "Rows of stop_times.txt or frequencies.txt were left out, as trips.txt lacks their trip: {}.",
    "too_few_stops": "Trips were left out, as stop_times.txt gives them fewer than two stops: {}.",
    "unknown_stop": "Stops that stops.txt lacks were each taken as a station: {}.",
    "bad_coordinates": "Coordinates that cannot be read were not used, for stops {}.",
    "wrapped": "Times that go back to 00:00 within a trip were read as past midnight: {}.",
    "overlapping_block": "These block_ids were ignored, as their trips overlap in time: {}.",
    "unrostered": "The operator's blocks leave out trips: {}.",
}
NOTES = {
    "merged": "Stops of one name that lie close together are one station: {}.",
    "distance": "Distances come from {}.",
    "through_block": "A block_id that joins the halves of one train is a through working: {}.",
    "roster": "A block_id that is a day's work is a block of the operator's own plan: {}.",
}


def read_gtfs(
    db: Database, feed: Feed, settings: TimetableSettings, date: datetime.date | None, remarks: Remarks
) -> None:
    """Fill the tables with the trains of one service day."""
    run_sql(db, "staging/gtfs/values")
    with gtfs_files(feed) as files:
        require_files(files)
        _choose_trips(db, files, settings, date, remarks)
        load(db, files, "frequencies", only=OF_THE_DAY)
        ((trains,),) = run_sql(db, "staging/gtfs/count").fetchall()
        enforce(TRIPS_IN_A_DAY, trains, f"{feed.path.name} on {date}", NARROW)
        load(db, files, "stop_times", only=OF_THE_DAY)
        load(db, files, "stops")
        load(db, files, "transfers")
        load(db, files, "shapes", only="shape_id in (select shape_id from running_trips)")
        remarks.warn("Files that are not UTF-8 were read as Windows-1252, so check the names: {}.", files.not_utf8)
    run_sql(db, "staging/gtfs/orphans")
    run_sql(db, "staging/gtfs/stations", same_station_km=SAME_STATION_KM)
    run_sql(db, "staging/gtfs/calls")
    if faults := _findings(db, ERRORS):
        raise InputError("\n".join(f"{feed.path.name}: {fault}" for fault in faults))
    for step in ("distances", "trains", "through"):
        run_sql(db, f"staging/gtfs/{step}", through_dwell_s=THROUGH_DWELL_S)
    if not db.execute("from legs limit 1").fetchall():
        raise InputError(f"{files.label('stop_times')} has no stops for the trips that run on {date}.")
    remarks.warnings += _findings(db, WARNINGS)
    remarks.notes += _findings(db, NOTES)


def _choose_trips(
    db: Database, files: GtfsFiles, settings: TimetableSettings, date: datetime.date | None, remarks: Remarks
) -> None:
    name = files.feed.path.name
    for table in ("agency", "routes", "trips", "calendar", "calendar_dates"):
        load(db, files, table)
    choose_routes(db, name, settings, remarks)
    run_sql(db, "staging/gtfs/service", date=date)
    if not db.execute("from running_trips limit 1").fetchall():
        ((first, last),) = run_sql(db, "staging/gtfs/coverage").fetchall()
        raise InputError("\n".join([str(no_service(name, date, first, last)), *_findings(db, WARNINGS)]))


def _findings(db: Database, messages: dict[str, str]) -> list[str]:
    found = dict(db.execute("select kind, list(distinct subject order by subject) from findings group by 1").fetchall())
    return [message.format(some(found[kind])) for kind, message in messages.items() if kind in found]
