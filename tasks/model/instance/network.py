"""The day as the search sees it: the network's tables as numbered, picklable values."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.instance.layout import Station, Way
from unitplan.tasks.model.instance.link import END, START, Link, night_at
from unitplan.tasks.model.instance.period import Period
from unitplan.tasks.model.instance.replan import Replan
from unitplan.tasks.model.instance.trip import Booking, Trip

__all__ = ["Network", "Place", "Reach", "Trip", "UnitType"]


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


class Reach(NamedTuple):
    """Rule 2's window from an arrival at one place to a departure from the same or another."""

    least_s: int
    most_s: float
    km: float


@dataclass(frozen=True)
class Twins:
    """The types that are not real; see twins.py."""

    real: dict[int, int] = field(default_factory=dict)
    standby: dict[int, int] = field(default_factory=dict)  # those of units that work no trip, with their working ones
    of_unit: dict[str, int] = field(default_factory=dict)  # before the first day, if it works
    renewed: dict[tuple[int, int], int] = field(default_factory=dict)  # by a twin, and a service that a booking gives


@dataclass(eq=False, repr=False)
class Network:
    types: list[UnitType]
    places: list[Place]
    trips: list[Trip]  # one day type after another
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
    closed: dict[tuple[int, int], list[tuple[int, int]]] = field(default_factory=dict)  # see `closed_s`
    twins: Twins = field(default_factory=Twins)
    originals: dict[int, int] = field(default_factory=dict)  # of the trips that are copies at other times
    is_coarse: bool = False  # whether one copy stands for several shifts
    replan: Replan | None = None

    @cached_property
    def barred(self) -> frozenset[int]:
        """The trips that a forbidden link leaves. Their blocks stay off the place's line, which leads to every trip."""
        return frozenset(tail for link in self.forbidden for tail in self.versions(link.tail))

    @cached_property
    def fixed_arcs(self) -> dict[int, list[int]]:
        """Heads by tail, of the arcs that the planner's links need for themselves."""
        required = {each for link in self.required for each in self.link_versions(link)}
        tails = self.barred | {link.tail for link in required}
        heads = {tail: self.arcs[self.arcs[:, START] == tail, END].tolist() for tail in sorted(tails)}
        return {t: [h for h in each if t in self.barred or (t, h) in required] for t, each in heads.items()}

    @cached_property
    def bookings(self) -> dict[int, Booking]:
        """By trip."""
        return {number: trip.booking for number, trip in enumerate(self.trips) if trip.booking}

    def real_type(self, unit_type: int) -> int:
        return self.twins.real.get(unit_type, unit_type)

    def real_block(self, block: Block) -> Block:
        return tuple(sorted(map(self.real_type, block))) if self.twins.real else block

    def type_after(self, trip: int, unit_type: int) -> int:
        """A booking's service may lift the bars of a twin."""
        booking = self.bookings.get(trip) if self.twins.renewed else None
        if booking is None or booking.service is None:
            return unit_type
        return self.twins.renewed.get((unit_type, booking.service), unit_type)

    @cached_property
    def may_shift(self) -> bool:
        return any(trip.is_movable for trip in self.trips)

    @cached_property
    def _copies(self) -> dict[int, list[int]]:
        found = defaultdict(list)
        for copy, original in self.originals.items():
            found[original].append(copy)
        return found

    def versions(self, node: int) -> list[int]:
        """A trip and its copies."""
        return [node, *self._copies.get(node, ())]

    def link_versions(self, link: Sequence[int]) -> list[Link]:
        return [Link(*pair) for pair in product(self.versions(link[START]), self.versions(link[END]))]

    def original(self, link: Link) -> Link:
        originals = self.originals
        return Link(originals.get(link.tail, link.tail), originals.get(link.head, link.head), link.route)

    @property
    def now_s(self) -> int | None:
        """If the first day is under way. Then rule 6 is off for the coming night."""
        return self.replan.now_s if self.replan else None

    def closed_s(self, here: int, there: int) -> list[tuple[int, int]]:
        """The first and last second of each time in which no empty run may leave that way, by its own day's clock.

        `closed` has them between real places, from the first day's midnight.
        """
        days = self.period.days_of(here // self.period.place_count) if self.period and self.closed else [1]
        spans = self.closed.get((self.real(here), self.real(there)), ())
        return sorted((first - DAY_S * (day - 1), last - DAY_S * (day - 1)) for first, last in spans for day in days)

    def when_open_s(self, here: int, there: int, leaves_s: int, sign: int = 1) -> int:
        """The first time from then on at which an empty run may leave; or with a sign of -1, the last before."""
        spans = self.closed_s(here, there)
        while inside := [span for span in spans if span[START] <= leaves_s <= span[END]]:
            leaves_s = inside[0][sign > 0] + sign
        return leaves_s

    def may_split(self, end: int, trip: int) -> bool:
        if end == END and (departed := self.trips[trip].departed):
            return departed.may_split
        return self.places[self.trips[trip].places[end]].may_split[end]

    def splitting_s(self, end: int, trip: int, operations: int) -> int:
        """What so many couplings (START) or decouplings (END) add to the stand of each of a trip's blocks."""
        if end == END and (departed := self.trips[trip].departed):
            return (operations + departed.gone) * departed.split_s
        return operations * self.places[self.trips[trip].places[end]].split_s[end]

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

    def yards_between(self, here: int, there: int, tail: int | None = None) -> list[int]:
        """None after an empty run that has left already."""
        if tail is not None and (departed := self.trips[tail].departed) and departed.has_run:
            return []
        reach = self.reach
        return [
            yard for yard in self.yards if here != yard != there and (here, yard) in reach and (yard, there) in reach
        ]

    @cached_property
    def span_s(self) -> tuple[int, int]:
        """From a day's first departure to its last arrival."""
        return min(trip.span_s[START] for trip in self.trips), max(trip.span_s[END] for trip in self.trips)

    def real(self, place: int) -> int:
        """The place of which this is one day type's copy."""
        return place % self.period.place_count if self.period else place

    def repeats(self, place: int) -> int:
        """The days on which all that happens at this copy of a place happens."""
        return self.period.repeats[place // self.period.place_count] if self.period else 1

    def day_type_of_trip(self, trip: int) -> int:
        return self.trips[trip].places[START] // self.period.place_count if self.period else 0

    def first_day_of_trip(self, trip: int) -> int:
        return self.period.days_of(self.day_type_of_trip(trip))[0] if self.period else 1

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
        reach = self.reach.get((self.trips[tail].places[END], self.trips[head].places[START]))
        return reach._replace(most_s=math.inf) if reach and self.is_booked(tail, head) else reach

    def is_booked(self, *nodes: int) -> bool:
        """Whether one of them is a booking, beside which `max_wait` does not hold."""
        return bool(self.bookings) and any(node in self.bookings for node in nodes)

    def most_splitting_s(self, place: int) -> float:
        """The time that a stand there leaves for coupling or decoupling. A block that needs more cannot stand."""
        stand = self.reach[place, place]
        return max(stand.most_s - stand.least_s, 0)

    def cost_per_km(self, block: Block) -> float:
        return sum(self.types[unit_type].cost_per_km for unit_type in block)
