"""Tell GTFS from CIF, read the day, and finish it in the same way for both."""

import datetime
from pathlib import Path
from typing import Literal

from unitplan.tasks.common.database import Database, connect, run_sql
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.cif.files import cif_members
from unitplan.tasks.ingest.cif.read import read_cif
from unitplan.tasks.ingest.feeds.archive import Feed, open_feed
from unitplan.tasks.ingest.feeds.remarks import Remarks, some
from unitplan.tasks.ingest.gtfs.files import gtfs_members
from unitplan.tasks.ingest.gtfs.read import read_gtfs
from unitplan.tasks.ingest.timetable import Timetable, TimetableSettings

ODDITIES = {  # by the kinds in sql/staging/feeds/finish.sql
    "no_time": "Trips that take no time were given one second: {}.",
    "elsewhere": "Through workings were left out, as the second trip does not start where the first ends: {}.",
    "too_early": "Through workings were left out, as the second trip leaves before the first arrives: {}.",
    "twins": "Pairs of trips keep the same times over part of their way, like one joined train listed twice: {}. "
    "Each is planned with units of its own.",
}


def read_timetable(settings: TimetableSettings, folder: Path, date: datetime.date | None) -> Timetable:
    """Read the day from the feed, whose path is relative to the scenario's folder."""
    return read_feed(settings, folder / Path(settings.file).expanduser(), date)


def read_feed(settings: TimetableSettings, path: Path, date: datetime.date | None) -> Timetable:
    """One operating day of the feed at the path."""
    remarks = Remarks()
    with open_feed(path) as feed, connect() as db:
        kind = _format(feed)
        run_sql(db, "staging/feeds/schema")
        (read_gtfs if kind == "gtfs" else read_cif)(db, feed, settings, date, remarks)
        _note_missing_distances(db, path.name, settings.speed_kmh, remarks)
        run_sql(db, "staging/feeds/finish", speed_kmh=settings.speed_kmh or 0)
        found = dict(db.execute("select kind, list(subject order by subject) from oddities group by kind").fetchall())
        for oddity, message in ODDITIES.items():
            remarks.warn(message, found.get(oddity, []))
        trips = db.execute("from day_trips order by departure_s, trip_id").df()
        trips["next_trips"] = [list(following) for following in trips["next_trips"]]
        return Timetable(
            format=kind,
            trips=trips,
            locations=db.execute("from day_locations order by location").df(),
            blocks=db.execute("from blocks order by block_id, sequence").df(),
            sources=db.execute("from sources order by train_id").df(),
            running_times=db.execute("from running_times order by origin, destination").df(),
            warnings=remarks.warnings,
            notes=remarks.notes,
        )


def _format(feed: Feed) -> Literal["gtfs", "cif"]:
    name, single = feed.path.name, feed.archive is None and feed.path.is_file()
    if gtfs_members(feed):
        if single:
            raise InputError(f"{name} is only one file of a GTFS feed. Give the whole zip, or its folder.")
        return "gtfs"
    if cif_members(feed):
        return "cif"
    wrong = f"{name} is not a GTFS or CIF timetable"
    if single or feed.path.suffix.lower() == ".xlsx":  # a workbook is a zip too
        raise InputError(f"{wrong}. If it is a table of trips, name it trips and put it in the scenario's folder.")
    if inner := [member.name for member in feed.members if member.suffix.lower() == ".zip"]:
        raise InputError(f"{wrong}, but holds zips: {some(inner)}. Give the one that you want.")
    holds = some(member.name for member in feed.members) or "nothing"
    raise InputError(f"{wrong}: it has no trips.txt, and no .cif or .mca file. It holds {holds}.")


def _note_missing_distances(db: Database, feed: str, speed_kmh: float | None, remarks: Remarks) -> None:
    ((missing, trips),) = db.execute("select count(*) - count(distance_km), count(*) from legs").fetchall()
    lack = f"{feed} has no distances" + ("" if missing == trips else f" for {missing:,} of its {trips:,} trips")
    if missing and speed_kmh:
        remarks.notes.append(f"{lack}: they are running times at {speed_kmh:g} km/h.")
    elif missing:
        remarks.warnings.append(
            f"{lack}, so they count as 0 km and cost nothing. To estimate them, set speed_kmh in [timetable]."
        )
