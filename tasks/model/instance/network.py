"""The day as the search sees it: the network's tables as numbered, picklable values."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.instance.layout import Station, Way
from unitplan.tasks.model.instance.link import END, START, Link, night_at
from unitplan.tasks.model.instance.period import Period


class UnitType(NamedTuple):
    id: str
    cars: int
    available: float
    daily_cost: float
    cost_per_km: float


class Place(NamedTuple):
    """A location. Coupling happens at a trip's START and decoupling at its END."""

    id: str
    name: str
    may_split: tuple[bool, bool]
    split_s: tuple[int, int]
    stabling_cars: float  # 0 where stabling is not allowed


class Trip(NamedTuple):
    id: str
    places: tuple[int, int]
    times_s: tuple[int, int]
    km: float
    formations: tuple[Block, ...]  # the valid ones, smallest first; the empty one too, if it may be cancelled


class Reach(NamedTuple):
    """Rule 2's window from an arrival at one place to a departure from the same or another."""

    least_s: int
    most_s: float
    km: float


@dataclass(eq=False, repr=False)
class Network:
    types: list[UnitType]
    places: list[Place]
    trips: list[Trip]  # in order of departure, one day type after another
    reach: dict[tuple[int, int], Reach]
    night_places: tuple[list[list[int]], list[list[int]]]  # by end and place: where its trips can sign on, or off
    arcs: NDArray[np.int32]  # the arc table, a (tail, head) pair of trips a row
    own_arcs: dict[int, list[int]]  # heads by tail, of the arcs that no timeline can stand for
    through: frozenset[Link]
    coupling_cost: float
    overnight_balance: bool
    is_timed: bool = False  # whether the times of empty runs matter. Then every link that has one holds its route.
    stations: list[Station] = field(default_factory=list)  # by place
    rounded_runs: frozenset[tuple[int, int]] = frozenset()  # between real places; they take part of a second less
    trip_ways: list[Way] = field(default_factory=list)  # by trip; none without unit_order
    run_ways: dict[tuple[int, int], Way] = field(default_factory=dict)  # between real places
    crowding: list[dict[Block, float]] = field(
        default_factory=list
    )  # by trip and formation; none if all must be seated
    may_cancel: bool = False
    most_units: float = math.inf
    buffer_s: float = 0.0
    tight_cost_s: float = 0.0  # for each second of slack under the buffer
    period: Period | None = None  # None for one day that stands alone
    required: frozenset[Link] = frozenset()  # the planner's links
    forbidden: frozenset[Link] = frozenset()
    train_numbers: dict[str, str] = field(default_factory=dict)  # by trip id, where the two differ

    @cached_property
    def barred(self) -> frozenset[int]:
        """The trips that a forbidden link leaves. Their blocks stay off the place's line, which leads to every trip."""
        return frozenset(link.tail for link in self.forbidden)

    @cached_property
    def fixed_arcs(self) -> dict[int, list[int]]:
        """Heads by tail, of the arcs that the planner's links need for themselves."""
        tails = self.barred | {link.tail for link in self.required}
        heads = {tail: self.arcs[self.arcs[:, START] == tail, END].tolist() for tail in sorted(tails)}
        return {t: [h for h in each if t in self.barred or (t, h) in self.required] for t, each in heads.items()}

    def name_of(self, trip: Trip) -> str:
        """As a planner knows it."""
        return f"{self.train_numbers[trip.id]} [{trip.id}]" if trip.id in self.train_numbers else trip.id

    @cached_property
    def capped(self) -> frozenset[int]:
        """The places with a limit on their room."""
        return frozenset(place for place, station in enumerate(self.stations) if station.capacity_cars < math.inf)

    @cached_property
    def yards(self) -> list[int]:
        return [place for place, station in enumerate(self.stations) if station.is_yard]

    def yards_between(self, here: int, there: int) -> list[int]:
        reach = self.reach
        return [
            yard for yard in self.yards if here != yard != there and (here, yard) in reach and (yard, there) in reach
        ]

    @cached_property
    def span_s(self) -> tuple[int, int]:
        """From a day's first departure to its last arrival."""
        return min(trip.times_s[START] for trip in self.trips), max(trip.times_s[END] for trip in self.trips)

    def real(self, place: int) -> int:
        """The place of which this is one day type's copy."""
        return place % self.period.place_count if self.period else place

    def repeats(self, place: int) -> int:
        """The days on which all that happens at this copy of a place happens."""
        return self.period.repeats[place // self.period.place_count] if self.period else 1

    def day_type_of_trip(self, trip: int) -> int:
        return self.trips[trip].places[START] // self.period.place_count if self.period else 0

    def turn_s(self, place: int) -> int:
        return self.reach[place, place].least_s

    def max_wait_s(self, place: int) -> float:
        return self.reach[place, place].most_s

    def running_s(self, here: int, there: int) -> int:
        """How long an empty run takes."""
        return self.reach[here, there].least_s - self.turn_s(here) - self.turn_s(there)

    def cars(self, block: Block) -> int:
        return sum(self.types[unit_type].cars for unit_type in block)

    def tight_cost(self, slack_s: float) -> float:
        """Of one block's connection."""
        return self.tight_cost_s * max(self.buffer_s - slack_s, 0)

    @cached_property
    def node_places(self) -> dict[int, tuple[int, int]]:
        """Where each node of a link starts and ends."""
        nights = {night_at(place): (place, place) for place in range(len(self.places))}
        return nights | {number: trip.places for number, trip in enumerate(self.trips)}

    def gap_s(self, tail: int, head: int) -> int:
        """From one trip's arrival to another's departure."""
        return self.trips[head].times_s[START] - self.trips[tail].times_s[END]

    def window(self, tail: int, head: int) -> Reach | None:
        """The time allowed between two trips; None if the second starts out of reach."""
        if (tail, head) in self.through:
            return Reach(0, math.inf, 0.0)
        return self.reach.get((self.trips[tail].places[END], self.trips[head].places[START]))

    def most_splitting_s(self, place: int) -> float:
        """The time that a stand there leaves for coupling or decoupling. A block that needs more cannot stand."""
        stand = self.reach[place, place]
        return max(stand.most_s - stand.least_s, 0)

    def cost_per_km(self, block: Block) -> float:
        return sum(self.types[unit_type].cost_per_km for unit_type in block)
