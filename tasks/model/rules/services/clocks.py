"""Follows each unit's kilometres and days since a service. A clock stops at its limit: what lies beyond is overdue."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from unitplan.tasks.model.instance.period import Period, Service
from unitplan.tasks.model.instance.trip import Booking
from unitplan.tasks.model.solution.roster import Stint, Unit
from unitplan.tasks.model.solution.schedule import Schedule

Clock = tuple[float, float]  # km and days
KM_NOISE = 1e-6


class Reading(NamedTuple):
    """Of one unit on one day."""

    unit: Unit
    day: int
    km_over: float
    is_late: bool  # whether it works beyond the days
    clock: Clock  # after that night's service, if any
    lacking: tuple[Booking, ...] = ()  # those that it comes to with too little in hand


def limits(period: Period, service: int, units: int) -> Clock:
    """Without a limit in days, a rotation of so many units still needs the service once."""
    each = period.services[service]
    return each.every_km, each.every_days if each.every_days < math.inf else (units + 1) * len(period.days)


def first_clock(period: Period, service: int, unit: Unit, most: Clock) -> Clock:
    """One that is beyond its kilometres may not work at all, even on trips of no length."""
    km, days = unit.since[service] if unit.since else (0.0, 0.0)
    if period.services[service].every_days == math.inf:
        days = 0
    return min(km, most[0]), most[1] if km > most[0] + KM_NOISE else min(days, most[1])


def readings(schedule: Schedule, service: int, units: list[Unit]) -> Iterator[Reading]:
    period = schedule.network.period
    assert period
    most = limits(period, service, len(units))
    for rotation in _rotations([unit for unit in units if period.services[service].is_for(unit.unit_type)]):
        clock = first_clock(period, service, rotation[0], most)
        if rotation[-1].next_id == rotation[0].id:
            *_, last = _walk(period, service, rotation, most, most)
            clock = last.clock
        yield from _walk(
            period, service, rotation, (0, 0) if period.cyclic and not rotation[-1].next_id else clock, most
        )


def _walk(period: Period, service: int, rotation: list[Unit], clock: Clock, most: Clock) -> Iterator[Reading]:
    for unit in rotation:
        duties, serviced = {duty.day: duty for duty in unit.duties}, {d for d, s, _ in unit.services if s == service}
        for day in period.days:
            stints = duties[day].stints if day in duties else ()
            clock, over, is_late, lacking = _day(period.services[service], service, stints, clock, most)
            clock = (0, 0) if day in serviced else clock
            yield Reading(unit, day, over, is_late, clock, lacking)


def _day(
    service: Service, number: int, stints: Sequence[Stint], clock: Clock, most: Clock
) -> tuple[Clock, float, bool, tuple[Booking, ...]]:
    """Only a trip makes a unit overdue. One that runs empty past its kilometres is as one past its days."""
    km, days, over, is_late, has_run, lacking = clock[0], clock[1] + 1, 0.0, False, False, []
    for run_km, has_trip, booking in stints:
        km, has_run = km + run_km, has_run or has_trip
        is_late |= has_run and days > most[1]
        is_beyond = km > most[0] + KM_NOISE
        if booking and (booking.km_left or booking.days_left):
            is_short = km + booking.km_left > most[0] + KM_NOISE or days + booking.days_left > service.every_days
            lacking += [booking] if is_short or days > most[1] else []
        over += km - most[0] if is_beyond and has_run else 0
        km, days = min(km, most[0]), most[1] + 1 if is_beyond and not has_run else days
        if booking and booking.service == number:
            km, days, has_run = 0.0, 0.0, False
    return (km, min(days, most[1])), over, is_late, tuple(lacking)


def _rotations(units: list[Unit]) -> Iterator[list[Unit]]:
    """Units in the order in which they go on as each other. Outside a cycle, each is by itself."""
    left, followers = {unit.id: unit for unit in units}, {unit.next_id for unit in units}
    for first in sorted(units, key=lambda unit: unit.id in followers):
        rotation, name = [], first.id
        while name in left:
            rotation.append(left.pop(name))
            name = rotation[-1].next_id or ""
        if rotation:
            yield rotation
