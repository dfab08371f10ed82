"""The orders in which a train's blocks can stand where it is formed, or where it parts.

A row is a train's types from side a to side b. Joining is parting with time run backwards, so one piece of code serves
both ends.
"""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import islice
from typing import NamedTuple

from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.solution.shunting import Leaving

Row = tuple[int, ...]
MOST_ORDERS = 2_000  # of one train. A very long one of mixed types has more, which are not tried.


class Order(NamedTuple):
    """One way to stand."""

    row: Row
    places: tuple[int, ...]  # the blocks' ranks among the trip's links, from side a
    rows: tuple[Row, ...]  # by rank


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
