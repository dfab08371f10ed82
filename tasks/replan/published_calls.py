"""What trip updates refer to in a scenario's feed: its time zone, its trips, and their times at each stop."""

import datetime
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from tzlocal import get_localzone

from unitplan.tasks.common.database import connect, run_sql
from unitplan.tasks.ingest.feeds.archive import open_feed
from unitplan.tasks.ingest.from_timetable import records_of
from unitplan.tasks.ingest.gtfs.files import gtfs_files, gtfs_members
from unitplan.tasks.ingest.gtfs.tables import load
from unitplan.tasks.ingest.read_feed import read_timetable
from unitplan.tasks.ingest.timetable import TimetableSettings
from unitplan.tasks.scenario import Scenario


class Call(NamedTuple):
    """A stop between the timed ones has no times."""

    stop_sequence: int | None
    stop_id: str
    arrival_s: int | None
    departure_s: int | None


class Published(NamedTuple):
    """A train as the feed has it. A trip that runs by frequency, or is listed again, may be several."""

    train_id: str
    calls: list[Call]
    leg_ends: dict[str, int]  # for a train that is cut into legs, the stop_sequence at which each ends


def feed_zone(settings: TimetableSettings | None, folder: Path) -> datetime.tzinfo | None:
    """None unless the timetable is a feed that says. CIF is British."""
    if settings is None:
        return None
    with open_feed(folder / Path(settings.file).expanduser()) as feed, connect() as db:
        if not gtfs_members(feed):
            return ZoneInfo("Europe/London")
        with gtfs_files(feed) as files:
            load(db, files, "agency")
        for (name,) in db.execute("select agency_timezone from gtfs_agency").fetchall():
            with suppress(ZoneInfoNotFoundError, ValueError, OSError):
                return ZoneInfo(name or "")
    return None


def zone_or_local(settings: TimetableSettings | None, folder: Path) -> datetime.tzinfo:
    return feed_zone(settings, folder) or get_localzone()


def published(scenario: Scenario, date: datetime.date, trip_ids: Collection[str]) -> dict[str, list[Published]]:
    """By the feed's trip_id, those of these trips that run on the date. Empty unless the timetable is GTFS."""
    if not (settings := scenario.timetable):
        return {}
    calls: dict[str, list[Call]] = defaultdict(list)
    with open_feed(scenario.folder / Path(settings.file).expanduser()) as feed, connect() as db:
        if not gtfs_members(feed):
            return {}
        run_sql(db, "staging/gtfs/values")
        db.execute("create table updated as select unnest(?::varchar[]) as trip_id", [list(trip_ids)])
        with gtfs_files(feed) as files:
            load(db, files, "stop_times", only="trip_id in (from updated)")
        for trip_id, *call in run_sql(db, "replan/published_calls").fetchall():
            calls[trip_id].append(Call(*call))
    timetable, found = read_timetable(settings, scenario.folder, date), defaultdict(list)
    for source in records_of(timetable.sources):
        if own := calls.get(source["source_trip_id"]):
            train = source["train_id"]
            later_s = 0 if source["start_s"] is None else int(source["start_s"]) - (own[0].departure_s or 0)
            ends = {leg: last for leg, _, last in timetable.spans if leg.rpartition("/")[0] == train}
            moved = [_later(call, later_s) for call in own]
            found[source["source_trip_id"]].append(Published(timetable.listings.get(train, train), moved, ends))
    return found


def _later(call: Call, seconds: int) -> Call:
    if call.arrival_s is None or call.departure_s is None:
        return call
    return call._replace(arrival_s=call.arrival_s + seconds, departure_s=call.departure_s + seconds)
