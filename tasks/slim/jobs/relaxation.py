"""The whole day's relaxation, as a guide for the rounds or rounded into a first plan."""

import math
import time
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from unitplan.tasks.model.block_model.branching import Branching
from unitplan.tasks.model.block_model.covers import relaxations
from unitplan.tasks.model.block_model.decode import decode
from unitplan.tasks.model.block_model.diving import NOISE, dive
from unitplan.tasks.model.block_model.leading_types import of_leading_types
from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.instance.blocks import Block, few_splits
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.aggregation import Aggregation, too_many
from unitplan.tasks.model.mip.solver import Solver
from unitplan.tasks.model.mip.subproblem import Subproblem, whole_day
from unitplan.tasks.model.rules import needed_links, rules_of
from unitplan.tasks.model.solution.criteria import weights_for
from unitplan.tasks.model.solution.plan import Plan, formations
from unitplan.tasks.slim.engine.guide import SHARE, Advice, Guide
from unitplan.tasks.slim.engine.job import Context, Outcome
from unitplan.tasks.slim.jobs.lp_guide import guide_of
from unitplan.tasks.slim.jobs.subsolve import COARSE, UNITS_ONLY, SubSolve

DIVING_SHARE = 0.2  # of the time that is left
KERNEL = 1e9  # it leaves no variable out, and only holds the flows near their values
MOST_UNDECIDED = 0.3  # the part of the trips that keep a choice, where units flow singly


@cache
def short_formations(valid: tuple[Block, ...], any_up_to: float) -> tuple[Block, ...]:
    """The formations that have no unit to spare, and all those of at most `any_up_to` units."""
    counts = {formation: Counter(formation) for formation in valid}
    return tuple(f for f in valid if len(f) <= any_up_to or not any(other < counts[f] for other in counts.values()))


@dataclass(eq=False, repr=False)
class Relaxation:
    """A Job that gives a guide or, if asked, the plan in which each trip takes its largest share."""

    heuristic: str
    size: int
    any_up_to: float  # units; longer formations are on offer only where a trip needs them
    fewest_units: int = 0
    with_plan: bool = False
    earlier: Plan = field(default_factory=dict)
    most_seconds: float = math.inf
    aggregation: Aggregation = Aggregation.BLOCKS
    has_few_splits: bool = False  # and is skipped if those are still too many
    lengths: Sequence[Collection[int]] = ()  # by trip: the formations of so many units are on offer too
    leads_only: bool = False  # no formation is on offer that has other than the leading types
    may_violate: bool = True  # where the rules cannot be kept
    cover_rounds: int = 0

    def run(self, context: Context) -> Outcome:
        whole = self.problem(context.network)
        offers = (formation for chain in whole.chains for formation in chain.formations)
        if self.has_few_splits and too_many(sum(2 * len(few_splits(each)) for each in offers), len(whole.chains)):
            return Outcome("skipped")
        weights = weights_for(context.network, bool(self.earlier))
        in_units = self.with_plan and self.aggregation is not Aggregation.BLOCKS
        branches = bool(context.network.crowding) and not self.with_plan
        options = {"solver": "ipx", "run_crossover": "on" if branches else "off" if in_units else "choose"}
        for soft in (False, True)[: 1 + self.may_violate]:  # soft rules slow the solve, so they come last
            solver = Solver(Program(context.network, whole, soft), context.deadline)
            if self.fewest_units:
                solver.limit("units", least=self.fewest_units)
            *_, relaxed = relaxations(solver, weights, self.cover_rounds, options, sifted=True)
            if relaxed.status != "infeasible":
                break
        if relaxed.values is None:
            return Outcome(relaxed.status)
        guide = guide_of(solver, relaxed.values)
        if branches and relaxed.values @ solver.vectors["crowding"] > 1e-6:
            solver.deadline = time.monotonic() + DIVING_SHARE * (solver.deadline - time.monotonic())
            guide = _with_reduced_costs(
                guide_of(solver, Branching(solver, weights).round_crowding(relaxed.values)), guide
            )
        if not self.with_plan:
            return Outcome(relaxed.status, guide=guide)
        if in_units:
            context.report(Outcome("limit", guide=guide))
        return self._rounded(context, guide, in_units)

    def _rounded(self, context: Context, guide: Guide, in_units: bool) -> Outcome:
        """Each trip takes its largest share. With little room, or few units, those seldom fit: some keep a choice."""
        network = context.network
        offered = _in_use(guide, MOST_UNDECIDED if in_units else 1 if network.capped else 0)
        offered |= {number: list(network.trips[number].formations) for number in network.bookings}
        problem = whole_day(network, offered)
        problem.earlier = self.earlier
        if in_units:
            problem.aggregation, problem.has_few_splits = Aggregation.FREE_UNITS, True
        is_flow = self.aggregation is Aggregation.FREE_UNITS  # then the relaxation is all but integer already
        is_hard = not is_flow and any(rule.defeats_rounding for rule in rules_of(network))
        if is_hard and (plan := _dived(context, problem)):
            return Outcome("limit", plan)
        job = SubSolve(self.heuristic, self.size, problem, None, gap=COARSE, nodes=1)
        return (replace(job, gap=UNITS_ONLY, most_reduced_cost=KERNEL) if in_units else job).run(context)

    def problem(self, network: Network) -> Subproblem:
        offered = {
            number: short_formations(trip.formations, self.any_up_to) for number, trip in enumerate(network.trips)
        }
        for trip, lengths in enumerate(self.lengths):
            offered[trip] = tuple(f for f in network.trips[trip].formations if len(f) in lengths or f in offered[trip])
        for number, crowding in enumerate(network.crowding):  # each that seats more than a shorter one
            valid = network.trips[number].formations
            seated = short_formations(tuple(each for each in valid if not crowding[each]), self.any_up_to)
            offered[number] = tuple(each for each in valid if crowding[each] or each in seated or not each)
        offered |= {number: network.trips[number].formations for number in network.bookings}
        links = set() if self.lengths else needed_links(network)  # given lengths allow for these already
        for trip in {trip for link in links for trip in link.trips}:  # it may carry another's units
            valid = network.trips[trip].formations
            offered[trip] = short_formations(valid, max(2, *map(len, offered[trip]))) if self.has_few_splits else valid
        for trip, before in formations(self.earlier).items():
            if before in network.trips[trip].formations and before not in offered[trip]:
                offered[trip] += (before,)
        problem = whole_day(
            network, of_leading_types(network, offered) if self.leads_only else offered, self.aggregation
        )
        problem.earlier, problem.has_few_splits = self.earlier, self.has_few_splits
        return problem


def _in_use(guide: Guide, undecided: float) -> dict[int, list[Block]]:
    """By trip, its largest share. The least decided trips, so great a part of all, have each that is in use."""
    largest = [max(each, key=lambda f: each[f].share) for each in guide.advice]
    offered = {trip: [formation] for trip, formation in enumerate(largest)}
    for trip in sorted(offered, key=lambda n: guide.advice[n][largest[n]].share)[: round(undecided * len(offered))]:
        offered[trip] = [f for f, advice in guide.advice[trip].items() if advice.share > SHARE]
    return offered


def _dived(context: Context, problem: Subproblem) -> Plan | None:
    """A valid plan, if a dive finds one."""
    solver = Solver(Program(context.network, problem, soft=True), context.deadline)
    weights = weights_for(context.network, bool(problem.earlier))
    values = dive(solver, weights)
    if values is None or values @ solver.vectors["violation"] > NOISE:
        return None
    return decode(solver.program, solver.settle(values, weights))


def _with_reduced_costs(settled: Guide, free: Guide) -> Guide:
    """The shares of one guide with the reduced costs of another, in which nothing was withdrawn."""
    pairs = zip(settled.advice, free.advice, strict=True)
    return Guide(free.units, [{f: Advice(now[f].share, was[f].reduced_cost) for f in now} for now, was in pairs])
