"""A first plan of a day, repaired in the worker that made it. So one sub-solve is enough for a valid plan."""

import time
from dataclasses import dataclass, replace
from random import Random

from unitplan.tasks.model.evaluation import evaluate, score
from unitplan.tasks.model.rules import rule_of
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.roster.rostering import rostered
from unitplan.tasks.slim.engine.job import Context, Outcome, Wrapper
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.jobs.unit_solve import UnitSolve
from unitplan.tasks.slim.operators.scopes import SMALLEST, scope_around

MOST_IN_VAIN, NODES = 4, 20


@dataclass(eq=False, repr=False)
class Repaired(Wrapper):
    """A Job. It takes up only what the block model cannot see, and leaves what resists to the operator `repair`."""

    seed: int

    def run(self, context: Context) -> Outcome:
        network, outcome, random, in_vain = context.network, self.job.run(context), Random(self.seed), 0
        if outcome.plan is None or score(network, outcome.plan).violation:
            return outcome
        schedule = Schedule(network, *rostered(network, outcome.plan))
        while (now := evaluate(schedule)).violations and in_vain < MOST_IN_VAIN and time.monotonic() < context.deadline:
            violation, size = random.choice(now.violations), SMALLEST + in_vain
            centre = random.choice(rule_of(network, violation).trips_near(schedule, violation))
            scope = scope_around(network, schedule.roster or [], centre, (), size, random)
            job = UnitSolve(self.heuristic, size, scope, Ranked(now.score, schedule.plan), {}, (), nodes=NODES)
            job.broken, job.amount = {violation.rule}, violation.amount
            found = job.run(context)
            if (
                found.plan
                and evaluate(after := Schedule(network, found.plan, found.roster)).score.violation < now.score.violation
            ):
                schedule, outcome = after, replace(outcome, plan=found.plan, roster=found.roster)
            else:
                in_vain += 1
        return outcome
