"""Turns the station names and train numbers in a scenario's tables and what-ifs into ids.

A cell that could mean several things becomes unreadable, with its matches as the reason. One that means nothing is
left as it is, for its table's suite to report.
"""

import datetime
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from unitplan.tasks.ingest.names import Places, Trip, Trips, first_legs, last_legs, on_day
from unitplan.tasks.ingest.references import parted
from unitplan.tasks.ingest.suggest import did_you_mean
from unitplan.tasks.ingest.tables.table import Table

Record = dict[str, Any]
_PLACES = {
    "empty_runs": ("origin", "destination"),
    "fleet": ("location",),
    "services": ("locations",),
    "bookings": ("location",),
    "calls": ("location",),
    "amendments": ("location",),
    "closures": ("from_location", "to_location"),
}
_WEEK = range(1, 8)
_DATED = re.compile(r"(.+?) ?@ ?(\d{4}-\d\d-\d\d)")


def identify_places(
    tables: Mapping[str, Table], served: Iterable[tuple[str | None, str | None]], stations: Places | None = None
) -> Places:
    """Change the records in place. `served` are the ids at which trips start or end, with a feed's names.

    `stations` are those on the trains' way.
    """
    served = list(dict.fromkeys(served))
    listed = _records(tables, "locations")
    _identify_listed(listed, Places(served, stations), _records(tables, "empty_runs"))
    places = Places([*((record.get("location"), record.get("name")) for record in listed), *served], stations)
    for table, columns in _PLACES.items():
        for record in _records(tables, table):
            for column in columns:
                identify(record, column, places)
    return places


def _identify_listed(listed: list[Record], served: Places, runs: list[Record]) -> None:
    """A depot may have its station's name for an id. Then the station has its own row, or a run joins them."""
    ids = {record.get("location") for record in listed}
    joined = {frozenset((run.get("origin"), run.get("destination"))) for run in runs}
    for record in listed:
        text = record.get("location") or ""
        if not any(place in ids or frozenset((place, text)) in joined for place in served.matches(text)):
            identify(record, "location", served)


def identify(record: Record, column: str, places: Places) -> None:
    """Change the cell to the id of the place, or of each in a list."""
    if not (value := record.get(column)):
        return
    texts = parted(value, places.matches) if isinstance(value, list) else [value]
    found = [places.matches(text) or [text] for text in texts]
    if several := next((each for each in found if len(each) > 1), None):
        record[f"{column}_unreadable"] = "has a part that " * (len(found) > 1) + places.several(several)
    else:
        record[column] = list(dict.fromkeys(each[0] for each in found)) if isinstance(value, list) else found[0][0]


def identify_counted(records: list[Record], places: Places) -> None:
    """Change counts in place. A name that means no one place stays as it is: its load still counts."""
    matches = cache(places.matches)
    for record in records:
        for column in ("location_name", "location"):
            if record.get(column) and len(found := matches(record[column])) == 1:
                record["location"] = found[0]


def identify_next_trips(records: list[Record], places: Places) -> None:
    """Change a table of trips in place. A number may be one trip's on some days, and another's on others."""
    if not any(record.get("next_trips") for record in records):
        return
    days_of = _calendar(records)
    rows = {record["row"]: _as_trip(record, days_of(record)) for record in records if record.get("trip_id")}
    trips = Trips(rows.values(), places)
    for record in records:
        if not (trip := rows.get(record["row"])) or all(map(trips.is_id, trip.next_trips)):
            continue
        ids = []
        for text in parted(list(trip.next_trips), trips.matches):
            others = [] if trips.is_id(text) else [other for other in trips.matches(text) if other is not trip]
            by_day = [first_legs(on_day(others, day)) for day in trip.days]
            if several := next((legs for legs in by_day if len(legs) > 1), None):
                record["next_trips_unreadable"] = f"names {text}, which {trips.several(several)}"
            else:
                ids += [other.trip_id for legs in by_day for other in legs] or [text]
        record["next_trips"] = list(dict.fromkeys(ids))


def _calendar(records: list[Record]) -> Callable[[Record], Sequence[int]]:
    """A trip's days, of enough to show which trips ever run together: a week, from the start of each span of dates."""
    starts = {datetime.date.fromisoformat(first) for record in records for first, _ in record.get("dates") or ()}
    days = sorted({start.toordinal() + step for start in starts for step in range(7)}) or _WEEK  # 1 is a Monday

    @cache
    def running(weekdays: tuple[int, ...], spans: tuple[tuple[str, ...], ...]) -> list[int]:
        ends = [[datetime.date.fromisoformat(end).toordinal() for end in span] for span in spans]
        within = (day for day in days if not ends or any(first <= day <= last for first, last in ends))
        return [day for day in within if (day - 1) % 7 + 1 in weekdays]

    return lambda record: running(tuple(record.get("days") or _WEEK), tuple(map(tuple, record.get("dates") or ())))


def _as_trip(record: Record, days: Sequence[int]) -> Trip:
    name, ends = record["trip_id"], (record.get("origin", ""), record.get("destination", ""))
    times = record.get("departure_s"), record.get("arrival_s")
    onward = record.get("next_trips") or []
    return Trip(name, name, name, record.get("train_number"), *ends, *times, days, onward)


def identify_cancelled(names: Sequence[str], trips: Trips) -> tuple[list[str], list[str]]:
    """The ids of the trips that a what-if cancels, and its faults. A train's number stands for all its legs."""
    ids, faults = list[str](), []
    for name in names:
        running = [trip for trip in trips.matches(name) if trip.days]
        by_day = (on_day(running, day) for day in sorted({day for trip in running for day in trip.days}))
        several = next((each for each in by_day if min(len(first_legs(each)), len(last_legs(each))) > 1), None)
        if not running:
            known = [each for trip in trips.all if trip.days for each in (trip.name, trip.trip_id, trip.train_id)]
            advice = did_you_mean(name, sorted(set(known), key=lambda each: (not trips.numbered(each), each)))
            faults.append(f"What-if: there is no trip {name!r} to cancel on this day. {advice}")
        elif trips.is_id(name):
            ids.append(name)
        elif several:
            faults.append(f"What-if: {name!r}, to cancel, {trips.several(several)}")
        else:
            ids += [trip.trip_id for trip in running]
    return ids, faults


def identify_cancelled_days(
    texts: Sequence[str], trips: Trips, dates: Sequence[datetime.date | None]
) -> tuple[list[Record], list[str]]:
    """The same, where a name may be TRIP@DATE: each id with that day of the period, or with none for all days."""
    names = defaultdict(list)
    for text in texts:
        name, date = match.groups() if (match := _DATED.fullmatch(text)) else (text, None)
        names[date].append(name)
    cancelled, faults = list[Record](), list[str]()
    for date, group in names.items():
        day = next((day for day, each in enumerate(dates, 1) if str(each) == date), None)
        if date and not day:
            planned = " to ".join(dict.fromkeys(map(str, (dates[0], dates[-1])))) if dates[0] else "a day with no date"
            faults.append(f"What-if: {group[0]}@{date} is not for a date that is planned. The run is of {planned}.")
            continue
        of_the_day = (
            Trips((trip._replace(days=[day]) for trip in on_day(trips.all, day)), trips.places) if day else trips
        )
        ids, found = identify_cancelled(group, of_the_day)
        cancelled += [{"id": each, "day": day} for each in ids]
        faults += [fault.replace("on this day", f"on {date}") if date else fault for fault in found]
    return cancelled, faults


def _records(tables: Mapping[str, Table], name: str) -> list[Record]:
    return tables[name].records if name in tables else []
