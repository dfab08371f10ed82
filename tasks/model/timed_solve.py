"""Solves a program with limits on room. Thousands of timed empty runs, all but equal, are too many for HiGHS at once.

So only those that the relaxation finds cheap are on offer, and their times become whole after the formations have.
"""

from typing import Any

import numpy as np

from unitplan.tasks.model.criteria import Weights
from unitplan.tasks.model.solver import Solution, Solver, Vector, is_whole

MOST_REGRET = 0.6  # an empty run's reduced cost, as a share of its weight


def without_dear_runs(solver: Solver, weights: Weights, upper: Vector, start: Vector | None) -> Vector:
    """The variables' upper limits, by the last relaxation. The start stays within them."""
    is_dear = (solver.vectors["empty_runs"] > 0) & (solver.reduced_costs() > MOST_REGRET * weights["empty_runs"])
    return np.where(is_dear & (True if start is None else start < 1e-6), 0.0, upper)


def solve_in_two_steps(
    solver: Solver, weights: Weights, upper: Vector, start: Vector | None, **options: Any
) -> Solution:
    """It proves nothing, so the bound is void."""
    program, whole = solver.program, solver.whole
    timed = [
        v.index
        for move, v in zip(program.timelines.moves, program.moves, strict=True)
        if move.source and move.target and move.changes
    ]
    solver.whole = whole.copy()
    solver.whole[[*timed, *(variable.index for variable in program.flow.transfers)]] = 0
    solver.restrict(upper=upper)
    first = solver.solve_whole(weights, start, **options)
    solver.whole = whole
    if first.values is None or is_whole(first.values[whole > 0]):
        return Solution(first.status, first.values, -np.inf)
    if start is not None and first.values @ solver.objective(weights) > start @ solver.objective(weights) - 1e-4:
        return Solution(first.status, start, -np.inf)
    cuts = [v.index for offer in program.offers for options in offer.cuts for _, made in options for v in made]
    upper = solver.upper.copy()
    upper[cuts] = first.values[cuts].round()
    solver.restrict(upper=upper)
    solver.highs.clearSolver()
    return Solution(first.status, solver.solve_whole(weights, **options).values, -np.inf)
