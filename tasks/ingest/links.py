"""Works out which trips the rows of fixed_links mean on each day, and what is amiss with them."""

import datetime
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from unitplan.tasks.common.database import Database
from unitplan.tasks.ingest.given import load_records
from unitplan.tasks.ingest.names import Trip, Trips, clock, first_legs, last_legs, on_day

Record = dict[str, Any]
_ENDS = {"from_trip": last_legs, "to_trip": first_legs}
_FINDINGS = (
    *(f"{end}_{finding}" for end in _ENDS for finding in ("unknown", "ambiguous", "shadowed", "idle", "cancelled")),
    *("too_early", "through_working", "contradicts", "impossible", "never_together"),
)
_VARIANT = re.compile(r"(.+)@(\d{4}-\d\d-\d\d)")
_FEED_SUFFIX = re.compile(r"(@\d\d:\d\d:\d\d|[+-]1)?(/\d+)?$")  # what the readers add to a feed's own id


@dataclass
class Links:
    """Reads the rows one by one. `dates` are those of the period's days, if it has a date."""

    trips: Trips
    dates: Sequence[datetime.date | None]
    cancelled: Collection[str | tuple[str, int]]  # a trip, or a trip and a day
    in_feed: frozenset[str]  # the ids and numbers of a feed's trains on any date
    held: dict[tuple[str, str, int], dict[str, int]] = field(default_factory=lambda: defaultdict(dict))

    def load(self, db: Database, records: list[Record]) -> None:
        """Make link_findings, with a row for each record, and draft_fixed_links, with one for each link and day."""
        findings = [{"row": record["row"]} | self._read(record) for record in records]
        load_records(db, "link_findings", {"row": "integer"} | dict.fromkeys(_FINDINGS, "varchar"), findings)
        types: dict[str, object] = {"from_trip": "varchar", "to_trip": "varchar", "day": "integer", "link": "varchar"}
        links = [dict(zip(types, (*key, link), strict=True)) for key, rows in self.held.items() for link in rows]
        load_records(db, "draft_fixed_links", types, links)

    def _read(self, record: Record) -> dict[str, str]:
        weekdays, found = record.get("days"), dict[str, str]()
        days = [
            day for day, date in enumerate(self.dates, 1) if not (weekdays and date) or date.isoweekday() in weekdays
        ]
        firsts, seconds = (self._trips_at(end, record.get(end), days, found) for end in _ENDS)
        together = [day for day in firsts if day in seconds]
        if firsts and seconds and not together:
            found["never_together"] = f"{firsts[min(firsts)].name} and {seconds[min(seconds)].name}"
        for day in together if record.get("link") and "days_unreadable" not in record else ():
            first, second = firsts[day], seconds[day]
            found = _faults(first, second, record["link"], self.trips) | found
            gone = [end for end, trip in zip(_ENDS, (first, second), strict=True) if self._is_cancelled(trip, day)]
            if gone:
                found[f"{gone[0]}_cancelled"] = record[gone[0]]
                continue
            rows = self.held[first.trip_id, second.trip_id, day]
            rows.setdefault(record["link"], record["row"])
            for link in rows.keys() - {record["link"]}:
                found.setdefault("contradicts", f"row {rows[link]}, by which {first.name} to {second.name} is {link}")
        return found

    def _is_cancelled(self, trip: Trip, day: int) -> bool:
        return trip.trip_id in self.cancelled or (trip.trip_id, day) in self.cancelled

    def _trips_at(self, end: str, text: str | None, days: list[int], found: dict[str, str]) -> dict[int, Trip]:
        """By day, the trip that is meant. A train arrives by its last leg and leaves by its first."""
        if not text:
            return {}
        matches = self._matches(text)
        if matches is None:
            found[f"{end}_unknown"] = text
            return {}
        if warning := self.trips.shadowed(text):
            found[f"{end}_shadowed"] = warning
        by_day = {day: legs for day in days if (legs := _ENDS[end](on_day(matches, day)))}
        if several := next((legs for legs in by_day.values() if len(legs) > 1), None):
            found[f"{end}_ambiguous"] = self.trips.several(several)
            return {}
        if days and not by_day and "from_trip_idle" not in found:
            found[f"{end}_idle"] = f"on {self.dates[0]}" if len(self.dates) == 1 else "on the days planned"
        return {day: legs[0] for day, legs in by_day.items()}

    def _matches(self, text: str) -> list[Trip] | None:
        """None if no day has such a trip. Which variant has a date in its id depends on the period, so any may."""
        if matches := self.trips.matches(text):
            return matches
        if (variant := _VARIANT.fullmatch(text)) and (variants := self._matches(variant[1])) is not None:
            days = [day for day, date in enumerate(self.dates, 1) if str(date) == variant[2]]
            return on_day(variants, days[0]) if days else []
        return [] if {text, text.upper(), _FEED_SUFFIX.sub("", text)} & self.in_feed else None


def _faults(first: Trip, second: Trip, link: str, trips: Trips) -> dict[str, str]:
    if link == "forbidden" and first.goes_on_as(second):
        return {"through_working": f"{first.name} goes on as {second.name} at {trips.places.label(first.destination)}"}
    if second.departure_s is None or first.arrival_s is None or second.departure_s >= first.arrival_s:
        return {}
    there, here = (trips.places.names.get(place, place) for place in (second.origin, first.destination))
    return {
        "too_early" if link == "required" else "impossible": (
            f"{second.name} leaves {there} at {clock(second.departure_s)}, "
            f"before {first.name} arrives at {here} at {clock(first.arrival_s)}"
        )
    }
