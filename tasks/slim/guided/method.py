"""The guided method: the agenda's next whole-day job if one is due, and otherwise a round in a neighbourhood."""

from unitplan.tasks.model.plan import Plan
from unitplan.tasks.slim.fifo import fifo
from unitplan.tasks.slim.guided.agenda import Agenda
from unitplan.tasks.slim.guided.fleet_rounds import FleetRounds
from unitplan.tasks.slim.guided.merge import merge
from unitplan.tasks.slim.guided.patience import Patience
from unitplan.tasks.slim.guided.rounds import REGION, Rounds
from unitplan.tasks.slim.job import Job, Outcome
from unitplan.tasks.slim.ranked import Ranked
from unitplan.tasks.slim.state import State
from unitplan.tasks.slim.subsolve import SubSolve


class Guided:
    extraction = "elite"

    def __init__(self, state: State) -> None:
        self._state = state
        self._rounds, self._patience = Rounds(state), Patience(state)
        self._agenda, self._fleet_rounds = Agenda(state, self._rounds), FleetRounds(state)

    def first_plans(self) -> list[Plan]:
        return [fifo(self._state.network)]

    def augment(self, incumbent: Ranked | None) -> Job | None:
        assert incumbent
        self._patience.note(incumbent.score)
        stalled = self._patience.spent(incumbent.score)
        if (job := self._agenda.take(incumbent, stalled)) or stalled:
            return job
        self._agenda.count_neighbourhood(incumbent)
        if self._fleet_rounds.is_due(incumbent.score, self._agenda.has_start):
            return self._fleet_rounds.next(incumbent, self._agenda.guide)
        return self._rounds.neighbourhood(incumbent, self._agenda.guide, self._agenda.fewest_units)

    def absorb(self, job: Job, outcome: Outcome, final: bool) -> list[Plan]:
        best = self._state.ranked.entries[0]
        plans = [outcome.plan] if outcome.plan else []
        self._agenda.absorb(job, outcome, final)
        if final and job.heuristic == "start" and outcome.plan:
            self._fleet_rounds.consider(self._state.scored(outcome.plan), self._agenda.fewest_units)
        if final and isinstance(job, SubSolve):
            self._rounds.learn(job, outcome)
            if job.heuristic != REGION:  # which tries nothing that ranks after the units
                self._patience.count_round()
            if self._fleet_rounds.owns(job):
                self._fleet_rounds.learn(job, outcome)
            elif outcome.plan and job.incumbent and job.incumbent.plan != best.plan:
                plans.append(merge(self._state, job.incumbent.plan, outcome.plan, best))
        return plans
