"""The greedy first-in, first-out start (the paper's section 3.1). It needs no solver."""

from collections import defaultdict

from unitplan.tasks.model.blocks import Block
from unitplan.tasks.model.network import END, START, Network
from unitplan.tasks.model.plan import Plan


def fifo(network: Network) -> Plan:
    """Each departure takes the train that has waited longest at its station and suits it, or else new units.

    No train is re-formed, so rules 1 to 3 hold. Rules 4 to 6 may not: the search repairs that.
    """
    plan: Plan = {}
    standing: dict[int, dict[int, Block]] = defaultdict(dict)  # by place: the trains of the trips that end there
    promised = dict(sorted(network.through))
    for head, trip in enumerate(network.trips):
        here = standing[trip.places[START]]
        ready = [
            ((tail, head) not in network.through, network.trips[tail].times_s[END], tail)
            for tail, block in here.items()
            if promised.get(tail, head) == head and block in trip.formations and _in_time(network, tail, head)
        ]
        if ready:
            tail = min(ready)[-1]
            block = here.pop(tail)
        else:
            tail, block = ~_yard(network, START, trip.places[START]), _new_train(network, head, promised)
        plan[tail, head] = standing[trip.places[END]][head] = block
    for place, here in standing.items():
        plan |= {(tail, ~_yard(network, END, place)): block for tail, block in here.items()}
    return plan


def _in_time(network: Network, tail: int, head: int) -> bool:
    window = network.window(tail, head)
    gap_s = network.trips[head].times_s[START] - network.trips[tail].times_s[END]
    return window is not None and window.least_s <= gap_s <= window.most_s


def _new_train(network: Network, trip: int, promised: dict[int, int]) -> Block:
    """The smallest formation that suits the trip and, as far as possible, the trips that it runs through to."""
    suited = network.trips[trip].formations
    while trip in promised:
        trip = promised[trip]
        suited = tuple(block for block in suited if block in network.trips[trip].formations) or suited
    return suited[0]


def _yard(network: Network, side: int, place: int) -> int:
    """The place itself if units may stable there, or else the first that is within reach."""
    yards = network.stabling[side][place]
    return place if place in yards or not yards else yards[0]
