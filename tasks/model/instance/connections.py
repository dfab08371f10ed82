"""The arcs of a network whose trips are not those of the arc table: moved, late, or joined by bookings."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.network import Network


def reconnect(network: Network) -> Network:
    """Work out, in place, the arcs that no timeline can stand for, and all those of trips with a fixed link."""
    leaving: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for number, trip in enumerate(network.trips):
        leaving[trip.places[START]].append((trip.times_s[START], number))
    for departures in leaving.values():
        departures.sort()
    ways, bookings = _ways(network), defaultdict(list)
    for number in network.bookings:
        bookings[network.trips[number].places[START]].append(number)
    fixed = network.barred | {tail for link in network.required for tail in network.versions(link.tail)}
    own: dict[int, set[int]] = defaultdict(set)
    arcs: list[tuple[int, ...]] = []
    for tail, trip in enumerate(network.trips):
        for there, least_s, most_s, is_own in ways[trip.places[END]]:
            if is_own or tail in fixed:
                departures, ready_s = leaving[there], trip.times_s[END] + least_s
                last = bisect_right(departures, (math.inf if trip.booking else trip.times_s[END] + most_s, math.inf))
                heads = {head for _, head in departures[bisect_left(departures, (ready_s, 0)) : last]}
                heads |= {head for head in bookings[there] if network.trips[head].times_s[START] >= ready_s}
                own[tail] |= heads if is_own else set()
                arcs += [(tail, head) for head in heads if tail in fixed]
    for link in (each for through in network.through for each in _alike(network, through)):
        own[link.tail].add(link.head)
        arcs.append(link)
    network.own_arcs = {tail: sorted(heads - {tail}) for tail, heads in own.items()}
    network.arcs = np.array(sorted(set(arcs)), dtype=np.int32).reshape(-1, 2)
    return network


def _ways(network: Network) -> dict[int, list[tuple[int, int, float, bool]]]:
    """From each place: where to, rule 2's window, and whether that needs arcs of its own."""
    ways = defaultdict(list)
    for (here, there), reach in network.reach.items():
        ways[here].append((there, reach.least_s, reach.most_s, reach.most_s < math.inf))
    for yard in network.yards:
        wait_s = network.max_wait_s(yard)
        for here in (place for place, there in network.reach if there == yard != place):
            inward = network.reach[here, yard]
            for there, outward in ((b, each) for (a, b), each in network.reach.items() if a == yard != b):
                least_s = inward.least_s + outward.least_s - network.turn_s(yard)
                most_s = inward.most_s + outward.most_s - wait_s if wait_s < math.inf else math.inf
                ways[here].append((there, least_s, most_s, wait_s < math.inf))
    return ways


def _alike(network: Network, link: Link) -> Iterator[Link]:
    """The versions of a through working in which its legs move together."""
    for each in network.link_versions(link):
        tail, head = network.trips[each.tail], network.trips[each.head]
        if tail.shift == head.shift or network.is_coarse or not (tail.is_movable and head.is_movable):
            yield each
