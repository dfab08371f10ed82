"""Diving: rounds a relaxation one variable at a time.

Where each place must end the day with the units that it began with, HiGHS's own heuristics are slow to find a plan.
"""

import numpy as np

from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.mip.solver import Solver, Vector
from unitplan.tasks.model.solution.criteria import Weights

MOST_STEPS = 400
NOISE = 1e-4  # a smaller rise in the violation is the solver's noise


def dive(solver: Solver[Program], weights: Weights) -> Vector | None:
    """Round up the variable that is nearest to that, or down if that breaks fewer rules. None if it finds nothing."""
    lower, upper = np.zeros(len(solver.columns)), solver.upper.copy()

    def violation(values: Vector | None) -> float:
        return np.inf if values is None else float(values @ solver.vectors["violation"])

    def within(column: int, least: float, most: float) -> Vector | None:
        lower[column], upper[column] = least, most
        solver.restrict(lower, upper)
        return solver.relax(weights, solver="simplex").values

    values = solver.relax(weights, solver="ipx").values
    for _ in range(MOST_STEPS):
        if values is None:
            break
        fractions = np.where(solver.integer & (solver.vectors["violation"] == 0), (values + 1e-5) % 1, 0)
        column = int(fractions.argmax())
        if fractions[column] < 1e-4:
            break
        before, least, most, below = violation(values), lower[column], upper[column], np.floor(values[column])
        values = within(column, below + 1, most)
        if (rounded_up := violation(values)) > before + NOISE:
            values = within(column, least, below)
            if violation(values) > rounded_up:
                values = within(column, below + 1, most)
    else:
        values = None
    solver.restrict()
    return values
