"""Operators that open every link of the day, and offer each trip only a few formations."""

from unitplan.tasks.model.evaluation import violations
from unitplan.tasks.model.instance.day_types import days_apart
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.mip.subproblem import around, whole_day
from unitplan.tasks.model.solution.criteria import SERVICE
from unitplan.tasks.model.solution.plan import formations
from unitplan.tasks.slim.engine.guide import Guide
from unitplan.tasks.slim.engine.job import Job, Outcome
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.jobs.days_apart import SolveApart
from unitplan.tasks.slim.jobs.subsolve import COARSE, FINE, UNITS_ONLY, SubSolve
from unitplan.tasks.slim.operators.offers import guide_for, guided
from unitplan.tasks.slim.operators.opening import Construct, LPGuide, Once
from unitplan.tasks.slim.operators.operator import Operator


class Rounding(Operator):
    """The plan's formations and the LP guide's. It moves what no neighbourhood can."""

    name, is_long = "rounding", True
    _others, _in_vain = 0.6, 0  # further formations for each trip, and rounds in a row that have saved no unit

    def applies(self, best: Ranked) -> bool:
        is_flow = self.state.aggregation is Aggregation.FREE_UNITS  # whose guide is all but a plan already
        lacks_a_start = self.is_constructing and not self.state.is_guide_rounded
        is_early = lacks_a_start or (type(self) is Rounding and LPGuide.name in self.state.in_flight)
        return bool(self.state.guide) and not is_flow and not is_early

    def job(self, best: Ranked) -> Job:
        # Two in three at most must save a unit: only a rounding that starts from the plan can search close to it.
        spare_units = self._spare_units(best)
        must_save = self._in_vain % 3 < 2 if spare_units == 1 else spare_units > 0 and self._in_vain % 3 > 0
        return self._rounding(best, self._others * self.random.uniform(0.7, 1.5), must_save)

    def learn(self, job: Job, outcome: Outcome, found: Ranked | None) -> None:
        assert isinstance(job, SubSolve) and job.incumbent
        is_spent = outcome.status in ("optimal", "infeasible")  # it had too little to choose from
        self._others = min(max(self._others * (1.4 if is_spent else 0.8), self.parameters.others[0]), 3.0)
        self._in_vain = 0 if found and found.score.units < job.incumbent.score.units else self._in_vain + 1

    def _spare_units(self, best: Ranked) -> int:
        is_for_units = self.first_open(best) not in SERVICE and not self.state.earlier
        return best.score.units - self.state.fewest_units if is_for_units else 0

    def _rounding(self, best: Ranked, others: float, must_save: bool) -> SubSolve:
        guide = guide_for(self.state, best)
        assert guide
        problem = guided(whole_day(self.network(best)), best.plan, guide, others, self.random, self.network(best))
        job = self.sub_solve(self.name, self.trips, problem, best)
        job.nodes, job.most_seconds = self.parameters.day_nodes, 2 * job.most_seconds * max(1, self.trips / 1000)
        if self._spare_units(best) > 0:
            job.gap, job.must_save_unit = UNITS_ONLY, must_save and not best.score.violation
            job.cover_rounds = self.parameters.cover_rounds * job.must_save_unit
        return job


class FirstRounding(Rounding):
    """Once for each new guide, and without branching."""

    name, is_long, is_round, is_long_later = "first rounding", False, False, True
    _rounded: Guide | None = None

    def applies(self, best: Ranked) -> bool:
        guide = self.state.guide
        if not guide or guide is self._rounded or guide.source in self.state.in_flight or not super().applies(best):
            return False
        return guide.source != Construct.name or self._spare_units(best) == 1

    def job(self, best: Ranked) -> Job:
        self._rounded = self.state.guide
        if self._spare_units(best) == 1 and not best.score.violation:
            return self._rounding(best, self._others, must_save=True)
        job = self._rounding(best, self.parameters.others[0], must_save=False)
        job.nodes, job.cover_rounds = 1, self.parameters.cover_rounds * (self._spare_units(best) > 0)
        return job


class DaysApart(Rounding):
    """Like days share their diagrams, until only parting them can save a unit."""

    name = "days apart"

    def applies(self, best: Ranked) -> bool:
        is_shared = bool(best.period and best.period.shares_days and self.state.guide)
        return is_shared and self.patience.has_rested and self.first_open(best) in ("violation", *SERVICE, "units")

    def job(self, best: Ranked) -> Job:
        apart = self.state.moved(best, days_apart(self.state.network).period)
        job = self._rounding(apart, self._others, must_save=False)
        job.fewest_units, job.gap, job.must_save_unit = 0, UNITS_ONLY, self.first_open(best) == "units"
        return SolveApart(**vars(job), alike=self.state.network.period)


class Retype(Once):
    """The trains as they are, each as long as it is, for the types that cost least. A construction ignores cost."""

    name = "retype"

    def applies(self, best: Ranked) -> bool:
        has_choice = self.starts_from_lengths and len(self.state.network.types) > 1 and not best.score.violation
        return not self.is_taken and has_choice and not self.is_constructing

    def job(self, best: Ranked) -> Job:
        self.is_taken, now = True, formations(best.plan)
        problem = around(self.network(best), best.plan, now, ())
        problem.chains = [
            chain._replace(formations=tuple(f for f in chain.formations if len(f) == len(now[chain.trips[0]])))
            for chain in problem.chains
        ]
        job = self.sub_solve(self.name, len(now), problem, best)
        job.fewest_units, job.gap = best.score.units, COARSE * max(1, len(now) / 500)
        job.nodes, job.relax_first = 1, True
        return job


class Reconnect(Operator):
    """The formations as they are or were, in blocks.

    It mends a start that today's timetable breaks. And where units flow singly, no other operator counts couplings.
    """

    name, is_long, is_round = "reconnect", True, False
    _units = 0

    def applies(self, best: Ranked) -> bool:
        state = self.state
        if best.score.violation:
            is_first = state.has_start and not (self._units or state.network.replan or state.network.twins.real)
            return is_first and any(violations(self.network(best), best.plan))
        has_settled = self.patience.has_rested or not self.may_save_a_unit(best)
        return best.score.units != self._units and has_settled and state.aggregation is not Aggregation.BLOCKS

    def job(self, best: Ranked) -> Job:
        self._units, network, earlier = best.score.units, self.network(best), self.state.layout(best.period)[1]
        now, before = formations(best.plan), formations(earlier)
        offered = {
            number: [each for each in trip.formations if each in (now[number], before.get(number))]
            for number, trip in enumerate(network.trips)
        }
        job = self.sub_solve(self.name, len(offered), whole_day(network, offered), best)
        job.fewest_units, job.gap, job.nodes = 0, FINE, 1
        if best.score.violation:
            self._units, job.must_mend, job.gap = -1, True, UNITS_ONLY
        return job
