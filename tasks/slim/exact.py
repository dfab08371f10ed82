"""`--method exact`: the whole day's model with every arc and formation on offer, left to HiGHS."""

import math
from dataclasses import dataclass

from unitplan.tasks.limits import CUTS_IN_A_SOLVE, enforce
from unitplan.tasks.model.block_model.decode import decode, encode
from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.mip.aggregation import count_splits
from unitplan.tasks.model.mip.solver import Solver
from unitplan.tasks.model.mip.subproblem import whole_day
from unitplan.tasks.model.solution.criteria import weights_for
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.slim.engine.job import Context, Job, Outcome
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.fifo import fifo
from unitplan.tasks.slim.jobs.proof import Proof
from unitplan.tasks.slim.jobs.subsolve import FINE, report_plans

BOUND_SHARE = 0.2  # of the time limit, kept for the bound if there is no second worker to find it


def _options(threads: int) -> dict[str, str]:
    """The root relaxation is most of the work, and the interior point method does it fastest."""
    return {"mip_lp_solver": "ipx"} | ({"parallel": "on"} if threads > 1 else {})


@dataclass(eq=False, repr=False)
class WeightedSolve:
    """A Job that solves for all the criteria at once. That is faster than for units alone, but bounds none of them."""

    size: int
    incumbent: Ranked
    earlier: Plan
    seed: int
    threads: int
    most_seconds: float
    heuristic: str = "exact"

    def run(self, context: Context) -> Outcome:
        problem, weights = whole_day(context.network), weights_for(context.network, bool(self.earlier))
        problem.earlier = self.earlier
        solver = Solver(Program(context.network, problem), context.deadline, self.seed, self.threads)
        start = None if self.incumbent.score.violation else encode(solver, self.incumbent.plan, weights)
        report_plans(solver, context.report)
        solution = solver.solve_integer(weights, start, mip_abs_gap=FINE, **_options(self.threads))
        if solution.values is None:
            return Outcome(solution.status, work=solver.work)
        return Outcome(solution.status, decode(solver.program, solver.settle(solution.values, weights)), solver.work)


class Exact:
    """One weighted solve finds the plan. Then a solve for each criterion in turn proves it best, or improves it."""

    extraction = "elite"

    def __init__(self, state: State) -> None:
        self._state, self._size = state, len(state.network.trips)
        enforce(CUTS_IN_A_SOLVE, count_splits(state.network), "The day", "Use the guided method, or lower max_units.")
        self._tried: set[str] = set()
        self._running: set[Job] = set()

    def first_plans(self) -> list[Plan]:
        return [fifo(self._state.network)]

    def augment(self, incumbent: Ranked | None) -> Job | None:
        assert incumbent
        if job := self._next(incumbent):
            self._tried.add(job.heuristic)
            self._running.add(job)
        return job

    def absorb(self, job: Job, outcome: Outcome, final: bool) -> list[Plan]:
        if final:
            self._running.discard(job)
        return [outcome.plan] if outcome.plan else []

    def _next(self, incumbent: Ranked) -> Job | None:
        state, settings = self._state, self._state.settings
        if "exact" not in self._tried:
            seconds = math.inf if settings.workers > 1 else (1 - BOUND_SHARE) * settings.time_limit
            return WeightedSolve(self._size, incumbent, state.earlier, settings.seed, settings.workers, seconds)
        if self._running:
            if len(self._tried) > 1:
                return None
            seed, aggregation = settings.seed, state.aggregation
            first = incumbent.score.goals[0]
            return Proof(
                f"bound {first}", self._size, first, incumbent, seed=seed, most_variables=0, aggregation=aggregation
            )
        criterion = state.bounds.first_open(incumbent.score)
        if criterion == "violation" and f"prove {incumbent.score.goals[0]}" not in self._tried:
            criterion = incumbent.score.goals[0]  # the violation matters only if no plan is valid
        if criterion is None or f"prove {criterion}" in self._tried:
            return None
        return Proof(
            f"prove {criterion}",
            self._size,
            criterion,
            incumbent,
            state.earlier,
            settings.seed,
            options=_options(settings.workers),
            threads=settings.workers,
        )
