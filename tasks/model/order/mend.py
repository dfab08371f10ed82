"""Mends conflicts of order without a solver: by a swap of two like blocks, or by another time for an empty run."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from unitplan.tasks.model.itinerary import link_places, schedule, stands
from unitplan.tasks.model.link import END, START, Link, other
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.order.arrange import Trains
from unitplan.tasks.model.plan import Plan, cutting_s
from unitplan.tasks.model.swaps import Exchange, Swaps

MOST_TRIED = 400  # for one group of trains


def mend(network: Network, plan: Plan, other_shortfall: Callable[[Plan], int], at_a_price: bool = False) -> Plan:
    """Take each change that leaves fewer conflicts, and breaks no other rule further.

    `at_a_price`, a block that is in the way overnight may also spend the night elsewhere.
    """
    trains = Trains(network, plan)
    troubled = [group for group in trains.groups(sorted(trains.links[START])) if trains.conflicts(group)]
    most = other_shortfall(plan) if troubled else 0
    while troubled:
        group = troubled.pop()
        for _, (old, new) in zip(range(MOST_TRIED), _changes(trains, group, at_a_price), strict=False):
            block, touched = trains.plan[old[0]], [trip for link in old for trip in link.trips]
            before = _count(trains, touched)
            trains.replace(old, dict.fromkeys(new, block))
            if _count(trains, touched) < before and other_shortfall(trains.plan) <= most:
                troubled += [each for each in trains.groups(touched) if trains.conflicts(each)]
                break
            trains.replace(new, dict.fromkeys(old, block))
    return trains.plan


def _count(trains: Trains, trips: Iterable[int]) -> int:
    return sum(len(trains.conflicts(group)) for group in trains.groups(trips))


def _changes(trains: Trains, group: list[int], at_a_price: bool) -> Iterator[Exchange]:
    """For the links nearest to a conflict first."""
    conflicts = [trip for each in trains.groups(group) for _, trip in trains.conflicts(each)]
    if not conflicts:
        return
    nearest = sorted(group, key=lambda trip: (trip > conflicts[0], abs(trip - conflicts[0])))
    links = dict.fromkeys(link for trip in nearest for end in (END, START) for link in trains.links[end][trip])
    swaps = Swaps(trains.network, trains.plan, trains.links)
    for link in links:
        retimed = [((link,), (each,)) for each in _retimed(trains, link) if swaps.is_possible(each)]
        yield from chain(swaps.of(link), retimed)
    for link in links if at_a_price else ():
        yield from (((link,), (each,)) for each in _sleeping_elsewhere(trains, link) if swaps.is_possible(each))


def _sleeping_elsewhere(trains: Trains, link: Link) -> Iterator[Link]:
    network, trip = trains.network, link.trips[0]
    for end in (each for each in (START, END) if link.trip(each) is None):
        here = network.trips[trip].places[end]
        for night in (place for place in network.night_places[end][here] if place != here):
            moved, places = Link.night(end, night, trip), (night, here) if end == START else (here, night)
            if route := schedule(network, moved, places, cutting_s(network, trains.links, link), waits_at=1):
                yield moved.by(route)
                yield from (moved.by(each.route) for each in _retimed(trains, moved.by(route)))


def _retimed(trains: Trains, link: Link) -> Iterator[Link]:
    """With time for a shunt at either trip, or at the same moment as another block of that train."""
    network = trains.network
    for end, rank, sign in ((END, 0, 1), (START, len(link.route) - 1, -1)) if link.route else ():
        shifts = {sign * network.stations[link_places(network, link)[other(end)]].shunt_s}
        for each in trains.links[end].get(link[other(end)], ()):
            if math.isfinite(gap_s := _moment_s(network, end, each) - _moment_s(network, end, link)):
                shifts.add(int(gap_s))
        for shift_s in sorted(shifts - {0}, key=abs):
            run = link.route[rank]._replace(departure_s=link.route[rank].departure_s + shift_s)
            yield link.by((*link.route[:rank], run, *link.route[rank + 1 :]))


def _moment_s(network: Network, end: int, link: Link) -> float:
    """When a block leaves the place where its train parts (END), or comes to that where it is formed (START)."""
    return stands(network, link)[0].until_s if end == END else stands(network, link)[-1].since_s
