"""Blocks: units that move together. A formation is a block too."""

from collections.abc import Iterable
from functools import cache
from itertools import combinations

Block = tuple[int, ...]  # the numbers of its units' types, in order
Cut = tuple[Block, ...]  # a formation as the blocks that it is formed from, or leaves in


def joined(blocks: Iterable[Block]) -> Block:
    """The blocks' units as one block."""
    return tuple(sorted(unit for block in blocks for unit in block))


@cache
def cuts(formation: Block) -> tuple[Cut, ...]:
    """Every way to cut a formation into blocks, the uncut way first."""
    if not formation:
        return ((),)
    first, others = formation[0], formation[1:]
    found = set()
    for size in range(len(others) + 1):
        for company in set(combinations(others, size)):
            rest = list(others)
            for unit in company:
                rest.remove(unit)
            found |= {tuple(sorted(((first, *company), *cut))) for cut in cuts(tuple(rest))}
    return tuple(sorted(found, key=lambda cut: (len(cut), cut)))
