"""A round that changes the diagrams around one night of an overdue unit, by calls that hold for that round alone."""

import math
from collections.abc import Sequence
from random import Random

from unitplan.tasks.model.linear import AT_LEAST, AT_MOST
from unitplan.tasks.model.link import END, START
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.period import Period
from unitplan.tasks.model.plan import Plan, day_ends, trips_by_night
from unitplan.tasks.model.short_lists import short_listed
from unitplan.tasks.model.subproblem import Call, opened_around
from unitplan.tasks.roster.overdue import Night
from unitplan.tasks.slim.answer import Answer
from unitplan.tasks.slim.state import State
from unitplan.tasks.slim.subsolve import COARSE, SubSolve

CALL = "call to depot"
NEAREST, MOST_NEAREST = 5, 15  # trips at each end of a night, which grow with the tries
PLAIN_TRIES = 3  # in which the call is for a unit more at a depot
KEPT = 0.8  # after those, the share of the earlier calls that still hold
NODES, ROUND_S = 10, 15.0


def call_round(state: State, patient: Answer, answered: Sequence[Call], tries: int) -> SubSolve:
    network, random, plan = state.network, state.random, patient.plan
    assert patient.roster and network.period
    nights = patient.roster.nights
    night = random.choice([each for each in nights if not each.is_idle or tries % 2] or nights)
    trips = _near(network, network.period, plan, night, min(math.ceil(NEAREST * (1 + tries / 2)), MOST_NEAREST))
    problem = short_listed(opened_around(network, plan, trips), plan)
    problem.has_few_cuts, is_plain = True, tries < PLAIN_TRIES
    kept = [call for call in answered if is_plain or random.random() < KEPT]
    problem.calls = (*kept, *_calls(network.period, plan, night, random, is_plain))
    problem.earlier = {link: block for link, block in state.earlier.items() if link not in problem.frozen}
    seed = random.randrange(2**31)
    return SubSolve(CALL, len(trips), problem, None, seed, gap=COARSE, nodes=NODES, most_seconds=ROUND_S)


def _calls(period: Period, plan: Plan, night: Night, random: Random, is_plain: bool) -> list[Call]:
    ends, (place, unit), today = day_ends(plan), night.spot, night.day
    depots, here, tomorrow = period.services[night.service].places, frozenset([place]), today % len(period.days) + 1

    def call(end: int, day: int, places: frozenset[int], more: int) -> Call:
        now = sum(ends[end][period.on_day(day, each), unit] for each in places)
        return Call(end, day, unit, places, AT_LEAST if more > 0 else AT_MOST, now + more)

    one_more = call(END, today, depots, 1)  # if it is at a depot already, that lets a unit stand idle there
    leaves = call(START, today, here, 1) if night.is_idle else call(END, today, here, -1)
    ways = [[one_more] if place in depots else [one_more, leaves]]
    if not is_plain:
        ways += [[leaves], [call(END, today, frozenset([random.choice(sorted(depots))]), 1)]]
        ways += [[call(START, tomorrow, here, -1)], [call(START, today, depots, 1)]]
        anywhere = frozenset(range(period.place_count))
        ways += [[call(START, day, anywhere, -1)] for day in (today, tomorrow)]  # other types, or none, take its work
    return random.choice([way for way in ways if all(each.units >= 0 for each in way)] or [[one_more]])


def _near(network: Network, period: Period, plan: Plan, night: Night, nearest: int) -> list[int]:
    """The unit's own trips, and the nearest in time to that night at its place and at the depots."""
    trips = {*night.trips, *trips_by_night(network, plan, night.spot[0])[: 4 * nearest]}
    for places in ([night.spot[0]], period.services[night.service].places):
        for day, end, sign in ((night.day, END, -1), (night.day + 1, START, 1), (night.day, START, 1)):
            copies = {period.on_day(day, place) for place in places}
            near = [(sign * t.times_s[end], n) for n, t in enumerate(network.trips) if t.places[end] in copies]
            trips.update(number for _, number in sorted(near)[:nearest])
    if len(network.trips) <= 4 * nearest or not trips:
        trips.update(range(min(4 * nearest, len(network.trips))))
    return sorted(trips)
