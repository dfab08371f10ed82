"""A run as the GTFS feed of its day, with block_id filled in."""

import csv
import datetime
import io
import json
import zipfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import duckdb

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.feeds.archive import open_feed
from unitplan.tasks.ingest.feeds.remarks import some
from unitplan.tasks.ingest.given import load_records
from unitplan.tasks.ingest.gtfs.files import GtfsFiles, gtfs_files
from unitplan.tasks.ingest.read_feed import read_feed
from unitplan.tasks.ingest.timetable import Timetable, TimetableSettings
from unitplan.tasks.publish.export.gtfs_references import drop_dangling
from unitplan.tasks.publish.export.gtfs_rows import of_the_day
from unitplan.tasks.publish.export.gtfs_values import tidy_values
from unitplan.tasks.publish.export.one_day import narrow_to
from unitplan.tasks.publish.wording import counted

REWRITTEN = ("trips", "stop_times", "calendar", "calendar_dates", "frequencies", "unit_trips")
SERVICE_COLUMNS = {"timeframes": "service_id", "booking_rules": "prior_notice_service_id"}
COUPLED = (
    "GTFS gives a trip one block_id. A trip of coupled units is in the block of the first of them, and a block is an "
    "unbroken stretch of one unit's trips (U7, or U7/1 and U7/2), so blocks do not count units. "
    "The extra file unit_trips.txt lists every unit on every trip."
)


def export(db: Database, path: Path, day: int | None = None) -> list[str]:
    """Write a zip of the trips that the run works on a day."""
    tables, notes = day_feed(db, day)
    write_feed(db, tables, path)
    return [COUPLED, *notes]


def write_feed(db: Database, tables: dict[str, str], path: Path) -> None:
    """Zip the tables, which are given by file. An empty one is left out."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, table in sorted(tables.items()):
            _write(db, table, archive, f"{name}.txt")


def day_feed(db: Database, day: int | None) -> tuple[dict[str, str], list[str]]:
    """The table of each of the day's files, and notes. The feed is read again, and must still hold the run's trips."""
    feed_path, date = _read_sources(db, day)
    run_sql(db, "staging/gtfs/values")
    with open_feed(feed_path) as feed, gtfs_files(feed) as files:
        for table in ("trips", "stop_times"):
            files.view(db, table, f"feed_{table}")
        run_sql(db, "export/gtfs_blocks")
        run_sql(db, "export/gtfs_day")
        _amend(db, files)
        named = ("trips", "stop_times", "stops", "calendar_dates", "unit_trips", "transfers")
        tables = {name: f"out_{name}" for name in named}
        left_out = []
        for index, name in enumerate(name for name in files.members if name not in REWRITTEN):
            if _carry_over(db, files, name, table := tables.get(name, f"out_{index}")):
                tables[name] = table
            else:
                left_out.append(f"{name}.txt")
        _write_calendars(db, files, tables, date)
    run_sql(db, "export/gtfs_stops")
    unlinked = [pair for (pair,) in run_sql(db, "export/gtfs_transfers").fetchall()]
    if "feed_info" in tables:
        for column in ("feed_start_date", "feed_end_date"):
            db.execute(f"alter table {tables['feed_info']} add column if not exists {column} varchar")
            db.execute(f"update {tables['feed_info']} set {column} = ?", [f"{date:%Y%m%d}"])
    tidy_values(db, tables)
    dangling = drop_dangling(db, tables)
    notes = []
    if cancelled := len(db.sql("from formations where cancelled and day = ?", params=[day or 1])):
        notes.append(f"The feed is without the {counted(cancelled, 'trip')} that the plan cancels.")
    if amended := len(db.sql("select distinct train_id from amendments where day = ?", params=[day or 1])):
        notes.append(f"The feed has {counted(amended, 'train')} as the scenario amends, adds or cancels them.")
    if moved := len(db.sql("from shifts where runs_late_s != 0")):
        notes.append(f"The feed has {counted(moved, 'trip')} at the times to which the plan moves or holds them.")
    if unlinked:
        notes.append(
            f"Transfers of type 4 or 5 were left out, as the plan does not link their trips so: {some(unlinked)}."
        )
    if left_out:
        notes.append(f"Left out, as they hold no table or refer to the feed's calendar: {', '.join(left_out)}.")
    if dangling:
        notes.append(f"References to rows that the feed lacks were taken out: {', '.join(dangling)}.")
    return tables, notes


def _read_sources(db: Database, day: int | None) -> tuple[Path, datetime.date]:
    """Make the table `sources`, which ties the run's trains to the feed's trips."""
    [(stored,)] = db.execute("select timetable from metrics").fetchall()
    not_gtfs = InputError("This run's timetable is not a GTFS feed, so it has none to fill in. Use xlsx or csv.")
    if stored is None:
        raise not_gtfs
    date = narrow_to(db, day)
    settings = TimetableSettings(**(given := json.loads(stored)))
    # A run that was stored without merge_trains planned the trips as the feed lists them.
    read = partial(read_feed, settings, Path(settings.file), date, as_listed="merge_trains" not in given)
    timetable = None
    with suppress(InputError):  # the second reading raises it, if it is the feed's fault
        timetable = read()
    if timetable is None or _changed(db, timetable):
        timetable = read(own_modes=False)  # a run may have been stored with each trip in its route's mode
    if timetable.format != "gtfs":
        raise not_gtfs
    db.register("sources", timetable.sources)
    db.register("stop_stations", timetable.stops)
    span = {"trip_id": "varchar", "first_sequence": "integer", "last_sequence": "integer"}
    load_records(db, "spans", {**span}, [dict(zip(span, row, strict=True)) for row in timetable.spans])
    listings = [{"train_id": train, "kept": kept} for train, kept in timetable.listings.items()]
    load_records(db, "listings", {"train_id": "varchar", "kept": "varchar"}, listings)
    if changed := _changed(db, timetable):
        raise InputError(
            f"{settings.file} has changed since this run: trip {changed[0]} is gone or runs differently "
            f"({len(changed):,} in all). Plan the day again, or put the earlier feed back."
        )
    return Path(settings.file), date


def _changed(db: Database, timetable: Timetable) -> list[str]:
    """The run's trips that the timetable lacks, or has at other places or times."""
    db.register("fed", timetable.trips.drop(columns="next_trips"))
    return [trip for (trip,) in run_sql(db, "export/gtfs_changed").fetchall()]


def _amend(db: Database, files: GtfsFiles) -> None:
    if db.execute("from amended where not is_further limit 1").fetchall():
        run_sql(db, "export/gtfs_headsigns")
    if db.execute("from amended where is_further limit 1").fetchall():
        columns = files.view(db, "routes", "file_rows")
        names = (f"lower({name})" for name in ("route_id", "route_short_name", "route_long_name") if name in columns)
        db.execute(
            f"create temp table feed_route_names as select route_id, [{', '.join(names)}] as names from file_rows"
        )
        run_sql(db, "export/gtfs_further")


def _carry_over(db: Database, files: GtfsFiles, name: str, table: str) -> bool:
    """Copy a file to a table. False if it is not a table (some feeds hold prose) or names a service that is gone."""
    try:
        if not (columns := files.view(db, name, "file_rows")):
            return False
        db.execute(f"create temp table {table} as {of_the_day(db, name, columns)}")
    except (InputError, duckdb.InvalidInputException):
        return False
    if name in SERVICE_COLUMNS or not any(column.endswith("service_id") for column in columns):
        return True
    [services] = db.execute(f"select count(columns('service_id$')) from {table}").fetchall()
    return not any(services)


def _write_calendars(db: Database, files: GtfsFiles, tables: dict[str, str], date: datetime.date) -> None:
    """Give the trips a service that runs on the date alone, and keep whole those that fares and bookings refer to."""
    used = {
        service
        for name, column in SERVICE_COLUMNS.items()
        if name in tables and column in db.table(tables[name]).columns
        for (service,) in db.execute(f"select {column} from {tables[name]} where {column} is not null").fetchall()
    }
    service = day = f"{date:%Y%m%d}"
    while service in used:
        service += "+"
    db.execute("update out_trips set service_id = ?", [service])
    db.execute("insert into out_calendar_dates values (?, ?, '1')", [service, day])
    rows = "from file_rows where service_id in (select unnest(?))"
    if used and files.view(db, "calendar_dates", "file_rows"):
        db.execute(f"insert into out_calendar_dates select service_id, date, exception_type {rows}", [list(used)])
    if used and files.view(db, "calendar", "file_rows"):
        db.execute(f"create temp table out_calendar as {rows}", [list(used)])
        tables["calendar"] = "out_calendar"


def _write(db: Database, table: str, archive: zipfile.ZipFile, name: str) -> None:
    result = db.execute(f"from {table}")
    if not (rows := result.fetchmany(50_000)):
        return
    with io.TextIOWrapper(archive.open(name, "w"), encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(column[0] for column in result.description)
        while rows:
            writer.writerows(rows)
            rows = result.fetchmany(50_000)
