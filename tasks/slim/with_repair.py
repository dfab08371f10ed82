"""Gives a method that knows only blocks the repairs of the exact model, and its last word on whether a plan exists."""

from collections.abc import Sequence

from unitplan.tasks.model.evaluation import violations
from unitplan.tasks.model.rules import sees_more_in_units
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.slim.engine.job import Job, Outcome
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import Method, State
from unitplan.tasks.slim.guided.rounds import Rounds
from unitplan.tasks.slim.operators.bounding import Bounding
from unitplan.tasks.slim.operators.repair import Repair


class WithRepair:
    """A plan that is valid as blocks but not as units gets every other job. All are its own once the method is done."""

    def __init__(self, method: Method, state: State) -> None:
        self._method, self._state, self.extraction = method, state, method.extraction
        self._repairs, self._at_last = Rounds(state, (Repair,)), Rounds(state, (Repair, Bounding))
        self._running: dict[Job, Rounds] = {}
        self._has_turn = False

    def first_plans(self) -> list[Plan]:
        return self._method.first_plans()

    def augment(self, incumbent: Ranked | None) -> Job | None:
        network, pool = self._state.network, self._state.ranked
        if not (pool.best and sees_more_in_units(network)):
            return self._method.augment(incumbent)
        self._has_turn = not self._has_turn
        is_due = self._has_turn and any(not any(violations(network, each.plan)) for each in pool.to_repair)
        job = (self._own(self._repairs, pool.best) if is_due else None) or self._method.augment(incumbent)
        return job or (self._own(self._at_last, pool.best) if pool.to_repair else None)

    def absorb(self, job: Job, outcome: Outcome, final: bool) -> Sequence[Plan | Ranked]:
        if job not in self._running:
            return self._method.absorb(job, outcome, final)
        found = self._state.found_by(outcome)
        if final:
            self._running.pop(job).learn(job, outcome, found)
        return [found] if found else []

    def _own(self, rounds: Rounds, best: Ranked) -> Job | None:
        if job := rounds.next(best):
            self._running[job] = rounds
        return job
