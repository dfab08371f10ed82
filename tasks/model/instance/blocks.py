"""Blocks: units that move together. A formation is a block too."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import product

Block = tuple[int, ...]  # the numbers of its units' types, in order
Split = tuple[Block, ...]  # a formation as the blocks that it is formed from, or leaves in
FEW_SPLITS = 20


def joined(blocks: Iterable[Block]) -> Block:
    """The blocks' units as one block."""
    return tuple(sorted(unit_type for block in blocks for unit_type in block))


@cache
def few_splits(formation: Block) -> tuple[Split, ...]:
    """Every way to split a short formation. A long one has hundreds, so only those into two blocks, or single units."""
    every = splits(formation)
    return (
        every if len(every) <= FEW_SPLITS else tuple(split for split in every if len(split) in (1, 2, len(formation)))
    )


@cache
def splits(formation: Block) -> tuple[Split, ...]:
    """Every way to split a formation into blocks, the unsplit way first."""
    if not formation:
        return ((),)
    first, others = formation[0], Counter(formation[1:])
    found = set()
    for counts in product(*(range(count + 1) for count in others.values())):
        company = Counter(dict(zip(others, counts, strict=True)))
        block, rest = (first, *company.elements()), tuple((others - company).elements())
        found |= {tuple(sorted((block, *split))) for split in splits(rest)}
    return tuple(sorted(found, key=lambda split: (len(split), split)))
