"""Cut trains into legs where others join or divide from them, so that each leg can have its own formation."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from unitplan.tasks.ingest.cif.day import Meeting, Train
from unitplan.tasks.ingest.cif.records import DAY_S, Association
from unitplan.tasks.ingest.cif.stations import Station


class Visit(NamedTuple):
    """A timing point, in the operating day's time."""

    tiploc: str
    suffix: str
    location: str
    arrival_s: int
    departure_s: int


@dataclass
class Journey:
    """A train's timing points, and the positions among them at which its legs start and end."""

    train_id: str
    train: Train
    visits: list[Visit]
    cuts: set[int] = field(default_factory=set)

    def legs(self) -> dict[str, tuple[int, int]]:
        """Each leg's first and last position, by trip id: the train's own, or "A12345/1", "A12345/2" and so on."""
        spans = list(pairwise(sorted({0, *self.cuts, len(self.visits) - 1})))
        return {self.train_id + f"/{number}" * (len(spans) > 1): span for number, span in enumerate(spans, 1)}


def journeys_of(trains: list[Train], stations: dict[str, Station]) -> dict[Train, Journey]:
    """Each train under its UID. Where a UID sets out on both dates of the day, the later has "+1" after it."""
    uses = Counter(train.schedule.uid for train in trains)
    journeys = {}
    for train in trains:
        uid, shift = train.schedule.uid, train.offset * DAY_S
        visits = [
            Visit(code, suffix, stations[code].location if code in stations else code, arrives + shift, departs + shift)
            for code, suffix, arrives, departs in train.schedule.calls()
        ]
        journeys[train] = Journey(f"{uid}{train.offset:+}" if uses[uid] > 1 and train.offset else uid, train, visits)
    return journeys


def cut_and_link(journeys: dict[Train, Journey], meetings: list[Meeting]) -> tuple[list[tuple[str, str]], list[str]]:
    """Cut the journeys. Return the through workings between their legs, and the meetings that could not be made."""
    made, unmade = [], []
    for meeting in meetings:
        base, other = journeys.get(meeting.base), journeys.get(meeting.other)
        if base and other and (position := _meeting_point(base, other, meeting.association)) is not None:
            base.cuts.add(position)
            made.append((base, other, position, meeting.association.category == "JJ"))
        elif base or other:
            association = meeting.association
            unmade.append(f"{association.base_uid} with {association.other_uid} at {association.tiploc}")
    links = [link for journey in journeys.values() for link in pairwise(journey.legs())]
    for base, other, position, joins in made:
        portion = list(other.legs())
        leg = next(trip for trip, span in base.legs().items() if span[0 if joins else 1] == position)
        links.append((portion[-1], leg) if joins else (leg, portion[0]))
    return links, sorted(unmade)


def _meeting_point(base: Journey, other: Journey, association: Association) -> int | None:
    """Where in the base's journey the other ends and joins it, or divides off and starts, if times and places agree."""
    joins = association.category == "JJ"
    end = other.visits[-1 if joins else 0]
    possible = [
        position
        for position, visit in enumerate(base.visits)
        if (visit.tiploc, visit.location) == (association.tiploc, end.location)
        and position != (len(base.visits) - 1 if joins else 0)
        and (end.arrival_s <= visit.departure_s if joins else visit.arrival_s <= end.departure_s)
    ]
    named = [position for position in possible if base.visits[position].suffix == association.base_suffix]
    return min(named or possible, key=lambda at: abs(base.visits[at].arrival_s - end.arrival_s), default=None)
