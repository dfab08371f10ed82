"""First plans, each from a relaxation that is offered a small part of the formations."""

import math
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from unitplan.tasks.model.network import Network
from unitplan.tasks.model.one_type import one_type
from unitplan.tasks.model.subproblem import whole_day
from unitplan.tasks.slim.guide import SHARE, Guide
from unitplan.tasks.slim.job import Context, Outcome
from unitplan.tasks.slim.relaxation import Relaxation
from unitplan.tasks.slim.subsolve import UNITS_ONLY, SubSolve

OTHER_LENGTHS = 0.3  # for each trip, that the guide is offered beside those that a relaxation uses


@dataclass(eq=False, repr=False)
class Sketch:
    """A Job that plans the day with short trains of its leading types. It saves units, and leaves cost for later."""

    heuristic: str
    size: int
    most_seconds: float = math.inf

    def run(self, context: Context) -> Outcome:
        """Where those types are too few it goes on to the start, so that the first job always has a plan."""
        relaxation = Relaxation(self.heuristic, self.size, any_up_to=2, leads_only=True, may_fall_short=False)
        if (sketched := _rounded(context, relaxation)).plan or time.monotonic() > context.deadline:
            return sketched
        return Relaxation(self.heuristic, self.size, any_up_to=0, with_plan=True).run(context)


@dataclass(eq=False, repr=False)
class PricedGuide:
    """A Job that finds which lengths of train are cheap in the day with one type, and plans the day with those."""

    heuristic: str
    size: int
    lengths: Sequence[Collection[int]] = ()  # by trip, if they are known already
    most_seconds: float = math.inf

    def run(self, context: Context) -> Outcome:
        if not (lengths := self.lengths):
            plain = context._replace(network=_days_apart(one_type(context.network, is_loose=False)))
            priced = Relaxation(self.heuristic, self.size, any_up_to=math.inf).run(plain)
            if priced.guide is None:
                return priced
            lengths = cheap_lengths(priced.guide, priced.guide)
        return _rounded(context, Relaxation(self.heuristic, self.size, any_up_to=0, lengths=lengths))


def cheap_lengths(used: Guide, priced: Guide) -> list[set[int]]:
    """By trip: those that one guide uses, and some that another gives the largest shares, or else the least regret."""
    lengths = [{len(f) for f in each if each[f].share > SHARE} for each in used.advice]
    others = sorted(
        (-advice.share * (advice.share > SHARE), advice.regret, trip, len(formation))
        for trip, each in enumerate(priced.advice)
        for formation, advice in each.items()
        if len(formation) not in lengths[trip]
    )
    for *_, trip, length in others[: round(OTHER_LENGTHS * len(lengths))]:
        lengths[trip].add(length)
    return lengths


def _days_apart(network: Network) -> Network:
    """A period's kinds of day side by side, each with units of its own."""
    if network.period is None:
        return network
    types = [kind._replace(available=math.inf) for kind in network.types]
    return replace(network, period=None, types=types, most_units=math.inf)


def _rounded(context: Context, relaxation: Relaxation) -> Outcome:
    """Report its guide, and plan with only the formations that it uses. That is quick, but may find nothing."""
    relaxed = relaxation.run(context)
    if (guide := relaxed.guide) is None:
        return relaxed
    context.report(Outcome("limit", guide=guide))
    used = {trip: [f for f in each if each[f].share > SHARE] for trip, each in enumerate(guide.advice)}
    job = SubSolve("rounding", len(used), whole_day(context.network, used), None, gap=UNITS_ONLY, nodes=1)
    job.fewest_units, job.may_fall_short, job.nights_later = guide.whole_units, False, True
    return job.run(context)
