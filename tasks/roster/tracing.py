"""Follows each unit through a day, from its sign-on to its sign-off."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from unitplan.tasks.model.instance.itinerary import stops
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.sides import flips
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.model.solution.roster import Diagram
from unitplan.tasks.roster.arrange import Trains, Usual

Names = Mapping[tuple[Link, int], Sequence[str]]  # of an earlier plan's units, by link without its route, and type


def unit_diagrams(network: Network, plan: Plan, before: Names, usual: Usual) -> list[Diagram]:
    """By type. Where the order of units leaves it a choice, a unit does as its namesake did."""
    before = {(link, twin): names for (link, real), names in before.items() for twin in _twins_of(network, real)}
    diagrams = (
        _in_order(Trains(network, plan, usual), before) if network.trip_ways else _in_any_order(network, plan, before)
    )
    return sorted(diagrams, key=lambda diagram: diagram.unit_type)


def _twins_of(network: Network, unit_type: int) -> list[int]:
    return [unit_type, *(twin for twin, real in network.twins.real.items() if real == unit_type)]


def _type_now(network: Network, diagram: Diagram) -> int:
    """As it comes off the last trip that it has so far."""
    unit_type = diagram.unit_type
    for link in diagram.links if network.twins.renewed else ():
        unit_type = network.type_after(link.head, unit_type)
    return unit_type


def _by_departure(network: Network, trips: Iterable[int]) -> list[int]:
    return sorted(trips, key=lambda trip: (network.trips[trip].times_s, trip))


def _signed_on(diagrams: list[Diagram], link: Link, unit_type: int, before: Names) -> Diagram:
    names = [
        name for name in before.get((link.pair, unit_type), ()) if all(name != diagram.name for diagram in diagrams)
    ]
    diagrams.append(Diagram(names[0] if names else "", unit_type, [link]))
    return diagrams[-1]


def _in_any_order(network: Network, plan: Plan, before: Names) -> list[Diagram]:
    diagrams: list[Diagram] = []
    aboard: dict[int, list[Diagram]] = defaultdict(list)
    leaving: dict[int, list[tuple[Link, int]]] = defaultdict(list)
    for link, block in sorted(plan.items(), key=lambda item: (item[0].head, item[0])):
        for unit_type in block:
            if link.trip(START) is None:
                aboard[link.head].append(_signed_on(diagrams, link, unit_type, before))
            else:
                leaving[link.tail].append((link, unit_type))
    for tail in _by_departure(network, leaving):
        for as_before in (True, False):
            for link, unit_type in list(leaving[tail]):
                usual = before.get((link.pair, unit_type), ())
                able = [each for each in aboard[tail] if _type_now(network, each) == unit_type]
                if able := [each for each in able if each.name in usual or not as_before]:
                    aboard[tail].remove(able[0])
                    leaving[tail].remove((link, unit_type))
                    aboard[link.head].append(able[0])
                    able[0].links.append(link)
    return diagrams


def _in_order(trains: Trains, before: Names) -> list[Diagram]:
    orders = trains.arranged()
    diagrams: list[Diagram] = []
    coming: dict[Link, list[Diagram]] = {}  # each from side a, as it arrives
    for trip in _by_departure(trains.network, (trip for end, trip in orders if end == START)):
        order, way, row = orders[START, trip], trains.network.trip_ways[trip], list[Diagram]()
        for rank in order.places:
            link = trains.links[START][trip][rank]
            row += coming.pop(link, []) or [
                _signed_on(diagrams, link, unit_type, before) for unit_type in order.rows[rank]
            ]
        for position, diagram in enumerate(row[::-1] if way.sides[START] else row, 1):
            diagram.positions[trip] = position
        row = row[::-1] if way.flips else row
        for link in (trains.links[END][trip][rank] for rank in orders[END, trip].places):
            wanted, block = list(trains.plan[link]), []
            for diagram in row:  # the nearest of its types, which stand together unless there is a conflict
                if (unit_type := _type_now(trains.network, diagram)) in wanted:
                    wanted.remove(unit_type)
                    block.append(diagram)
            row = [diagram for diagram in row if diagram not in block]
            coming[link] = block[::-1] if flips(trains.network, stops(trains.network, link)) else block
            for diagram in block:
                diagram.links.append(link)
    return diagrams
