"""Relax and fix: formations and splits become integers first, and the units' nights after that.

In a whole day, HiGHS's heuristics fix the nights too soon, and then find only poor plans.
"""

from typing import Any

import numpy as np

from unitplan.tasks.model.block_model.kernel import near
from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.mip.solver import Solution, Solver, Vector, is_integer
from unitplan.tasks.model.solution.criteria import Weights

MOST_REDUCED_COST = 0.6  # an empty run's reduced cost, as a share of its weight
PERIOD_NODES = 100


def without_dear_runs(solver: Solver[Program], weights: Weights, upper: Vector, start: Vector | None) -> Vector:
    """The variables' upper limits, by the last relaxation. The start stays within them.

    Thousands of timed empty runs, all but equal, are too many for HiGHS at once.
    """
    is_dear = (solver.vectors["empty_runs"] > 0) & (solver.reduced_costs() > MOST_REDUCED_COST * weights["empty_runs"])
    return np.where(is_dear & (True if start is None else start < 1e-6), 0.0, upper)


def relax_and_fix(
    solver: Solver[Program],
    weights: Weights,
    upper: Vector,
    start: Vector | None,
    *,
    nights_later: bool,
    **options: Any,
) -> Solution:
    """Without `nights_later` it is one step. It proves no bound."""
    program, integer = solver.program, solver.integer
    solver.integer = integer.copy()
    solver.integer[_nights(program) if nights_later else []] = 0
    solver.restrict(upper=upper)
    first = solver.solve_integer(weights, start, **options)
    solver.integer = integer
    if first.values is None or is_integer(first.values[integer > 0]):
        return Solution(first.status, first.values, -np.inf)
    if start is not None and first.values @ solver.objective(weights) > start @ solver.objective(weights) - 1e-4:
        return Solution(first.status, start, -np.inf)
    splits = [v.index for offer in program.offers for options in offer.splits for _, made in options for v in made]
    upper = near(first.values, solver.upper)
    upper[splits] = first.values[splits].round()
    solver.restrict(upper=upper)
    solver.highs.clearSolver()
    if program.nights:  # a part of a unit that drifts each day is a whole one after a few
        options["mip_max_nodes"] = PERIOD_NODES
    return Solution(first.status, solver.solve_integer(weights, **options).values, -np.inf)


def _nights(program: Program) -> list[int]:
    """The columns of the sign-ons and sign-offs, and of a period's fleet."""
    fleet = [variable for each in program.nights.fleet.values() for variable in each] if program.nights else []
    return [variable.index for variable in (*(each.variable for each in program.day_ends), *fleet)]
