"""The steps from a GTFS feed's files to the tables of sql/staging/feeds/schema.sql."""

import datetime
from contextlib import nullcontext

import duckdb

from unitplan.tasks.common.database import Database, connect, run_sql
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.feeds.archive import Feed
from unitplan.tasks.ingest.feeds.clocks import find_clock_changes
from unitplan.tasks.ingest.feeds.remarks import ALL_EXCLUDED, EXCLUDED, NoTrains, Remarks, no_service, some
from unitplan.tasks.ingest.gtfs.files import GtfsFiles, gtfs_files
from unitplan.tasks.ingest.gtfs.filters import choose_routes, exclude
from unitplan.tasks.ingest.gtfs.places import SAME_SPOT_KM, make_stations
from unitplan.tasks.ingest.gtfs.tables import load, require_files
from unitplan.tasks.ingest.timetable import TimetableSettings
from unitplan.tasks.limits import TRIPS_IN_A_DAY, enforce

SAME_STATION_KM = 0.3  # stops of one name, with no parent, are one station when this near
THROUGH_DWELL_S = 15 * 60  # the longest stand between two halves of one train
OF_THE_DAY = "trip_id not in (select trip_id from gtfs_trips except select trip_id from running_trips)"  # or of no trip
NARROW = "Choose an operator or routes in [timetable]."

LINKED, IN_BLOCKS = "gtfs_transfers where whole(transfer_type) in (4, 5)", "running_trips where block_id is not null"
STEPS = {  # from calls to legs, each with the rows without which it has nothing to do
    "distances": "running_trips",
    "trains": "running_trips",
    "meetings": LINKED,
    "through": IN_BLOCKS,
    "overnight": LINKED,
    "rosters": IN_BLOCKS,
    "duplicates": "running_trips where trip_short_name is not null",
    "legs": "trains",
    "timed_transfers": "gtfs_transfers where whole(transfer_type) = 1",
}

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
    "unknown_mode": "Trips were given their route's mode, as their own is no route_type number: {}.",
    "unknown_stop": "Stops that stops.txt lacks were each taken as a station: {}.",
    "bad_coordinates": "Coordinates that cannot be read were not used, for stops {}.",
    "wrapped": "Times that go back to 00:00 within a trip were read as past midnight: {}.",
    "overlapping_block": "These block_ids were ignored, as their trips overlap in time: {}.",
    "untyped_transfers": "transfers.txt was not used, as it has no column transfer_type. It has {}.",
    "unknown_transfer": "Rows of transfers.txt were not used, as their transfer_type is not a whole number: {}.",
    "overruled": "Transfers link these trips otherwise than their block_id does, and the transfers were followed: {}.",
    "endless": "In-seat transfers into the next service day were left out, as the train goes on into a third: {}.",
    "unknown_cover": "The dates that the feed is for were not checked, as this in feed_info.txt cannot be read: {}.",
    "unrostered": "The operator's blocks leave out trips: {}.",
}
DUPLICATES = {
    "duplicate": "Trips that lie within another of the same train number were planned as that one train: {}. "
    "To keep them apart, set merge_trains = false in [timetable]."
}
NOTES = {
    "excluded": EXCLUDED,
    "other_mode": "Trips were left out, as their own route_type is of another mode than their route's: {}.",
    "cut": "Trains are cut into legs where an in-seat transfer joins or leaves them: {}.",
    "overnight": "In-seat transfers lead to trains of the next service day, which are planned with this one: {}.",
    "day_before": "Trains that go on from one of the service day before are planned with that day: {}.",
    "merged": "Stops of one name that lie close together are one station: {}.",
    "distance": "Distances come from {}.",
    "through_block": "A block_id that joins the halves of one train is a through working: {}.",
    "roster": "A block_id that is a day's work is a block of the operator's own plan: {}.",
}


def read_gtfs(
    db: Database,
    feed: Feed,
    settings: TimetableSettings,
    date: datetime.date | None,
    remarks: Remarks,
    *,
    as_listed: bool = False,
    own_modes: bool = True,
    unpacked: GtfsFiles | None = None,
) -> None:
    """Fill the tables with the trains of one service day. See `read_feed` for `as_listed` and `own_modes`."""
    run_sql(db, "staging/gtfs/values")
    with nullcontext(unpacked) if unpacked else gtfs_files(feed) as files:
        require_files(files)
        load(db, files, "transfers", only="false" if as_listed else "true")
        _load_calendar(db, files, settings, remarks, own_modes)
        _choose_trips(db, files, date)
        load(db, files, "frequencies", only=OF_THE_DAY)
        ((trains,),) = run_sql(db, "staging/gtfs/count").fetchall()
        enforce(TRIPS_IN_A_DAY, trains, f"{feed.path.name} on {date}", NARROW)
        load(db, files, "stop_times", only=OF_THE_DAY)
        load(db, files, "stops")
        _load_feed_info(db, files)
        _load_counts(db, files, remarks)
        load(db, files, "shapes", only="shape_id in (select shape_id from running_trips)")
        remarks.warn("Files that are not UTF-8 were read as Windows-1252, so check the names: {}.", files.not_utf8)
    run_sql(db, "staging/gtfs/orphans")
    if settings.exclude_stops or settings.exclude_trips:
        exclude(db, settings, remarks)
    if not db.execute("from trip_days where day = 0 limit 1").fetchall():
        raise NoTrains(ALL_EXCLUDED.format(feed.path.name, date))
    make_stations(db, settings, SAME_STATION_KM, -1 if as_listed else SAME_SPOT_KM, remarks)
    run_sql(db, "staging/gtfs/calls")
    if faults := _findings(db, ERRORS):
        raise InputError("\n".join(f"{feed.path.name}: {fault}" for fault in faults))
    if date:
        find_clock_changes(db, _zones(db), date)
    for step, needs in STEPS.items():
        is_off = step == "duplicates" and (as_listed or settings.merge_trains is False)
        if not is_off and db.execute(f"from {needs} limit 1").fetchall():
            run_sql(db, f"staging/gtfs/{step}", through_dwell_s=THROUGH_DWELL_S)
    if not db.execute("from legs limit 1").fetchall():
        if moved := _findings(db, {"day_before": NOTES["day_before"]}):
            raise NoTrains(f"{feed.path.name} has no trains of its own on {date}. {moved[0]}")
        raise InputError(f"{files.label('stop_times')} has no stops for the trips that run on {date}.")
    run_sql(db, "staging/gtfs/dates")
    if settings.guess_sides:
        run_sql(db, "staging/gtfs/paths")
    remarks.warnings += _findings(db, WARNINGS)
    (remarks.notes if settings.merge_trains else remarks.warnings).extend(_findings(db, DUPLICATES))
    remarks.notes += _findings(db, NOTES)


def days_alike(
    files: GtfsFiles, settings: TimetableSettings, dates: list[datetime.date]
) -> dict[datetime.date, datetime.date]:
    """For each date, the first that has the same trips and clock, so that a kind of day is read once."""
    firsts: dict[str, datetime.date] = {}
    alike = {}
    with connect() as db:
        run_sql(db, "staging/feeds/schema")
        run_sql(db, "staging/gtfs/values")
        require_files(files)
        load(db, files, "transfers")
        _load_calendar(db, files, settings, Remarks())
        for date in dates:
            db.begin()
            run_sql(db, "staging/gtfs/service", date=date)
            find_clock_changes(db, _zones(db), date)
            day = [db.execute(f"from {table} order by all").fetchall() for table in ("trip_days", "clock_changes")]
            db.rollback()
            alike[date] = firsts.setdefault(repr(day), date)
    return alike


def _zones(db: Database) -> list[str]:
    zones = db.execute("select agency_timezone from gtfs_agency where agency_timezone is not null").fetchall()
    return list(dict.fromkeys(zone for (zone,) in zones))


def _load_calendar(
    db: Database, files: GtfsFiles, settings: TimetableSettings, remarks: Remarks, own_modes: bool = True
) -> None:
    for table in ("agency", "routes", "trips", "calendar", "calendar_dates"):
        load(db, files, table)
    if not own_modes:
        db.execute("update gtfs_trips set trip_route_type = null, route_type = null")
    choose_routes(db, files.feed.path.name, settings, remarks)


def _load_feed_info(db: Database, files: GtfsFiles) -> None:
    """No train depends on the file, so a fault in it stops nothing."""
    try:
        load(db, files, "feed_info")
    except (InputError, duckdb.InvalidInputException):
        db.execute("create table gtfs_feed_info (feed_start_date varchar, feed_end_date varchar)")
        db.execute("insert into findings values ('unknown_cover', 'its rows')")


def _load_counts(db: Database, files: GtfsFiles, remarks: Remarks) -> None:
    """No train depends on this file either."""
    try:
        if present := files.view(db, "board_alight", "file_rows"):
            columns = ", ".join(name for name in db.table("feed_counts").columns if name in present)
            db.execute(f"""insert into feed_counts by name
                from (select row_number() over () + 1 as "row", {columns or "null as stop_id"} from file_rows)
                where trip_id in (select trip_id from running_trips)""")
    except (InputError, duckdb.InvalidInputException, duckdb.BinderException):
        remarks.warnings.append(f"{files.label('board_alight')} was not read: it is no table with a column trip_id.")


def _choose_trips(db: Database, files: GtfsFiles, date: datetime.date | None) -> None:
    run_sql(db, "staging/gtfs/service", date=date)
    if not db.execute("from trip_days where day = 0 limit 1").fetchall():
        ((first, last),) = run_sql(db, "staging/gtfs/coverage").fetchall()
        error = no_service(files.feed.path.name, date, first, last)
        raise type(error)("\n".join([str(error), *_findings(db, WARNINGS | {"other_mode": NOTES["other_mode"]})]))


def _findings(db: Database, messages: dict[str, str]) -> list[str]:
    found = dict(db.execute("select kind, list(distinct subject order by subject) from findings group by 1").fetchall())
    return [message.format(some(found[kind])) for kind, message in messages.items() if kind in found]
