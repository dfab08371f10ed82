"""An operator's timetable, GTFS or CIF: the `[timetable]` settings, and one day's trips as read by them."""

import datetime
import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, BeforeValidator, StrictBool, StringConstraints

from unitplan.tasks.common.declaring import Number, setting, settings
from unitplan.tasks.ingest.routes import Route

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa


def _texts(value: Any) -> tuple[str, ...]:
    items = value if isinstance(value, list | tuple) else [] if value is None else [value]
    if any(isinstance(item, bool) or not isinstance(item, str | int | datetime.date) for item in items):
        raise ValueError(value)
    return tuple(part.strip() for item in items for part in str(item).split("|") if part.strip())


def _groups(value: Any) -> tuple[tuple[str, ...], ...]:
    items = value if isinstance(value, list | tuple) else [value]
    is_one_group = items and all(len(_texts(item)) == 1 and not isinstance(item, list | tuple) for item in items)
    groups = tuple(map(_texts, [items] if is_one_group else items))
    if any(len(group) < 2 for group in groups):
        raise ValueError(value)
    return groups


def _iso_dates(texts: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(datetime.date.fromisoformat(text).isoformat() for text in texts)


def _time_of_day(value: Any) -> str:
    if not re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d(:00)?", str(value)):  # TOML has a type of its own for 03:00:00
        raise ValueError(value)
    return str(value)


Texts = Annotated[tuple[str, ...], BeforeValidator(_texts)]  # a list, one value, or values joined by |
Dates = Annotated[Texts, AfterValidator(_iso_dates)]
Groups = Annotated[tuple[tuple[str, ...], ...], BeforeValidator(_groups)]  # a list of Texts, or one
_DATES = "a list of dates such as [2026-05-04, 2026-05-25]"


@settings("scenario.toml: {} in [timetable]")
class TimetableSettings:
    """The `[timetable]` table. A bad value raises InputError at once. Those with a `flag` are `init`'s too."""

    file: Annotated[str, StringConstraints(pattern=r"\S")] = setting(
        ..., "a GTFS or CIF feed", wanted="the path of a GTFS or CIF file, in quotes"
    )
    operator: Texts = setting(
        (), "only this GTFS agency, by name or id, or CIF operator code", flag="--operator", value="X"
    )
    routes: Texts = setting((), "only this GTFS route, by name or id, or CIF service code", flag="--route", value="X")
    modes: Texts = setting((), "a GTFS mode, such as tram, in place of rail and metro", flag="--mode", value="X")
    speed_kmh: Number | None = setting(
        None, "estimates distances where the feed has none", flag="--speed", value="KMH", gt=0
    )
    day_starts: Annotated[str, BeforeValidator(_time_of_day)] = setting(
        "03:00", "CIF: where one operating day ends and the next begins", wanted='a time of day such as "03:00"'
    )
    bank_holidays: Dates = setting((), "CIF: the dates on which schedules marked X do not run", wanted=_DATES)
    glasgow_holidays: Dates = setting((), "CIF: the same for G", wanted=_DATES)
    exclude_stops: Texts = setting(
        (), "leave out trains that call at such a stop; * is any text", flag="--exclude-stop", value="PATTERN"
    )
    exclude_trips: Texts = setting(
        (), "leave out trains with such an id or number; * is any text", flag="--exclude-trip", value="PATTERN"
    )
    merge_stations: Groups = setting(
        (),
        "stations that are one location, by id or name",
        flag="--merge-stations",
        value="'A|B'",
        wanted='groups of two or more stations, such as ["A|B", "C|D"]',
    )
    separate_stations: Texts = setting((), "stations that are not one with a namesake or neighbour")
    # Left unset, each of these takes its default and warns where that matters.
    merge_trains: StrictBool | None = setting(None, "GTFS: a trip within another of its train number is that train")
    as_required: StrictBool | None = setting(None, "CIF: also plan paths that run only as required")
    guess_sides: StrictBool | None = setting(
        None, "with unit_order: guess each trip's sides and reversals from its stops"
    )

    @property
    def day_starts_s(self) -> int:
        hours, minutes = self.day_starts.split(":")[:2]
        return int(hours) * 3600 + int(minutes) * 60


class Hop(NamedTuple):
    """A train's run from one timed call to the next."""

    train: str  # as a warning names it
    number: str | None
    origin: str
    destination: str
    departure_s: int
    arrival_s: int
    of: int  # the train's hops
    is_at_an_end: bool
    ran_the_day_before: bool
    runs_the_day_after: bool


@dataclass(frozen=True)
class Timetable:
    """One operating day of a feed."""

    format: Literal["gtfs", "cif"]
    # trip_id, train_id, route, origin, destination, departure_s, arrival_s, distance_km, next_trips (lists)
    trips: "pd.DataFrame"
    locations: "pd.DataFrame"  # location, name: where trips start or end
    blocks: "pd.DataFrame"  # block_id, sequence, trip_id: the operator's rosters; may be empty
    # train_id, source_trip_id, start_s: the GTFS trip or CIF UID; start_s is null unless the train's times are
    # shifted from the trip's, by a frequency or from the next service day. A train listed again has no row in `trips`.
    sources: "pd.DataFrame"
    # origin, destination, duration_s, distance_km: the fastest time between two locations at which one train calls
    running_times: "pd.DataFrame"
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # how the feed was understood, where nothing is amiss
    spans: list[tuple[str, int, int]] = field(default_factory=list)  # a GTFS leg, its first and last stop_sequence
    neighbours: list[tuple[str, str, float | None]] = field(default_factory=list)  # may be one station; km apart
    merged: dict[str, str] = field(default_factory=dict)  # for a station that is part of another, that one
    numbers: dict[str, str] = field(default_factory=dict)  # by train_id: GTFS's trip_short_name, or CIF's headcode
    # With guess_sides: each trip's stations, with whether it stands at each, and their latitudes and longitudes.
    paths: dict[str, tuple[tuple[str, bool], ...]] = field(default_factory=dict)
    positions: dict[str, tuple[float, float]] = field(default_factory=dict)
    routes: dict[str, Route] = field(default_factory=dict)  # by train_id
    known_trains: frozenset[str] = frozenset()  # the ids and numbers on the chosen routes, on any date
    unmeasured: int = 0  # the trips whose distance the feed does not give
    listings: dict[str, str] = field(default_factory=dict)  # for a train that is listed again, the one that is planned
    hops: list[Hop] = field(default_factory=list)  # those of a GTFS day's night and morning
    zone: str | None = None  # of the feed's clocks
    complete_from: datetime.date | None = None  # by the feed's own word
    complete_until: datetime.date | None = None
    # The first and last dates, weekdays such as "1111100", and trips. A date has the sum of those that hold on it.
    patterns: list[tuple[datetime.date, datetime.date, str, int]] = field(default_factory=list)
    points: "pa.Table | None" = None  # leg_points of sql/staging/feeds/schema.sql
    stops: "pa.Table | None" = None  # and its feed_stops
    counts: "pa.Table | None" = None  # and its feed_counts
    timed_transfers: list[tuple[str, str, str, str]] = field(default_factory=list)  # and its table of this name

    @property
    def trains(self) -> int:
        """The source's trips, before any is cut into legs or merged."""
        return len(self.sources)

    @property
    def listed_again(self) -> int:
        """How many of those are planned as part of another."""
        return self.trains - self.trips["train_id"].nunique()
