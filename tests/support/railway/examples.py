"""Cases in which a family's rule matters, each with its best plan."""

from contextlib import suppress
from copy import deepcopy
from itertools import pairwise
from random import Random
from types import SimpleNamespace as Row

from support.railway.brute_force import TooHardError, best_plan
from support.railway.cases import FAMILIES, random_case
from support.railway.draft import Score

STEPS = 1500  # of the brute force, for one case
MIXED_IN = [family for family in FAMILIES if family not in ("services", "links")]


def example(family, seed):
    """(case, its best plan or None). An odd seed mixes in other families, but never services or links.

    Cases are drawn until one is within the brute force's steps and of the kind that the seed asks for. Of ten seeds,
    one has no valid plan, seven have a plan whose score the family's rule changes, and two have any plan. Two of
    the seven for room visit a yard.
    """
    random = Random(f"{family} {seed}")
    lacks_plan, any_plan = seed % 20 in (4, 15), seed % 10 in (8, 9)
    while True:
        others = [other for other in MIXED_IN if seed % 2 and random.random() < 0.3]
        case = random_case(random, {family, *others})
        if lacks_plan and family == "order":  # a spare unit would nearly always get round it
            for kind in case.types.values():
                kind.available = 1
        with suppress(TooHardError):
            best = best_plan(case, steps=STEPS)
            if (best is None) != lacks_plan:
                continue
            if family == "room" and seed % 10 in (0, 1) and not _visits_a_yard(best.steps):
                continue
            if any_plan or (lacks_plan and family in ("short", "buffer")):  # these two forbid nothing
                return case, best
            if (best and best.score) != score_without(case, family):
                return case, best


def _visits_a_yard(steps):
    days = [(step["unit_id"], step["day"]) if step["activity"] == "empty" else None for step in steps]
    return any(first and first == second for first, second in pairwise(days))


def score_without(case, family):
    """The best score with one family's rule off. A cycle is opened, and an open period's days are planned apart."""
    case, rules = deepcopy(case), {"order": ("unit_order", False), "short": ("when_short", "stop")}
    rules |= {"buffer": ("buffer_s", 0)} | ({"period": ("cyclic", False)} if case.rules.cyclic else {})
    if family in rules:
        setattr(case.rules, *rules[family])
    elif family == "room":
        for place in case.places.values():
            place.capacity_cars, place.day_stabling = None, False
    elif family == "links":
        case.links = []
    elif family != "period":
        vars(case).update({family: {}, "last_services": {}})
    else:
        return _score_of_days_apart(case)
    best = best_plan(case, steps=STEPS)
    return best and best.score


def _score_of_days_apart(case):
    days, trips, plans = range(1, case.rules.days + 1), case.trips, []
    case.rules.days = 1
    for day in days:
        case.trips = [Row(**vars(trip) | {"days": [1]}) for trip in trips if day in trip.days]
        plans.append(best_plan(case, steps=STEPS))
    if not all(plans):
        return None
    scores = [plan.score for plan in plans]
    return Score(*map(sum, zip(*scores, strict=True)))._replace(units=max(score.units for score in scores))
