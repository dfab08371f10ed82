"""A sub-solve in which like days may differ, after which they are made alike again wherever that costs no unit."""

from dataclasses import dataclass, replace
from itertools import combinations

from unitplan.tasks.model.evaluation import score
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.period import Period
from unitplan.tasks.model.solution.carrying import day_of
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.slim.engine.job import Context, Outcome
from unitplan.tasks.slim.jobs.subsolve import SubSolve


@dataclass(eq=False, repr=False)
class SolveApart(SubSolve):
    alike: Period | None = None

    def run(self, context: Context) -> Outcome:
        outcome = super().run(context._replace(report=lambda _: None))
        assert self.alike
        return replace(outcome, plan=outcome.plan and made_alike(context.network, outcome.plan, self.alike))


def made_alike(network: Network, plan: Plan, alike: Period) -> Plan:
    """On a network whose days are all apart."""
    fleet, copied = score(network, plan).up_to("units"), set[int]()
    for day, twin in (pair for day_type in alike.repeats for pair in combinations(alike.days_of(day_type), 2)):
        if copied.isdisjoint((day, twin)):
            trial = {link: block for link, block in plan.items() if network.day_type_of_trip(link.trips[0]) != twin - 1}
            trial |= day_of(network, plan, day, network, twin)
            if score(network, trial).up_to("units") <= fleet:
                plan = trial
                copied.add(twin)
    return plan
