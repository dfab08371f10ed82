"""Gives a period's diagrams to units, night by night (rules 9 and 10)."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from unitplan.tasks.common.steps import DAY_S, Step
from unitplan.tasks.model.itinerary import link_places
from unitplan.tasks.model.link import END, START
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Plan
from unitplan.tasks.model.stock import Spot, night_stock, night_time_s
from unitplan.tasks.roster.paths import Path


class Duty(NamedTuple):
    """A diagram on one day."""

    day: int
    path: Path
    spots: tuple[Spot, Spot]  # at real places, by end of the day
    times_s: tuple[float, float]  # when it leaves, and when it could leave again; from the first day's midnight


@dataclass(eq=False)
class Unit:
    id: str
    ready_s: float
    duties: list[Duty] = field(default_factory=list)
    next_id: str | None = None


def duties_of(network: Network, paths: list[Path]) -> list[Duty]:
    """In order of day and time."""
    assert network.period
    duties = []
    for path in paths:
        links = (path.links[0], path.links[-1])
        start, end = ((network.real(link_places(network, links[e])[e]), path.unit) for e in (START, END))
        leaves_s, ready_s = (night_time_s(network, links[e], e) for e in (START, END))
        for day in network.period.days_of(network.kind_of_trip(links[START].head)):
            midnight_s = DAY_S * (day - 1)
            duties.append(Duty(day, path, (start, end), (midnight_s + leaves_s, midnight_s + ready_s)))
    return sorted(duties, key=lambda duty: (duty.day, duty.times_s))


def roster(network: Network, plan: Plan, duties: list[Duty], earlier: list[Step]) -> list[Unit]:
    """Each duty takes the unit that has waited longest, or the actual unit that began it in the earlier plan."""
    assert network.period
    firsts = {(s.day, s.unit_id): s.trip_id for s in sorted(earlier, key=lambda s: -s.sequence) if s.activity == "trip"}
    begun = _first_night(network, plan, duties, {unit_id for _, unit_id in firsts})
    standing = defaultdict(list, {spot: list(units) for spot, units in begun.items()})
    for day in network.period.days:
        ended: list[tuple[Duty, Unit]] = []
        for duty in (each for each in duties if each.day == day):
            waiting = sorted(standing[duty.spots[START]], key=lambda unit: unit.ready_s)
            ready = [unit for unit in waiting if unit.ready_s <= duty.times_s[START]]
            if network.period.fleet:
                trip = network.trips[duty.path.links[0].head].id
                ready.sort(key=lambda unit: (firsts.get((day, unit.id)) != trip, (day, unit.id) in firsts))
            standing[duty.spots[START]].remove(unit := (ready or waiting)[0])
            ended.append((duty, unit))
        for duty, unit in ended:
            unit.duties.append(duty)
            unit.ready_s = duty.times_s[END]
            standing[duty.spots[END]].append(unit)
    for spot, units in begun.items() if network.period.cyclic else ():
        for unit, successor in zip(sorted(standing[spot], key=lambda each: each.ready_s), units, strict=False):
            unit.next_id = successor.id
    working = (unit for each in begun.values() for unit in each if unit.duties)
    return sorted(working, key=lambda unit: (unit.duties[0].path.unit, unit.id))


def _first_night(network: Network, plan: Plan, duties: list[Duty], known: set[str]) -> dict[Spot, list[Unit]]:
    """The units that the plan needs, the first that are ready first. Any that the fleet lacks get new names."""
    period, stock = network.period, night_stock(network, plan)[0]
    assert period
    width, numbers, taken = len(str(stock.total())), [count(1) for _ in network.types], {a.id for a in period.fleet}
    found = {}
    for spot, needed in sorted(stock.items()):
        first_s = min((duty.times_s[START] for duty in duties if duty.spots[START] == spot), default=math.inf)
        actual = [each for each in period.fleet if (each.place, each.unit) == spot and each.in_service]
        actual.sort(key=lambda each: (max(each.ready_s, first_s), each.id not in known))
        units = [Unit(each.id, each.ready_s) for each in actual[:needed]]
        last_day = (duty for duty in duties if duty.day == len(period.days) and duty.spots[END] == spot)
        late = sorted(duty.times_s[END] - DAY_S * len(period.days) for duty in last_day if period.cyclic)
        names = (f"{network.types[spot[1]].id}-{number:0{width}}" for number in numbers[spot[1]])
        for ready_s in ([-math.inf] * needed + late)[len(late) + len(units) :]:
            units.append(Unit(next(name for name in names if name not in taken), ready_s))
        found[spot] = units
    return found
