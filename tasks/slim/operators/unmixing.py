"""Mends the order of units in the block model, which cannot see it: units of one type are never in each other's way.

That takes a fraction of a repair's time in the exact model, which is left with what resists.
"""

import math
import time
from dataclasses import dataclass, replace
from random import Random

from unitplan.tasks.model.evaluation import score
from unitplan.tasks.model.mip.subproblem import Subproblem, opened_around
from unitplan.tasks.model.rules.order import UnitOrder
from unitplan.tasks.model.solution.plan import formations
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.roster.rostering import rostered
from unitplan.tasks.slim.engine.job import Context, Outcome, Wrapper
from unitplan.tasks.slim.engine.parameters import Parameters
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.jobs.subsolve import COARSE, SubSolve
from unitplan.tasks.slim.operators.neighbourhoods import neighbourhoods

SIZES = (15, 25, 40)  # trips, for each try in a row that gains nothing


@dataclass(eq=False, repr=False)
class Unmixing:
    """A Job. Mending one train may box a unit in on the next, so it goes on while fewer trains are mixed."""

    heuristic: str
    size: int
    incumbent: Ranked
    seed: int
    kernel: float
    to_beat: tuple[float, ...] = (math.inf,)  # the promise of the best valid plan
    most_seconds: float = math.inf

    def run(self, context: Context) -> Outcome:
        network, random, in_vain, work = context.network, Random(self.seed), 0, 0
        first = now = Schedule(network, self.incumbent.plan, self.incumbent.roster)
        while _disorder(now)[0] and in_vain < len(SIZES) and time.monotonic() < context.deadline:
            job = SubSolve(self.heuristic, self.size, unmixed(now, SIZES[in_vain], random), None, gap=COARSE, nodes=1)
            job.may_violate, job.most_reduced_cost = False, self.kernel
            found = job.run(context._replace(report=lambda _: None))
            work, in_vain = work + found.work, in_vain + 1
            if found.plan is None or Ranked(score(network, found.plan), found.plan).promise >= self.to_beat:
                continue
            if _disorder(after := Schedule(network, *rostered(network, found.plan))) < _disorder(now):
                now, in_vain = after, 0
                context.report(Outcome("limit", now.plan))
        return Outcome("limit" if _disorder(now)[0] else "optimal", None if now is first else now.plan, work)


@dataclass(eq=False, repr=False)
class Unmixed(Wrapper):
    """A Job: a day's first plan, mended in the worker that made it. So one sub-solve mostly gives a valid plan."""

    seed: int
    kernel: float = Parameters.kernel

    def run(self, context: Context) -> Outcome:
        network, outcome = context.network, self.job.run(context)
        if outcome.plan is None or (in_blocks := score(network, outcome.plan)).violation:
            return outcome
        plan, roster = rostered(network, outcome.plan)
        unmixing = Unmixing(self.heuristic, self.size, Ranked(in_blocks, plan, roster), self.seed, self.kernel)
        return replace(outcome, plan=unmixing.run(context).plan or outcome.plan)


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


def _disorder(schedule: Schedule) -> tuple[int, int]:
    """The trains with a unit boxed in, and those of mixed types."""
    boxed_in = sum(violation.amount for violation in UnitOrder(schedule.network).violations(schedule))
    return boxed_in, sum(len(set(each)) > 1 for each in formations(schedule.plan).values())
