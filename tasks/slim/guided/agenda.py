"""The guided method's whole-day jobs, as a list of steps. The first that is due, and not yet taken, comes next."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import NamedTuple

from unitplan.tasks.model.criteria import SERVICE, ranks_before
from unitplan.tasks.model.grain import Grain
from unitplan.tasks.model.one_type import may_merge_types
from unitplan.tasks.model.plan import is_workable
from unitplan.tasks.slim.guide import Guide
from unitplan.tasks.slim.guided.day_jobs import LAST_MODEL, DayJobs
from unitplan.tasks.slim.guided.rounds import ROUNDING, Rounds
from unitplan.tasks.slim.job import Job, Outcome
from unitplan.tasks.slim.ranked import Ranked
from unitplan.tasks.slim.sketch import PricedGuide, Sketch, cheap_lengths
from unitplan.tasks.slim.state import State
from unitplan.tasks.slim.subsolve import SubSolve

LARGE_DAY = 1_000  # trips. With more, a relaxation takes seconds, and reduced costs leave far too much for a proof.
LONE_WORKER_ROUNDS = 3  # between two whole-day jobs
ROUNDS_BEFORE_CUTS = 20  # for each 500 trips, that have saved no unit
ROUNDS_BEFORE_RECONNECTING = 8
ROUNDS_BEFORE_BOUND = 20  # that a lone worker gives to finding a valid plan, before it asks whether there is one


class Step(NamedTuple):
    name: str
    job: Callable[[], Job]
    due: bool = True
    once_for: Hashable = None  # it is taken once for each value of this


class Agenda:
    def __init__(self, state: State, rounds: Rounds) -> None:
        self._state, self._rounds, self._size = state, rounds, len(state.network.trips)
        self._jobs = DayJobs(state)
        self.guide: Guide | None = None
        self._prices: Guide | None = None  # from the bound on the day with one type
        self._merges_types = may_merge_types(state.network)
        self._guides = self._roundings = self._rounds_in_a_row = 0
        self._work_before_rounding = 0.0  # that neighbourhoods have yet to do
        self._rounds_by_fleet: Counter[int] = Counter()
        self._earlier_is_broken = bool(state.earlier) and not is_workable(state.network, state.earlier)
        self._running: set[Job] = set()
        self._taken: set[tuple[str, Hashable]] = set()

    def _steps_in_units(self, incumbent: Ranked, stalled: bool) -> Iterator[Step]:
        """For a day with too many cuts to be taken whole in blocks. Reading this changes nothing."""
        state, score = self._state, incumbent.score
        valid, rounds_for_now = not score.shortfall, self._rounds_in_a_row < ROUNDS_BEFORE_BOUND and not stalled
        # Where coupling takes time or is banned, single units mislead, and short trains in blocks guide better.
        exact = state.grain is Grain.FREE_UNITS
        in_blocks = valid and not exact

        yield Step("as before", self._rounds.as_before, self._earlier_is_broken)
        yield Step("start", self._jobs.start_in_units)
        yield Step("guide", self._jobs.guide_in_blocks, in_blocks)
        yield Step(
            "first rounding",
            lambda: self._rounding(incumbent, first=True),
            in_blocks and bool(self.guide),
            self._guides,
        )
        may_bound = valid or state.settings.workers > 1 or not rounds_for_now
        yield from self._first_bounds(incumbent) if may_bound else ()
        yield Step("last proof", lambda: self._jobs.proof(incumbent, "shortfall"), stalled and not valid)
        if not self._has_worker_to_spare(stalled):
            return
        pause = stalled or self._rounds_by_fleet[score.units] >= ROUNDS_BEFORE_RECONNECTING  # a unit saved undoes it
        fleet = score.units if exact else None
        yield Step("reconnect", lambda: self._rounds.reconnection(incumbent), valid and pause, once_for=fleet)
        if in_blocks:
            yield self._next_rounding(incumbent, stalled)

    def _steps_in_blocks(self, incumbent: Ranked, stalled: bool) -> Iterator[Step]:
        """Reading this changes nothing."""
        score, criterion = incumbent.score, self._state.bounds.first_open(incumbent.score) or "cost"
        proof, standing = partial(self._jobs.proof, incumbent), (criterion, score.up_to("empty_runs"))
        is_fleet_open = ranks_before(criterion, "empty_runs")

        yield from self._opening(incumbent)
        if not self._has_worker_to_spare(stalled):
            return
        if self._merges_types:
            if self._roundings == 1 and score.units > self.fewest_units:
                yield self._next_rounding(incumbent, stalled)._replace(due=not stalled)
            # A guide is a solution of the relaxation, so that bounds no higher than the guide's own units.
            may_rise = score.shortfall or not self.guide or self.fewest_units > self._state.units_bound
            yield from self._first_bounds(incumbent) if is_fleet_open and may_rise else ()
        yield Step("full guide", self._jobs.full_guide, is_fleet_open)
        has_settled = stalled or self._rounds_by_fleet[score.units] >= ROUNDS_BEFORE_BOUND
        is_open = criterion == "crowding" and has_settled
        yield Step("branch on crowding", lambda: self._jobs.branching(incumbent), is_open, score.cancelled)
        if not score.shortfall and (has_settled or criterion not in SERVICE):
            yield from self._bounds_on_empty_runs(incumbent, criterion, stalled)
        yield Step("bound the rest", lambda: proof(criterion), ranks_before("empty_runs", criterion), standing)
        yield Step("full guide", self._jobs.full_guide)
        last_proof = stalled and self._size <= LARGE_DAY
        yield Step("last proof", lambda: proof(criterion, LAST_MODEL), last_proof, standing)
        yield self._next_rounding(incumbent, stalled)

    def _opening(self, incumbent: Ranked) -> Iterator[Step]:
        """Every worker may take these. A re-plan has no sketch, which would know nothing of the earlier plan."""
        jobs, sketches = self._jobs, self._merges_types and not self._state.earlier
        yield Step("sketch", lambda: Sketch("sketch", self._size), sketches)
        is_large = self._merges_types and self._size > LARGE_DAY
        prices = is_large and sketches and not self._state.network.period  # which saves the guide a relaxation
        yield Step("quick bound", lambda: jobs.quick_bound(incumbent), is_large)
        in_one_type = partial(jobs.bound_in_one_type, incumbent, "units", advises=prices)
        yield Step("bound in one type", in_one_type, self._merges_types)
        yield Step("guide", self._priced_guide, sketches and not (prices and self._is_running("bound units")))
        is_near = self.guide and not self._guides and incumbent.score.units == self.fewest_units + 1
        yield Step("second sketch", lambda: self._rounding(incumbent, first=True), bool(is_near) and self.has_start)
        has_choice = sketches and len(self._state.network.types) > 1 and not incumbent.score.shortfall
        yield Step("retype", lambda: self._rounds.retyping(incumbent), has_choice and self.has_start)
        yield Step("start", lambda: jobs.relaxation("start", any_up_to=0, with_plan=True), not sketches)
        yield Step("guide", lambda: jobs.relaxation("guide", any_up_to=2), not sketches)
        is_guided = self._guides > 0 and not self._is_running("guide")  # which ends with a rounding of its own
        yield Step("first rounding", lambda: self._rounding(incumbent, first=True), is_guided, self._guides)
        yield from () if self._merges_types else self._first_bounds(incumbent)

    def _priced_guide(self) -> Job:
        lengths = cheap_lengths(self.guide, self._prices) if self.guide and self._prices else ()
        return PricedGuide("guide", self._size, lengths)

    def _bounds_on_empty_runs(self, incumbent: Ranked, criterion: str, stalled: bool) -> Iterator[Step]:
        """Each unit saved outdates these, so while the fleet is falling there is just one, without cuts."""
        score, jobs = incumbent.score, self._jobs
        if score.empty_runs <= self._state.bounds.least("empty_runs", score):
            return
        has_rested = self._rounds_by_fleet[score.units] >= ROUNDS_BEFORE_CUTS * max(1, self._size / 500)
        fleet = score.units if criterion != "units" or stalled or has_rested else None
        if self._merges_types:
            in_one_type = partial(jobs.bound_in_one_type, incumbent, "empty_runs", with_cuts=fleet is not None)
            yield Step("bound empty runs in one type", in_one_type, once_for=fleet)
            is_due = fleet is not None and (stalled or self._size <= LARGE_DAY)
            yield Step("bound empty runs", lambda: jobs.bound_with_cuts(incumbent, "empty_runs"), is_due, fleet)
        else:
            yield Step("bound empty runs", lambda: jobs.proof(incumbent, "empty_runs"), once_for=fleet)

    def _first_bounds(self, incumbent: Ranked) -> Iterator[Step]:
        """On the units, and on what ranks before them. Each is worked out again once all before it is settled."""
        score, first_open = incumbent.score, self._state.bounds.first_open(incumbent.score) or "cost"
        for name in (*(each for each in SERVICE if getattr(score, each)), "units"):
            settled = name != score.goals[0] and not ranks_before(first_open, name)
            given = score.before(name) if settled else None
            is_slow = self._state.network.is_timed and self._state.grain is Grain.BLOCKS
            if is_quick := name == "units" and is_slow and not self._merges_types:
                yield Step("bound in units", partial(self._jobs.bound_in_units, incumbent), once_for=given)
            is_waiting = self._is_running("bound units")
            is_due = not (is_quick and (is_waiting or ranks_before(name, first_open)))
            yield Step(f"bound {name}", partial(self._jobs.proof, incumbent, name), is_due, once_for=given)

    def _next_rounding(self, incumbent: Ranked, stalled: bool) -> Step:
        due = bool(self.guide) and not stalled and self._work_before_rounding <= 0
        return Step("rounding", lambda: self._rounding(incumbent, first=False), due, once_for=self._roundings)

    def take(self, incumbent: Ranked, stalled: bool) -> Job | None:
        """The next whole-day job, if one is due."""
        steps = self._steps_in_blocks if self._state.grain is Grain.BLOCKS else self._steps_in_units
        for step in steps(incumbent, stalled):
            if step.due and (step.name, step.once_for) not in self._taken:
                self._taken.add((step.name, step.once_for))
                self._running.add(job := step.job())
                self._rounds_in_a_row = 0
                return job
        return None

    def count_neighbourhood(self, incumbent: Ranked) -> None:
        self._rounds_in_a_row += 1
        self._rounds_by_fleet[incumbent.score.units] += 1

    def absorb(self, job: Job, outcome: Outcome, final: bool) -> None:
        if outcome.guide and job.heuristic == "sketch":
            self.guide = self.guide or outcome.guide  # enough for neighbourhoods, until there is one with all types
        elif outcome.guide and job.heuristic == "bound units":
            self._prices = outcome.guide
        elif outcome.guide and not (job.heuristic == "start" and self._guides):  # one in blocks is better
            self.guide, self._guides = outcome.guide, self._guides + 1
            self._rounds.begin_regions_anew()
        if not final:
            return
        self._running.discard(job)
        if job.heuristic == ROUNDING:  # it gets about half the work while a unit may be saved, and then less
            best = self._state.ranked.entries[0].score
            may_save = best.units > self.fewest_units or self._state.bounds.first_open(best) in SERVICE
            self._work_before_rounding = max(outcome.work, self._size) * (1 if may_save else 4)
            self._roundings += 1
        elif isinstance(job, SubSolve):
            self._work_before_rounding -= outcome.work

    @property
    def has_start(self) -> bool:
        """Whether the start or the sketch has ended, with a plan or without."""
        return any((name, None) in self._taken and not self._is_running(name) for name in ("start", "sketch"))

    @property
    def fewest_units(self) -> int:
        """What the rounds can hope for. A guide's units are no bound, but a round will not beat them."""
        return max(self.guide.whole_units if self.guide else 0, self._state.units_bound)

    def _is_running(self, heuristic: str) -> bool:
        return any(job.heuristic == heuristic for job in self._running)

    def _has_worker_to_spare(self, stalled: bool) -> bool:
        """After the opening, whole-day jobs leave half the workers, or a lone one some turns, to rounds."""
        workers = self._state.settings.workers
        if len(self._running) >= max(1, workers // 2):
            return False
        return workers > 1 or stalled or self._rounds_in_a_row >= LONE_WORKER_ROUNDS

    def _rounding(self, incumbent: Ranked, first: bool) -> Job:
        assert self.guide
        return self._rounds.rounding(incumbent, self.guide, self.fewest_units, first)
