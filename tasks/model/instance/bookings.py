"""Adds rule 14's bookings to the trips."""

import math
from collections.abc import Iterator, Sequence

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.layout import Way
from unitplan.tasks.model.instance.link import START
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.trip import Booking, Trip


def add_bookings(db: Database, network: Network, runs_on: list[set[int]], days: int, services: Sequence[str]) -> None:
    """`runs_on` has each trip's days, and grows with the trips."""
    rows = db.execute(
        "select location, starts_s, ends_s, unit_type, booking_id, unit_id, service, required, km_left, days_left"
        " from bookings where starts_s < ? order by starts_s, booking_id",
        [DAY_S * (days + 1)],
    ).fetchall()
    if not rows:
        return
    place_of = {place.id: number for number, place in enumerate(network.places)}
    dawn_s = min((trip.times_s[START] for trip in network.trips), default=0)
    for location, starts_s, ends_s, unit_type, name, unit_id, service, *rest in rows:
        booking = Booking(name, unit_id, services.index(service) if service else None, *rest)
        types = [number for number, each in enumerate(network.types) if unit_type in (None, each.id)]
        formations, place = ((), *((number,) for number in types)), place_of[location]
        for day in _days(network, place, starts_s, dawn_s, days):
            times_s = (starts_s - DAY_S * (day - 1), ends_s - DAY_S * (day - 1))
            network.trips.append(Trip(trip_id(name), (place, place), times_s, 0.0, formations, booking=booking))
            runs_on.append({day})
            network.trip_ways += [Way.of("a", "a", False)] * bool(network.trip_ways)
            network.crowding += [dict.fromkeys(formations, 0.0)] * bool(network.crowding)


def trip_id(booking_id: str) -> str:
    return f"booking {booking_id}"


def _days(network: Network, place: int, starts_s: int, dawn_s: int, days: int) -> Iterator[int]:
    """Its own. The day before too, if it starts before any train, or a unit may not freely spend the night there."""
    own = max(starts_s // DAY_S + 1, 1)
    has_limit = network.places[place].stabling_cars < math.inf or network.overnight_balance
    if own > 1 and (own > days or starts_s % DAY_S < dawn_s or has_limit):
        yield own - 1
    if own <= days:
        yield own
