"""Blocks: units that move together. A formation is a block too."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import product

Block = tuple[int, ...]  # the numbers of its units' types, in order
Cut = tuple[Block, ...]  # a formation as the blocks that it is formed from, or leaves in
FEW_CUTS = 20


def joined(blocks: Iterable[Block]) -> Block:
    """The blocks' units as one block."""
    return tuple(sorted(unit for block in blocks for unit in block))


@cache
def few_cuts(formation: Block) -> tuple[Cut, ...]:
    """Every way to cut a short formation. A long one has hundreds, so only those into two blocks, or single units."""
    every = cuts(formation)
    return every if len(every) <= FEW_CUTS else tuple(cut for cut in every if len(cut) in (1, 2, len(formation)))


@cache
def cuts(formation: Block) -> tuple[Cut, ...]:
    """Every way to cut a formation into blocks, the uncut way first."""
    if not formation:
        return ((),)
    first, others = formation[0], Counter(formation[1:])
    found = set()
    for counts in product(*(range(count + 1) for count in others.values())):
        company = Counter(dict(zip(others, counts, strict=True)))
        block, rest = (first, *company.elements()), tuple((others - company).elements())
        found |= {tuple(sorted((block, *cut))) for cut in cuts(rest)}
    return tuple(sorted(found, key=lambda cut: (len(cut), cut)))
