"""First plans by way of the day with one type: how many units each trip gets, and then which."""

import math
import time
from dataclasses import dataclass, replace

from unitplan.tasks.model.network import Network
from unitplan.tasks.model.one_type import one_type
from unitplan.tasks.model.plan import formations
from unitplan.tasks.model.subproblem import whole_day
from unitplan.tasks.slim.guide import SHARE, Guide
from unitplan.tasks.slim.job import Context, Outcome
from unitplan.tasks.slim.relaxation import Relaxation
from unitplan.tasks.slim.subsolve import UNITS_ONLY, SubSolve

OTHER_LENGTHS = 0.3  # for each trip, that the guide is offered beside those that the sketch's relaxation uses


@dataclass(eq=False, repr=False)
class Sketch:
    """A Job that plans the day with one type, and then gives those trains types. It reports that day's guide."""

    heuristic: str
    size: int
    most_seconds: float = math.inf

    def run(self, context: Context) -> Outcome:
        """Where the types do not fit the sketch it goes on to the start, so that the first job always has a plan."""
        if (sketched := self._sketch(context)).plan or time.monotonic() > context.deadline:
            return sketched
        return Relaxation(self.heuristic, self.size, any_up_to=0, with_plan=True).run(context)

    def _sketch(self, context: Context) -> Outcome:
        plain = Context(_days_apart(one_type(context.network, is_loose=False)), context.deadline, lambda _: None)
        relaxed = Relaxation(self.heuristic, self.size, any_up_to=math.inf).run(plain)
        if relaxed.guide is None:
            return relaxed
        context.report(Outcome("limit", guide=relaxed.guide))
        if context.network.period:  # days that were rounded apart would seldom join up
            quiet = context._replace(report=lambda outcome: context.report(replace(outcome, guide=None)))
            return replace(PricedGuide(self.heuristic, self.size, relaxed.guide, others=0).run(quiet), guide=None)
        sketched = _rounded(plain, relaxed.guide)
        if sketched.plan is None:
            return sketched
        formed = formations(sketched.plan)
        lengths = [{len(formed[trip])} for trip in range(len(context.network.trips))]
        typed = Relaxation(self.heuristic, self.size, any_up_to=None, lengths=lengths).run(context)
        return _rounded(context, typed.guide) if typed.guide else typed


@dataclass(eq=False, repr=False)
class PricedGuide:
    """A Job that relaxes the day with the formations whose length the sketch finds cheap, and rounds that."""

    heuristic: str
    size: int
    sketched: Guide
    others: float = OTHER_LENGTHS
    most_seconds: float = math.inf

    def run(self, context: Context) -> Outcome:
        relaxed = Relaxation(self.heuristic, self.size, any_up_to=0, lengths=self._lengths()).run(context)
        if relaxed.guide is None:
            return relaxed
        context.report(Outcome("limit", guide=relaxed.guide))
        return _rounded(context, relaxed.guide)

    def _lengths(self) -> list[set[int]]:
        advice = list(enumerate(self.sketched.advice))
        lengths = [{len(f) for f in each if each[f].share > SHARE} for _, each in advice]
        others = sorted((a.regret, trip, len(f)) for trip, each in advice for f, a in each.items() if a.share <= SHARE)
        for _, trip, length in others[: round(self.others * len(advice))]:
            lengths[trip].add(length)
        return lengths


def _days_apart(network: Network) -> Network:
    """A period's kinds of day side by side, each with units of its own."""
    if network.period is None:
        return network
    types = [kind._replace(available=math.inf) for kind in network.types]
    return replace(network, period=None, types=types, most_units=math.inf)


def _rounded(context: Context, guide: Guide) -> Outcome:
    """With the guide's own formations and no others, which is quick, but may find nothing."""
    used = {trip: [f for f in each if each[f].share > SHARE] for trip, each in enumerate(guide.advice)}
    job = SubSolve("rounding", len(used), whole_day(context.network, used), None, gap=UNITS_ONLY, nodes=1)
    job.fewest_units, job.may_fall_short, job.nights_later = math.ceil(guide.units - 1e-3), False, True
    return job.run(context)
