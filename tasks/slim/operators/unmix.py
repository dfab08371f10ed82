"""Mends the order of units in the block model, which cannot see it: units of one type are never in each other's way.

That takes a fraction of a repair's time in the exact model, which is left with what resists.
"""

import time
from collections import Counter
from dataclasses import dataclass, replace
from random import Random

from unitplan.tasks.model.evaluation import Evaluation, evaluate, score
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.mip.subproblem import Subproblem, opened_around
from unitplan.tasks.model.rules.order import UnitOrder
from unitplan.tasks.model.solution.plan import Plan, formations
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.roster.rostering import rostered
from unitplan.tasks.slim.engine.job import Context, Job, Outcome, Wrapper
from unitplan.tasks.slim.engine.parameters import Parameters
from unitplan.tasks.slim.engine.patience import Patience
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.subsolve import COARSE, SubSolve
from unitplan.tasks.slim.operators.neighbourhoods import neighbourhoods
from unitplan.tasks.slim.operators.operator import Operator

SIZES = (15, 25, 40)  # trips, for each try that gains nothing


class Unmix(Operator):
    name, is_round = "unmix", False

    def __init__(self, state: State, patience: Patience) -> None:
        super().__init__(state, patience)
        self._in_vain: Counter[tuple[float, ...]] = Counter()  # by a plan's score, cost aside

    def applies(self, best: Ranked) -> bool:
        network, is_idle = self.state.network, self.name not in self.state.in_flight
        is_useful = bool(network.trip_ways) and self.state.aggregation is Aggregation.BLOCKS and not network.replan
        return is_useful and is_idle and not self.is_constructing and bool(self._starts())

    def is_urgent(self, best: Ranked) -> bool:
        return True

    def job(self, best: Ranked) -> Job:
        start = self._starts()[0]
        size, schedule = SIZES[self._in_vain[_key(start)]], self.state.schedule(start)
        job = self.sub_solve(self.name, size, unmixed(schedule, size, self.random), start)
        job.must_mend, job.judged_up_to, job.gap, job.nodes = True, "violation", COARSE, 1
        job.most_reduced_cost = job.most_reduced_cost and self.parameters.kernel
        return job

    def learn(self, job: Job, outcome: Outcome, found: Ranked | None) -> None:
        assert isinstance(job, SubSolve) and job.incumbent
        start, pool = job.incumbent, self.state.ranked
        self._in_vain[_key(start)] += 1
        if found is None or found.score.violation >= start.score.violation:
            return
        if pool.entries[0].score.violation or found.promise < pool.entries[0].promise:
            pool.mended(start, found)

    def _starts(self) -> list[Ranked]:
        fresh = (each for each in self.state.ranked.to_repair if self._in_vain[_key(each)] < len(SIZES))
        return [each for each in fresh if _is_only_order(evaluate(self.state.schedule(each)))]


@dataclass(eq=False, repr=False)
class Unmixed(Wrapper):
    """A Job: a day's first plan, mended in the worker that made it. So one sub-solve mostly gives a valid plan."""

    seed: int
    kernel: float = Parameters.kernel

    def run(self, context: Context) -> Outcome:
        network, outcome, random, in_vain = context.network, self.job.run(context), Random(self.seed), 0
        if outcome.plan is None or score(network, outcome.plan).violation:
            return outcome
        schedule = _rostered(network, outcome.plan)
        broken = evaluate(schedule)
        while _is_only_order(broken) and in_vain < len(SIZES) and time.monotonic() < context.deadline:
            problem = unmixed(schedule, SIZES[in_vain], random)
            job = SubSolve(self.heuristic, self.size, problem, None, gap=COARSE, nodes=1, may_violate=False)
            plan = replace(job, most_reduced_cost=self.kernel).run(context).plan
            if plan and (left := evaluate(after := _rostered(network, plan))).score.violation < broken.score.violation:
                schedule, broken, outcome = after, left, replace(outcome, plan=plan)
            else:
                in_vain += 1
        return outcome


def unmixed(schedule: Schedule, size: int, random: Random) -> Subproblem:
    """The diagrams around a train with a unit boxed in. It must be of one type, and no other may become mixed."""
    network, plan, order = schedule.network, schedule.plan, UnitOrder(schedule.network)
    [trip] = order.trips_near(schedule, random.choice(list(order.violations(schedule))))
    problem = opened_around(network, plan, neighbourhoods(network, random).around("path", trip, size, plan))
    now = formations(plan)
    for number, chain in enumerate(problem.chains):
        kept = None if trip in chain.trips else now[chain.trips[0]]
        offered = tuple(each for each in chain.formations if len(set(each)) <= 1 or each == kept)
        problem.chains[number] = chain._replace(formations=offered or chain.formations)
    return problem


def _is_only_order(broken: Evaluation) -> bool:
    return {violation.rule for violation in broken.violations} == {UnitOrder.name}


def _rostered(network: Network, plan: Plan) -> Schedule:
    return Schedule(network, *rostered(network, plan))


def _key(entry: Ranked) -> tuple[float, ...]:
    return entry.score.before("cost")
