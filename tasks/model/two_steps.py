"""For programs that still call these. The search solves each sub-problem in one step, on its kernel."""

from typing import Any

from unitplan.tasks.model.block_model.kernel import without_dear_runs
from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.mip.solver import Solution, Solver, Vector
from unitplan.tasks.model.solution.criteria import Weights

__all__ = ["solve_in_two_steps", "without_dear_runs"]


def solve_in_two_steps(
    solver: Solver[Program],
    weights: Weights,
    upper: Vector,
    start: Vector | None,
    *,
    nights_later: bool,
    **options: Any,
) -> Solution:
    """An integer solution within the upper limits, whatever `nights_later` says. It proves no bound."""
    solver.restrict(upper=upper)
    found = solver.solve_integer(weights, start, **options)
    return Solution(found.status, found.values, float("-inf"))
