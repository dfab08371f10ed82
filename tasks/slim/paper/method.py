"""`--method paper`: the heuristic controller (section 3.2)."""

import time
from functools import cache
from itertools import cycle

from unitplan.tasks.model.block_model.short_lists import short_listed
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.solution.criteria import Score
from unitplan.tasks.model.solution.plan import Plan, unrouted
from unitplan.tasks.slim.engine.job import Job, Outcome
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.fifo import fifo
from unitplan.tasks.slim.jobs.proof import Proof
from unitplan.tasks.slim.jobs.subsolve import SubSolve
from unitplan.tasks.slim.paper.graphs import augmented_graph, default_mu, essential_arcs, max_arcs, subproblem
from unitplan.tasks.slim.paper.heuristics import Heuristic, LocationBased, PathBased, TimeBased
from unitplan.tasks.slim.paper.starts import Starts

NODES = 20  # for a round's integer solve
SETTLED = 15  # rounds that save no unit, after which the fleet is taken to be found
BOUND_SHARE = 0.2  # of the time limit: no round should run on into this last share before the bound has begun


class Paper:
    """Each round offers the incumbent's arcs, and those that the pattern's next heuristic adds."""

    def __init__(self, state: State) -> None:
        self._state, settings = state, state.settings
        self._bound_by = time.monotonic() + (1 - BOUND_SHARE) * settings.time_limit
        self.extraction = settings.extraction
        self._mu = settings.mu or default_mu(state.network)
        self._starts = Starts(state)
        self._pattern = map(cache(self._heuristic), cycle(settings.letters))  # each is made when first needed
        self._launched = self._rounds = self._last_saving = 0
        self._bounded = settings.bound == "off"
        self._began: dict[Job, float] = {}
        self._round_s = 0.0  # how long the last round took
        self._ranked_early: dict[Job, Score] = {}

    def _heuristic(self, letter: str) -> Heuristic:
        network, settings, random = self._state.network, self._state.settings, self._state.random
        if letter == "L":
            return LocationBased(network, settings.arc_order, random)
        if letter == "T":
            return TimeBased(network, settings.arc_order, random, settings.time_bands)
        return PathBased(network, random, settings.max_arcs_per_node)

    def first_plans(self) -> list[Plan]:
        return self._starts.first_plans()

    def augment(self, incumbent: Ranked | None) -> Job | None:
        ranked = self._state.ranked
        converged = self._rounds > 0 and ranked.convergence() >= self._state.settings.convergence
        job = self._starts.next_job(ranked.best, converged)
        if job is None and not self._bounded and (incumbent is None or converged or self._bound_is_due()):
            job = self._bound()
        if job is None and incumbent and not converged:
            job = self._round(incumbent)
        if job:
            self._launched += 1
            self._began[job] = time.monotonic()
        return job

    def absorb(self, job: Job, outcome: Outcome, final: bool) -> list[Plan]:
        """A solve's plans are ranked as they come only if they beat the best, so that none counts twice for c_max."""
        if final and job is self._starts.running:
            plans = self._starts.finish(outcome)
        else:
            plans = [outcome.plan] if outcome.plan else []
        best = self._state.ranked.best
        score = self._state.scored(plans[0]).score if plans else None
        if score and best and score.up_to("units") < best.score.up_to("units"):
            self._last_saving = self._rounds
        if not final:
            if score is None or (best and score >= best.score):
                return []
            self._ranked_early[job] = score
            return plans
        seconds = time.monotonic() - self._began.pop(job)
        if isinstance(job, SubSolve) and best:
            self._round_s = seconds
            self._starts.note_round(min(best.score, score or best.score).violation)
        return [] if self._ranked_early.pop(job, None) == score else plans

    def _round(self, incumbent: Ranked) -> Job:
        state, network, plan = self._state, self._state.network, incumbent.plan
        heuristic = next(self._pattern)
        pairs = unrouted(plan)
        added = heuristic.choose(pairs, max_arcs(network, pairs, self._mu))
        graph = augmented_graph(network, pairs, added)
        problem = subproblem(network, plan, graph)
        problem.earlier = state.earlier
        if state.aggregation is not Aggregation.BLOCKS:
            short_listed(problem, plan)
        self._rounds += 1
        size = len(essential_arcs(graph))
        return SubSolve(heuristic.name, size, problem, incumbent, self._rounds, relax_first=True, nodes=NODES)

    def _bound_is_due(self) -> bool:
        """The paper has no bound. Ours waits until the fleet has settled, or until it can wait no longer."""
        last_chance = self._launched + 1 == self._state.settings.max_iterations
        last_chance |= time.monotonic() + self._round_s >= self._bound_by
        return self._rounds > 0 and (last_chance or self._rounds - self._last_saving >= SETTLED)

    def _bound(self) -> Job:
        state, self._bounded = self._state, True
        best = state.ranked.best or state.scored(fifo(state.network))
        size, seed = len(state.network.trips), state.settings.seed
        first = next(name for name in best.score.goals if getattr(best.score, name) or name == "units")
        return Proof(f"bound {first}", size, first, best, seed=seed, most_variables=0, aggregation=state.aggregation)
