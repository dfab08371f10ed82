"""First plans, each from a relaxation that is offered a small part of the formations."""

import math
import time
from dataclasses import dataclass, replace

from unitplan.tasks.model.block_model.kernel import MOST_REDUCED_COST
from unitplan.tasks.model.block_model.leading_types import leading_types
from unitplan.tasks.model.block_model.one_type import may_merge_types, one_type
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.subproblem import whole_day
from unitplan.tasks.slim.engine.guide import SHARE, Guide
from unitplan.tasks.slim.engine.job import Context, Outcome
from unitplan.tasks.slim.jobs.relaxation import Relaxation
from unitplan.tasks.slim.jobs.subsolve import UNITS_ONLY, SubSolve

SMALL_DAY = 150  # trips
KERNEL_SHARE = 0.7  # of the time that is left
OTHER_LENGTHS = 0.3  # for each trip, that the guide is offered beside those that a relaxation uses


@dataclass(eq=False, repr=False)
class Construction:
    """A Job that plans the day with short trains of its leading types. It saves units, and leaves cost for later."""

    heuristic: str
    size: int
    most_seconds: float = math.inf
    cover_rounds: int = 0

    def run(self, context: Context) -> Outcome:
        """Where those types are too few it tries the others, and last lets rules be broken: so it always has a plan."""
        network, outcome = context.network, Outcome("skipped")
        is_small = len(network.trips) <= SMALL_DAY
        any_type = Relaxation(self.heuristic, self.size, any_up_to=2 * is_small, may_violate=False)
        is_the_same = is_small and len(leading_types(network)) == len(network.types)
        if may_merge_types(network) and not is_the_same:
            outcome = rounded(context, replace(any_type, any_up_to=2, leads_only=True), self.cover_rounds)
        if outcome.plan or time.monotonic() > context.deadline:
            return outcome
        outcome = rounded(context, any_type, self.cover_rounds)
        if is_small and not outcome.plan:
            outcome = self._from_the_kernel(context)
        return outcome if outcome.plan else Relaxation(self.heuristic, self.size, 0, with_plan=True).run(context)

    def _from_the_kernel(self, context: Context) -> Outcome:
        """With every rule enforced. That mostly finds a valid plan at once, and else not for a long time."""
        now = time.monotonic()
        context = context._replace(deadline=now + KERNEL_SHARE * (context.deadline - now))
        for any_up_to in (2, math.inf):
            problem = Relaxation(self.heuristic, self.size, any_up_to).problem(context.network)
            job = SubSolve(self.heuristic, self.size, problem, None, gap=UNITS_ONLY, nodes=1, may_violate=False)
            outcome = replace(job, most_reduced_cost=MOST_REDUCED_COST).run(context)
            if outcome.plan or outcome.status == "limit":
                break
        return outcome


@dataclass(eq=False, repr=False)
class PricedGuide:
    """A Job that finds which lengths of train are cheap in the day with one type, and plans the day with those."""

    heuristic: str
    size: int
    most_seconds: float = math.inf
    cover_rounds: int = 0

    def run(self, context: Context) -> Outcome:
        plain = context._replace(network=_side_by_side(one_type(context.network, is_loose=False)))
        priced = Relaxation(self.heuristic, self.size, any_up_to=math.inf).run(plain)
        if priced.guide is None:
            return priced
        lengths = cheap_lengths(priced.guide)
        relaxation = Relaxation(self.heuristic, self.size, any_up_to=0, lengths=lengths, cover_rounds=self.cover_rounds)
        return rounded(context, relaxation, self.cover_rounds)


def cheap_lengths(guide: Guide) -> list[set[int]]:
    """By trip: those that the guide uses, and some of those with the least reduced cost."""
    lengths = [{len(f) for f in each if each[f].share > SHARE} for each in guide.advice]
    others = sorted(
        (advice.reduced_cost, trip, len(formation))
        for trip, each in enumerate(guide.advice)
        for formation, advice in each.items()
        if len(formation) not in lengths[trip]
    )
    for _, trip, length in others[: round(OTHER_LENGTHS * len(lengths))]:
        lengths[trip].add(length)
    return lengths


def _side_by_side(network: Network) -> Network:
    """A period's day types side by side, each with units of its own."""
    if network.period is None:
        return network
    types = [kind._replace(available=math.inf) for kind in network.types]
    return replace(network, period=None, types=types, most_units=math.inf)


def rounded(context: Context, relaxation: Relaxation, cover_rounds: int = 0) -> Outcome:
    """Report its guide, and plan with only the formations that it uses. That is quick, but may find nothing."""
    relaxed = relaxation.run(context)
    if (guide := relaxed.guide) is None:
        return relaxed
    context.report(Outcome("limit", guide=guide))
    used = {trip: [f for f in each if each[f].share > SHARE] for trip, each in enumerate(guide.advice)}
    job = SubSolve("rounding", len(used), whole_day(context.network, used), None, gap=UNITS_ONLY, nodes=1)
    job.fewest_units, job.may_violate = guide.rounded_units, False
    return replace(job, most_reduced_cost=MOST_REDUCED_COST, cover_rounds=cover_rounds).run(context)
