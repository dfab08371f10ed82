"""Flow covers: cuts that keep half of a train of two from standing in for a whole train of one.

Take a stretch of the timelines, and for each end of a trip in it a usual number of blocks, with which the stretch would
be `short` of some. An end that brings more than that counts for the excess, less `short`. One that brings fewer counts
against. In every plan, at least the sum leaves the stretch. The same holds backwards in time, for what enters it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pulp

from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.block_model.timeline import Point
from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.mip.linear import AT_LEAST, Sum
from unitplan.tasks.model.mip.solver import Solution, Solver, Vector
from unitplan.tasks.model.solution.criteria import Weights

USED = 1e-4  # of a variable
LEAST_DEPTH = 0.02  # blocks by which a cut must cut the relaxation off
CHEAP, MOST_RISE = 0.3, 5  # in empty runs: of the reduced costs that are sifted in, and of the objective with them

TripEnd = tuple[int, int]  # a chain, and START or END
Blocks = Counter[pulp.LpVariable]  # that each variable brings to a stretch; less than 0 if it takes them


@dataclass
class _Stretch:
    """Some rows of the flow, summed. Of an end's variables one at most is chosen."""

    given: int = 0
    ends: dict[TripEnd, Blocks] = field(default_factory=lambda: defaultdict(Counter))
    moves: Blocks = field(default_factory=Counter)


def relaxations(
    solver: Solver[Program], weights: Weights, rounds: int, options: dict[str, Any], *, sifted: bool = False
) -> Iterator[Solution]:
    """The relaxation, and then up to so many more, each with the covers that the last one breaks. They stay in force.

    An interior point gives far better cuts than a vertex, since they cut off all the optima at once.
    Those that are `sifted` leave out what was dear in the last. That is quicker, but gives no bound.
    """
    yield (relaxed := solver.relax(weights, **options))
    for _ in range(rounds):
        if relaxed.values is None or not (cuts := list(covers(solver.program, relaxed.values))):
            return
        for cut in cuts:
            solver.program.row(("cover",), cut.terms, AT_LEAST, -cut.constant)
        solver.load(solver.program.rows[-len(cuts) :])
        solver.highs.clearSolver()
        if sifted:
            run = weights["empty_runs"]
            relaxed = solver.sift(weights, CHEAP * run, relaxed.bound + MOST_RISE * run, **options)
        else:
            relaxed = solver.relax(weights, **options)
        yield relaxed


def covers(program: Program, values: Vector) -> Iterator[Sum]:
    """Sums that are below 0 at these values, and in no plan."""
    shares = values.tolist()
    for stretch in _stretches(program, shares):
        for direction in (1, -1):
            yield from _covers_of(stretch, direction, shares)


def _stretches(program: Program, shares: list[float]) -> Iterator[_Stretch]:
    """The points between which blocks flow. So each stretch begins and ends with its station empty."""
    chain_of = {
        (variable.index, end): offer.chain
        for offer in program.offers
        for end in (START, END)
        for _, made in offer.splits[end]
        for variable in made
    }
    flow, unseen = program.flow, set(program.flow.rows)
    joined_by: dict[int, list[Point]] = defaultdict(list)  # the moves in use
    for point, terms in flow.rows.items():
        for variable, _ in terms:
            if shares[variable.index] > USED and (variable.index, point[0].end) not in chain_of:
                joined_by[variable.index].append(point)
    for first in flow.rows:
        stretch, points = _Stretch(), [first]
        while points:
            if (point := points.pop()) not in unseen:
                continue
            unseen.remove(point)
            end, sign = point[0].end, 1 if point[0].end == END else -1
            stretch.given += sign * flow.given[point]
            for variable, amount in flow.rows[point]:
                chain = chain_of.get((variable.index, end))
                (stretch.moves if chain is None else stretch.ends[chain, end])[variable] += sign * round(amount)
                points += joined_by.pop(variable.index, ()) if chain is None else ()
        if stretch.ends:
            yield stretch


def _covers_of(stretch: _Stretch, direction: int, shares: list[float]) -> Iterator[Sum]:
    """From the least that each end brings, the usual numbers rise where that loses least depth."""
    odds = {end: _odds(blocks, direction, shares) for end, blocks in stretch.ends.items()}
    least = {end: min(each) for end, each in odds.items()}
    steps = [(end, usual) for end, each in odds.items() for usual in range(least[end], max(each))]
    leaving = [(variable, float(abs(n))) for variable, n in stretch.moves.items() if n * direction < 0]
    has_left = sum(shares[variable.index] for variable, _ in leaving)
    for short in range(1, max(max(each) - least[end] for end, each in odds.items())):
        rises = -short - direction * stretch.given - sum(least.values())
        if not 0 <= rises <= len(steps):
            continue
        losses = sorted((_owed(odds[end], n, short) - _owed(odds[end], n + 1, short), end) for end, n in steps)
        risen = Counter(end for _, end in losses[:rises])
        usual = {end: least[end] + risen[end] for end in odds}
        if sum(_owed(odds[end], usual[end], short) for end in odds) > has_left + LEAST_DEPTH:
            cut = Sum(leaving)
            for end, blocks in stretch.ends.items():
                cut.constant -= (of_none := _counted(-usual[end], short))
                for variable, count in blocks.items():
                    cut.add(variable, of_none - _counted(count * direction - usual[end], short))
            yield cut


def _odds(blocks: Blocks, direction: int, shares: list[float]) -> dict[int, float]:
    """For each number of blocks that the relaxation has an end bring, its share."""
    odds = defaultdict(float, {0: 1.0})
    for variable, count in blocks.items():
        odds[count * direction] += shares[variable.index]
        odds[0] -= shares[variable.index]
    return {count: share for count, share in odds.items() if share > USED}


def _owed(odds: dict[int, float], usual: int, short: int) -> float:
    return sum(share * _counted(blocks - usual, short) for blocks, share in odds.items())


def _counted(beyond_usual: int, short: int) -> int:
    return beyond_usual if beyond_usual < 0 else max(beyond_usual - short, 0)
