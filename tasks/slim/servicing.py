"""Makes the search and the rostering work together, where there are services (rule 11).

The search goes on as if there were none, so its bounds hold. Each better plan gets a roster. Where none is valid, a
round *calls* for one unit more at a depot on a night when an overdue unit was elsewhere, and the rostering tries again.
"""

from dataclasses import dataclass
from typing import NamedTuple

from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Plan
from unitplan.tasks.model.subproblem import Call
from unitplan.tasks.roster.habits import Habits
from unitplan.tasks.roster.servicing import Roster, Rosterer
from unitplan.tasks.slim.answer import Answer
from unitplan.tasks.slim.calls import call_round
from unitplan.tasks.slim.hooks import SearchHooks
from unitplan.tasks.slim.job import Context, Job, Outcome
from unitplan.tasks.slim.ranked import Ranked
from unitplan.tasks.slim.state import Method, State
from unitplan.tasks.slim.subsolve import SubSolve

ROSTER = "roster"
TRIES, TRIES_IN_NEED = 8, 24  # calls that mend nothing before a plan is given up; the same while none is valid
FRESH_STARTS = 3  # once the search has nothing more to offer
ROUNDS_BETWEEN = 12  # before a plan that only costs less gets a roster
ROSTER_S = 30.0
LAST_ROSTER_S = 5.0  # for one that is made after the search has ended


@dataclass(eq=False, repr=False)
class Rostering:
    """A Job."""

    size: int
    rosterer: Rosterer
    plan: Plan
    steps: list[Step]
    seed: int
    heuristic: str = ROSTER
    most_seconds: float = ROSTER_S

    def run(self, context: Context) -> Outcome:
        roster = self.roster(context.network, context.deadline)
        return Outcome("limit" if roster.fault else "optimal", roster=roster)

    def roster(self, network: Network, deadline: float) -> Roster:
        return self.rosterer.roster(network, self.plan, self.steps, self.seed, deadline)


def rostering(state: State, hooks: SearchHooks, plan: Plan, like: Answer | None = None) -> Rostering:
    """It starts from the roster of that answer, or else from the plan that the search was given."""
    steps = like.roster.steps if like and like.roster else hooks.resume or hooks.earlier or []
    rosterer = Rosterer(Habits.of(hooks.earlier or []), Habits.of(steps), hooks.looks_ahead)
    seconds = ROSTER_S * max(1, len(steps) / 5000)
    return Rostering(len(state.network.trips), rosterer, plan, steps, state.random.randrange(2**31), ROSTER, seconds)


class _Patient(NamedTuple):
    answer: Answer
    calls: tuple[Call, ...] = ()  # that it has answered


class Servicing:
    """A Method that gives one worker at a time to rosters and calls, and the others to another method."""

    def __init__(self, state: State, method: Method, hooks: SearchHooks) -> None:
        self._state, self._method, self._hooks, self.extraction = state, method, hooks, method.extraction
        self._running: Job | None = None
        self._origin: Ranked | None = None  # the search's plan that was last taken up
        self._patient: _Patient | None = None
        self._trial: tuple[Plan, tuple[Call, ...]] | None = None  # what a call gave, until it has its roster
        self._given = [entry for entry in state.ranked.entries if not entry.score.shortfall]  # these go first
        self._tries = self._rounds = self._fresh_starts = 0

    def first_plans(self) -> list[Plan]:
        return self._method.first_plans()

    def augment(self, incumbent: Ranked | None) -> Job | None:
        has_turn = not self._running and (
            self._state.settings.workers > 1 or self._rounds > 0 or bool(self._trial or self._given)
        )
        if not (has_turn and (job := self._next(is_idle=False))):
            if job := self._method.augment(incumbent):
                self._rounds += 1
                return job
            if self._running or not (job := self._next(is_idle=True)):
                return None
        self._running, self._rounds = job, 0
        return job

    def absorb(self, job: Job, outcome: Outcome, final: bool) -> list[Plan]:
        if job is not self._running:
            return self._method.absorb(job, outcome, final)
        if not final:
            return []
        self._running, trial, self._trial = None, self._trial, None
        if isinstance(job, SubSolve):
            self._tries += 1
            if outcome.plan and not self._state.scored(outcome.plan).score.shortfall:
                self._trial = outcome.plan, tuple(job.problem.calls)
        elif outcome.roster:
            found = self._state.answer_of(outcome.roster)
            if not (trial and self._patient) or found.lacks < self._patient.answer.lacks:
                self._patient, self._tries = _Patient(found, trial[1] if trial else ()), 0
            elif found.lacks == self._patient.answer.lacks and self._tries % 3 == 0:  # it may take two calls
                self._patient = _Patient(found, trial[1])
        return []

    def _next(self, is_idle: bool) -> Job | None:
        state, best, origin = self._state, self._state.ranked.best, self._origin
        if self._trial and self._patient:
            return rostering(state, self._hooks, self._trial[0], self._patient.answer)
        if self._given:
            self._origin, self._patient = self._given.pop(), None
            return rostering(state, self._hooks, self._origin.plan)
        if best is None or best.score.shortfall:
            return None
        is_leap = origin is None or best.score.up_to("units") < origin.score.up_to("units")
        if not is_leap and self._patient and self._is_worth_mending(self._patient.answer):
            return call_round(state, self._patient.answer, self._patient.calls, self._tries)
        assert state.answer
        if origin is None or best.score < origin.score:
            is_due = is_leap or is_idle or self._rounds >= ROUNDS_BETWEEN or state.bounds.first_open(best.score) is None
            if not (is_due or (origin and best.score.before("changes") < origin.score.before("changes"))):
                return None
            self._origin, self._patient = best, None
            return rostering(state, self._hooks, best.plan, state.rostered)
        if is_idle and self._fresh_starts < FRESH_STARTS and Answer(*best).worth < state.answer.worth:
            self._fresh_starts, self._patient = self._fresh_starts + 1, None
            valid = [entry for entry in state.ranked.entries if not entry.score.shortfall]
            return rostering(state, self._hooks, state.random.choice(valid).plan)
        return None

    def _is_worth_mending(self, patient: Answer) -> bool:
        assert patient.roster and self._state.answer
        mended = Answer(patient.score._replace(shortfall=0), patient.plan)
        if self._tries >= (TRIES_IN_NEED if self._state.answer.score.shortfall else TRIES):
            return False
        return any(patient.lacks) and bool(patient.roster.nights) and mended.worth < self._state.answer.worth
