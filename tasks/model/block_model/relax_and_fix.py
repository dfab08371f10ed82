"""Relax and fix: formations and splits become integers first, and the moves between them after that.

Thousands of timed empty runs, all but equal, are too many for HiGHS at once, so only those that the relaxation finds
cheap are on offer. And in a whole day, its heuristics fix the units' nights too soon, and then find only poor plans.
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
    """The variables' upper limits, by the last relaxation. The start stays within them."""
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
    """The second step settles the timed runs, and with `nights_later` the nights. It proves no bound."""
    program, integer = solver.program, solver.integer
    later = [variable.index for variable in program.flow.transfers]
    for move, variable in zip(program.timelines.moves, program.moves, strict=True):
        at_night = move.source is None or move.target is None
        if (at_night and nights_later) or (move.changes and not at_night):
            later.append(variable.index)
    if nights_later and program.nights:
        later += [variable.index for each in program.nights.fleet.values() for variable in each]
    solver.integer = integer.copy()
    solver.integer[later] = 0
    solver.restrict(upper=upper)
    first = solver.solve_integer(weights, start, **options)
    solver.integer = integer
    if first.values is None or is_integer(first.values[integer > 0]):
        return Solution(first.status, first.values, -np.inf)
    if start is not None and first.values @ solver.objective(weights) > start @ solver.objective(weights) - 1e-4:
        return Solution(first.status, start, -np.inf)
    splits = [v.index for offer in program.offers for options in offer.splits for _, made in options for v in made]
    offered, upper = upper, near(first.values, solver.upper)
    upper[splits] = first.values[splits].round()
    solver.restrict(upper=upper)
    solver.highs.clearSolver()
    if nights_later and program.nights:  # a part of a unit that drifts each day is a whole one after a few
        options["mip_max_nodes"] = PERIOD_NODES
    if program.network.capped and solver.relax(weights, solver="ipx").values is not None:
        solver.restrict(upper=without_dear_runs(solver, weights, upper, None))
        gap = min(options.get("mip_abs_gap", 0.0), weights["empty_runs"] / 2)  # on so few runs, that costs little
        closer: dict[str, Any] = options | {"mip_abs_gap": gap}
        values, units = solver.solve_integer(weights, **closer).values, solver.vectors["units"]
        if values is not None and values @ units < first.values @ units + 1 - 1e-3:
            return Solution(first.status, values, -np.inf)
        solver.restrict(upper=upper)
    second = solver.solve_integer(weights, **options)
    if second.status == "infeasible" and start is None:  # those formations fit only with parts of an empty run
        solver.restrict(upper=offered)
        second = solver.solve_integer(weights, **options)
    return Solution(first.status, second.values, -np.inf)
