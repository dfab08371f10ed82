"""A program's kernel: the variables that are nearly free in its relaxation (kernel search).

An integer solve on those alone takes a fraction of the time, and mostly finds as good a plan. It proves no bound.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from unitplan.tasks.model.block_model.covers import relaxations
from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.mip.solver import Solver, Status, Vector
from unitplan.tasks.model.solution.criteria import Weights

# Blocks that a flow may carry beyond a known one. HiGHS's fixing by reduced cost walks each variable's whole range.
SPARE_BLOCKS = 3
MOST_REDUCED_COST = 0.6  # in empty runs, of what is on offer to a first plan
USED = 1e-5  # an interior point leaves less than this on a variable that no optimum uses


@dataclass(frozen=True)
class Kernel:
    bound: float  # on the objective
    used: Vector  # by variable, the most that a relaxation or the start has
    reduced_costs: Vector  # in empty runs, or in a re-plan in its price

    @classmethod
    def of(
        cls, solver: Solver[Program], weights: Weights, start: Vector | None, at_a_vertex: bool, cover_rounds: int = 0
    ) -> Self | Status:
        """From the relaxation, once its units are a whole number. Without a solution, its status.

        Away from a vertex, all that any of its optima uses has a reduced cost of 0, and nothing else has.
        """
        interior = {"solver": "ipx", "run_crossover": "on" if at_a_vertex else "off"}
        *_, relaxed = relaxations(solver, weights, cover_rounds, interior, sifted=True)
        if relaxed.values is None:
            return relaxed.status
        used = relaxed.values if start is None else np.maximum(relaxed.values, start)
        units = float(relaxed.values @ solver.vectors["units"])
        is_least = start is None or start @ solver.vectors["units"] > units  # not where more units serve better
        if not solver.program.soft and is_least and math.ceil(units - 1e-3) > units + 1e-3:
            solver.limit("units", math.ceil(units), solver.most.get("units", math.inf))
            relaxed = solver.relax(weights, **({} if at_a_vertex else interior))
            if relaxed.values is None:
                return relaxed.status
            used = np.maximum(used, relaxed.values)
        scale = weights["price" if solver.program.network.replan else "empty_runs"]
        return cls(relaxed.bound, used, solver.reduced_costs() / scale)

    def limits(self, upper: Vector, most_reduced_cost: float) -> Vector:
        """The variables' upper limits. With no limit on the reduced cost, they rule nothing out."""
        if most_reduced_cost == math.inf:
            return upper
        is_dear = (self.reduced_costs > most_reduced_cost) & (self.used < USED)
        return np.where(is_dear, 0.0, np.minimum(upper, np.ceil(self.used - USED) + SPARE_BLOCKS))

    def without_unused_formations(self, program: Program, upper: Vector) -> Vector:
        upper = upper.copy()
        for offer in program.offers:
            columns = [variable.index for variable in offer.variables]
            if self.used[columns].max() < USED:
                upper[columns] = 0
        return upper


def without_dear_runs(solver: Solver[Program], weights: Weights, upper: Vector, start: Vector | None) -> Vector:
    """Upper limits that leave out only empty runs, by the last relaxation. The start stays within them.

    Where room is limited there are thousands, all but equal, and too many for HiGHS at once.
    """
    is_dear = (solver.vectors["empty_runs"] > 0) & (solver.reduced_costs() > MOST_REDUCED_COST * weights["empty_runs"])
    return np.where(is_dear & (True if start is None else start < 1e-6), 0.0, upper)
