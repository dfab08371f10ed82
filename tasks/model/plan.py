"""A plan as the search holds it: the block on each arc that it uses (the paper's essential arcs)."""

from collections import defaultdict
from collections.abc import Iterable

from unitplan.tasks.model.blocks import Block, joined
from unitplan.tasks.model.network import END, START, Network

# (tail, head). A trip is its number; the day's start or end at a place is ~number, which is negative.
Link = tuple[int, int]
Plan = dict[Link, Block]


def merged(parts: Iterable[tuple[Link, Block]]) -> Plan:
    """A plan from blocks on links. Blocks that share a link are one block (rule 3)."""
    plan: Plan = {}
    for link, block in parts:
        plan[link] = joined((plan[link], block)) if link in plan else block
    return plan


def links_by_side(plan: Plan) -> tuple[dict[int, list[Link]], dict[int, list[Link]]]:
    """Each trip's links: those that form it (START) and those that it leaves by (END)."""
    sides: tuple[dict[int, list[Link]], dict[int, list[Link]]] = (defaultdict(list), defaultdict(list))
    for link in plan:
        if link[1] >= 0:
            sides[START][link[1]].append(link)
        if link[0] >= 0:
            sides[END][link[0]].append(link)
    return sides


def formations(plan: Plan) -> dict[int, Block]:
    """Each trip's formation."""
    found: dict[int, Block] = {}
    for (_, head), block in plan.items():
        if head >= 0:
            found[head] = joined((found[head], block)) if head in found else block
    return found


def link_places(network: Network, link: Link) -> tuple[int, int]:
    """Where a link begins and ends. If they differ, it is an empty run."""
    tail, head = link
    return (
        network.trips[tail].places[END] if tail >= 0 else ~tail,
        network.trips[head].places[START] if head >= 0 else ~head,
    )


def is_workable(network: Network, plan: Plan) -> bool:
    """Whether a plan from outside the model keeps rules 1 to 3. Rules 4 to 6 count in its score as shortfall."""
    sides = links_by_side(plan)
    for number, trip in enumerate(network.trips):
        formed, left = (joined(plan[link] for link in sides[side][number]) for side in (START, END))
        if formed != left or formed not in trip.formations:
            return False
        if any(len(sides[s][number]) > 1 and not network.places[trip.places[s]].may_cut[s] for s in (START, END)):
            return False
    for tail, head in plan:
        here, there = link_places(network, (tail, head))
        if min(tail, head) < 0:
            if (here, there) not in network.reach:
                return False
            continue
        window = network.window(tail, head)
        gap_s = network.trips[head].times_s[START] - network.trips[tail].times_s[END]
        cutting_s = (len(sides[END][tail]) - 1) * network.places[here].cut_s[END]
        cutting_s += (len(sides[START][head]) - 1) * network.places[there].cut_s[START]
        if window is None or not window.least_s + cutting_s <= gap_s <= window.most_s:
            return False
    return True
