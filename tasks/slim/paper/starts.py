"""The initial solution (section 3.1), its repair, and what to fall back on."""

import logging
import math

from unitplan.tasks.limits import CUTS_IN_A_SOLVE, enforce
from unitplan.tasks.model.evaluation import violations
from unitplan.tasks.model.mip.aggregation import count_splits
from unitplan.tasks.model.rules import RULES
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.slim.engine.job import Job, Outcome
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.fifo import fifo
from unitplan.tasks.slim.jobs.proof import Proof
from unitplan.tasks.slim.jobs.relaxation import Relaxation
from unitplan.tasks.slim.paper.divide import DivideAndConquer, split

log = logging.getLogger(__name__)

TIME_SHARE = 0.5  # of the time limit, for a start that needs the solver
PATIENCE = 7  # rounds that repair nothing, before falling back


class Starts:
    """Every start keeps rules 1 to 3, bans included. Rounds repair the rest, since a violation ranks before units."""

    def __init__(self, state: State) -> None:
        self._state = state
        start = state.settings.start
        self._first = None if start == "fifo" else self._job(start)
        self._fallbacks = ["whole day"] if start == "lp" else ["lp", "whole day"]
        self._least_violation, self._stalled = math.inf, 0
        self.running: Job | None = None

    def first_plans(self) -> list[Plan]:
        return [] if self._first else [self._noted("fifo", fifo(self._state.network))]

    def next_job(self, best: Ranked | None, converged: bool) -> Job | None:
        """The chosen start; later, a fallback, if the rounds have ceased to repair it."""
        if self._first:
            self.running, self._first = self._first, None
            return self.running
        if self.running or not best or not best.score.violation or not self._fallbacks:
            return None
        if self._stalled < PATIENCE and not converged:
            return None
        self._stalled, state = 0, self._state
        if self._fallbacks.pop(0) == "lp":
            log.info("The rounds have not repaired the start. Falling back to the lp start.")
            self.running = self._job("lp")
        else:
            log.info("The rounds have not repaired the start. Falling back to the whole day's model.")
            size, seed = len(state.network.trips), state.settings.seed
            self.running = Proof("repair", size, "violation", best, state.earlier, seed, aggregation=state.aggregation)
        return self.running

    def finish(self, outcome: Outcome) -> list[Plan]:
        """The plans to rank when the running job ends."""
        assert self.running
        start, self.running = self.running.heuristic.removeprefix("start "), None
        if self._state.ranked.best and not outcome.plan:
            return []
        if outcome.plan:
            return [outcome.plan if start == "repair" else self._noted(start, outcome.plan)]
        log.info("The %s start gave no plan (%s). Falling back to the fifo start.", start, outcome.status)
        return self.first_plans()

    def note_round(self, violation: int) -> None:
        """Take in the least violation after a round."""
        self._stalled = 0 if violation < self._least_violation else self._stalled + 1
        self._least_violation = violation

    def _job(self, start: str) -> Job:
        network, settings = self._state.network, self._state.settings
        name, size, seconds = f"start {start}", len(network.trips), TIME_SHARE * settings.time_limit
        if start == "lp":
            return Relaxation(
                name, size, math.inf, with_plan=True, most_seconds=seconds, aggregation=self._state.aggregation
            )
        enforce(CUTS_IN_A_SOLVE, count_splits(network), "The day", "Use the fifo or lp start, or lower max_units.")
        return DivideAndConquer(name, size, split(network, start, settings.subsets), settings.seed, seconds)

    def _noted(self, start: str, plan: Plan) -> Plan:
        if broken := dict.fromkeys(RULES[violation.rule].title for violation in violations(self._state.network, plan)):
            log.info("The %s start breaks %s. The rounds will repair it first.", start, " and ".join(broken))
        return plan
