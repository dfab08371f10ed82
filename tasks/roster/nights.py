"""Gives a period's diagrams to units, night by night (rules 9 and 10)."""

import math
from collections import defaultdict

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.model.solution.roster import Duty, Unit, fresh_names
from unitplan.tasks.model.solution.stock import Spot, fleet_cars, night_stock
from unitplan.tasks.roster.reference import ReferenceRoster


def assigned(network: Network, plan: Plan, duties: list[Duty], earlier: ReferenceRoster) -> list[Unit]:
    """Each duty takes the unit that has waited longest, or the unit that began it in the earlier plan."""
    assert network.period
    firsts, is_free = earlier.first_trips, network.period.fleet or network.period.services
    begun = _first_night(network, plan, duties, {unit_id for _, unit_id in firsts})
    ready_s = {unit: unit.ready_s for units in begun.values() for unit in units}
    standing = defaultdict(list, {spot: list(units) for spot, units in begun.items()})
    for day in network.period.days:
        ended: list[tuple[Duty, Unit]] = []
        for duty in (each for each in duties if each.day == day):
            waiting = sorted(standing[duty.spots[START]], key=ready_s.__getitem__)
            ready = [unit for unit in waiting if ready_s[unit] <= duty.times_s[START]]
            if is_free:  # in a cycle, only the order of waiting ensures that all work, unless annealing follows
                ready.sort(key=lambda unit: (firsts.get((day, unit.id)) != duty.first_trip, (day, unit.id) in firsts))
            standing[duty.spots[START]].remove(unit := (ready or waiting)[0])
            ended.append((duty, unit))
        for duty, unit in ended:
            unit.duties.append(duty)
            ready_s[unit] = duty.times_s[END]
            standing[duty.spots[END]].append(unit)
    for spot, units in begun.items() if network.period.cyclic else ():
        ending = sorted(standing[spot], key=ready_s.__getitem__)
        next_ids = [earlier.next_ids.get(unit.id) for unit in ending]
        is_as_before = network.period.services and set(next_ids) == {unit.id for unit in units}
        for unit, successor, next_id in zip(ending, units, next_ids, strict=False):
            unit.next_id = next_id if is_as_before else successor.id
    return sorted(ready_s, key=lambda unit: (unit.spot[1], unit.id))


def spares(network: Network, working: list[Unit]) -> list[Unit]:
    """The other actual units. Where too many stand already, one that never moves is excused, and must stay so."""
    assert network.period
    taken, cars = {unit.id for unit in working}, fleet_cars(network)
    found: list[Unit] = []
    for each in () if network.period.cyclic else network.period.fleet:
        room = min(network.stations[each.place].capacity_cars, network.places[each.place].stabling_cars)
        if each.may_work and each.id not in taken and cars[each.place] <= room:
            found.append(Unit(each.id, (each.place, each.unit_type), each.ready_s, each.since))
    return found


def _first_night(network: Network, plan: Plan, duties: list[Duty], known: set[str]) -> dict[Spot, list[Unit]]:
    """The units that the plan needs, the first that are ready first. Any that the fleet lacks get new names."""
    period, stock = network.period, night_stock(network, plan)[0]
    assert period
    names = fresh_names(network, stock.total(), {each.id for each in period.fleet})
    found = {}
    for spot, needed in sorted(stock.items()):
        first_s = min((duty.times_s[START] for duty in duties if duty.spots[START] == spot), default=math.inf)
        actual = [each for each in period.fleet if (each.place, each.unit_type) == spot and each.may_work]
        actual.sort(key=lambda each: (max(each.ready_s, first_s), each.id not in known))
        units = [Unit(each.id, spot, each.ready_s, each.since) for each in actual[:needed]]
        last_day = (duty for duty in duties if duty.day == len(period.days) and duty.spots[END] == spot)
        late = sorted(duty.times_s[END] - DAY_S * len(period.days) for duty in last_day if period.cyclic)
        for ready_s in ([-math.inf] * needed + late)[len(late) + len(units) :]:
            units.append(Unit(next(names[spot[1]]), spot, ready_s))
        found[spot] = units
    return found
