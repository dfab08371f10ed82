"""HiGHS behind PuLP, for a model that is solved several times over with other objectives and limits."""

import math
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

import highspy
import numpy as np
import pulp
from numpy.typing import NDArray

from unitplan.tasks.model.mip.linear import Linear
from unitplan.tasks.model.solution.criteria import Weights

Vector = NDArray[np.float64]
Start = Vector | Mapping[int, float] | None  # a solution, or some of its columns
Model = TypeVar("Model", bound=Linear)
Status = Literal["optimal", "limit", "infeasible", "failed"]

# Any other status is an error, after which HiGHS's figures mean nothing: its bound may be a stale one, or 0.
_STATUS: dict[highspy.HighsModelStatus, Status] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnboundedOrInfeasible: "infeasible",
    highspy.HighsModelStatus.kObjectiveBound: "infeasible",
    highspy.HighsModelStatus.kTimeLimit: "limit",
    highspy.HighsModelStatus.kIterationLimit: "limit",
    highspy.HighsModelStatus.kSolutionLimit: "limit",  # which a limit on nodes gives too
    highspy.HighsModelStatus.kInterrupt: "limit",
    highspy.HighsModelStatus.kObjectiveTarget: "limit",
}

# Features of the integer search that cost this model much time and find little.
_LEAN = {
    "mip_rel_gap": 0.0,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
}


@dataclass(frozen=True)
class Solution:
    """Why a solve ended and what it holds are separate: one that met a limit may or may not have values."""

    status: Status
    values: Vector | None
    bound: float  # no solution has a smaller objective


def is_integer(values: Vector) -> bool:
    return bool(np.allclose(values, values.round(), rtol=0, atol=1e-4))


class Solver(pulp.HiGHS, Generic[Model]):  # type: ignore[misc]
    """Loads a program in one call and keeps it loaded, so that a changed relaxation starts from the last basis.

    `pulp.HiGHS` itself loads row by row for every solve, ignores warm starts and calls a time-out optimal.
    `work` counts simplex iterations, which, unlike seconds, repeat from run to run.
    """

    def __init__(self, program: Model, deadline: float, seed: int = 0, threads: int = 1) -> None:
        highspy.Highs.resetGlobalScheduler(True)  # or a change of `threads` between solves fails silently
        super().__init__(msg=False, threads=threads, random_seed=seed)
        self.program, self.deadline, self.work = program, deadline, 0
        self.createAndConfigureSolver(program.lp)
        self.highs: highspy.Highs = program.lp.solverModel
        self.buildSolverModel(program.lp)
        self.vectors = {name: self._vector(terms) for name, terms in program.terms.items()}
        self._reduced_costs: Vector = np.zeros(len(self.columns))
        self._limit_rows: dict[str, int] = {}
        self.most: dict[str, float] = {}  # by term, as `limit` holds it

    def buildSolverModel(self, lp: pulp.LpProblem) -> None:
        variables = self.program.variables
        self.upper = np.array([math.inf if v.upBound is None else v.upBound for v in variables], dtype=float)
        self.integer = np.array([v.cat == pulp.LpInteger for v in variables], dtype=np.uint8)
        self.columns = np.arange(len(variables), dtype=np.int32)
        self.highs.addVars(len(variables), np.zeros(len(variables)), self.upper)
        self.load(self.program.rows)

    def load(self, rows: Sequence[pulp.LpConstraint]) -> None:
        """Rows of the program that HiGHS does not have yet."""
        value = np.array([-row.constant for row in rows], dtype=float)
        sense = np.array([row.sense for row in rows])
        starts = np.cumsum([0, *(len(row.expr) for row in rows)], dtype=np.int32)
        self.highs.addRows(
            len(rows),
            np.where(sense == pulp.LpConstraintLE, -math.inf, value),
            np.where(sense == pulp.LpConstraintGE, math.inf, value),
            starts[-1],
            starts[:-1],
            np.array([variable.index for row in rows for variable in row.expr], dtype=np.int32),
            np.array([coefficient for row in rows for coefficient in row.expr.values()], dtype=float),
        )

    def _vector(self, terms: Iterable[tuple[pulp.LpVariable, float]]) -> Vector:
        vector = [0.0] * len(self.columns)
        for variable, coefficient in terms:
            vector[variable.index] += coefficient
        return np.array(vector)

    def limit(self, name: str, least: float = -math.inf, most: float = math.inf) -> None:
        """Hold one of the score's terms within a range."""
        self.most[name] = most
        if name in self._limit_rows:
            self.highs.changeRowBounds(self._limit_rows[name], least, most)
            return
        self._limit_rows[name] = self.highs.getNumRow()
        used = np.flatnonzero(self.vectors[name]).astype(np.int32)
        self.highs.addRow(least, most, len(used), used, self.vectors[name][used])

    def restrict(self, lower: Vector | None = None, upper: Vector | None = None) -> None:
        """Narrow the variables' ranges; with no arguments, restore them."""
        lower = np.zeros(len(self.columns)) if lower is None else lower
        self.highs.changeColsBounds(len(self.columns), self.columns, lower, self.upper if upper is None else upper)

    def objective(self, weights: Weights) -> Vector:
        return sum((weight * self.vectors[name] for name, weight in weights.items()), np.zeros(len(self.columns)))

    def relax(self, weights: Weights, **options: Any) -> Solution:
        """Solve the linear relaxation."""
        status = self._run(weights, np.zeros_like(self.integer), options)
        if status == "failed" and options.get("run_crossover") == "off":  # its interior point was not precise enough
            return self.relax(weights, **options | {"run_crossover": "on"})
        if status != "optimal":
            return Solution(status, None, math.inf if status == "infeasible" else -math.inf)
        solution = self.highs.getSolution()
        self._reduced_costs = np.array(solution.col_dual)
        return Solution(status, np.array(solution.col_value), self.highs.getObjectiveValue())

    def sift(self, weights: Weights, most_reduced_cost: float, most: float, **options: Any) -> Solution:
        """Relax again, with only the variables that were cheap; but with all, if that takes the objective over `most`.

        So its value may be above the relaxation's, and is no bound. The dear variables keep their reduced costs.
        """
        before = self._reduced_costs
        self.restrict(upper=np.where(is_dear := before > most_reduced_cost, 0.0, self.upper))
        relaxed = self.relax(weights, **options)
        self.restrict()
        if relaxed.values is None or relaxed.bound > most:
            self.highs.clearSolver()
            return self.relax(weights, **options)
        self._reduced_costs = np.where(is_dear, before, self._reduced_costs)
        return relaxed

    def reduced_costs(self) -> Vector:
        """Of the last relaxation."""
        return self._reduced_costs

    def solve_integer(self, weights: Weights, start: Start = None, **options: Any) -> Solution:
        """Solve in integers, from `start` if given. Pass the values through `settle` before decoding them."""
        status = self._run(weights, self.integer, {**_LEAN, **options}, start)
        if status == "failed":
            return Solution(status, None, -math.inf)
        info = self.highs.getInfo()
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        values = np.array(self.highs.getSolution().col_value) if found else None
        return Solution(status, values, math.inf if status == "infeasible" else info.mip_dual_bound)

    def settle(self, values: Vector, weights: Weights) -> Vector:
        """Integer flows for a solution's integer variables. This may lift the limits and the restriction."""
        for lift in (False, True):  # a limit on a term can cut the flows' polytope at a fractional point
            if is_integer(values):
                break
            for name in self._limit_rows if lift else ():
                self.limit(name)
            values = self.at_a_vertex(values, weights)
        if not is_integer(values):
            raise RuntimeError("the solver's solution has no integer flow")
        return values.round()

    def at_a_vertex(self, values: Vector, weights: Weights) -> Vector:
        """The best values of the continuous variables, with the integers fixed. This lifts the restriction."""
        fixed = values.round()
        self.restrict(np.where(self.integer, fixed, 0.0), np.where(self.integer, fixed, self.upper))
        self.highs.clearSolver()
        found = self.relax(weights, solver="simplex", time_limit=math.inf).values
        return values if found is None else found

    def _run(self, weights: Weights, integer: Any, options: Mapping[str, Any], start: Start = None) -> Status:
        highs, count = self.highs, len(self.columns)
        highs.changeColsCost(count, self.columns, self.objective(weights))
        highs.changeColsIntegrality(count, self.columns, integer)
        if isinstance(start, Mapping):
            highs.setSolution(len(start), np.array(list(start), dtype=np.int32), np.array(list(start.values())))
        elif start is not None:
            highs.setSolution(count, self.columns, start)
        # A relaxation's clock runs on from the solves before it; an integer solve's starts anew.
        spent_s = 0.0 if integer.any() else highs.getRunTime()
        options = {"time_limit": spent_s + max(self.deadline - time.monotonic(), 0.0), **options}
        before = {name: highs.getOptionValue(name)[1] for name in options}
        self._set(options)
        self.callSolver(self.program.lp)
        status, info = highs.getModelStatus(), highs.getInfo()
        self.work += max(info.simplex_iteration_count, 0)
        self._set(before)
        return _STATUS.get(status, "failed")

    def _set(self, options: Mapping[str, Any]) -> None:
        for name, value in options.items():
            if self.highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS refused the option {name} = {value!r}")
