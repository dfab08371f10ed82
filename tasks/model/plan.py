"""A plan as the search holds it: the block on each link that it uses (the paper's essential arcs)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, cast

from unitplan.tasks.model.blocks import Block, joined
from unitplan.tasks.model.link import END, START, Link, is_trip
from unitplan.tasks.model.network import Network

Plan = dict[Link, Block]
DayEnds = tuple[Counter[tuple[int, int]], Counter[tuple[int, int]]]  # by end of the day: units by (place, type)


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


def links_by_end(plan: Plan) -> tuple[dict[int, list[Link]], dict[int, list[Link]]]:
    """Each trip's links: those that form it (START) and those that it leaves by (END)."""
    links: tuple[dict[int, list[Link]], dict[int, list[Link]]] = (defaultdict(list), defaultdict(list))
    for link in plan:
        if is_trip(head := link[END]):
            links[START][head].append(link)
        if is_trip(tail := link[START]):
            links[END][tail].append(link)
    return links


def formations(plan: Plan) -> dict[int, Block]:
    """Each trip's formation."""
    found: dict[int, Block] = {}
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
                for unit in block:
                    units[end][place, unit] += 1
    return units


def trips_by_night(plan: Plan, place: int) -> list[int]:
    """The trips whose units begin or end their day at a place."""
    return [link.trips[0] for link in plan if place in (link.night_place(START), link.night_place(END))]


def link_places(network: Network, link: Link) -> tuple[int, int]:
    """Where a link begins and ends. If they differ, it is an empty run."""
    return network.node_places[link[START]][END], network.node_places[link[END]][START]


def is_workable(network: Network, plan: Plan) -> bool:
    """Whether a plan from outside the model keeps rules 1 to 3. The other rules count in its score as shortfall."""
    plan = as_plan(plan)
    links = links_by_end(plan)
    for number, trip in enumerate(network.trips):
        formed, left = (joined(plan[link] for link in links[end][number]) for end in (START, END))
        if formed != left or formed not in trip.formations:
            return False
        if any(len(links[e][number]) > 1 and not network.places[trip.places[e]].may_cut[e] for e in (START, END)):
            return False
    for link in plan:
        here, there = link_places(network, link)
        parting_s = len(links[END][link.tail][1:]) * network.places[here].cut_s[END]
        joining_s = len(links[START][link.head][1:]) * network.places[there].cut_s[START]
        if here != there and (parting_s > network.most_cutting_s(here) or joining_s > network.most_cutting_s(there)):
            return False
        if not link.is_connection:
            if (here, there) not in network.reach:
                return False
            continue
        window, gap_s = network.window(link.tail, link.head), network.gap_s(link.tail, link.head)
        if window is None or not window.least_s + parting_s + joining_s <= gap_s <= window.most_s:
            return False
    return True
