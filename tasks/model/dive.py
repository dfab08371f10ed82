"""A first whole-numbered solution, by rounding a relaxation one variable at a time.

Where each place must end the day with the units that it began with, HiGHS's own heuristics are slow to find any.
"""

import numpy as np

from unitplan.tasks.model.criteria import Weights
from unitplan.tasks.model.solver import Solver, Vector

MOST_STEPS = 400
BREACH = 1e-4  # a smaller rise in the shortfall is the solver's noise


def dive(solver: Solver, weights: Weights) -> Vector | None:
    """Round up the variable that is nearest to that, or down if that breaks fewer rules. None if it finds nothing."""
    lower, upper = np.zeros(len(solver.columns)), solver.upper.copy()

    def shortfall(values: Vector | None) -> float:
        return np.inf if values is None else float(values @ solver.vectors["shortfall"])

    def within(column: int, least: float, most: float) -> Vector | None:
        lower[column], upper[column] = least, most
        solver.restrict(lower, upper)
        return solver.relax(weights, solver="simplex").values

    values = solver.relax(weights, solver="ipx").values
    for _ in range(MOST_STEPS):
        if values is None:
            break
        fractions = np.where(solver.whole & (solver.vectors["shortfall"] == 0), (values + 1e-5) % 1, 0)
        column = int(fractions.argmax())
        if fractions[column] < 1e-4:
            break
        before, least, most, below = shortfall(values), lower[column], upper[column], np.floor(values[column])
        values = within(column, below + 1, most)
        if (rounded_up := shortfall(values)) > before + BREACH:
            values = within(column, least, below)
            if shortfall(values) > rounded_up:
                values = within(column, below + 1, most)
    else:
        values = None
    solver.restrict()
    return values
