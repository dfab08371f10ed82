"""From the exact model's values to a plan and its roster, and from the units' present work to a warm start."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

from unitplan.tasks.model.instance.link import START, EmptyRun, Link
from unitplan.tasks.model.instance.shifts import shifted
from unitplan.tasks.model.mip.linear import Sum
from unitplan.tasks.model.mip.solver import Vector
from unitplan.tasks.model.solution.plan import Plan, merged, retimed
from unitplan.tasks.model.solution.roster import Diagram, Roster, duties_of, fresh_names, plan_of
from unitplan.tasks.model.unit_model.program import UnitProgram


def decode_units(program: UnitProgram, values: Vector, kept_names: Collection[str]) -> tuple[Plan, Roster]:
    """Units with other names than these are numbered anew."""
    network, numbers = program.network, values.tolist()

    def value(amount: Sum) -> float:
        return amount.constant + sum(numbers[variable.index] * factor for variable, factor in amount.terms)

    links: dict[tuple[int, int], list[Link]] = defaultdict(list)  # by unit and day type
    for arc in (arc for arc in program.arcs if value(arc.used) > 0.5):
        runs = zip(arc.places[1:], arc.departures_s, strict=True) if network.is_timed else ()
        link = arc.link.by(tuple(EmptyRun(place, round(value(time_s))) for place, time_s in runs))
        for rank in (rank for rank, takes in arc.units.items() if value(takes) > 0.5):
            links[rank, network.day_type_of_trip(link.trips[0])].append(link)

    running = {link.head for each in links.values() for link in each if link.head >= 0}
    moved = {trip: network.trips[trip].moved(round(value(program.shifts[trip]))) for trip in running}
    shifts = frozenset((trip.id, trip.shift) for trip in moved.values() if trip.shift != trip.least_shift)
    network = shifted(network, shifts)

    def order(link: Link) -> float:
        return -math.inf if link.tail < 0 else network.trips[link.tail].times_s[START]

    units = [replace(unit, duties=[], services=[], next_id=None) for unit in program.scope.units]
    trains: dict[int, list[tuple[float, Diagram]]] = defaultdict(list)
    for (rank, _), each in sorted(links.items()):
        diagram = Diagram("", program.types[rank], sorted(each, key=order))
        units[rank].duties += duties_of(network, diagram)
        units[rank].spot = units[rank].duties[0].spots[START]
        for trip in diagram.trips if network.trip_ways else ():
            trains[trip].append((value(program.positions.get((trip, rank), Sum())), diagram))
    for trip, row in trains.items():
        row.sort(key=lambda each: each[0], reverse=bool(network.trip_ways[trip].sides[START]))
        for position, (_, diagram) in enumerate(row, 1):
            diagram.positions[trip] = position
    for (rank, *service), is_done in sorted(program.services.items()):
        if value(is_done) > 0.5:
            units[rank].services.append((service[0], service[1], service[2]))

    roster = sorted((unit for unit in units if unit.duties or unit.id in kept_names), key=lambda unit: unit.spot)
    names = fresh_names(network, sum(bool(unit.duties) for unit in roster), kept_names)
    for unit in roster:
        unit.id = unit.id if unit.id in kept_names else next(names[unit.unit_type])
    for (rank, successor), follows in program.successors.items():
        if value(follows) > 0.5:
            units[rank].next_id = units[successor].id
    plan = merged((link, (program.types[rank],)) for (rank, _), each in links.items() for link in each)
    plan = retimed(program.network, plan_of(network, roster) if network.twins.real else plan, shifts)
    return plan, sorted(roster, key=lambda unit: (unit.unit_type, unit.id))


def present_work(program: UnitProgram) -> dict[int, float]:
    """By column, the arcs that the units take now. The solver works out the rest."""
    return {
        variable.index: float(rank in arc.riders)
        for arc in program.arcs
        for rank, takes in arc.units.items()
        for variable, _ in takes.terms
    }
