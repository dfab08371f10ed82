"""The trains that a row of amendments or counts names, day by day."""

import re
from collections import defaultdict
from collections.abc import Iterable
from difflib import SequenceMatcher

from unitplan.tasks.common.database import Database
from unitplan.tasks.ingest.given import load_records
from unitplan.tasks.ingest.names import Trip, Trips, folded, on_day

_ADDED = re.compile(r"(@\d\d:\d\d:\d\d|[+-]1)$")  # what the readers add to a feed's own id


class Trains:
    """Finds them by id, else by number, else by a feed's own id. `in_feed` are a feed's ids and numbers on any date."""

    def __init__(self, trips: Trips, in_feed: Iterable[str]) -> None:
        self.trips, self._in_feed = trips, set(map(folded, in_feed))
        self._by_source: dict[str, list[Trip]] = defaultdict(list)
        self._unpadded: dict[str, list[Trip]] = defaultdict(list)
        for trip in trips.all:
            self._by_source[_ADDED.sub("", trip.train_id)].append(trip)
            if (number := trip.number or trip.train_id).isdigit():
                self._unpadded[number.lstrip("0")].append(trip)
        self.several: dict[str, dict[int, str]] = defaultdict(dict)  # by name and day, why it is no one train

    def is_known(self, name: str, *, unpadded: bool = False) -> bool:
        """Whether it runs on any date."""
        if unpadded and name.isdigit() and any(name.lstrip("0").zfill(width) in self._in_feed for width in range(7)):
            return True
        return bool(self.trips.matches(name)) or name in self._by_source or folded(name) in self._in_feed

    def load(self, db: Database, names: Iterable[str], *, unpadded: bool = False) -> dict[str, set[int]]:
        """Make named_trains, with a row for each name, day and leg. Give the days on which each name means a train.

        With `unpadded`, a number that nothing else matches may have lost or gained leading zeros.
        """
        rows, running = list[tuple[str, int, int, str]](), defaultdict(set)
        for name in names:
            found = self.trips.matches(name)
            is_id = self.trips.is_id(name) or (not found and name in self._by_source)
            found = found or self._by_source.get(name, [])
            if unpadded and not found and name.isdigit():
                found = self._unpadded.get(name.lstrip("0"), [])
            for day in sorted({day for trip in found for day in trip.days}):
                trains = _trains(on_day(found, day))
                if len(trains) > 1 and not is_id:
                    self.several[name][day] = self.trips.several([legs[0] for legs in trains])
                else:
                    running[name].add(day)
                    rows += [(name, day, train, leg.trip_id) for train, legs in enumerate(trains) for leg in legs]
        types: dict[str, object] = {"name": "varchar", "day": "integer", "train": "integer", "trip_id": "varchar"}
        load_records(db, "named_trains", types, [dict(zip(types, row, strict=True)) for row in rows])
        return running

    def nearest(self, name: str, days: Iterable[int]) -> str | None:
        """The number, or else the id, that is most like this one among the trains of these days."""
        wanted, matcher = set(days), SequenceMatcher(b=folded(name))
        running = [trip for trip in self.trips.all if wanted.intersection(trip.days)]

        def distance(other: str) -> tuple[bool, float, int]:
            matcher.set_seq1(folded(other))
            apart = abs(int(other) - int(name)) if (other + name).isdecimal() and len(other + name) < 40 else None
            return apart != 0, -round(matcher.ratio(), 2), apart or 0

        known = dict.fromkeys([*(trip.name for trip in running), *(trip.train_id for trip in running)])
        return min(known, key=distance, default=None)


def _trains(trips: list[Trip]) -> list[list[Trip]]:
    """One day's trips, gathered into trains: the legs of one, and trips that run through to each other."""
    trains: list[list[Trip]] = []
    for trip in trips:
        joined = [legs for legs in trains if any(leg.train_id == trip.train_id or leg.goes_on_as(trip) for leg in legs)]
        trains = [*(legs for legs in trains if legs not in joined), [*(leg for legs in joined for leg in legs), trip]]
    return trains
