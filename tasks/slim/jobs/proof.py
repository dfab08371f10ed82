"""Bounds, from the whole day's model with one criterion as its only objective.

The units in a weighted optimum are no bound. So each criterion is minimised alone, with the earlier ones held to the
incumbent's.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from unitplan.tasks.model.block_model.branching import Branching
from unitplan.tasks.model.block_model.covers import relaxations
from unitplan.tasks.model.block_model.decode import decode, encode
from unitplan.tasks.model.block_model.one_type import BOUNDED, one_type, untyped_plan
from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.evaluation import changes
from unitplan.tasks.model.instance.shifts import every_shift
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.mip.solver import Solver, Vector
from unitplan.tasks.model.mip.subproblem import whole_day
from unitplan.tasks.model.solution.criteria import CRITERIA, ranks_before, weights_for
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.slim.engine.bounds import Bound
from unitplan.tasks.slim.engine.job import Context, Outcome
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.jobs.subsolve import report_plans

HELD_WITHIN = {"cancelled": 0.0, "crowding": 1e-3}  # a millionth of a cancelled trip would show in the crowding
# With costs as small as 1 the interior-point solver may stall, and leave all the work to the simplex method.
_INTERIOR_POINT: dict[str, Any] = {"solver": "ipx", "user_objective_scale": 7}


@dataclass(eq=False, repr=False)
class Proof:
    """A Job that bounds one criterion by the relaxation, then solves in integers what reduced costs leave."""

    heuristic: str
    size: int
    criterion: str
    incumbent: Ranked
    earlier: Plan = field(default_factory=dict)
    seed: int = 0
    relax_first: bool = True
    most_variables: float = math.inf  # with more than this left, stop at the relaxation
    options: dict[str, Any] = field(default_factory=dict)  # for HiGHS's integer solve
    threads: int = 1
    most_seconds: float = math.inf
    aggregation: Aggregation = Aggregation.BLOCKS
    branches: bool = False  # on which trips are crowded, where too much is left for an integer solve
    in_one_type: bool = False  # take all types as one: far quicker, and often as good
    most_copies: float = math.inf  # of a trip that may move. With fewer than its shifts, the bound is weaker.
    cover_rounds: int = 0

    def run(self, context: Context) -> Outcome:
        is_coarse = any(most - least >= self.most_copies for least, most in (t.may_move for t in context.network.trips))
        if not (self.in_one_type or is_coarse):
            return self._run(context, self.incumbent.plan)
        if self.in_one_type and self.criterion not in BOUNDED:
            raise ValueError(f"one type gives no bound on {self.criterion}")

        def report(outcome: Outcome) -> None:  # its plans are not the day's
            context.report(replace(outcome, plan=None))

        network, known = context.network, self.incumbent.plan
        if self.in_one_type:
            network, known = one_type(network), untyped_plan(known)
        return replace(self._run(Context(network, context.deadline, report), known), plan=None)

    def _run(self, context: Context, known: Plan) -> Outcome:
        problem = whole_day(context.network, aggregation=self.aggregation)
        problem.earlier = {} if ranks_before(self.criterion, "changes") else self.earlier
        problem.is_loose, problem.shifts = True, every_shift(context.network, self.most_copies)
        program = Program(context.network, problem, soft=self.criterion == "violation")
        solver = Solver(program, context.deadline, self.seed, self.threads)
        held, objective = self.incumbent.score, {self.criterion: 1.0}
        for name, most in held.held(self.criterion).items():
            solver.limit(name, most=most - self._constant(solver, name) + HELD_WITHIN.get(name, 1e-6))
        attained = math.inf if held.violation and not program.soft else getattr(held, self.criterion)
        outcome, useful = Outcome("optimal"), np.ones(len(solver.columns), dtype=bool)
        if self.relax_first or program.is_averaged:
            options = _INTERIOR_POINT | {"run_crossover": "on" if self.branches else "choose"}
            for relaxed in relaxations(solver, objective, self.cover_rounds, options):
                outcome = Outcome(relaxed.status, bounds=[self._bound(solver, relaxed.bound, attained)])
                if relaxed.values is None or outcome.bounds[0].value >= attained - CRITERIA[self.criterion].tolerance:
                    return outcome
                context.report(outcome)
            room = attained - self._constant(solver, self.criterion) - CRITERIA[self.criterion].step - relaxed.bound
            useful = solver.reduced_costs() <= room + 1e-4 * (1 + room)
            if useful.sum() > self.most_variables or self.aggregation is Aggregation.UNITS or program.is_averaged:
                if self.branches and not program.is_averaged:
                    for least in Branching(solver, objective).bounds(relaxed, attained):
                        context.report(outcome := Outcome("limit", bounds=[self._bound(solver, least, attained)]))
                return outcome
        return self._solve(solver, useful, known, attained, context)

    def _solve(self, solver: Solver[Program], useful: Any, known: Plan, attained: float, context: Context) -> Outcome:
        weights = weights_for(context.network, bool(self.earlier))
        start: Vector | None = encode(solver, known, weights) if attained < math.inf else None
        solver.restrict(upper=np.where(useful | (False if start is None else start > 1e-6), solver.upper, 0.0))
        report_plans(solver, context.report)
        self._report_bounds(solver, attained, context)
        objective, gap = {self.criterion: 1.0}, max(0.99 * CRITERIA[self.criterion].step, 1e-3)
        solution = solver.solve_integer(objective, start, mip_abs_gap=gap, **self.options)
        if solution.status == "failed":
            return Outcome(solution.status, work=solver.work)
        bound = self._bound(solver, solution.bound, attained)
        plan = None
        if solution.values is not None:
            plan = decode(solver.program, solver.settle(solution.values, objective))
        return Outcome(solution.status, plan, solver.work, [bound])

    def _report_bounds(self, solver: Solver[Program], attained: float, context: Context) -> None:
        best = self._bound(solver, -math.inf, attained)

        def progress(event: Any) -> None:
            nonlocal best
            if (bound := self._bound(solver, event.data_out.mip_dual_bound, attained)).value > best.value:
                context.report(Outcome("limit", bounds=[best := bound]))

        solver.highs.cbMipInterrupt.subscribe(progress)

    def _constant(self, solver: Solver[Program], criterion: str) -> float:
        """What the model's term leaves out: it counts the earlier links kept, and the score those lost."""
        return changes({}, self.earlier) if criterion == "changes" else solver.program.constants[criterion]

    def _bound(self, solver: Solver[Program], objective: float, attained: float) -> Bound:
        """What was ruled out by reduced cost is no better than the incumbent, so the lesser of the two holds."""
        if objective == math.inf and attained < math.inf:  # the incumbent is a solution, so this is numerical trouble
            objective = -math.inf
        least = min(objective + self._constant(solver, self.criterion), attained)
        return Bound.of(solver.program, self.criterion, least, self.incumbent.score)
