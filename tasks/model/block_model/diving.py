"""Diving: rounds a relaxation a few variables at a time.

Where each place must end the day with the units that it began with, HiGHS's own heuristics are slow to find a plan.
"""

import math

import numpy as np

from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.mip.solver import Solver, Vector
from unitplan.tasks.model.solution.criteria import Weights

STEP, LEAST_STEP = 0.3, 0.03  # the share of the undecided trips that one step decides
UNDECIDED = 0.2  # the share of all trips that an integer solve can decide
MOST_RISE = 0.05  # in the objective, as a share of a unit's weight
MOST_REDUCED_COST = 0.3  # of a formation that stays on offer, in empty runs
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


def dive_on_formations(solver: Solver[Program], weights: Weights, values: Vector) -> Vector:
    """From a solved relaxation of single units, one in which fewer trips are shared among formations.

    An interior point shares a trip among all the formations that some optimum has, so the largest shares are safe to
    fix. It stops while that costs next to nothing: a dive to the very end pays whole units for its last few trips.
    """
    offers, count = solver.program.offers, len(solver.program.problem.chains)
    columns = np.array([offer.variables[0].index for offer in offers])
    chains = np.array([offer.chain for offer in offers])
    upper, most = solver.upper.copy(), values @ solver.objective(weights) + MOST_RISE * weights["units"]
    step, costs = STEP, solver.reduced_costs()[columns]
    while step >= LEAST_STEP:
        shares, narrower = values[columns], upper.copy()
        by_share = np.argsort(-shares, kind="stable")
        largest = by_share[np.sort(np.unique(chains[by_share], return_index=True)[1])]
        undecided = largest[shares[largest] < 1 - 1e-3]
        if len(undecided) <= UNDECIDED * count:
            break
        chosen = undecided[: math.ceil(step * len(undecided))]
        narrower[columns[(costs > MOST_REDUCED_COST) & (shares < NOISE)]] = 0
        narrower[np.setdiff1d(columns[np.isin(chains, chains[chosen])], columns[chosen])] = 0
        solver.restrict(upper=narrower)
        solver.highs.clearSolver()
        settled = solver.relax(weights, solver="ipx", run_crossover="off")
        if settled.values is None or settled.bound > most:
            step /= 3
        else:
            values, upper, costs = settled.values, narrower, solver.reduced_costs()[columns]
    return values
