"""The actual units that are due for a service before they can work a day (rule 11)."""

from dataclasses import replace

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.link import START
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.period import ActualUnit, Period, Service


def due_now(network: Network, period: Period, actual: ActualUnit) -> list[Service]:
    least_km = min(trip.km for trip in network.trips)
    return [
        service
        for service, (km, days) in zip(period.services, actual.since, strict=True)
        if service.is_for(actual.unit_type)
        and (km + least_km > service.every_km + 1e-6 or days + 1 > service.every_days)
    ]


def without_the_overdue(network: Network, period: Period) -> Period:
    """One that stands at a depot misses the first day. One that does not can never get there, but to a booking."""
    if period.cyclic or not period.services or network.bookings:
        return period
    longest = max(len(trip.formations[-1]) for trip in network.trips)
    joining_s = longest * max(place.split_s[START] for place in network.places)
    lead_s = joining_s + max(reach.least_s for reach in network.reach.values())
    second_day_s = DAY_S + network.span_s[START] - lead_s

    def held(actual: ActualUnit) -> ActualUnit:
        if not (due := due_now(network, period, actual)):
            return actual
        if len(period.days) > 1 and all(actual.place in service.places for service in due):
            return actual._replace(ready_s=max(actual.ready_s, second_day_s))
        return actual._replace(is_stranded=True)

    return replace(period, fleet=tuple(map(held, period.fleet)))
