"""Runs a job on its plan's layout of the days and with its shifts, and rosters what it finds while in the worker."""

import time
from dataclasses import dataclass, replace

from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.instance.day_types import on_period
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.period import Period
from unitplan.tasks.model.instance.shifts import shifted, shifts_of
from unitplan.tasks.model.solution.carrying import carried, carried_roster, layout_for
from unitplan.tasks.model.solution.plan import network_for
from unitplan.tasks.roster.diagrams import steps_of
from unitplan.tasks.roster.rostering import needs_annealing, rostered
from unitplan.tasks.slim.engine.job import Context, Outcome, Wrapper
from unitplan.tasks.slim.engine.pool import Ranked

LEAST_ROSTER_S = 0.8  # even at the time limit, or the plan would be lost
LONG_S = 5.0  # a job that takes less reports no plan on the way, where annealing would hold the solver up


@dataclass(eq=False, repr=False)
class OnLayout(Wrapper):
    """A Job. Like days that come to have the same plan share their diagrams again."""

    incumbent: Ranked | None  # whose layout the job is for, and whose roster the new one starts from
    alike: Period | None  # the search's own layout
    reference: list[Step]  # to start from, without an incumbent
    seed: int

    def run(self, context: Context) -> Outcome:
        network = on_period(context.network, self.incumbent.period if self.incumbent else self.alike)
        network = shifted(network, self.incumbent.shifts if self.incumbent else frozenset())

        due = time.monotonic() + LONG_S * needs_annealing(network)

        def report(outcome: Outcome) -> None:
            is_due = time.monotonic() >= due
            context.report(self._done(network, outcome, context) if is_due else replace(outcome, plan=None))

        return self._done(network, self.job.run(Context(network, context.deadline, report)), context)

    def _done(self, network: Network, outcome: Outcome, context: Context) -> Outcome:
        plan, roster, before = outcome.plan, outcome.roster, self.incumbent
        if plan is None or (before and roster is None and plan == before.plan):
            return replace(outcome, plan=None)
        shifts, onto = shifts_of(network_for(network, plan)), network
        if network.period != self.alike:
            onto = on_period(context.network, layout_for(network, plan, on_period(context.network, self.alike)))
        onto = onto if onto.period != network.period else network
        plan, roster = carried(network, dict(plan), onto), roster and carried_roster(network, roster, onto)
        if roster is None and needs_annealing(network):
            like = steps_of(network, before.roster) if before and before.roster else self.reference
            deadline = max(context.deadline, time.monotonic() + LEAST_ROSTER_S)
            plan, roster = rostered(shifted(onto, shifts), plan, like, self.seed, deadline)
        return replace(outcome, plan=plan, roster=roster, period=onto.period, shifts=shifts)
