"""Two units that stand at one place by day may exchange the rest of it, with no more units, runs or couplings."""

from collections import Counter
from collections.abc import Iterable

from unitplan.tasks.model.instance.itinerary import keeps_its_times, link_places, slack_s, stops
from unitplan.tasks.model.instance.link import END, START, Link, is_trip
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.plan import links_by_end, splitting_s
from unitplan.tasks.model.solution.roster import Diagram, Duty, duties_of


class Crossing:
    """For days that share no diagrams. It follows which links are in use, so it must hear of each change."""

    def __init__(self, network: Network, duties: Iterable[Duty]) -> None:
        self._network = network
        self._riders = Counter(link for duty in duties for link in duty.diagram.links)
        self._ends = links_by_end(dict.fromkeys(self._riders, ()))  # only their numbers are read, and those stay

    def note(self, old: Duty, new: Duty) -> None:
        self._riders.subtract(old.diagram.links)
        self._riders.update(new.diagram.links)

    def ranks(self, one: Diagram, rank: int, other: Diagram) -> list[int]:
        """Of the other's links, those at which it can cross with that link."""
        link, place = one.links[rank], link_places(self._network, one.links[rank])[START]
        near = ((n, each) for n, each in enumerate(other.links) if link_places(self._network, each)[START] == place)
        return [n for n, each in near if each != link and self._may_cross(link, each)]

    def crossed(self, first: Diagram, rank: int, rest: Diagram, rest_rank: int) -> Duty:
        """One's work up to its link, and then the other's."""
        link = rest.links[rest_rank]
        links = [*first.links[:rank], Link(first.links[rank].tail, link.head, link.route), *rest.links[rest_rank + 1 :]]
        positions = {
            n: each.positions[n]
            for each, trips in ((first, first.trips[:rank]), (rest, rest.trips[rest_rank:]))
            for n in trips
            if n in each.positions
        }
        [duty] = duties_of(self._network, Diagram(first.name, first.unit_type, links, positions))
        return duty

    def _may_cross(self, one: Link, other: Link) -> bool:
        network = self._network
        if one.tail == other.tail:  # on one train, where only their order tells them apart
            return is_trip(one.tail) and not network.trip_ways
        if any(
            self._riders[link] > 1 or link.pair in network.through or link.pair in network.required
            for link in (one, other)
        ):
            return False
        return all(self._may_make(Link(a.tail, b.head, b.route)) for a, b in ((one, other), (other, one)))

    def _may_make(self, link: Link) -> bool:
        network = self._network
        if not (is_trip(link.tail) or is_trip(link.head)) or self._riders[link] or link.pair in network.forbidden:
            return False
        if any(network.trips[trip].departed and (link.route or trip == link.head) for trip in link.trips):
            return False
        if not keeps_its_times(network, link, splitting := splitting_s(network, self._ends, link)):
            return False
        is_reformed = len(self._ends[END].get(link.tail, ())) > 1 or len(self._ends[START].get(link.head, ())) > 1
        if not (network.trip_ways and link.is_connection and is_reformed):
            return True
        places = stops(network, link)
        return slack_s(network, link, places, splitting) >= max(network.stations[at].shunt_s for at in places)
