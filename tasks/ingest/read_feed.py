"""Tell GTFS from CIF, read the day, and finish it in the same way for both."""

import datetime
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Literal

from unitplan.tasks.common.database import Database, connect, run_sql
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.cif.files import cif_members
from unitplan.tasks.ingest.cif.read import read_cif, read_extract
from unitplan.tasks.ingest.feeds.archive import Feed, open_feed
from unitplan.tasks.ingest.feeds.clocks import warn_of_clock_changes
from unitplan.tasks.ingest.feeds.merging import NEAR_KM
from unitplan.tasks.ingest.feeds.remarks import NoTrains, Remarks, some
from unitplan.tasks.ingest.gtfs.files import gtfs_files, gtfs_members
from unitplan.tasks.ingest.gtfs.read import days_alike, read_gtfs
from unitplan.tasks.ingest.routes import Route
from unitplan.tasks.ingest.timetable import Hop, Timetable, TimetableSettings

PARTING_S = 120  # the shortest stand in which a train is taken to divide or join
ONLY_FOR = {"gtfs": ("merge_trains",), "cif": ("day_starts", "bank_holidays", "glasgow_holidays", "as_required")}
_POSITIONS = "select location, median(lat), median(lon) from positions group by location"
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


def read_feed(
    settings: TimetableSettings,
    path: Path,
    date: datetime.date | None,
    *,
    as_listed: bool = False,
    own_modes: bool = True,
) -> Timetable:
    """One operating day of the feed at the path.

    With `as_listed`, no GTFS trip is merged, cut or moved to another day, and no two parent stations are merged.
    Without `own_modes`, each GTFS trip has the mode of its route.
    """
    with open_feed(path) as feed:
        kind = _format(feed)
        fill = partial(read_gtfs, as_listed=as_listed, own_modes=own_modes) if kind == "gtfs" else read_cif
        return _read_day(feed, kind, settings, date, fill)


def read_days(settings: TimetableSettings, folder: Path, dates: list[datetime.date]) -> dict[datetime.date, Timetable]:
    """Those of the dates that have trains. The feed is unpacked once, and GTFS days that are alike share a reading."""
    days: dict[datetime.date, Timetable] = {}
    idle: list[NoTrains] = []
    with open_feed(folder / Path(settings.file).expanduser()) as feed, ExitStack() as stack:
        if (kind := _format(feed)) == "gtfs":
            files = stack.enter_context(gtfs_files(feed))
            fill, alike = partial(read_gtfs, unpacked=files), days_alike(files, settings, dates)
        else:
            fill, alike = partial(read_cif, extract=read_extract(feed, settings, dates)), {day: day for day in dates}
        for date in dict.fromkeys(alike.values()):
            try:
                days[date] = _read_day(feed, kind, settings, date, fill)
            except NoTrains as error:
                idle.append(error)
    if not days:
        raise idle[0]
    return {date: days[first] for date, first in alike.items() if first in days}


def _read_day(
    feed: Feed,
    kind: Literal["gtfs", "cif"],
    settings: TimetableSettings,
    date: datetime.date | None,
    fill: Callable[[Database, Feed, TimetableSettings, datetime.date | None, Remarks], None],
) -> Timetable:
    name, remarks = feed.path.name, Remarks()
    with connect() as db:
        run_sql(db, "staging/feeds/schema")
        fill(db, feed, settings, date, remarks)
        _warn_of_unused_settings(settings, kind, remarks)
        warn_of_clock_changes(db, remarks)
        _note_missing_distances(db, name, settings.speed_kmh, remarks)
        run_sql(db, "staging/feeds/finish", speed_kmh=settings.speed_kmh or 0, parting_s=PARTING_S)
        found = dict(db.execute("select kind, list(subject order by subject) from oddities group by kind").fetchall())
        for oddity, message in ODDITIES.items():
            remarks.warn(message, found.get(oddity, []))
        trips = db.execute("from day_trips order by departure_s, trip_id").df()
        trips["next_trips"] = [list(following) for following in trips["next_trips"]]
        separate = [name.lower() for name in settings.separate_stations]
        [(complete_from, complete_until)] = db.execute("from cover").fetchall() or [(None, None)]
        return Timetable(
            format=kind,
            trips=trips,
            locations=db.execute("from day_locations order by location").df(),
            blocks=db.execute("from blocks order by block_id, sequence").df(),
            sources=db.execute("from sources order by train_id").df(),
            running_times=db.execute("from running_times order by origin, destination").df(),
            warnings=remarks.warnings,
            notes=remarks.notes,
            spans=db.execute("from spans order by all").fetchall(),
            neighbours=run_sql(db, "staging/feeds/neighbours", near_km=NEAR_KM, separate=separate).fetchall(),
            merged=dict(db.execute("from merges order by all").fetchall()),
            numbers=dict(db.execute("from numbers").fetchall()),
            paths={trip: tuple(zip(*path, strict=True)) for trip, *path in db.execute("from paths").fetchall()},
            positions={place: (lat, lon) for place, lat, lon in db.execute(_POSITIONS).fetchall()},
            routes={train: Route(*route) for train, *route in db.execute("from train_routes").fetchall()},
            known_trains=frozenset(name for (name,) in db.execute("from known_trains").fetchall() if name),
            unmeasured=len(db.sql("from legs where distance_km is null")),
            listings=dict(db.execute("from listings").fetchall()),
            hops=list(map(Hop._make, run_sql(db, "staging/feeds/hops").fetchall())) if kind == "gtfs" else [],
            zone=db.execute("select min(name) from zone").fetchall()[0][0],
            complete_from=complete_from,
            complete_until=complete_until,
            patterns=db.execute("from patterns").fetchall(),
            points=db.table("leg_points").to_arrow_table(),
            counts=db.table("feed_counts").to_arrow_table(),
            stops=db.table("feed_stops").to_arrow_table(),
            timed_transfers=db.execute("from timed_transfers").fetchall(),
        )


def _warn_of_unused_settings(settings: TimetableSettings, kind: str, remarks: Remarks) -> None:
    other, defaults = "cif" if kind == "gtfs" else "gtfs", TimetableSettings(settings.file)
    remarks.warn(
        f"Settings in [timetable] that are for {other.upper()} were not used, as the feed is {kind.upper()}: {{}}.",
        (name for name in ONLY_FOR[other] if getattr(settings, name) != getattr(defaults, name)),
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
    elif speed_kmh:
        remarks.notes.append(f"speed_kmh was not used, as {feed} has a distance for every trip of the day.")
