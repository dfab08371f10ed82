"""An operator's timetable, GTFS or CIF: the `[timetable]` settings, and one day's trips as read by them."""

import datetime
import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, StringConstraints

from unitplan.tasks.common.declaring import Number, setting, settings

if TYPE_CHECKING:
    import pandas as pd


def _texts(value: Any) -> tuple[str, ...]:
    items = value if isinstance(value, list | tuple) else [] if value is None else [value]
    if any(isinstance(item, bool) or not isinstance(item, str | int | datetime.date) for item in items):
        raise ValueError(value)
    return tuple(part.strip() for item in items for part in str(item).split("|") if part.strip())


def _iso_dates(texts: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(datetime.date.fromisoformat(text).isoformat() for text in texts)


def _time_of_day(value: Any) -> str:
    if not re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d(:00)?", str(value)):  # TOML has a type of its own for 03:00:00
        raise ValueError(value)
    return str(value)


Texts = Annotated[tuple[str, ...], BeforeValidator(_texts)]  # a list, one value, or values joined by |
Dates = Annotated[Texts, AfterValidator(_iso_dates)]
_DATES = "a list of dates such as [2026-05-04, 2026-05-25]"


@settings("scenario.toml: {} in [timetable]")
class TimetableSettings:
    """The `[timetable]` table. A bad value raises InputError at once. Those with a `flag` are `init`'s too."""

    file: Annotated[str, StringConstraints(pattern=r"\S")] = setting(
        ..., "a GTFS or CIF feed", wanted="the path of a GTFS or CIF file, in quotes"
    )
    operator: Texts = setting((), "only this GTFS agency or CIF operator code", flag="--operator", value="X")
    routes: Texts = setting((), "only this GTFS route or CIF service code", flag="--route", value="X")
    modes: Texts = setting((), "a GTFS mode, such as tram, in place of rail and metro", flag="--mode", value="X")
    speed_kmh: Number | None = setting(
        None, "estimates distances where the feed has none", flag="--speed", value="KMH", gt=0
    )
    day_starts: Annotated[str, BeforeValidator(_time_of_day)] = setting(
        "03:00", "CIF: where one operating day ends and the next begins", wanted='a time of day such as "03:00"'
    )
    bank_holidays: Dates = setting((), "CIF: the dates on which schedules marked X do not run", wanted=_DATES)
    glasgow_holidays: Dates = setting((), "CIF: the same for G", wanted=_DATES)

    @property
    def day_starts_s(self) -> int:
        hours, minutes = self.day_starts.split(":")[:2]
        return int(hours) * 3600 + int(minutes) * 60


@dataclass(frozen=True)
class Timetable:
    """One operating day of a feed."""

    format: Literal["gtfs", "cif"]
    # trip_id, train_id, route, origin, destination, departure_s, arrival_s, distance_km, next_trips (lists)
    trips: "pd.DataFrame"
    locations: "pd.DataFrame"  # location, name: where trips start or end
    blocks: "pd.DataFrame"  # block_id, sequence, trip_id: the operator's rosters; may be empty
    # train_id, source_trip_id, start_s: the GTFS trip or CIF UID; start_s is null unless a frequency made the train
    sources: "pd.DataFrame"
    # origin, destination, duration_s, distance_km: the fastest time between two locations at which one train calls
    running_times: "pd.DataFrame"
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # how the feed was understood, where nothing is amiss

    @property
    def trains(self) -> int:
        """The source's trips, before any is cut into legs."""
        return len(self.sources)
