"""Branches on a short fleet's relaxation, by whether a trip is crowded: to round it, or to raise its bound.

Its last fractions of a unit go to trips that a whole unit cannot reach. Their formations alone then round badly, so
the trips with most at stake are decided one by one, and the rest of the day moves to suit them.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.mip.solver import Solution, Solver, Vector
from unitplan.tasks.model.solution.criteria import SERVICE, Weights

FREE_RISE = 0.02  # of what is at stake. A choice that adds less is taken without a look at the other.
MOST_BRANCHINGS = 60  # for a bound


class Branching:
    """The solver must hold a solved relaxation with a basis. All stops early at its deadline."""

    def __init__(self, solver: Solver[Program], weights: Weights) -> None:
        self._solver, self._weights, offers = solver, weights, solver.program.offers
        self._columns = np.array([variable.index for offer in offers for variable in offer.variables])
        self._chains = np.array([offer.chain for offer in offers for _ in offer.variables])
        self._harm = solver.objective({name: weights.get(name, 0) for name in SERVICE})[self._columns]

    def round_crowding(self, values: Vector) -> Vector:
        """A relaxation in which each trip's crowding is decided."""
        upper, objective = self._solver.upper, self._solver.objective(self._weights)
        while (split := self._split(values, upper)) is not None:
            at_stake, sides = split
            best, bound = None, math.inf
            for side in sides:
                if (found := self._solve(side, bound)).values is not None and found.bound < bound:
                    best, bound = (found.values, side), found.bound
                if bound - values @ objective < FREE_RISE * at_stake:
                    break
            if best is None:
                break
            values, upper = best
        return values

    def bounds(self, root: Solution, attained: float) -> Iterator[float]:
        """Each is the least objective of the parts into which the solutions have been split so far."""
        assert root.values is not None
        tie = count()
        leaves = [(root.bound, next(tie), root.values, self._solver.upper)]
        for _ in range(MOST_BRANCHINGS):
            bound, _, values, upper = heapq.heappop(leaves)
            if (split := self._split(values, upper)) is None:
                return
            for side in split[1]:
                found = self._solve(side, attained)
                if found.values is not None:
                    heapq.heappush(leaves, (max(found.bound, bound), next(tie), found.values, side))
                elif found.status != "infeasible":
                    return
            yield min(leaves[0][0], attained) if leaves else attained
            if not leaves:
                return

    def _split(self, values: Vector, upper: Vector) -> tuple[float, list[Vector]] | None:
        """What is at stake on the trip with the most, and upper limits for its two choices, the likelier first."""
        columns, chains, harm = self._columns, self._chains, self._harm
        least, most, used = np.full(chains[-1] + 1, np.inf), np.zeros(chains[-1] + 1), values[columns] > 1e-4
        np.minimum.at(least, chains[used], harm[used])
        np.maximum.at(most, chains[used], harm[used])
        chain = (most - least).argmax()
        if most[chain] - least[chain] < 1e-6:
            return None
        better = (chains == chain) & (harm <= least[chain])
        sides = [upper.copy(), upper.copy()]
        choices = sorted((better, (chains == chain) & ~better), key=lambda choice: values[columns[choice]].sum())
        for side, withdrawn in zip(sides, choices, strict=True):
            side[columns[withdrawn]] = 0
        return most[chain] - least[chain], sides

    def _solve(self, upper: Vector, most: float) -> Solution:
        self._solver.restrict(upper=upper)
        return self._solver.relax(self._weights, solver="simplex", objective_bound=most)
