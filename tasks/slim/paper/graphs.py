"""The essential and the augmented arcs graph (section 3)."""

import math
from collections import Counter
from collections.abc import Collection, Iterator
from fractions import Fraction
from statistics import fmean

from unitplan.tasks.model.network import END, START, Network
from unitplan.tasks.model.plan import Link, Plan, links_by_side
from unitplan.tasks.model.subproblem import Subproblem, around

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
    return {link for link in plan if min(link) >= 0}


def max_arcs(network: Network, plan: Plan, mu: float) -> int:
    """MaxArcs: the share mu of the arcs that the plan does not use, rounded up."""
    unused = len(network.arcs) - len(essential_arcs(plan))
    return math.ceil(Fraction(str(mu)) * unused)  # as floats, 0.07 of 100 rounds up to 8


def augmented_graph(network: Network, plan: Plan, added: Collection[Link]) -> set[Link]:
    """The plan's links, the added arcs, and the sign-on and sign-off arcs of the trips that those touch.

    Through workings are in every valid plan, so they are on offer even to a start that lacks some.
    """
    new = {*added, *network.through.difference(plan)}
    touched = {trip for link in new for trip in link}
    return {*plan, *new, *(link for trip in touched for link in _day_arcs(network, trip))}


def _day_arcs(network: Network, trip: int) -> Iterator[Link]:
    """An empty run to or from another place can pay only where room is short or the night must balance."""
    for side, place in enumerate(network.trips[trip].places):
        unlimited = network.places[place].room_cars == math.inf and not network.overnight_balance
        for yard in {place} if unlimited else {place, *network.stabling[side][place]}:
            yield (~yard, trip) if side == START else (trip, ~yard)


def subproblem(network: Network, plan: Plan, graph: set[Link]) -> Subproblem:
    """The best plan on the graph's links. Trips that can only follow one another are contracted, at no loss."""
    degree = Counter((side, link[1 - side]) for link in graph for side in (START, END))
    with_choice = {(tail, head) for tail, head in plan if degree[END, tail] > 1 or degree[START, head] > 1}
    problem = around(network, plan, range(len(network.trips)), with_choice)
    problem.arcs = sorted(graph)
    return problem


def paths(plan: Plan) -> list[list[int]]:
    """The trips of each unit, from its sign-on to its sign-off."""
    onward = links_by_side(plan)[END]
    left = {link: Counter(block) for link, block in plan.items()}
    found = []
    for tail, first in sorted(plan):
        for unit in plan[tail, first] if tail < 0 else ():
            path, trip = [], first
            while trip >= 0:
                path.append(trip)
                link = min(link for link in onward[trip] if left[link][unit])
                left[link][unit] -= 1
                trip = link[1]
            found.append(path)
    return found
