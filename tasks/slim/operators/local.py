"""Operators that free a neighbourhood of trips in the block model, and freeze the rest of the plan."""

from functools import cached_property

from unitplan.tasks.model.block_model.short_lists import short_listed
from unitplan.tasks.model.evaluation import evaluate, violations
from unitplan.tasks.model.instance.itinerary import stops
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.mip.subproblem import opened_around
from unitplan.tasks.model.rules import rule_of
from unitplan.tasks.model.solution.plan import formations
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.slim.engine.job import Job, Outcome
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.jobs.subsolve import UNITS_ONLY, SubSolve
from unitplan.tasks.slim.operators.neighbourhoods import KINDS, neighbourhoods
from unitplan.tasks.slim.operators.offers import costly_trips, guide_for, guided
from unitplan.tasks.slim.operators.operator import Operator, Size


class Deep(Operator):
    """A few trips, with all their formations."""

    name = "deep"
    _stuck = 0  # rounds in a row that have mended nothing

    @cached_property
    def sizes(self) -> dict[str, Size]:
        """By kind of neighbourhood."""
        return {kind: Size(40, 15, 150, 5_000) for kind in KINDS}

    def applies(self, best: Ranked) -> bool:
        """Where single units flow, its blocks cost far more than the rounds of `fleet`, so it waits for those."""
        is_flow = self.state.aggregation is Aggregation.FREE_UNITS and not self.state.network.replan
        return not (is_flow and (best.score.violation or self.may_save_a_unit(best))) or self.patience.has_rested

    def is_urgent(self, best: Ranked) -> bool:
        is_due = type(self) is Deep and self._stuck < self.parameters.tries / 2 and self.lacks_a_first_plan(best)
        return is_due and any(violations(self.network(best), best.plan))

    def job(self, best: Ranked) -> SubSolve:
        job = self._around(best)
        job.relax_first = True
        if self.state.aggregation is not Aggregation.BLOCKS:
            short_listed(job.problem, best.plan)
        return job

    def learn(self, job: Job, outcome: Outcome, found: Ranked | None) -> None:
        self.sizes[job.heuristic.rpartition(" ")[2]].adapt(job.size, outcome)
        has_gained = found and found.score.violation < self.state.ranked.entries[0].score.violation
        self._stuck = 0 if has_gained else self._stuck + 1

    def _around(self, best: Ranked) -> SubSolve:
        network, kind = self.network(best), self.random.choice(list(self.sizes))
        size = round(self.sizes[kind].trips)
        trips = neighbourhoods(network, self.random).around(kind, self._centre(best), size, best.plan)
        heuristic = kind if kind == self.name else f"{self.name} {kind}"
        return self.sub_solve(heuristic, len(trips), opened_around(network, best.plan, trips), best)

    def _centre(self, best: Ranked) -> int:
        """Where there is most to gain: at a violation, a change, a quarrel with the LP guide, or an empty run."""
        network, plan, random, guide = self.network(best), best.plan, self.random, guide_for(self.state, best)
        likely: list[int] = []
        if best.score.violation and (broken := evaluate(schedule := Schedule(network, plan, best.roster)).violations):
            violation = random.choice(broken)
            likely = rule_of(network, violation).trips_near(schedule, violation)
        elif (costly := costly_trips(network, plan)) and random.random() < 0.8:
            likely = costly
        elif guide and random.random() < 0.7:
            now = formations(plan)
            trips = range(len(network.trips)) if network.may_cancel else now
            shares = ((trip, guide.advice[trip].get(network.real_block(now[trip]))) for trip in trips)
            likely = [trip for trip, advice in shares if not advice or advice.share < 0.5]
        elif random.random() < 0.5:
            likely = [link.trips[-1] for link in plan if len(stops(network, link)) > 1]
        return random.choice(likely or range(len(network.trips)))


class Wide(Deep):
    """Many trips, with the few formations that the LP guide likes."""

    name = "wide"

    @cached_property
    def sizes(self) -> dict[str, Size]:
        return {kind: Size(200, 25, 600, 15_000) for kind in KINDS}

    def applies(self, best: Ranked) -> bool:
        return self.state.guide is not None and not (best.score.violation and self.is_constructing)

    def job(self, best: Ranked) -> SubSolve:
        job, guide = self._around(best), guide_for(self.state, best)
        assert guide
        guided(
            job.problem, best.plan, guide, self.random.uniform(*self.parameters.others), self.random, self.network(best)
        )
        return job


class Region(Wide):
    """Some stations' whole day, for a plan with a unit fewer. Most of these are shown at once to have none."""

    name = "region"

    @cached_property
    def sizes(self) -> dict[str, Size]:
        most = min(1_500, round(0.6 * self.trips) + 1)
        return {"region": Size(min(300, most), min(100, most), most, 30_000)}

    def applies(self, best: Ranked) -> bool:
        return super().applies(best) and self.may_save_a_unit(best)

    def job(self, best: Ranked) -> SubSolve:
        job = super().job(best)
        job.gap, job.must_save_unit, job.cover_rounds = UNITS_ONLY, True, self.parameters.cover_rounds
        return job
