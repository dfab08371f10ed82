"""A roster: which named unit works which diagram on each day, where it stands in its trains, and its services."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import reduce
from itertools import count
from typing import NamedTuple

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.itinerary import empty_km, link_places, stops
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.trip import Booking
from unitplan.tasks.model.solution.plan import Plan, merged
from unitplan.tasks.model.solution.stock import Spot, night_time_s

Crews = Mapping[tuple[int, str], frozenset[str]]  # the units of each trip, by its day and id
Work = str | tuple[str, int | None]


@dataclass(eq=False)
class Diagram:
    """One unit's links, from its sign-on to its sign-off."""

    name: str  # of the earlier plan's unit that began so, if any
    unit_type: int
    links: list[Link]
    positions: dict[int, int] = field(default_factory=dict)  # by trip, from 1 at the front

    @property
    def trips(self) -> list[int]:
        return [link.head for link in self.links[:-1]]


class Stint(NamedTuple):
    """A diagram up to one of its bookings, or from the last to its end."""

    km: float
    has_trip: bool
    booking: Booking | None = None


class Duty(NamedTuple):
    """A diagram on one day."""

    day: int
    diagram: Diagram
    spots: tuple[Spot, Spot]  # at real places, by end of the day
    times_s: tuple[float, float]  # when it leaves, and when it could leave again; from the first day's midnight
    arrives_s: float
    km: float
    work: frozenset[Work]
    stints: tuple[Stint, ...]

    @property
    def has_trip(self) -> bool:
        return any(stint.has_trip for stint in self.stints)


@dataclass(eq=False)
class Unit:
    id: str
    spot: Spot  # before the first day
    ready_s: float
    since: tuple[tuple[float, float], ...] = ()  # as an actual unit's
    duties: list[Duty] = field(default_factory=list)  # by day
    services: list[tuple[int, int, int]] = field(default_factory=list)  # day, service and real place
    next_id: str | None = None

    @property
    def unit_type(self) -> int:
        return self.spot[1]

    @property
    def trips(self) -> list[int]:
        return [trip for duty in self.duties for trip in duty.diagram.trips]

    @property
    def works_a_trip(self) -> bool:
        return any(duty.has_trip for duty in self.duties)

    def spot_after(self, day: int) -> Spot:
        return next((duty.spots[END] for duty in reversed(self.duties) if duty.day <= day), self.spot)


Roster = list[Unit]  # with any idle units that have services


def duties_of(network: Network, diagram: Diagram) -> Iterator[Duty]:
    """One for each day of its day type."""
    links = (diagram.links[0], diagram.links[-1])
    types = (
        diagram.unit_type,
        reduce(lambda each, trip: network.type_after(trip, each), diagram.trips, diagram.unit_type),
    )
    start, end = ((network.real(link_places(network, links[e])[e]), types[e]) for e in (START, END))
    leaves_s, ready_s = (night_time_s(network, links[e], e) for e in (START, END))
    stints, first = tuple(_stints(network, diagram)), links[START].head
    km, work = (
        sum(stint.km for stint in stints),
        work_of((network.trips[n].id, diagram.positions.get(n)) for n in diagram.trips),
    )
    for day in network.period.days_of(network.day_type_of_trip(first)) if network.period else [1]:
        times_s = (DAY_S * (day - 1) + leaves_s, DAY_S * (day - 1) + ready_s)
        arrives_s = times_s[END] - network.turn_s(end[0])
        yield Duty(day, diagram, (start, end), times_s, arrives_s, km, work, stints)


def work_of(trips: Iterable[tuple[str, int | None]]) -> frozenset[Work]:
    """From ids and positions. Two days' work is the more alike, the more of these they share."""
    return frozenset(each for trip, position in trips for each in (trip, (trip, position)))


def _stints(network: Network, diagram: Diagram) -> Iterator[Stint]:
    km, has_trip = 0.0, False
    for link in diagram.links:
        km += empty_km(network, stops(network, link))
        if link.head in network.bookings:
            yield Stint(km, has_trip, network.bookings[link.head])
            km, has_trip = 0.0, False
        elif link.head >= 0:
            km, has_trip = km + network.trips[link.head].km, True
    yield Stint(km, has_trip)


def fresh_names(network: Network, units: int, taken: Collection[str]) -> list[Iterator[str]]:
    """By type: such as E4-01 and E4-02, in a plan of so many units."""

    def names(prefix: str) -> Iterator[str]:
        return (name for number in count(1) if (name := f"{prefix}-{number:0{len(str(units))}}") not in taken)

    return [names(each.id) for each in network.types]


def plan_of(network: Network, roster: Roster) -> Plan:
    """The blocks that a roster makes, with their twin types."""
    standing_by, parts = {working: twin for twin, working in network.twins.standby.items()}, []
    for unit in roster:
        twin = network.twins.of_unit.get(unit.id, unit.unit_type)
        twin = twin if unit.works_a_trip else standing_by.get(twin, twin)
        for day, link in ((duty.day, link) for duty in unit.duties for link in duty.diagram.links):
            twin = network.type_after(link.tail, twin)
            if day == network.first_day_of_trip(link.trips[0]):
                parts.append((link, (twin,)))
    return merged(parts)
