"""What a person may type for a trip or a place: its id, which always wins, or its train number or name."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from unitplan.tasks.common.database import Database

_LISTED = 10


def folded(text: str) -> str:
    """The text without its letter case and width, or repeated spaces."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _some(labels: Sequence[str]) -> str:
    return "; ".join(labels[:_LISTED]) + (f"; and {len(labels) - _LISTED:,} more" if labels[_LISTED:] else "")


def clock(seconds: int) -> str:
    """As a timetable has it: 07:05, 24:10, and with seconds only where there are some."""
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}" + (f":{seconds % 60:02}" if seconds % 60 else "")


class Places:
    """The locations, from pairs of an id and a name. Of an id's names all match, and the first is shown.

    A text that means none of them is looked for among the `others`.
    """

    def __init__(self, pairs: Iterable[tuple[str | None, str | None]], others: "Places | None" = None) -> None:
        self.others = others
        self.names: dict[str, str] = {}
        self._by_name: dict[str, set[str]] = defaultdict(set)
        self._by_case: dict[str, set[str]] = defaultdict(set)
        for location, name in pairs:
            if location:
                self._by_case[folded(location)].add(location)
            if location and self.names.get(location, location) == location:
                self.names[location] = name or location
            if location and name:
                self._by_name[folded(name)].add(location)

    @classmethod
    def of(cls, db: Database, table: str = "locations") -> "Places":
        return cls(db.execute(f"select location, name from {table}").fetchall())

    def matches(self, text: str) -> list[str]:
        """The ids that the text may mean."""
        return self.own(text) or (self.others.matches(text) if self.others else [])

    def own(self, text: str) -> list[str]:
        return [text] if text in self.names else self.named(text) or sorted(self._by_case.get(folded(text), ()))

    def known(self) -> list[str]:
        """The ids and names to suggest from: these, and the first of the others."""
        names = self.names | (self.others.names if self.others else {})
        return [*names, *names.values()]

    def named(self, name: str) -> list[str]:
        return sorted(self._by_name.get(folded(name), ()))

    def label(self, location: str) -> str:
        """The name, with the id beside it where the two differ."""
        return name if (name := self.name(location)) == location else f"{name} ({location})"

    def name(self, location: str) -> str:
        own = self.names.get(location, location)
        return self.others.name(location) if self.others and own == location else own

    def several(self, locations: Sequence[str]) -> str:
        """The fault in a name that these share."""
        return f"is the name of {len(locations)} places: {_some([*map(self.label, locations)])}. Write the id of one."


class Trip(NamedTuple):
    """A trip, or one variant of a trip that differs between days."""

    trip_id: str
    given_id: str  # the same, but for a later variant's @date
    train_id: str
    number: str | None
    origin: str
    destination: str
    departure_s: int | None
    arrival_s: int | None
    days: Sequence[int]
    next_trips: Sequence[str]

    @property
    def name(self) -> str:
        return self.number or self.trip_id

    def goes_on_as(self, other: "Trip") -> bool:
        """Whether the other is a through working of this one."""
        return other.given_id in self.next_trips or other.trip_id in self.next_trips


class Trips:
    """The trips, by id and by train number."""

    def __init__(self, trips: Iterable[Trip], places: Places) -> None:
        self.all, self.places = list(trips), places
        self._by_id: dict[str, list[Trip]] = defaultdict(list)
        self._by_number: dict[str, list[Trip]] = defaultdict(list)
        self._by_case: dict[str, list[Trip]] = defaultdict(list)
        for trip in self.all:
            for name in {trip.trip_id, trip.given_id, trip.train_id}:
                self._by_id[name].append(trip)
                self._by_case[folded(name)].append(trip)
            if trip.number:
                self._by_number[folded(trip.number)].append(trip)

    @classmethod
    def of(cls, db: Database) -> "Trips":
        """Those of a checked scenario."""
        return cls._from(db, "trip_id, trip_id", "trips", Places.of(db))

    @classmethod
    def drafted(cls, db: Database) -> "Trips":
        """Those of a scenario as read, with the ones that do not run and the ones that a what-if cancels."""
        return cls._from(db, "planned_id, trip_id", "ruled_trips", Places.of(db, "draft_locations"))

    @classmethod
    def timetabled(cls, db: Database, places: Places) -> "Trips":
        """Those of a scenario before it is amended."""
        return cls._from(db, "trip_id, trip_id", "timetabled_trips", places)

    @classmethod
    def _from(cls, db: Database, ids: str, table: str, places: Places) -> "Trips":
        rest = "train_id, train_number, origin, destination, departure_s, arrival_s, days, coalesce(next_trips, [])"
        query = f"select {ids}, {rest} from {table} where trip_id is not null order by departure_s, 1"
        return cls((Trip(*row) for row in db.execute(query).fetchall()), places)

    def is_id(self, text: str) -> bool:
        return text in self._by_id

    def matches(self, text: str) -> list[Trip]:
        """Every leg and variant that the text may mean, on any day."""
        return self._by_id.get(text) or self.numbered(text) or self._by_case.get(folded(text), [])

    def numbered(self, number: str) -> list[Trip]:
        return self._by_number.get(folded(number), [])

    def shadowed(self, text: str) -> str | None:
        """A warning if the text is the id of a train with another number, and also a train's number."""
        meant = [trip for trip in self._by_id.get(text, []) if trip.number and trip not in self.numbered(text)]
        others = [trip for trip in self.numbered(text) if trip.days]
        if not (meant and others):
            return None
        return (
            f"is an id, and so means {self.label(meant[0])}. For the train of that number, write {others[0].trip_id}."
        )

    def label(self, trip: Trip) -> str:
        """As in `797, 07:05 Poughkeepsie to Grand Central (id 2461)`."""
        origin, destination = (self.places.names.get(place, place) for place in (trip.origin, trip.destination))
        when = "" if trip.departure_s is None else f"{clock(trip.departure_s)} "
        return f"{trip.name}, {when}{origin} to {destination}" + f" (id {trip.trip_id})" * (trip.name != trip.trip_id)

    def several(self, trips: Sequence[Trip]) -> str:
        """The fault in a number that these share."""
        return f"could be any of {len(trips)} trips: {_some([*map(self.label, trips)])}. Write the id of one."


def on_day(trips: Iterable[Trip], day: int) -> list[Trip]:
    return [trip for trip in trips if day in trip.days]


def first_legs(trips: Sequence[Trip]) -> list[Trip]:
    """Of one day's trips, those that no other leads into. One train has one."""
    return [trip for trip in trips if not any(_leads_into(other, trip) for other in trips)]


def last_legs(trips: Sequence[Trip]) -> list[Trip]:
    """Of one day's trips, those that lead into no other."""
    return [trip for trip in trips if not any(_leads_into(trip, other) for other in trips)]


def _leads_into(first: Trip, second: Trip) -> bool:
    is_earlier = (first.departure_s or 0) < (second.departure_s or 0)
    return is_earlier and (first.train_id == second.train_id or first.goes_on_as(second))
