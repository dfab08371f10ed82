"""Gives a period's diagrams to units, night by night (rules 9 and 10)."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.model.solution.roster import Duty, Unit, fresh_names
from unitplan.tasks.model.solution.stock import Spot, fleet_cars, night_stock
from unitplan.tasks.roster.reference import ReferenceRoster


def assigned(network: Network, plan: Plan, duties: list[Duty], earlier: ReferenceRoster) -> list[Unit]:
    """Each duty takes the unit that did most of it in the earlier plan, or else the one that has waited longest.

    Only the order of waiting ensures that every unit is ready in time, and that in a cycle all work. So that is the
    way back, unless annealing follows.
    """
    assert network.period
    units, is_sound = _assigned(network, plan, duties, earlier)
    if not is_sound and earlier.work and not network.period.services:
        units, _ = _assigned(network, plan, duties, earlier._replace(work={}, next_ids={}, keeps_all=False))
    return sorted((_of_its_real_type(network, unit) for unit in units), key=lambda unit: (unit.unit_type, unit.id))


def _assigned(network: Network, plan: Plan, duties: list[Duty], earlier: ReferenceRoster) -> tuple[list[Unit], bool]:
    assert network.period
    begun = _first_night(network, plan, duties, earlier)
    ready_s = {unit.id: unit.ready_s for units in begun.values() for unit in units}
    standing, is_sound = defaultdict(list, {spot: list(units) for spot, units in begun.items()}), True
    for day in network.period.days:
        leaving, ended = defaultdict(list), list[tuple[Duty, Unit]]()
        for duty in (each for each in duties if each.day == day):
            leaving[duty.spots[START]].append(duty)
        for spot, its in leaving.items():
            waiting = {unit.id: unit for unit in sorted(standing[spot], key=lambda unit: ready_s[unit.id])}
            names = _takers(network, its, {name: ready_s[name] for name in waiting}, earlier)
            is_sound &= all(ready_s[name] <= duty.times_s[START] for duty, name in zip(its, names, strict=True))
            ended += [(duty, waiting.pop(name)) for duty, name in zip(its, names, strict=True)]
            standing[spot] = list(waiting.values())
        for duty, unit in ended:
            unit.duties.append(duty)
            ready_s[unit.id] = duty.times_s[END]
            standing[duty.spots[END]].append(unit)
    span_s = DAY_S * len(network.period.days)
    for spot, units in begun.items() if network.period.cyclic else ():
        ending = sorted(standing[spot], key=lambda unit: ready_s[unit.id])
        leaves_s = {unit.id: unit.duties[0].times_s[START] + span_s if unit.duties else math.inf for unit in units}
        next_ids = [earlier.next_ids.get(unit.id) or "" for unit in ending]
        if sorted(next_ids) != sorted(leaves_s):
            next_ids = sorted(leaves_s, key=leaves_s.__getitem__)
        for unit, next_id in zip(ending, next_ids, strict=False):
            unit.next_id = next_id
            is_sound &= ready_s[unit.id] <= leaves_s[next_id] < math.inf
    return [unit for units in begun.values() for unit in units], is_sound


def _takers(network: Network, duties: list[Duty], ready_s: dict[str, float], earlier: ReferenceRoster) -> list[str]:
    """For the duties that start from one spot on one day. The units are in the order in which they became ready."""

    def may(duty: Duty, name: str) -> bool:
        first = duty.diagram.links[0].head
        if departed := network.trips[first].departed:
            place = duty.diagram.positions.get(first) if departed.has_order else None
            return name == departed.units[place - 1] if place else name in departed.units
        return ready_s[name] <= duty.times_s[START]

    for found in (earlier.matched(duties, ready_s, may), {}):
        free = [name for name in ready_s if name not in found.values()]
        for rank, duty in (each for each in enumerate(duties) if each[0] not in found):
            able = (name for name in free if may(duty, name))
            found[rank] = name = min(able, key=lambda name: name not in earlier.starts, default=free[0])
            free.remove(name)
        if all(may(duties[rank], name) for rank, name in found.items()):
            break
    return [found[rank] for rank in range(len(duties))]


def _of_its_real_type(network: Network, unit: Unit) -> Unit:
    if (real := network.real_type(unit.unit_type)) == unit.unit_type:
        return unit
    duties = [
        duty._replace(diagram=replace(duty.diagram, unit_type=real), spots=((start, real), (end, real)))
        for duty in unit.duties
        for (start, _), (end, _) in [duty.spots]
    ]
    return replace(unit, spot=(unit.spot[0], real), duties=duties)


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


def _first_night(network: Network, plan: Plan, duties: list[Duty], earlier: ReferenceRoster) -> dict[Spot, list[Unit]]:
    """The units that the plan needs, the first that are ready first. Any that the fleet lacks get new names.

    All of the earlier plan's are there too where they are to be kept, as in a re-plan, which does not count them.
    """
    period, stock = network.period, night_stock(network, plan)[0]
    assert period
    names = fresh_names(network, stock.total(), {*earlier.starts, *(each.id for each in period.fleet)})
    found, left = {}, [each for each in period.fleet if each.may_work]
    keeps_all = earlier.keeps_all or network.replan is not None
    known, twins = {name for _, name in earlier.work}, network.twins
    for spot, needed in sorted(stock.items()):
        first_s = min((duty.times_s[START] for duty in duties if duty.spots[START] == spot), default=math.inf)
        pool = spot[0], twins.standby.get(spot[1], spot[1])
        actual = [each for each in left if (each.place, twins.of_unit.get(each.id, each.unit_type)) == pool]
        actual.sort(key=lambda each: (max(each.ready_s, first_s), each.id not in known))
        actual = [each for rank, each in enumerate(actual) if rank < needed or (keeps_all and each.id in known)]
        left = [each for each in left if each not in actual]
        units = [Unit(each.id, spot, each.ready_s, each.since) for each in actual]
        last_day = (duty for duty in duties if duty.day == len(period.days) and duty.spots[END] == spot)
        late = sorted(duty.times_s[END] - DAY_S * len(period.days) for duty in last_day if period.cyclic)
        unused = _namesakes(network, spot, earlier)
        needed = max(needed, len(list(_namesakes(network, spot, earlier))) * keeps_all)
        for ready_s in ([-math.inf] * needed + late)[len(late) + len(units) :]:
            units.append(Unit(next(unused, None) or next(names[network.real_type(spot[1])]), spot, ready_s))
        found[spot] = units
    return found


def _namesakes(network: Network, spot: Spot, earlier: ReferenceRoster) -> Iterator[str]:
    """Without an actual fleet, the earlier plan's units that began there."""
    is_free = not (network.period and network.period.fleet) and spot[1] not in network.twins.standby
    ids = network.places[spot[0]].id, network.types[spot[1]].id
    return (name for name, start in sorted(earlier.starts.items()) if is_free and start == ids)
