"""Between a plan's links and its diagrams, one for each unit."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count, pairwise

from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.link import END, START, Link, is_trip, night_at
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Plan, as_plan, link_places, merged


def links_of(network: Network, steps: list[Step]) -> Plan:
    """The links of a PLAN table, less those that touch a trip, place or type that today lacks."""
    return merged((link, (kind,)) for _, kind, link in _unit_links(network, steps))


def diagrams(network: Network, plan: Plan, earlier: list[Step] | None = None) -> list[Step]:
    """Follow each unit through the day. Where it has a choice, a unit does as its namesake in `earlier` did."""
    before: dict[tuple[Link, int], list[str]] = defaultdict(list)
    for name, kind, link in _unit_links(network, earlier or []):
        before[link, kind].append(name)
    paths = _paths(as_plan(plan), before)
    taken = {step.unit_id for step in earlier or []}
    width = len(str(len(paths)))
    numbers = [count(1) for _ in network.types]
    steps = []
    for name, kind, path in paths:
        unit_type = network.types[kind].id
        fresh = (f"{unit_type}-{number:0{width}}" for number in numbers[kind])
        unit_id = name or next(each for each in fresh if each not in taken)
        taken.add(unit_id)
        steps += [Step(unit_id, unit_type, number, *leg) for number, leg in enumerate(_legs(network, path), 1)]
    return steps


def _paths(plan: Plan, before: dict[tuple[Link, int], list[str]]) -> list[tuple[str, int, list[Link]]]:
    """Each unit's earlier name, if it has one, its type, and its links from sign-on to sign-off."""
    units: list[tuple[str, int, list[Link]]] = []
    aboard: dict[int, list[int]] = defaultdict(list)
    leaving: dict[int, list[tuple[Link, int]]] = defaultdict(list)
    for link, block in sorted(plan.items(), key=lambda item: (item[0].head, item[0])):
        for kind in block:
            if link.trip(START) is not None:
                leaving[link.tail].append((link, kind))
                continue
            names = [name for name in before.get((link, kind), ()) if all(name != unit[0] for unit in units)]
            aboard[link.head].append(len(units))
            units.append((names[0] if names else "", kind, [link]))
    for tail in sorted(leaving):  # trips are numbered in order of departure, so every unit is aboard by now
        for as_before in (True, False):
            for link, kind in list(leaving[tail]):
                usual = before.get((link, kind), ())
                able = [u for u in aboard[tail] if units[u][1] == kind and (units[u][0] in usual or not as_before)]
                if able:
                    aboard[tail].remove(able[0])
                    leaving[tail].remove((link, kind))
                    aboard[link.head].append(able[0])
                    units[able[0]][2].append(link)
    return sorted(units, key=lambda unit: unit[1])


def _legs(network: Network, path: list[Link]) -> Iterator[tuple[str, str | None, str, str]]:
    for link in path:
        here, there = link_places(network, link)
        if here != there:
            yield "empty", None, network.places[here].id, network.places[there].id
        if (head := link.trip(END)) is not None:
            trip = network.trips[head]
            yield "trip", trip.id, network.places[trip.places[START]].id, network.places[trip.places[END]].id


def _unit_links(network: Network, steps: Iterable[Step]) -> Iterator[tuple[str, int, Link]]:
    days: dict[str, list[Step]] = defaultdict(list)
    for step in sorted(steps, key=lambda step: step.sequence):
        days[step.unit_id].append(step)
    if not days:
        return
    trip_of = {trip.id: number for number, trip in enumerate(network.trips)}
    place_of = {place.id: night_at(number) for number, place in enumerate(network.places)}
    type_of = {kind.id: number for number, kind in enumerate(network.types)}
    for name, day in days.items():
        trips = [trip_of.get(step.trip_id or "") for step in day if step.activity == "trip"]
        for tail, head in pairwise([place_of.get(day[0].origin), *trips, place_of.get(day[-1].destination)]):
            if (
                tail is not None
                and head is not None
                and (is_trip(tail) or is_trip(head))
                and day[0].unit_type in type_of
            ):
                yield name, type_of[day[0].unit_type], Link(tail, head)
