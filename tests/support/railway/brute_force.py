"""The best plan of a tiny case. Part-made plans are taken up best first, and no figure of a score ever falls as a plan
grows, so the first that can be finished is the best.
"""

import heapq
import math
from functools import cache
from itertools import combinations, count, pairwise, product
from types import SimpleNamespace as Row
from typing import NamedTuple

from support.brute_force import formations
from support.railway.clock import DAY_S
from support.railway.draft import Draft, Score, Unit, routes
from support.railway.finishing import finish, may_fit


class Plan(NamedTuple):
    score: Score
    steps: list  # the rows of a PLAN table


class TooHardError(Exception):
    """The case needs more steps than it was given."""


class Effort:
    """Steps are counted, not seconds, so that a case is too hard on every machine or on none."""

    def __init__(self, steps):
        self.left = steps

    def spend(self):
        self.left -= 1
        if self.left < 0:
            raise TooHardError


def best_plan(case, no_worse_than=(), steps=math.inf):
    """The best valid plan, or None.

    `no_worse_than` holds the score's leading figures at those values or under, and ranks by the others alone.
    """
    case, effort, waiting, tie = _laid_out(case), Effort(steps), [], count()

    def offer(score, part):
        if all(figure <= most + 1e-6 for figure, most in zip(score, no_worse_than, strict=False)):
            heapq.heappush(waiting, (score[len(no_worse_than) :], -next(tie), score, part))

    offer(Score(), (0, ()))
    while waiting:
        effort.spend()
        *_, score, part = heapq.heappop(waiting)
        if not isinstance(part, Draft):
            done, units = part
            if done == len(case.workings):
                if _keeps_the_links(case, units):
                    offer(score, Draft(case, units, score))
            else:
                for more in _coverings(case, done, units):
                    offer(_covering_score(case, done + 1, more), (done + 1, more))
        elif not part.open_gaps:
            if (rows := finish(part, effort)) is not None:
                return Plan(score, rows)
        elif may_fit(part, effort):
            for draft in part.grown():
                offer(draft.score(), draft)
    return None


def _laid_out(case):
    """The case with its workings: each trip on each of its days, in order of departure from the first midnight."""
    workings = [
        Row(**vars(trip), day=day, leaves=trip.departure_s + shift, arrives=trip.arrival_s + shift)
        for trip in case.trips
        for day in trip.days
        for shift in [(day - 1) * DAY_S]
    ]
    case = Row(**vars(case), workings=sorted(workings, key=lambda working: working.leaves))
    case.routes = cache(lambda tail, head: routes(case, tail, head))
    for working in case.workings:
        asked = {} if case.rules.when_short == "stop" else {"demand": 0, "first_class_demand": 0}
        working.formations = list(formations(case, Row(**vars(working) | asked)))
        working.formations += [()] * (case.rules.when_short == "cancel")
    return case


def _coverings(case, number, units):
    """Every way to give one more working to units that have worked, or to fresh ones."""
    working, found = case.workings[number], set()
    free = [unit for unit in units if case.routes(unit.path[-1], number)]
    spare = [
        Unit(real.unit_type, real.unit_id, ())
        for real in case.fleet.values()
        if real.in_service and all(unit.name != real.unit_id for unit in units)
    ]
    feeders = {
        tail
        for unit in units
        for tail in unit.path
        if case.workings[tail].day == working.day and working.trip_id in case.workings[tail].next_trips
    }
    for formation in working.formations:
        picks = []
        for kind in dict.fromkeys(formation):
            fresh = spare if case.fleet else [Unit(kind, "", ())] * formation.count(kind)
            picks.append(set(combinations([unit for unit in free + fresh if unit.kind == kind], formation.count(kind))))
        for picked in product(*picks):
            train, rest = [unit for group in picked for unit in group], list(units)
            for unit in train:
                if unit.path:
                    rest.remove(unit)
            more = tuple(sorted(rest + [unit._replace(path=(*unit.path, number)) for unit in train]))
            if (not train or feeders <= {unit.path[-1] for unit in train if unit.path}) and _fleet_allows(case, more):
                found.add(more)
    return sorted(found)


def _keeps_the_links(case, units):
    paths = [[(case.workings[number].day, case.workings[number].trip_id) for number in unit.path] for unit in units]
    made, worked = {pair for path in paths for pair in pairwise(path)}, {each for path in paths for each in path}
    return all(
        (pair in made) == (row.link == "required") or not worked.issuperset(pair)
        for row in case.links
        for pair in (((day, row.from_trip), (day, row.to_trip)) for day in row.days)
    )


def _fleet_allows(case, units):
    kinds = [unit.kind for unit in units]
    limits = [(kinds.count(name), kind.available) for name, kind in case.types.items()]
    return all(most is None or used <= most for used, most in [*limits, (len(units), case.rules.most_units)])


def _covering_score(case, done, units):
    """What is certain before any route is chosen. The cost is that of the units' days and trips."""
    cancelled = crowding = cost = 0
    for number, working in enumerate(case.workings[:done]):
        kinds = [case.types[unit.kind] for unit in units if number in unit.path]
        missing = max(0, working.demand - sum(kind.seats for kind in kinds))
        missing += max(0, working.first_class_demand - sum(kind.first_class_seats for kind in kinds))
        cancelled += not kinds
        crowding += missing * (working.arrives - working.leaves) / 60
        cost += working.distance_km * sum(kind.cost_per_km for kind in kinds)
    cost += sum(case.types[unit.kind].daily_cost * len({case.workings[n].day for n in unit.path}) for unit in units)
    links = {link for unit in units for link in pairwise(unit.path)}
    apart = [
        (tail, head)
        for tail, head in links
        for first, second in [(case.workings[tail], case.workings[head])]
        if first.day == second.day and first.destination != second.origin
    ]
    return Score(cancelled, crowding, len(units), len(apart), cost)
