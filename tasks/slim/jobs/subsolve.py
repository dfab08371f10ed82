"""The core solver of Algorithm 1: the best plan within a sub-problem. It never gives a worse one than it was given."""

import math
import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from unitplan.tasks.model.block_model.decode import decode, encode
from unitplan.tasks.model.block_model.kernel import Kernel, without_dear_runs
from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.evaluation import score
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.solver import Solver, Vector, is_integer
from unitplan.tasks.model.mip.subproblem import Subproblem
from unitplan.tasks.model.solution.criteria import SERVICE, Weights, weights_for
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.slim.engine.job import Context, Outcome, Report
from unitplan.tasks.slim.engine.pool import Ranked

# Gaps in the objective, where an empty run weighs 1: they leave no unit to save, no empty run, and hardly any cost.
UNITS_ONLY, COARSE, FINE = 50.0, 0.5, 0.002

MANY_VARIABLES = 1_000  # from which a round is solved on its kernel
WIDENING = (1, 5, math.inf)  # of a kernel that has no solution

# A round is one of many, so it is better ended early than proved.
BRIEF: dict[str, Any] = {
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 1,  # most of a small solve's time goes on cuts at the root
}


@dataclass(eq=False, repr=False)
class SubSolve:
    """A Job. Without a valid incumbent, the rules are priced and not enforced, so there is always a plan."""

    heuristic: str
    size: int
    problem: Subproblem
    incumbent: Ranked | None
    seed: int = 0
    fewest_units: int = 0  # in the whole day. The relaxation then spends nothing on a fraction of a unit.
    must_save_unit: bool = False  # look only at plans with fewer units than the incumbent, which prunes far more
    must_mend: bool = False  # do not start from the incumbent, and look only at plans that keep every rule
    relax_first: bool = False  # offer the integer solve only the formations that the relaxation uses
    gap: float = FINE
    nodes: int | None = None  # a limit that, unlike one on seconds, lets a run repeat
    most_seconds: float = math.inf
    judged_up_to: str = "cost"  # on the criteria after this one, its plan may be worse than the incumbent
    may_violate: bool = True  # with no incumbent. If not, the rules are enforced, and it may find no plan.
    nights_later: bool = False  # released, and without effect
    most_reduced_cost: float | None = None  # of its kernel, in empty runs
    cover_rounds: int = 0  # for its kernel. They pay where it hunts a unit.

    def run(self, context: Context) -> Outcome:
        network, problem = context.network, self.problem
        weights = weights_for(network, bool(problem.earlier))
        known = self.incumbent and self.incumbent.score
        if self.incumbent and self.incumbent.roster:  # the block model sees no rule that follows single units
            known = score(network, self.incumbent.plan)
        known = None if self.must_mend else known
        soft = bool(known.violation) if known else self.may_violate and not self.must_mend
        solver = Solver(Program(network, problem, soft), context.deadline, self.seed)
        for name in SERVICE if known and not soft else ():
            if (most := getattr(known, name)) is not None:
                solver.limit(name, most=most - solver.program.fixed(name) + 1e-3)
                if most and name == "cancelled":  # a trip more is worth any crowding
                    break
        start, most_units = None, math.inf
        if self.incumbent and self.must_save_unit:
            most_units = self.incumbent.score.units - 1
        elif self.incumbent and not self.must_mend:
            start = encode(solver, self.incumbent.plan, weights)
        if self.fewest_units or self.must_save_unit:
            frozen = solver.program.fixed("units")
            solver.limit("units", self.fewest_units - frozen, most_units - frozen)
        status, values = self._solve(solver, weights, start, context.report)
        plan = None if values is None else decode(solver.program, solver.settle(values, weights))
        if self.incumbent and (plan is None or plan == self.incumbent.plan or self._is_worse(network, plan)):
            plan = self.incumbent.plan
        return Outcome(status, plan, solver.work)

    def _is_worse(self, network: Network, plan: Plan) -> bool:
        assert self.incumbent
        if network.twins.real and self.incumbent.score.violation:  # its twins may work trips that they are barred from
            return False
        found, before = (score(network, each, self.problem.earlier) for each in (plan, self.incumbent.plan))
        return found.up_to(self.judged_up_to) > before.up_to(self.judged_up_to)

    def _solve(
        self, solver: Solver[Program], weights: Weights, start: Vector | None, report: Report
    ) -> tuple[str, Vector | None]:
        """On a kernel that widens while it has no solution."""
        is_large = self.nodes is not None and len(solver.columns) > MANY_VARIABLES
        most = self.most_reduced_cost if is_large else None
        limits, is_timed = [solver.upper], is_large and bool(solver.program.network.capped)
        if self.relax_first or most is not None or is_timed:
            kernel = Kernel.of(solver, weights, start, self.relax_first, self.cover_rounds)
            if not isinstance(kernel, Kernel):
                return kernel, start
            if start is not None and kernel.bound > start @ solver.objective(weights) - FINE:
                return "skipped", start
            upper = kernel.without_unused_formations(solver.program, solver.upper) if self.relax_first else solver.upper
            if most is None:
                limits = [without_dear_runs(solver, weights, upper, start) if is_timed else upper]
            else:
                limits = [kernel.limits(upper, width) for width in sorted({most * each for each in WIDENING})]
        options: dict[str, Any] = {} if self.nodes is None else {**BRIEF, "mip_max_nodes": self.nodes}
        options |= {"mip_abs_gap": self.gap} | ({} if most is None else {"mip_lp_solver": "ipx"})
        report_plans(solver, report)
        for upper in limits:
            solver.restrict(upper=upper)
            solution = solver.solve_integer(weights, start, **options)
            is_over = solution.values is not None or time.monotonic() > solver.deadline
            if is_over or (self.incumbent and solution.status != "infeasible"):
                break
        return solution.status, start if solution.values is None else solution.values


def report_plans(solver: Solver[Program], report: Report) -> None:
    """Hand over each better plan as HiGHS finds it, so that a solve that is stopped loses nothing."""

    def found(event: Any) -> None:
        values = np.array(event.data_out.mip_solution)
        if len(values) == len(solver.columns) and is_integer(values):
            report(Outcome("limit", decode(solver.program, values)))

    solver.highs.cbMipImprovingSolution.subscribe(found)
