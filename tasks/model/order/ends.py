"""The orders in which a train's blocks can stand where it is formed, or where it parts.

A row is a train's types from side a to side b. Joining is parting with time run backwards, so one piece of code serves
both ends.
"""

import math
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import islice
from typing import NamedTuple

from unitplan.tasks.model.blocks import Block
from unitplan.tasks.model.itinerary import stands, stops, windows
from unitplan.tasks.model.layout import SIDE_A, Way
from unitplan.tasks.model.link import END, Link, other
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Links, cutting_s

Row = tuple[int, ...]
MOST_ORDERS = 2_000  # of one train. A very long one of mixed types has more, which are not tried.


class Leaving(NamedTuple):
    """How one block gets away from the others (END), or came to them (START)."""

    side: int
    when_s: float  # negated at the START; infinite for the night
    may_shunt: bool  # whether its stand has the time


class Order(NamedTuple):
    """One way to stand."""

    row: Row
    places: tuple[int, ...]  # the blocks' ranks among the trip's links, from side a
    rows: tuple[Row, ...]  # by rank


def run_way(network: Network, here: int, there: int) -> Way:
    return network.run_ways[network.real(here), network.real(there)]


def flips(network: Network, link: Link) -> bool:
    """Whether a link's empty runs turn its row round."""
    places = stops(network, link)
    return sum(run_way(network, *places[rank : rank + 2]).flips for rank in range(len(places) - 1)) % 2 == 1


def leaving(network: Network, links: Links, end: int, link: Link) -> Leaving:
    places, rank = stops(network, link), 0 if end == END else -1
    stand = stands(network, link)[rank]
    when_s = stand.until_s if end == END else -stand.since_s
    if when_s == math.inf:
        return Leaving(SIDE_A, when_s, True)
    way = (
        network.trip_ways[link[end]]
        if len(places) == 1
        else run_way(network, *(places[:2] if rank == 0 else places[-2:]))
    )
    least_s, _ = windows(network, link, places, cutting_s(network, links, link))[rank]
    spare_s = stand.until_s - stand.since_s - least_s
    return Leaving(way.sides[other(end)], when_s, spare_s >= network.stations[stand.place].shunt_s)


def precedences(ways: list[Leaving]) -> frozenset[tuple[int, int]]:
    """The pairs of ranks of which the first must stand nearer to side a: none that stays longer may be in the way."""
    return frozenset(
        (rank, later) if way.side == SIDE_A else (later, rank)
        for rank, way in enumerate(ways)
        for later, each in enumerate(ways)
        if not way.may_shunt and each.when_s > way.when_s
    )


def without_shunts(ways: list[Leaving]) -> tuple[int, ...]:
    """The places in which no block is in another's way."""
    return tuple(sorted(range(len(ways)), key=lambda n: (ways[n].side, ways[n].when_s * (-1 if ways[n].side else 1))))


@lru_cache(maxsize=50_000)
def orders(blocks: tuple[Block, ...], before: frozenset[tuple[int, int]], best: tuple[int, ...]) -> tuple[Order, ...]:
    """The orders that keep the precedences and differ in a row, those nearest to the `best` places first."""
    seen = set()

    def grown(places: tuple[int, ...], rows: tuple[Row, ...]) -> Iterator[Order]:
        row = tuple(unit for each in rows for unit in each)
        state = (row, frozenset(zip(places, rows, strict=True)))
        if state in seen:
            return
        seen.add(state)
        if len(places) == len(blocks):
            yield Order(row, places, tuple(rows[places.index(rank)] for rank in range(len(blocks))))
        for rank in best:
            if rank not in places and all(first in places for first, second in before if second == rank):
                for each in rows_of(blocks[rank]):
                    yield from grown((*places, rank), (*rows, each))

    return tuple(islice(grown((), ()), MOST_ORDERS))


@cache
def rows_of(block: Block) -> tuple[Row, ...]:
    if len(set(block)) <= 1:
        return (block,)
    firsts = (block.index(unit) for unit in sorted(set(block)))
    rows = ((block[at], *rest) for at in firsts for rest in rows_of(block[:at] + block[at + 1 :]))
    return tuple(islice(rows, MOST_ORDERS))
