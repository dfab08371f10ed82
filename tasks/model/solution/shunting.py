"""Which blocks of a train must stand on which side of each other, for lack of time to shunt (rule 8)."""

import math
from typing import NamedTuple

from unitplan.tasks.model.instance.itinerary import stands, stops, windows
from unitplan.tasks.model.instance.layout import SIDE_A
from unitplan.tasks.model.instance.link import END, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.sides import side
from unitplan.tasks.model.solution.plan import Links, splitting_s


class Leaving(NamedTuple):
    """How one block gets away from the others (END), or came to them (START)."""

    side: int
    when_s: float  # negated at the START; infinite for the night
    may_shunt: bool  # whether its stand has the time


def leaving(network: Network, links: Links, end: int, link: Link) -> Leaving:
    places, rank = stops(network, link), 0 if end == END else -1
    stand = stands(network, link)[rank]
    when_s = stand.until_s if end == END else -stand.since_s
    if when_s == math.inf:
        return Leaving(SIDE_A, when_s, True)
    least_s, _ = windows(network, link, places, splitting_s(network, links, link))[rank]
    spare_s = stand.until_s - stand.since_s - least_s
    return Leaving(side(network, link, places, end), when_s, spare_s >= network.stations[stand.place].shunt_s)


def precedences(ways: list[Leaving]) -> frozenset[tuple[int, int]]:
    """The pairs of ranks of which the first must stand nearer to side a: none that stays longer may be in the way."""
    return frozenset(
        (rank, later) if way.side == SIDE_A else (later, rank)
        for rank, way in enumerate(ways)
        for later, each in enumerate(ways)
        if not way.may_shunt and each.when_s > way.when_s
    )
