"""A plan as the search holds it: the block on each link that it uses (the paper's essential arcs)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, cast

from unitplan.tasks.model.instance.blocks import Block, joined
from unitplan.tasks.model.instance.itinerary import (
    Splitting,
    closed_runs,
    keeps_its_times,
    link_places,
    schedule,
    stops,
    while_open,
)
from unitplan.tasks.model.instance.link import END, START, Link, is_trip
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.shifts import Shifts, shifted, shifts_of

Plan = dict[Link, Block]
Links = tuple[dict[int, list[Link]], dict[int, list[Link]]]  # by end and trip
DayEnds = tuple[Counter[tuple[int, int]], Counter[tuple[int, int]]]  # by end of the day: units by (place, type)


class Retimed(dict[Link, Block]):
    """A plan that a solve has found by moving trips, so that it is for its network with these shifts."""

    shifts: Shifts

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Retimed) and self.shifts == other.shifts and dict.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = None


def retimed(network: Network, plan: Plan, shifts: Shifts) -> Plan:
    if shifts == shifts_of(network):
        return plan
    made = Retimed(plan)
    made.shifts = shifts
    return made


def network_for(network: Network, plan: Plan) -> Network:
    return shifted(network, plan.shifts) if isinstance(plan, Retimed) else network


def as_plan(blocks: Mapping[Any, Block]) -> Plan:
    """The plan itself, unless a caller has written its links as plain pairs."""
    if all(type(link) is Link for link in blocks):
        return cast(Plan, blocks)
    return {Link(*link): block for link, block in blocks.items()}


def merged(parts: Iterable[tuple[Link, Block]]) -> Plan:
    """A plan from blocks on links. Blocks that share a link are one block (rule 3)."""
    plan: Plan = {}
    for link, block in parts:
        plan[link] = joined((plan[link], block)) if link in plan else block
    return plan


def unrouted(plan: Plan) -> Plan:
    """What follows what, whichever way and whenever the empty runs go."""
    return plan if all(len(link) == 2 for link in plan) else merged((link.pair, block) for link, block in plan.items())


def with_routes(network: Network, plan: Plan) -> Plan:
    """Where times matter, give each empty run that has none the usual one."""
    if not network.is_timed:
        return plan
    links = links_by_end(plan)

    def routed(link: Link) -> Link:
        places = link_places(network, link)
        if link.route or places[START] == places[END] or places not in network.reach:
            return link
        splitting = splitting_s(network, links, link)
        return while_open(network, link.by(schedule(network, link, places, splitting, waits_at=1)), splitting)

    return merged((routed(link), block) for link, block in plan.items())


def with_usual_routes(network: Network, plan: Plan, usual: Plan) -> Plan:
    """Each empty run goes when it did in another plan, if it still may."""
    routes = {(link.pair, stops(network, link)): link for link in usual if link.route}
    if not routes:
        return plan
    links, restored = links_by_end(plan), dict(plan)
    for link in plan:
        old = routes.get((link.pair, stops(network, link))) if link.route and link not in usual else None
        if not old or old in restored or closed_runs(network, old):
            continue
        if keeps_its_times(network, old, splitting_s(network, links, link)):
            restored[old] = restored.pop(link)
    return restored


def splitting_s(network: Network, links: Links, link: Link) -> Splitting:
    """The time that a link's block takes to part from its first trip, and to join its second."""
    tail, head = link[START], link[END]
    return (
        network.splitting_s(END, tail, len(links[END].get(tail, ())[1:])) if is_trip(tail) else 0,
        network.splitting_s(START, head, len(links[START].get(head, ())[1:])) if is_trip(head) else 0,
    )


def links_by_end(plan: Plan) -> Links:
    """Each trip's links: those that form it (START) and those that it leaves by (END)."""
    links: Links = (defaultdict(list), defaultdict(list))
    for link in plan:
        if is_trip(head := link[END]):
            links[START][head].append(link)
        if is_trip(tail := link[START]):
            links[END][tail].append(link)
    return links


class _Formations(dict[int, Block]):
    def __missing__(self, trip: int) -> Block:
        return ()


def formations(plan: Plan) -> dict[int, Block]:
    """Each trip's formation. A cancelled trip is not listed, but gives the empty one."""
    found = _Formations()
    for link, block in plan.items():
        if is_trip(head := link[END]):
            found[head] = joined((found[head], block)) if head in found else block
    return found


def day_ends(plan: Plan) -> DayEnds:
    """The units that start the day, and that end it."""
    units: DayEnds = (Counter(), Counter())
    for link, block in as_plan(plan).items():
        for end in () if link.is_connection else (START, END):
            if (place := link.night_place(end)) is not None:
                for unit_type in block:
                    units[end][place, unit_type] += 1
    return units


def trips_by_night(network: Network, plan: Plan, place: int) -> list[int]:
    """The trips whose units begin or end their day at a place, on any day."""
    nights = ((link, link.night_place(end)) for link in plan for end in (START, END))
    return [link.trips[0] for link, at in nights if at is not None and network.real(at) == network.real(place)]


def is_workable(network: Network, plan: Plan) -> bool:
    """Whether a plan from outside the model keeps rules 1 to 3. The other rules count in its score as violation."""
    plan = as_plan(plan)
    links = links_by_end(plan)
    for number, trip in enumerate(network.trips):
        formed, left = (network.real_block(joined(plan[link] for link in links[end][number])) for end in (START, END))
        if formed != left or formed not in map(network.real_block, trip.formations):
            return False
    return not any(unworkable(network, plan))


def unworkable(network: Network, plan: Plan) -> Iterator[Link]:
    """The links that lack their time or their way, or need a split that is not allowed."""
    links = links_by_end(plan)
    for end, by_trip in enumerate(links):
        for trip, its in by_trip.items():
            if len(its) > 1 and not network.may_split(end, trip):
                yield from its
    yield from (link for link in plan if not _has_its_time(network, link, splitting_s(network, links, link)))


def _has_its_time(network: Network, link: Link, splitting: Splitting) -> bool:
    if link.route:
        return keeps_its_times(network, link, splitting)
    here, there = places = link_places(network, link)
    if here != there and any(splitting[end] > network.most_splitting_s(places[end]) for end in (START, END)):
        return False
    if not link.is_connection:
        return places in network.reach
    window, gap_s = network.window(link.tail, link.head), network.gap_s(link.tail, link.head)
    return window is not None and window.least_s + sum(splitting) <= gap_s <= window.most_s
