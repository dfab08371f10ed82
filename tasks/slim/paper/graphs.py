"""The essential and the augmented arcs graph (section 3)."""

import math
from collections import Counter
from collections.abc import Collection, Iterator
from fractions import Fraction
from statistics import fmean

from unitplan.tasks.model.block_model.nights import night_places
from unitplan.tasks.model.instance.itinerary import stops
from unitplan.tasks.model.instance.link import END, START, Link, is_trip, other
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.subproblem import Subproblem, around
from unitplan.tasks.model.rules import needed_links, rules_of
from unitplan.tasks.model.rules.rule import Rule
from unitplan.tasks.model.solution.plan import Plan, as_plan, links_by_end

TABLE_1_MU = 0.5
ROUND_SIZE = 50_000  # arcs × formations a trip: some seconds' work. Smaller rounds gain less for their time.
MOST_ARCS = 10_000
ARCS_A_TRIP = 3  # what Table 1's rate adds on the paper's own day


def default_mu(network: Network) -> float:
    """A day's arcs grow with the square of its trips, so no one rate keeps every day's rounds quick."""
    formations = fmean(len(trip.formations) for trip in network.trips)
    arcs = max(min(ROUND_SIZE / formations, MOST_ARCS), ARCS_A_TRIP * len(network.trips))
    return min(TABLE_1_MU, arcs / max(len(network.arcs), 1))


def essential_arcs(plan: Collection[Link]) -> set[Link]:
    """The connection arcs that a plan uses."""
    return {link for pair in plan if (link := Link(*pair)).is_connection}


def max_arcs(network: Network, plan: Plan, mu: float) -> int:
    """MaxArcs: the share mu of the arcs that the plan does not use, rounded up."""
    unused = len(network.arcs) - len(essential_arcs(plan))
    return math.ceil(Fraction(str(mu)) * unused)  # as floats, 0.07 of 100 rounds up to 8


def augmented_graph(network: Network, plan: Plan, added: Collection[Link]) -> set[Link]:
    """The plan's links, the added arcs, and the sign-on and sign-off arcs of the trips that those touch.

    The links that every valid plan has are on offer even to a start that lacks some.
    """
    new = {*added, *needed_links(network).difference(plan)}
    touched = {trip for link in new for trip in link.trips}
    touched |= {trip for link in network.forbidden for trip in link.trips}
    if network.may_cancel or network.capped:  # a cancelled trip has no link, and a night elsewhere may make room
        touched = set(range(len(network.trips)))
    rules = rules_of(network)
    return {*plan, *new, *(link for trip in touched for link in _day_arcs(network, rules, trip))}


def _day_arcs(network: Network, rules: list[Rule], trip: int) -> Iterator[Link]:
    for end, place in enumerate(network.trips[trip].places):
        yield from (Link.night(end, night, trip) for night in night_places(network, rules, end, place, soft=True))


def subproblem(network: Network, plan: Plan, graph: set[Link]) -> Subproblem:
    """The best plan on the graph's links. Trips that can only follow one another are contracted, at no loss."""
    degree = Counter((end, link[other(end)]) for link in graph for end in (START, END))
    with_choice = {link for link in as_plan(plan) if degree[END, link.tail] > 1 or degree[START, link.head] > 1}
    with_choice |= {link for link in as_plan(plan) if link.route or network.capped.intersection(stops(network, link))}
    problem = around(network, plan, range(len(network.trips)), with_choice)
    problem.arcs = sorted(graph)
    return problem


def paths(plan: Plan) -> list[list[int]]:
    """The trips of each unit, from its sign-on to its sign-off."""
    plan = as_plan(plan)
    onward = links_by_end(plan)[END]
    left = {link: Counter(block) for link, block in plan.items()}
    found = []
    for first in sorted(plan):
        for unit_type in plan[first] if first.trip(START) is None else ():
            path, trip = [], first.head
            while is_trip(trip):
                path.append(trip)
                link = min(link for link in onward[trip] if left[link][unit_type])
                left[link][unit_type] -= 1
                trip = link.head
            found.append(path)
    return found
