"""The greedy first-in, first-out start (the paper's section 3.1). It needs no solver."""

from collections import defaultdict

from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.instance.link import END, START, Link, night_at
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.rules import needed_links
from unitplan.tasks.model.solution.plan import Plan


def fifo(network: Network) -> Plan:
    """Each departure takes the train that has waited longest at its station and suits it, or else new units.

    No train is re-formed, so rules 1 to 3 hold. The others may not: the search repairs that.
    """
    plan: Plan = {}
    standing: dict[int, dict[int, Block]] = defaultdict(dict)  # by place: the trains of the trips that end there
    needed = needed_links(network)
    promised = {link.tail: link.head for link in sorted(needed)}
    for head, trip in sorted(enumerate(network.trips), key=lambda each: each[1].times_s[START]):
        here = standing[trip.places[START]]
        ready = [
            ((tail, head) not in needed, network.trips[tail].times_s[END], tail)
            for tail, block in here.items()
            if promised.get(tail, head) == head and block in trip.formations and _in_time(network, tail, head)
        ]
        if not (trip.formations and trip.formations[0]):  # it may be cancelled, which is always valid
            continue
        if ready:
            tail = min(ready)[-1]
            block = here.pop(tail)
        else:
            tail, block = (
                night_at(_night_place(network, START, trip.places[START])),
                _new_train(network, head, promised),
            )
        plan[Link(tail, head)] = standing[trip.places[END]][head] = block
    for place, here in standing.items():
        plan |= {Link.night(END, _night_place(network, END, place), tail): block for tail, block in here.items()}
    return plan


def _in_time(network: Network, tail: int, head: int) -> bool:
    window = network.window(tail, head)
    if (tail, head) in network.forbidden:
        return False
    return window is not None and window.least_s <= network.gap_s(tail, head) <= window.most_s


def _new_train(network: Network, trip: int, promised: dict[int, int]) -> Block:
    """The smallest formation that suits the trip and, as far as possible, the trips that it runs through to."""
    suited = network.trips[trip].formations
    while trip in promised:
        trip = promised[trip]
        suited = tuple(block for block in suited if block in network.trips[trip].formations) or suited
    return suited[0]


def _night_place(network: Network, end: int, place: int) -> int:
    """The place itself if units may stable there, or else the first that is within reach."""
    allowed = network.night_places[end][place]
    return place if place in allowed or not allowed else allowed[0]
