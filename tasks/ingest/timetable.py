"""An operator's timetable, GTFS or CIF: the `[timetable]` settings, and one day's trips as read by them."""

import datetime
import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from unitplan.tasks.errors import InputError


@dataclass(frozen=True)
class TimetableSettings:
    """The `[timetable]` table. A bad value raises InputError at once. A list may be given as one value, or with `|`."""

    file: str
    operator: tuple[str, ...] = ()  # GTFS agency ids or names, CIF operator codes; none means all
    routes: tuple[str, ...] = ()  # GTFS route ids or names, CIF service codes; none means all
    modes: tuple[str, ...] = ()  # GTFS: names of modes, or route_type numbers; none means rail and metro
    speed_kmh: float | None = None  # gives a distance to the trips for which the feed has none
    day_starts: str = "03:00"  # CIF: where one operating day ends and the next begins
    bank_holidays: tuple[str, ...] = ()  # CIF: the dates on which schedules marked X do not run
    glasgow_holidays: tuple[str, ...] = ()  # CIF: the same for G

    def __post_init__(self) -> None:
        if not isinstance(self.file, str) or not self.file.strip():
            raise _wrong("file", "the path of a GTFS or CIF file, in quotes", self.file)
        for key in ("operator", "routes", "modes", "bank_holidays", "glasgow_holidays"):
            object.__setattr__(self, key, _texts(key, getattr(self, key)))
        for key in ("bank_holidays", "glasgow_holidays"):
            object.__setattr__(self, key, tuple(_iso_date(key, day) for day in getattr(self, key)))
        speed = self.speed_kmh
        if speed is not None and (type(speed) not in (int, float) or not 0 < speed < math.inf):
            raise _wrong("speed_kmh", "a number above 0", speed)
        object.__setattr__(self, "day_starts", str(self.day_starts))  # TOML has a type of its own for 03:00:00
        if not re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d(:00)?", self.day_starts):
            raise _wrong("day_starts", 'a time of day such as "03:00"', self.day_starts)

    @property
    def day_starts_s(self) -> int:
        hours, minutes = self.day_starts.split(":")[:2]
        return int(hours) * 3600 + int(minutes) * 60


@dataclass(frozen=True)
class Timetable:
    """One operating day of a feed."""

    format: Literal["gtfs", "cif"]
    # trip_id, train_id, route, origin, destination, departure_s, arrival_s, distance_km, next_trips (lists)
    trips: pd.DataFrame
    locations: pd.DataFrame  # location, name: where trips start or end
    blocks: pd.DataFrame  # block_id, sequence, trip_id: the operator's rosters; may be empty
    # train_id, source_trip_id, start_s: the GTFS trip or CIF UID; start_s is null unless a frequency made the train
    sources: pd.DataFrame
    # origin, destination, duration_s, distance_km: the fastest time between two locations at which one train calls
    running_times: pd.DataFrame
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # how the feed was understood, where nothing is amiss

    @property
    def trains(self) -> int:
        """The source's trips, before any is cut into legs."""
        return len(self.sources)


def read_timetable(settings: TimetableSettings, folder: Path, date: datetime.date | None) -> Timetable:
    """Read the day from the feed, whose path is relative to the scenario's folder."""
    from unitplan.tasks.ingest.feeds.read import read_feed  # the readers import this module's classes

    return read_feed(settings, folder / Path(settings.file).expanduser(), date)


def _texts(key: str, value: Any) -> tuple[str, ...]:
    items = value if isinstance(value, list | tuple) else [] if value is None else [value]
    if any(isinstance(item, bool) or not isinstance(item, str | int | datetime.date) for item in items):
        raise _wrong(key, "text, or a list of texts", value)
    return tuple(part.strip() for item in items for part in str(item).split("|") if part.strip())


def _iso_date(key: str, text: str) -> str:
    try:
        return datetime.date.fromisoformat(text).isoformat()
    except ValueError:
        raise _wrong(key, "a list of dates such as [2026-05-04, 2026-05-25]", text) from None


def _wrong(key: str, wanted: str, value: object) -> InputError:
    return InputError(f"scenario.toml: {key} in [timetable] must be {wanted}, not {value!r}.")
