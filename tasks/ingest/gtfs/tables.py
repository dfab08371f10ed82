"""The files and columns of GTFS that are read, and what their values must look like."""

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.feeds.remarks import some
from unitplan.tasks.ingest.gtfs.files import GtfsFiles

WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
OWN_MODE = "trip_route_type route_type"  # extensions of trips.txt
COLUMNS = {  # for each file, the columns that it must have and those that it may have
    "agency": ("", "agency_id agency_name agency_timezone"),
    "routes": ("route_id route_type", "agency_id route_short_name route_long_name"),
    "trips": ("trip_id route_id service_id", f"block_id shape_id trip_short_name trip_headsign {OWN_MODE}"),
    "stops": ("stop_id", "stop_name stop_lat stop_lon location_type parent_station"),
    "stop_times": ("trip_id stop_id stop_sequence arrival_time departure_time", "shape_dist_traveled"),
    "calendar": (f"service_id {WEEKDAYS} start_date end_date", ""),
    "calendar_dates": ("service_id date exception_type", ""),
    "frequencies": ("trip_id start_time end_time headway_secs", ""),
    "transfers": ("", "from_trip_id to_trip_id from_stop_id to_stop_id from_route_id to_route_id transfer_type"),
    "feed_info": ("", "feed_start_date feed_end_date"),
    "shapes": ("shape_id shape_pt_lat shape_pt_lon shape_pt_sequence", ""),
}
REQUIRED_FILES = ("routes", "trips", "stops", "stop_times")

# A test in SQL of a column's value (the macros are in sql/staging/gtfs/values.sql), and the same in words.
ID = ("{} is not null", "an id")
WHOLE = ("whole({}) >= 0", "a whole number")
DATE = ("gtfs_date({}) is not null", "a date such as 20260302")
TIME = ("seconds({}) is not null", "a time such as 07:05:00")
TIME_OR_BLANK = ("{0} is null or seconds({0}) is not null", TIME[1])
VALUES = {
    "routes": {"route_id": ID, "route_type": WHOLE},
    "trips": {"trip_id": ID, "route_id": ID, "service_id": ID},
    "calendar": {
        "service_id": ID,
        **dict.fromkeys(WEEKDAYS.split(), ("whole({}) in (0, 1)", "0 or 1")),
        "start_date": DATE,
        "end_date": DATE,
    },
    "calendar_dates": {"service_id": ID, "date": DATE, "exception_type": ("whole({}) in (1, 2)", "1 or 2")},
    "stop_times": {
        "stop_id": ID,
        "stop_sequence": WHOLE,
        "arrival_time": TIME_OR_BLANK,
        "departure_time": TIME_OR_BLANK,
    },
    "frequencies": {"start_time": TIME, "end_time": TIME, "headway_secs": ("whole({}) > 0", "a whole number above 0")},
}


def require_files(files: GtfsFiles) -> None:
    """Raise InputError, naming every file that the feed lacks."""
    missing = [f"{table}.txt" for table in REQUIRED_FILES if table not in files.members]
    if not {"calendar", "calendar_dates"} & set(files.members):
        missing.append("calendar.txt or calendar_dates.txt")
    if missing:
        raise InputError(f"{files.feed.path.name} is not a whole GTFS feed: it has no {' and no '.join(missing)}.")


def load(db: Database, files: GtfsFiles, table: str, only: str = "true") -> None:
    """Make the text table gtfs_TABLE of the rows that meet the condition, with every column that is read."""
    required, optional = (columns.split() for columns in COLUMNS[table])
    present = files.view(db, table, "file_rows")
    if not present and table in REQUIRED_FILES:
        raise InputError(f"{files.label(table)} is empty.")
    if present and (missing := [column for column in required if column not in present]):
        raise InputError(f"{files.label(table)} has no column {some(missing)}. It has {some(present, 12)}.")
    if present and table == "transfers" and "transfer_type" not in present:
        db.execute("insert into findings values ('untyped_transfers', ?)", [some(present, 12)])
    columns = ", ".join(name if name in present else f"null::varchar as {name}" for name in required + optional)
    rows = f"from file_rows where {only}" if present else "where false"
    db.execute(f"create table gtfs_{table} as select {columns} {rows}")
    for column, (test, wanted) in VALUES.get(table, {}).items():
        query = f"select {required[0]}, {column} from gtfs_{table} where ({test.format(column)}) is not true"
        if wrong := db.execute(f"{query} limit 1").fetchall():
            ((key, value),) = wrong
            where = f" for {required[0]} {key}" if key else ""
            found = "blank" if value is None else repr(value)
            raise InputError(f"{files.label(table)}: {column} is {found}{where}, but must be {wanted}.")
