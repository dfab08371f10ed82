"""What one sub-solve may decide. The rest of the day is frozen or contracted, and costs the model nothing."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.instance.link import END, START, Link, is_trip, other
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.shifts import Offers
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.solution.plan import Plan, as_plan, links_by_end


class Chain(NamedTuple):
    """Trips that one train works in turn, never re-formed, and the formations on offer for it."""

    trips: tuple[int, ...]
    formations: tuple[Block, ...]

    def end(self, which: int) -> int:
        return self.trips[0 if which == START else -1]

    def links(self) -> list[Link]:
        return [Link(tail, head) for tail, head in pairwise(self.trips)]


class LooseEnd(NamedTuple):
    """A block that a frozen trip needs (START) or releases (END), with the operations that the trip has there."""

    end: int
    trip: int
    operations: int
    block: Block


@dataclass
class Subproblem:
    chains: list[Chain]
    loose_ends: list[LooseEnd] = field(default_factory=list)
    frozen: Plan = field(default_factory=dict)
    arcs: Collection[Link] | None = None  # if given, the only links on offer; sign-on and sign-off arcs too
    earlier: Plan = field(default_factory=dict)  # the links that a re-plan should keep
    is_part: bool = False  # some trips planned alone, with no regard to the rest of the day
    aggregation: Aggregation = Aggregation.BLOCKS
    has_few_splits: bool = False  # long trains are split into two blocks or into single units, and in no other way
    routes: dict[Link, Link] = field(default_factory=dict)  # of the links within chains, by their pairs
    is_loose: bool = False  # for a bound: empty runs may go at any time, and like days may differ
    shifts: Offers = field(default_factory=dict)  # beside their own, for trips that are chains by themselves

    def inner_links(self, chain: Chain) -> list[Link]:
        """With their routes."""
        return [self.routes.get(link, link) for link in chain.links()]

    def offers_everything(self, network: Network) -> bool:
        """Whether no valid plan is out of its reach."""
        if self.frozen or self.loose_ends or self.arcs is not None or self.has_few_splits:
            return False
        if not self.is_loose and (network.capped or network.period):
            return False
        if len(self.chains) != len(network.trips) or (network.closed and not self.is_loose):
            return False
        for number, trip in enumerate(network.trips):
            offered = {trip.shift, *(n for a, b in self.shifts.get(number, ()) for n in range(a, b + 1))}
            if len(offered) <= trip.may_move[1] - trip.may_move[0]:
                return False
        return all(set(chain.formations) >= set(network.trips[chain.trips[0]].formations) for chain in self.chains)


def whole_day(
    network: Network,
    offered: Mapping[int, Sequence[Block]] | None = None,
    aggregation: Aggregation = Aggregation.BLOCKS,
) -> Subproblem:
    """Every trip, with its valid formations; or the trips in `offered` alone, with the formations given there."""
    if offered is None:
        offered = {number: trip.formations for number, trip in enumerate(network.trips)}
    return Subproblem(
        [Chain((trip,), tuple(formations)) for trip, formations in offered.items()], aggregation=aggregation
    )


def around(network: Network, plan: Plan, free: Collection[int], opened: Collection[Link]) -> Subproblem:
    """Let the `free` trips change formation, and the `opened` links lead elsewhere.

    Where one free trip hands its whole train to another by a link that is not opened, the two are contracted into
    a chain. Every other link of a free trip is opened, since its block may change.
    """
    plan = as_plan(plan)
    links = links_by_end(plan)
    following = {
        link.tail: link.head
        for link in plan
        if link.tail in free and link.head in free and link not in opened and not network.is_booked(*link.trips)
        if len(links[END][link.tail]) == len(links[START][link.head]) == 1
    }
    chains = []
    for first in sorted(set(free).difference(following.values())):
        trips = [first]
        while trips[-1] in following:
            trips.append(following[trips[-1]])
        valid = network.trips[first].formations
        for trip in trips[1:]:
            valid = tuple(formation for formation in valid if formation in network.trips[trip].formations)
        chains.append(Chain(tuple(trips), valid))
    loose_ends, frozen = [], {}
    for link, block in plan.items():
        if link.tail not in free and link.head not in free and link not in opened:
            frozen[link] = block
            continue
        for end, trip in ((END, link.tail), (START, link.head)):
            if is_trip(trip) and trip not in free:
                loose_ends.append(LooseEnd(end, trip, len(links[end][trip]) - 1, block))
    routes = {link.pair: link for link in plan if link.route and following.get(link.tail) == link.head}
    return Subproblem(chains, loose_ends, frozen, routes=routes)


def opened_around(network: Network, plan: Plan, trips: Sequence[int]) -> Subproblem:
    """Open every link of the trips. The trains that meet them may change formation too."""
    links = links_by_end(plan)
    opened = {link for trip in trips for end in (START, END) for link in links[end][trip]}
    free = set(trips)
    for link in sorted(opened):
        for end in (START, END):
            trip = link[end]
            while is_trip(trip) and trip not in free:
                free.add(trip)
                [onward, *others] = links[end][trip]
                if others or len(links[other(end)][onward[end]]) > 1:  # it is re-formed, so the chain ends here
                    break
                trip = onward[end]
    return around(network, plan, free, opened)
