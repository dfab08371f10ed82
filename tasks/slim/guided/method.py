"""The guided method: first in, first out; a fixed opening; and then operators, chosen by what they gain."""

from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.roster.rostering import needs_annealing
from unitplan.tasks.slim.engine.job import Job, Outcome
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.guided.rounds import Rounds
from unitplan.tasks.slim.jobs.fifo import fifo
from unitplan.tasks.slim.jobs.on_layout import OnLayout
from unitplan.tasks.slim.jobs.subsolve import SubSolve
from unitplan.tasks.slim.operators.merge import merge
from unitplan.tasks.slim.operators.opening import Construct


class Guided:
    extraction = "elite"

    def __init__(self, state: State) -> None:
        self._state, self._rounds = state, Rounds(state)

    def first_plans(self) -> list[Plan]:
        """In a re-plan it would cancel every train, which is an answer only when no other is found."""
        return [] if self._state.network.replan and self._state.has_start else [fifo(self._state.network)]

    def augment(self, incumbent: Ranked | None) -> Job | None:
        assert incumbent
        state, job = self._state, self._rounds.next(incumbent)
        if job is None or not (state.network.period or state.network.may_shift):
            return job
        start = getattr(job, "incumbent", None)
        reference = list(state.reference) if needs_annealing(state.network) and not (start and start.roster) else []
        return OnLayout(job, start, state.network.period, reference, state.random.randrange(2**31))

    def absorb(self, job: Job, outcome: Outcome, final: bool) -> list[Ranked]:
        state, best, job = self._state, self._state.ranked.entries[0], job.job if isinstance(job, OnLayout) else job
        if outcome.guide and not (job.heuristic == Construct.name and state.guide):  # it offered the fewest formations
            state.guide = outcome.guide._replace(source=job.heuristic)
        start = job.incumbent if isinstance(job, SubSolve) else None
        is_same = start is not None and (start.plan, start.shifts) == (outcome.plan, outcome.shifts)
        found = None if is_same else state.found_by(outcome)
        if final and state.guide and job.heuristic == state.guide.source:
            state.is_guide_rounded = found is not None
        if final:
            self._rounds.learn(job, outcome, found)
        if found is None:
            return [best] if start is best else []
        if not (
            final and start and start is not best and len({(e.period, e.shifts) for e in (start, found, best)}) == 1
        ):
            return [found]
        both = merge(state, start.plan, found.plan, best)
        return [found] if both is best.plan else [found, state.scored(both, None, best.period, best.shifts)]
