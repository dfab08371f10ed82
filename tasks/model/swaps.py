"""Two like blocks that stand at one place at one time can trade the rest of their days. No count changes by that."""

from collections import defaultdict
from collections.abc import Iterator

from unitplan.tasks.model.blocks import Block
from unitplan.tasks.model.itinerary import Stand, keeps_its_times, stands
from unitplan.tasks.model.link import Link, is_trip
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Links, Plan, cutting_s

Exchange = tuple[tuple[Link, ...], tuple[Link, ...]]  # the links to take out, and those to put in with the same block


class Swaps:
    """Of a plan whose links have their routes."""

    def __init__(self, network: Network, plan: Plan, links: Links) -> None:
        self._network, self._plan, self._links = network, plan, links
        self._standing: dict[tuple[int, Block], list[tuple[Link, int, Stand]]] = defaultdict(list)
        for link, block in plan.items():
            for rank, stand in enumerate(stands(network, link)):
                self._standing[stand.place, block].append((link, rank, stand))

    def of(self, link: Link) -> Iterator[Exchange]:
        """Those that keep rules 1 to 3."""
        for rank, stand in enumerate(stands(self._network, link)):
            for partner, its_rank, its in self._standing[stand.place, self._plan[link]]:
                if partner != link and its.since_s <= stand.until_s and stand.since_s <= its.until_s:
                    new = (
                        Link(link.tail, partner.head, link.route[:rank] + partner.route[its_rank:]),
                        Link(partner.tail, link.head, partner.route[:its_rank] + link.route[rank:]),
                    )
                    if all(map(self.is_possible, new)):
                        yield (link, partner), new

    def is_possible(self, link: Link) -> bool:
        """As a new link, in place of others at the same trips."""
        if link in self._plan or not (is_trip(link.tail) or is_trip(link.head)):
            return False
        return keeps_its_times(self._network, link, cutting_s(self._network, self._links, link))
