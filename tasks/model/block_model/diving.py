"""Diving: rounds a relaxation a few variables at a time.

Where each place must end the day with the units that it began with, HiGHS's own heuristics are slow to find a plan.
"""

from collections.abc import Callable, Hashable

import numpy as np

from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.mip.solver import Solver, Vector
from unitplan.tasks.model.solution.criteria import Weights

STEP = 0.06  # the share of the undecided trips that one step decides
MOST_RISE = 0.05  # in the objective, as a share of a unit's weight
WORK_A_TRIP = 12  # solver iterations in all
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

    It stops while that costs next to nothing: a dive to the very end pays whole units for its last few trips.
    Families come first. Within one, formations can still make up for each other.
    """
    offers, objective = solver.program.offers, solver.objective(weights)
    columns = np.array([offer.variables[0].index for offer in offers])
    chains = np.array([offer.chain for offer in offers])
    upper, most = solver.upper.copy(), values @ objective + MOST_RISE * weights["units"]
    most_work = solver.work + WORK_A_TRIP * len(solver.program.problem.chains)
    family = _families(solver.program)
    choices: tuple[Callable[[Block], Hashable], ...] = (lambda formation: family[formation[0]], tuple)
    for choice in choices:
        numbers: dict[Hashable, int] = {}
        options = np.array([numbers.setdefault((o.chain, choice(o.formation)), len(numbers)) for o in offers])
        while solver.work < most_work:
            shares = np.bincount(options, values[columns])[options]
            undecided = np.flatnonzero((shares > 1e-4) & (shares < 1 - 1e-4))
            if not undecided.size:
                break
            surest = undecided[np.argsort(-shares[undecided], kind="stable")]
            firsts = np.sort(np.unique(chains[surest], return_index=True)[1])
            chosen = surest[firsts[: max(1, int(STEP * len(firsts)))]]
            upper[columns[np.isin(chains, chains[chosen]) & ~np.isin(options, options[chosen])]] = 0
            solver.restrict(upper=upper)
            settled = solver.relax(weights, solver="simplex", objective_bound=most)
            if settled.values is None or settled.bound > most:
                return values
            values = settled.values
    return values


def _families(program: Program) -> list[int]:
    """By type, the first of the types that it runs with, at one remove or more."""
    family = list(range(len(program.network.types)))
    for formation in {offer.formation for offer in program.offers}:
        together = {family[unit_type] for unit_type in formation}
        family = [min(together) if each in together else each for each in family]
    return family
