"""The sides by which a link's block leaves and comes in (rule 8)."""

from collections.abc import Sequence
from itertools import pairwise

from unitplan.tasks.model.instance.layout import Way
from unitplan.tasks.model.instance.link import END, Link, other
from unitplan.tasks.model.instance.network import Network


def flips(network: Network, places: Sequence[int]) -> bool:
    """Whether empty runs by way of these places turn a row of units round."""
    return sum(_run_way(network, *leg).flips for leg in pairwise(places)) % 2 == 1


def side(network: Network, link: Link, places: Sequence[int], end: int) -> int:
    """By which a block leaves the place where its train parts (END), or comes to that where it is formed (START)."""
    if len(places) == 1:
        return int(network.trip_ways[link[end]].sides[other(end)])
    return _run_way(network, *(places[:2] if end == END else places[-2:])).sides[other(end)]


def _run_way(network: Network, here: int, there: int) -> Way:
    return network.run_ways[network.real(here), network.real(there)]
