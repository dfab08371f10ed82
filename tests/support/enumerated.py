"""Every plan of a few named units, as the shared referee reads plans. It knows no rule: the referee judges them."""

import sys
from importlib import import_module
from itertools import combinations, pairwise, product
from types import SimpleNamespace as Row

from support.shared import SHARED


def referee(name):
    sys.path.append(str(SHARED / "referee"))
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        return import_module(name)
    finally:
        sys.path.pop()
        sys.dont_write_bytecode = before


def crews(works, units):
    """Each way to give every work some of the units, none of which has two at once. A work has `sizes` of crew."""

    def grown(rank, free_s):
        if rank == len(works):
            yield ()
            return
        work = works[rank]
        able = [unit for unit in units if free_s[unit] <= work.dep]
        for crew in (each for size in work.sizes for each in combinations(able, size)):
            for rest in grown(rank + 1, free_s | dict.fromkeys(crew, work.arr)):
                yield (crew, *rest)

    return grown(0, dict.fromkeys(units, -1e9))


def ways(start, works, legs, stays=()):
    """Each list of one unit's moves: its works, with an empty run or none before each, and at each day's two ends.

    After its last work, it does not leave a place in `stays`.
    """
    gaps = []
    for before, after in pairwise([None, *works, None]):
        here = before.destination if before else start
        ends_a_day = before and (after.day != before.day if after else here not in stays)
        beds = [here, *(there for origin, there in legs if origin == here and ends_a_day)]
        options = [[*_runs(here, bed, before), *_runs(bed, after and after.origin, after)] for bed in beds]
        gaps.append([[*each, after] for each in options if all((run.origin, run.destination) in legs for run in each)])
    return [[move for gap in choice for move in gap if move] for choice in product(*gaps)]


def _runs(here, there, work):
    return (
        [Row(origin=here, destination=there, day=work.day, cells={"activity": "empty"})]
        if there not in (here, None)
        else []
    )


def rows(unit, unit_type, moves):
    base = {"unit_id": unit, "unit_type": unit_type, "trip_id": ""}
    return [
        base | {"sequence": n, "day": move.day, "origin": move.origin, "destination": move.destination} | move.cells
        for n, move in enumerate(moves, 1)
    ]
