"""Operators that may move trips, or hold them: a round of another kind, with copies of its trips at other times."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property
from itertools import combinations
from random import Random

from unitplan.tasks.model.block_model.leading_types import of_leading_types
from unitplan.tasks.model.instance.link import END, START, is_trip
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.shifts import Offers
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.mip.subproblem import opened_around, whole_day
from unitplan.tasks.model.rules.shifts import ties
from unitplan.tasks.model.solution.plan import Plan, links_by_end, splitting_s
from unitplan.tasks.slim.engine.job import Job, Outcome
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.jobs.relaxation import short_formations
from unitplan.tasks.slim.jobs.subsolve import COARSE, UNITS_ONLY, SubSolve
from unitplan.tasks.slim.operators.local import Wide
from unitplan.tasks.slim.operators.neighbourhoods import KINDS, neighbourhoods
from unitplan.tasks.slim.operators.offers import guide_for, guided
from unitplan.tasks.slim.operators.opening import Construct, Once
from unitplan.tasks.slim.operators.operator import Operator, Size

# While a unit may be saved: the longest train to spare, times the copies, and the most reduced cost in empty runs.
WIDENING = ((2, 1, 10.0), (3, 1, 40.0), (3, 4, 40.0))


class AsPlanned(Once):
    """A re-plan's first answer: each train as planned, shorter or not at all, and held where its units are late."""

    name = "as planned"

    def applies(self, best: Ranked) -> bool:
        return not self.is_taken and self.state.network.replan is not None

    def job(self, best: Ranked) -> Job:
        self.is_taken, network, earlier = True, self.network(best), self.state.earlier
        assert network.replan
        type_of, crews = {each.id: number for number, each in enumerate(network.types)}, defaultdict(list)
        for step in network.replan.to_come:
            crews[step.day, step.trip_id].append(type_of[step.unit_type])
        offered = {}
        for number, trip in enumerate(network.trips):
            planned = sorted(crews[network.day_type_of_trip(number) + 1, trip.id])
            parts = {part for size in range(len(planned) + 1) for part in combinations(planned, size)}
            offered[number] = [each for each in trip.formations if each in parts or (len(each) == 1 and not planned)]
        problem = whole_day(network, {n: each or network.trips[n].formations for n, each in offered.items()})
        problem.earlier, problem.shifts = earlier, _spans(holds(network, earlier, offered, 0, self.random))
        job = SubSolve(self.name, self.trips, problem, None, gap=UNITS_ONLY, nodes=1, most_seconds=self.long_s)
        job.may_violate = False
        return job


class RetimeConstruction(Operator):
    """Short trains of the leading types, at every time. A saved unit needs new links, which mixed types would bar."""

    name, is_long, is_round = "retime construction", True, False
    _tried, _has_failed = 0, False

    def applies(self, best: Ranked) -> bool:
        network = self.state.network
        is_due = self._tried < len(WIDENING) and {Construct.name, self.name}.isdisjoint(self.state.in_flight)
        is_due &= not self._tried or self.first_open(best) in ("violation", "units")
        return is_due and network.may_shift and not network.replan and not network.crowding

    def is_urgent(self, best: Ranked) -> bool:
        """Once it has a plan, a wider try waits its turn: the bound may show that there is no unit left to save."""
        return self._has_failed

    def learn(self, job: Job, outcome: Outcome, found: Ranked | None) -> None:
        self._has_failed = found is None

    def job(self, best: Ranked) -> Job:
        (any_up_to, copies, kernel), network = WIDENING[self._tried], self.state.network
        self._tried += 1
        offered = {number: short_formations(trip.formations, any_up_to) for number, trip in enumerate(network.trips)}
        problem = whole_day(network, offered if network.twins.real else of_leading_types(network, offered))
        problem.shifts = _spans(_shifts(network, range(self.trips), copies * self.parameters.copies))
        problem.has_few_splits = self.state.aggregation is not Aggregation.BLOCKS
        job = SubSolve(self.name, self.trips, problem, None, gap=COARSE, nodes=self.parameters.day_nodes)
        job.may_violate, job.most_reduced_cost, job.fewest_units = False, kernel, self.state.least_units
        job.most_seconds = 3 * self.long_s
        return job


class RetimeDay(Operator):
    """Every link is open, and the LP guide's formations are on offer."""

    name, is_long = "retime day", True

    def applies(self, best: Ranked) -> bool:
        return self.state.network.may_shift and self.state.guide is not None

    def job(self, best: Ranked) -> Job:
        network, guide = self.network(best), guide_for(self.state, best)
        assert guide
        others = self.random.uniform(*self.parameters.others)
        problem = guided(whole_day(network), best.plan, guide, others, self.random, network)
        job = self.sub_solve(self.name, self.trips, problem, best)
        job.relax_first, job.nodes, job.most_seconds = True, self.parameters.day_nodes, self.long_s * 2
        return _retimed(self, job, range(self.trips), best)


class Retime(Wide):
    """The same for a neighbourhood, mostly around a trip that is moved or changed."""

    name = "retime"

    @cached_property
    def sizes(self) -> dict[str, Size]:
        return {kind: Size(50, 15, 400, 8_000) for kind in KINDS}

    def applies(self, best: Ranked) -> bool:
        return self.state.network.may_shift and super().applies(best)

    def job(self, best: Ranked) -> SubSolve:
        network, kind, guide = self.network(best), self.random.choice(KINDS), guide_for(self.state, best)
        assert guide
        size = round(self.sizes[kind].trips)
        near = neighbourhoods(network, self.random).around(kind, self._centre(best), size, best.plan)
        trips = sorted(_with_ties(network, near))
        job = self.sub_solve(f"{self.name} {kind}", len(near), opened_around(network, best.plan, trips), best)
        guided(job.problem, best.plan, guide, 2 * self.random.uniform(*self.parameters.others), self.random, network)
        job.relax_first = True
        return _retimed(self, job, trips, best)


def _retimed(operator: Operator, job: SubSolve, trips: Collection[int], best: Ranked) -> SubSolve:
    network, state = operator.network(best), operator.state
    movable = [trip for trip in trips if network.trips[trip].is_movable]
    if network.replan:
        offered = holds(network, best.plan | state.earlier, movable, operator.parameters.holds, operator.random)
    else:
        offered = _shifts(network, movable, operator.parameters.copies)
    job.problem.shifts, job.fewest_units = _spans(offered), min(state.least_units, best.score.units)
    job.gap = min(job.gap, COARSE)
    return job


def holds(network: Network, links: Plan, trips: Iterable[int], most: int, random: Random) -> dict[int, set[int]]:
    """For each trip, those that its units on these links may need, and a few with which it would get another's."""
    by_end, arrivals, found = links_by_end(links), defaultdict(list), dict[int, set[int]]()
    for number, trip in enumerate(network.trips):
        arrivals[trip.places[END]].append(number)
    movable = sorted((n for n in trips if network.trips[n].is_movable), key=lambda n: network.trips[n].times_s)

    def needs(tail: int, head: int, more_s: int) -> set[int]:
        first, second, window = network.trips[tail], network.trips[head], network.window(tail, head)
        lack_s = (window.least_s if window else math.inf) + more_s - network.gap_s(tail, head)
        minutes = (second.shift + lack_s / 60 + held - first.shift for held in found.get(tail, {first.shift}))
        return {math.ceil(each) for each in minutes if second.may_move[0] < each <= second.may_move[1]}

    for head in movable:
        trip = network.trips[head]
        offered = {trip.shift, trip.least_shift}
        for link in (link for link in by_end[START][head] if is_trip(link.tail)):
            offered |= needs(link.tail, head, 0) | needs(link.tail, head, sum(splitting_s(network, by_end, link)))
        joining_s = (0, network.splitting_s(START, head, 1))
        near = (
            {each for tail in arrivals[trip.places[START]] for s in joining_s for each in needs(tail, head, s)}
            if most
            else set()
        )
        found[head] = offered.union(sorted(near - offered, key=lambda each: each * random.lognormvariate(0, 1))[:most])
    for one, other in ties(network) * 2:
        if one in found and other in found:
            found[one] = found[other] = found[one] | found[other]
    ranges = {trip: network.trips[trip].may_move for trip in found}
    return {trip: {n for n in each if ranges[trip][0] <= n <= ranges[trip][1]} for trip, each in found.items()}


def _shifts(network: Network, trips: Iterable[int], copies: int) -> dict[int, set[int]]:
    """All, if they make no more than so many copies. Else the ends of each range, none, and evenly between."""
    found, movable = {}, [trip for trip in trips if network.trips[trip].is_movable]
    count = max(3, copies // (len(movable) or 1))
    for trip in movable:
        least, most = network.trips[trip].may_move
        step = math.ceil((most - least + 1) / count)
        found[trip] = {least, most, *(minutes for minutes in range(least, most) if minutes % step == 0)}
    return found


def _spans(offered: dict[int, set[int]]) -> Offers:
    return {trip: [(minutes, minutes) for minutes in sorted(each)] for trip, each in offered.items()}


def _with_ties(network: Network, trips: Iterable[int]) -> set[int]:
    found, pairs = set(trips), ties(network)
    while further := {trip for pair in pairs if not found.isdisjoint(pair) for trip in pair} - found:
        found |= further
    return found
