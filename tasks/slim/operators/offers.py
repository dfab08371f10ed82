"""From a neighbourhood to a sub-problem: which links open, and which formations are on offer."""

from collections.abc import Mapping, Sequence
from random import Random

from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.instance.day_types import trips_by_day_type
from unitplan.tasks.model.instance.itinerary import stops
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.subproblem import Chain, Subproblem, around
from unitplan.tasks.model.rules import needed_links
from unitplan.tasks.model.solution.plan import Plan, formations
from unitplan.tasks.slim.engine.guide import SHARE, Guide
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State


def reconnected(network: Network, plan: Plan, offered: Mapping[int, Sequence[Block]]) -> Subproblem:
    """Offer some trips other formations, and let every block of the day go elsewhere to make room for them."""
    needed = needed_links(network)
    opened = {link for link in plan if link not in needed or link.tail in offered or link.head in offered}
    problem = around(network, plan, offered, opened)
    problem.chains = [Chain(chain.trips, tuple(offered[chain.trips[0]])) for chain in problem.chains]
    return problem


def guided(
    problem: Subproblem, plan: Plan, guide: Guide, others: float, random: Random, network: Network | None = None
) -> Subproblem:
    """Offer the plan's formations, the relaxation's, and `others` more for each chain, by reduced cost.

    With the network, a formation of twins counts as its real one, and a booking keeps all of its own.
    """
    current = formations(plan)
    offered = [{current[chain.trips[0]]} for chain in problem.chains]
    for each, chain in zip(offered, problem.chains, strict=True):
        each.update(chain.formations if network and network.is_booked(*chain.trips) else {()} & {*chain.formations})
    candidates = []
    for number, chain in enumerate(problem.chains):
        for formation in chain.formations:
            advice = [
                guide.advice[trip].get(network.real_block(formation) if network else formation) for trip in chain.trips
            ]
            if not all(advice) or formation in offered[number]:
                continue
            if all(each and each.share > SHARE for each in advice):
                offered[number].add(formation)
            else:
                reduced_cost = sum(each.reduced_cost for each in advice if each)
                candidates.append(((reduced_cost + 1e-5) * random.lognormvariate(0, 1), number, formation))
    for _, number, formation in sorted(candidates)[: round(others * len(offered))]:
        offered[number].add(formation)
    problem.chains = [Chain(c.trips, tuple(sorted(each))) for c, each in zip(problem.chains, offered, strict=True)]
    return problem


def guide_for(state: State, entry: Ranked) -> Guide | None:
    """The search's guide, in a plan's layout of the days."""
    own, onto = state.network.period, entry.period
    if not (state.guide and own and onto) or own == onto:
        return state.guide
    trips = trips_by_day_type(state.network)
    sources = (trips[own.day_type_of(onto.days_of(day_type)[0])] for day_type in onto.repeats)
    return state.guide._replace(advice=[state.guide.advice[trip] for each in sources for trip in each])


def costly_trips(network: Network, plan: Plan) -> list[int]:
    """Those that are moved, and in a re-plan those that are cancelled, crowded or on a new link."""
    found = [number for number, trip in enumerate(network.trips) if trip.shift != trip.least_shift]
    if replan := network.replan:
        now = formations(plan)
        found += [trip for link in plan if replan.link_price(link, stops(network, link)) for trip in link.trips]
        for number, trip in enumerate(network.trips):
            found += [number] * 3 * bool(network.crowding[number].get(now[number]) or not (now[number] or trip.booking))
    return found
