"""A file of GTFS-Realtime trip updates, in protobuf or JSON."""

import datetime
import gzip
import json
import zlib
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.tables.decode import read_bytes

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage

SUFFIXES = (".pb", ".pbf", ".proto", ".bin", ".json", ".gz")
DAY_STARTS = datetime.timedelta(hours=3)  # for a snapshot that names no operating day


def read_updates(path: Path) -> "FeedMessage | None":
    """None if the file is something else, such as a table. The content tells, since a download may have any name."""
    from google.protobuf import json_format, message
    from google.transit.gtfs_realtime_pb2 import FeedMessage

    if not path.is_file():
        raise InputError(f"--incidents: there is no file {path}. Give a table, or GTFS-Realtime trip updates.")
    data, feed = read_bytes(path), FeedMessage()
    with suppress(OSError, EOFError, zlib.error):  # as a server sends it
        data = gzip.decompress(data)
    with suppress(message.DecodeError):
        if feed.ParseFromString(data) and feed.header.gtfs_realtime_version:
            return feed
    reason = "it is cut short, or something else"
    try:
        json_format.ParseDict(_in_small_letters(json.loads(data)), feed := FeedMessage(), ignore_unknown_fields=True)
        if feed.HasField("header"):
            return feed
        reason = "it has no header"
    except (json_format.ParseError, TypeError) as error:
        reason = str(error).rstrip(".")
    except ValueError:
        if path.suffix.lower() not in SUFFIXES and not data.lstrip().startswith(b"{"):
            return None
    raise InputError(f"{path.name} cannot be read as GTFS-Realtime: {reason}. Fetch it again.")


def _in_small_letters(value: Any) -> Any:
    """Some servers write TripUpdate for tripUpdate, and Entities for entity. Those would pass as unknown fields."""
    if isinstance(value, list):
        return list(map(_in_small_letters, value))
    if not isinstance(value, dict):
        return value
    plurals = {"Entities": "entity", "StopTimeUpdates": "stopTimeUpdate"}
    return {plurals.get(key, key[:1].lower() + key[1:]): _in_small_letters(each) for key, each in value.items()}


def taken_at(feed: "FeedMessage") -> int | None:
    """In POSIX seconds: by its header, or else its latest update."""
    stamp = feed.header.timestamp or max((entity.trip_update.timestamp for entity in feed.entity), default=0)
    if stamp > 10**10:
        raise InputError(f"The trip updates' timestamp, {stamp}, is not in seconds, as GTFS-Realtime asks.")
    return stamp or None


def operating_day(feed: "FeedMessage", zone: datetime.tzinfo) -> datetime.date | None:
    """The day that was under way. After midnight, that is the one that most of the updates name."""
    if not (stamp := taken_at(feed)):
        return None
    now = datetime.datetime.fromtimestamp(stamp, zone)
    named = Counter(entity.trip_update.trip.start_date for entity in feed.entity)
    days = dict.fromkeys([(now - DAY_STARTS).date(), now.date(), now.date() - datetime.timedelta(1)])
    return max(days, key=lambda day: named[f"{day:%Y%m%d}"])


def day_zero(date: datetime.date, zone: datetime.tzinfo) -> int:
    """The moment from which a GTFS day's times count: its noon less 12 hours."""
    return int(datetime.datetime.combine(date, datetime.time(12), zone).timestamp()) - 12 * 3600
