"""The maintenance pre-check: plain reasons that a service cannot keep up with the timetable (rule 11)."""

import math
from collections import Counter
from collections.abc import Iterator

from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.period import Period, Service

MOST_NAMED = 4


def cannot_keep_up(network: Network) -> Iterator[str]:
    """Each holds for every plan, since it counts only the units that a trip has in all of its formations."""
    booked = {booking.service for booking in network.bookings.values()}
    for number, service in enumerate(network.period.services if network.period else ()):
        assert network.period
        needing = [min(sum(map(service.is_for, each)) for each in trip.formations) for trip in network.trips]
        for reasons in (_too_long,) if number in booked else (_too_long, _out_of_reach, _too_many_units, _too_many_km):
            if reason := reasons(network, network.period, service, needing):
                yield reason
                break


def _too_long(network: Network, period: Period, service: Service, needing: list[int]) -> str | None:
    for trip, units in zip(network.trips, needing, strict=True):
        if units and trip.km > service.every_km + 1e-6:
            name = network.name_of(trip)
            return f"Trip {name} runs {trip.km:,g} km, but {service.id} is due every {service.every_km:,g} km."
    return None


def _out_of_reach(network: Network, period: Period, service: Service, needing: list[int]) -> str | None:
    ways = {(network.real(a), network.real(b)) for a, b in (*network.reach, *(trip.places for trip in network.trips))}
    reached = set(service.places)
    while further := {there for here, there in ways if here in reached} - reached:
        reached |= further
    cut_off = {
        network.places[trip.places[START]].name
        for number, trip in enumerate(network.trips)
        if needing[number] and trip.km and network.real(trip.places[START]) not in reached
        if period.cyclic or period.days_of(network.day_type_of_trip(number))[-1] > service.every_days
    }
    if not cut_off:
        return None
    names = ", ".join(sorted(cut_off)[:MOST_NAMED]) + " and others" * (len(cut_off) > MOST_NAMED)
    return (
        f"No trip or empty run leads from a location of {service.id} to the units that work from {names}."
        " Add one of those to its locations, or empty runs to one of its locations and back."
    )


def _too_many_units(network: Network, period: Period, service: Service, needing: list[int]) -> str | None:
    """All that are out at one moment were serviced within `every_days` nights."""
    change: Counter[tuple[int, int]] = Counter()
    for number, trip in enumerate(network.trips):
        kind = network.day_type_of_trip(number)
        if trip.km and (period.cyclic or period.days_of(kind)[-1] > service.every_days):
            change[kind, trip.times_s[START]] += needing[number]
            change[kind, trip.times_s[END]] -= needing[number]
    running = most = 0
    for moment in sorted(change):
        running += change[moment]
        most = max(most, running)
    if not most > service.places_a_night * service.every_days:
        return None
    every = f"{service.every_days:g} day{'s' * (service.every_days != 1)}"
    return _more_places(service, f"At least {most} units need {service.id} every {every}", most / service.every_days)


def _too_many_km(network: Network, period: Period, service: Service, needing: list[int]) -> str | None:
    if not (period.cyclic or period.fleet) or service.every_km == math.inf:
        return None
    km = sum(n * trip.km * network.repeats(trip.places[START]) for trip, n in zip(network.trips, needing, strict=True))
    rank, nights = period.services.index(service), len(period.days) - (not period.cyclic)
    left = (service.every_km - each.since[rank][0] for each in period.fleet if service.is_for(each.unit_type))
    needed = math.ceil((km - (0 if period.cyclic else sum(max(each, 0) for each in left))) / service.every_km - 1e-6)
    if not nights or not needed > service.places_a_night * nights:
        return None
    need = f"The period's trips need at least {needed} of {service.id}, at one every {service.every_km:,g} km"
    return _more_places(service, need, needed / nights)


def _more_places(service: Service, need: str, a_night: float) -> str:
    return (
        f"{need}, but its locations take only {service.places_a_night:g} a night."
        f" They need at least {math.ceil(a_night - 1e-9)}: raise units_per_night, or add a location."
    )
