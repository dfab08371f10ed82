"""Follows each unit's kilometres and days since a service. A clock stops at its limit: what lies beyond is overdue."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from unitplan.tasks.model.instance.period import Period
from unitplan.tasks.model.solution.roster import Unit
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
        run_km, serviced = {duty.day: duty.km for duty in unit.duties}, {d for d, s, _ in unit.services if s == service}
        for day in period.days:
            km, days = clock[0] + run_km.get(day, 0), clock[1] + 1
            clock = (0, 0) if day in serviced else (min(km, most[0]), min(days, most[1]))
            over = km - most[0] if km > most[0] + KM_NOISE else 0
            yield Reading(unit, day, over, day in run_km and days > most[1], clock)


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
