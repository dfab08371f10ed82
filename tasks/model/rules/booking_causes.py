"""Plain reasons that a booking cannot be kept, found by following the quickest way that any unit could take."""

import math
from collections.abc import Mapping

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.clock import when
from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.trip import Booking


def cause(network: Network, booking: Booking, required: Mapping[Booking, list[int]]) -> str | None:
    assert network.period
    place, starts_s, _ = _stay(network, required[booking][0])
    types = {network.real_type(each[0]) for each in network.trips[required[booking][0]].formations if each}
    if not types:
        return f"{booking.unit_id or 'every unit'} would come with too little in hand"
    for other, trips in required.items():
        there, since_s, until_s = _stay(network, trips[0])
        if booking.unit_id and other.unit_id == booking.unit_id and (since_s, other.id) < (starts_s, booking.id):
            if until_s > starts_s:
                return f"{booking.unit_id} is at booking {other.id} then, and cannot keep two at once"
            if (arrives_s := _soonest_s(network, {there: until_s}, types).get(place, math.inf)) > starts_s:
                return f"from booking {other.id}, {_too_late(network, booking.unit_id, arrives_s)}"
    if not network.period.fleet:
        return None
    units = [u for u in network.period.fleet if u.unit_type in types and booking.unit_id in (None, u.id) and u.may_work]
    if not units:
        return f"{booking.unit_id} is out of service" if booking.unit_id else "no unit of its type is in service"
    ready_s = {unit.place: unit.ready_s for unit in sorted(units, key=lambda unit: -unit.ready_s)}
    arrives_s = _soonest_s(network, ready_s, types).get(place, math.inf)
    return _too_late(network, booking.unit_id, arrives_s) if arrives_s > starts_s else None


def _too_late(network: Network, unit_id: str | None, arrives_s: float) -> str:
    if arrives_s == math.inf:
        return f"no trip or empty run gives {unit_id or 'any unit'} a way there"
    who = f"{unit_id} cannot" if unit_id else "no unit can"
    return f"{who} be there in time: the soonest is {when(network, arrives_s)}"


def _stay(network: Network, number: int) -> tuple[int, int, int]:
    trip, midnight_s = network.trips[number], DAY_S * (network.first_day_of_trip(number) - 1)
    return network.real(trip.places[START]), trip.times_s[START] + midnight_s, trip.times_s[END] + midnight_s


def _soonest_s(network: Network, ready_s: Mapping[int, float], types: set[int]) -> dict[int, float]:
    """By real place, with no time for turning and with any number of empty runs."""
    assert network.period
    moves = [
        (network.real(trip.places[START]), network.real(trip.places[END]), leaves_s + since_s, arrives_s + since_s)
        for number, trip in enumerate(network.trips)
        if any(types.intersection(network.real_block(each)) for each in trip.formations)
        for leaves_s, arrives_s in [trip.least_times_s]
        for since_s in (DAY_S * (day - 1) for day in network.period.days_of(network.day_type_of_trip(number)))
    ]
    runs = [leg for leg in network.reach if leg[START] != leg[END] and leg[START] < network.period.place_count]
    found, before = dict(ready_s), dict[int, float]()
    while found != before:
        before = dict(found)
        arrivals = [(there, before[here] + network.running_s(here, there)) for here, there in runs if here in before]
        arrivals += [(there, at_s) for here, there, leaves_s, at_s in moves if before.get(here, math.inf) <= leaves_s]
        for place, time_s in arrivals:
            found[place] = min(found.get(place, math.inf), time_s)
    return found
