"""The guided method's agenda: a first plan, a guide, bounds, and rounds in between."""

import math
from collections.abc import Iterator

from unitplan.tasks.model.plan import Plan
from unitplan.tasks.model.score import Score
from unitplan.tasks.slim.fifo import fifo
from unitplan.tasks.slim.guide import Guide
from unitplan.tasks.slim.guided.merge import merge
from unitplan.tasks.slim.guided.relaxation import Relaxation
from unitplan.tasks.slim.guided.rounds import WHOLE_DAY_TRIPS, Rounds
from unitplan.tasks.slim.job import Job, Outcome
from unitplan.tasks.slim.proof import Proof
from unitplan.tasks.slim.ranked import Ranked
from unitplan.tasks.slim.state import State
from unitplan.tasks.slim.subsolve import SubSolve

PATIENCE = 30  # rounds without a gain, for each 500 trips, before the search has converged
COST_GAIN = 2e-4  # a smaller share of the cost is no reason to go on
SMALL_MODEL, LAST_MODEL = 3_000, 15_000  # variables that a proof takes on at once, and as the search's last step


class Guided:
    extraction = "elite"

    def __init__(self, state: State) -> None:
        self._state, self._size = state, len(state.network.trips)
        self._rounds = Rounds(state)
        self._guide: Guide | None = None
        self._fresh = False
        self._opening = self._opening_jobs()
        self._long: set[Job] = set()  # the whole-day jobs in flight
        self._done: set[tuple[object, ...]] = set()
        self._since_long = self._stalled = 0
        self._last_gain: Score | None = None

    def first_plans(self) -> list[Plan]:
        return [fifo(self._state.network)]

    def augment(self, incumbent: Ranked | None) -> Job | None:
        assert incumbent
        if job := next(self._opening, None) or self._long_job(incumbent):
            self._long.add(job)
            self._since_long = 0
            return job
        if self._stalled >= self._patience(incumbent.score):
            return None
        guess = math.ceil(self._guide.units - 1e-3) if self._guide else 0
        job = self._rounds.next(incumbent, self._guide, max(guess, self._state.bounds.units), self._fresh)
        self._fresh = False
        self._since_long += 1
        return job

    def absorb(self, job: Job, outcome: Outcome, final: bool) -> list[Plan]:
        best = self._state.ranked.entries[0]
        plans = [outcome.plan] if outcome.plan else []
        if outcome.guide and job.heuristic != "start":
            self._guide, self._fresh, self._stalled = outcome.guide, True, 0
        if isinstance(job, SubSolve) and final:
            self._rounds.learn(job, outcome.work)
            self._stalled += 1
            if outcome.plan and job.incumbent and job.incumbent.plan != best.plan:
                plans.append(merge(self._state, job.incumbent.plan, outcome.plan, best))
        if final:
            self._long.discard(job)
        reached, before = min([best.score, *(self._state.scored(plan).score for plan in plans)]), self._last_gain
        if before is None or reached[:-1] < before[:-1] or reached.cost < before.cost * (1 - COST_GAIN):
            self._last_gain, self._stalled = reached, 0
        return plans

    def _opening_jobs(self) -> Iterator[Job]:
        earlier = self._state.earlier
        yield Relaxation("start", self._size, any_up_to=0, with_plan=True, earlier=earlier)
        yield Relaxation("guide", self._size, any_up_to=2, with_plan=self._size > WHOLE_DAY_TRIPS, earlier=earlier)

    def _long_job(self, incumbent: Ranked) -> Job | None:
        """The next whole-day job that is due. While a guide is fresh or such a job runs, rounds come first."""
        state, score = self._state, incumbent.score
        stalled = self._stalled >= self._patience(score)
        criterion = state.bounds.first_open(score) or "cost"
        if self._guide and (self._fresh or len(self._long) >= max(1, state.settings.workers // 2)):
            return None
        if self._first_time("bound", "units"):
            return self._proof("units", incumbent, SMALL_MODEL)
        if self._long or (state.settings.workers == 1 and self._since_long < 3 and not stalled):
            return None
        if criterion in ("shortfall", "units") and self._first_time("full guide"):
            return self._full_guide()
        if not score.shortfall and self._first_time("bound", "empty_runs", score.units):
            if score.empty_runs:
                return self._proof("empty_runs", incumbent, SMALL_MODEL)
        if criterion in ("changes", "cost") and self._first_time("bound", criterion, *score[:3]):
            return self._proof(criterion, incumbent, SMALL_MODEL)
        if self._first_time("full guide"):
            return self._full_guide()
        if stalled and self._size <= WHOLE_DAY_TRIPS and self._first_time("last", criterion, *score[:3]):
            return self._proof(criterion, incumbent, LAST_MODEL)
        return None

    def _first_time(self, *key: object) -> bool:
        first = key not in self._done
        self._done.add(key)
        return first

    def _full_guide(self) -> Job:
        return Relaxation("full guide", self._size, math.inf, self._state.bounds.units, earlier=self._state.earlier)

    def _proof(self, criterion: str, incumbent: Ranked, most_variables: int) -> Job:
        return Proof(
            f"bound {criterion}",
            self._size,
            criterion,
            incumbent,
            self._state.earlier,
            self._state.settings.seed,
            most_variables=most_variables,
            options={"mip_max_nodes": 200},
        )

    def _patience(self, score: Score) -> float:
        """A unit, or a valid plan, that the bounds still leave room for is worth a longer search."""
        bounds = self._state.bounds
        hopeful = bounds.first_open(score) in ("shortfall", "units") and not bounds.impossible
        return PATIENCE * max(1, self._size / 500) * (3 if hopeful else 1)
