"""Rounds a whole day's relaxation for as long as that costs next to nothing.

A dive to the very end pays whole units for its last few trips, since all around them is fixed by then. Rounds in
neighbourhoods settle those more cheaply.
"""

from collections.abc import Callable, Hashable

import numpy as np

from unitplan.tasks.model.blocks import Block
from unitplan.tasks.model.criteria import Weights
from unitplan.tasks.model.program import Program
from unitplan.tasks.model.solver import Solver, Vector

STEP = 0.06  # the share of the undecided trips that one step decides
MOST_RISE = 0.05  # in the objective, as a share of a unit's weight
WORK_A_TRIP = 12  # solver iterations in all


def settle_formations(solver: Solver, weights: Weights, values: Vector) -> Vector:
    """From a solved relaxation of single units, one in which fewer trips are shared among formations.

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
        together = {family[unit] for unit in formation}
        family = [min(together) if each in together else each for each in family]
    return family
