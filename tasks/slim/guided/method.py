"""The guided method's agenda: a first plan, a guide, bounds and roundings, with neighbourhood rounds in between."""

import math

from unitplan.tasks.model.plan import Plan
from unitplan.tasks.slim.fifo import fifo
from unitplan.tasks.slim.guide import Guide
from unitplan.tasks.slim.guided.merge import merge
from unitplan.tasks.slim.guided.patience import Patience
from unitplan.tasks.slim.guided.rounds import ROUNDING, Rounds
from unitplan.tasks.slim.job import Job, Outcome
from unitplan.tasks.slim.proof import Proof
from unitplan.tasks.slim.ranked import Ranked
from unitplan.tasks.slim.relaxation import Relaxation
from unitplan.tasks.slim.state import State
from unitplan.tasks.slim.subsolve import SubSolve

SMALL_MODEL, LAST_MODEL = 1_500, 8_000  # variables that a proof takes on at once, and as the search's last step
LAST_PROOF_TRIPS = 1_000  # on a larger day reduced costs leave far too much


class Guided:
    extraction = "elite"

    def __init__(self, state: State) -> None:
        self._state, self._size = state, len(state.network.trips)
        self._rounds, self._patience = Rounds(state), Patience(state)
        self._guide: Guide | None = None
        self._fresh = False  # the guide has yet to be rounded
        self._long: set[Job] = set()  # the whole-day jobs in flight
        self._done: set[tuple[object, ...]] = set()
        self._owed = 0.0  # work that neighbourhoods do before the next rounding
        self._since_long = 0

    def first_plans(self) -> list[Plan]:
        return [fifo(self._state.network)]

    def augment(self, incumbent: Ranked | None) -> Job | None:
        assert incumbent
        if job := self._opening(incumbent) or self._later(incumbent):
            self._long.add(job)
            self._since_long = 0
            return job
        if self._patience.spent(incumbent.score):
            return None
        self._since_long += 1
        return self._rounds.neighbourhood(incumbent, self._guide, self._fewest_units())

    def absorb(self, job: Job, outcome: Outcome, final: bool) -> list[Plan]:
        best = self._state.ranked.entries[0]
        plans = [outcome.plan] if outcome.plan else []
        if outcome.guide:
            self._guide, self._fresh = outcome.guide, True
        if final:
            self._long.discard(job)
        if final and isinstance(job, SubSolve):
            self._rounds.learn(job, outcome)
            self._patience.count_round()
            if job.heuristic == ROUNDING:  # it gets about half the work while a unit may be saved, and then less
                self._owed = max(outcome.work, self._size) * (1 if best.score.units > self._fewest_units() else 4)
            else:
                self._owed -= outcome.work
            if outcome.plan and job.incumbent and job.incumbent.plan != best.plan:
                plans.append(merge(self._state, job.incumbent.plan, outcome.plan, best))
        return plans

    def _opening(self, incumbent: Ranked) -> Job | None:
        """The jobs that every worker may take, as soon as they are due."""
        if self._first_time("start"):
            return Relaxation("start", self._size, any_up_to=0, with_plan=True, earlier=self._state.earlier)
        if self._first_time("guide"):
            return Relaxation("guide", self._size, any_up_to=2, earlier=self._state.earlier)
        if self._guide and self._fresh:
            self._fresh = False
            return self._rounds.rounding(incumbent, self._guide, self._fewest_units(), first=True)
        if self._first_time("units"):
            return self._proof("units", incumbent, SMALL_MODEL)
        return None

    def _later(self, incumbent: Ranked) -> Job | None:
        """The next whole-day job that is due. These leave half the workers, or a lone one some turns, to rounds."""
        state, score = self._state, incumbent.score
        stalled, criterion = self._patience.spent(score), state.bounds.first_open(score) or "cost"
        if len(self._long) >= max(1, state.settings.workers // 2):
            return None
        if state.settings.workers == 1 and self._since_long < 3 and not stalled:
            return None
        if criterion in ("shortfall", "units") and self._first_time("full guide"):
            return self._full_guide()
        # Each unit saved outdates this bound, so while the fleet is falling it is worked out just once.
        fleet = score.units if criterion != "units" or stalled else None
        if score.empty_runs and not score.shortfall and self._first_time("empty_runs", fleet):
            return self._proof("empty_runs", incumbent, SMALL_MODEL)
        if criterion in ("changes", "cost") and self._first_time(criterion, *score[:3]):
            return self._proof(criterion, incumbent, SMALL_MODEL)
        if self._first_time("full guide"):
            return self._full_guide()
        if stalled:
            due = self._size <= LAST_PROOF_TRIPS and self._first_time("last", criterion, *score[:3])
            return self._proof(criterion, incumbent, LAST_MODEL) if due else None
        if self._guide and self._owed <= 0:
            self._owed = math.inf
            return self._rounds.rounding(incumbent, self._guide, self._fewest_units(), first=False)
        return None

    def _first_time(self, *key: object) -> bool:
        first = key not in self._done
        self._done.add(key)
        return first

    def _fewest_units(self) -> int:
        """What the rounds can hope for. A guide's units are no bound, but a round will not beat them."""
        return max(math.ceil(self._guide.units - 1e-3) if self._guide else 0, self._state.bounds.units)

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
            options={"mip_max_nodes": 50, "mip_pool_soft_limit": 1},
        )
