"""The network with some trips moved, and with a copy of a trip for each shift on offer (rule 13, and holds)."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from unitplan.tasks.model.instance.connections import reconnect
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.network import Network

Shifts = frozenset[tuple[str, int]]  # minutes by trip id, of those that do not have their least shift
Span = tuple[int, int]  # of shifts. One copy may stand for several in a relaxation: it leaves last and arrives first.
Offers = Mapping[int, Sequence[Span]]  # by trip


def shifts_of(network: Network, trips: Iterable[int] | None = None) -> Shifts:
    chosen = network.trips if trips is None else (network.trips[trip] for trip in trips)
    return frozenset((trip.id, trip.shift) for trip in chosen if trip.shift != trip.least_shift)


@lru_cache(maxsize=16)
def shifted(network: Network, shifts: Shifts) -> Network:
    """Its trips keep their numbers, so a plan's links mean the same in both."""
    if not network.may_shift or shifts == shifts_of(network):
        return network
    minutes = dict(shifts)
    trips = [each.moved(minutes.get(each.id, each.least_shift)) if each.is_movable else each for each in network.trips]
    return reconnect(replace(network, trips=trips))


def every_shift(network: Network, most_copies: float = math.inf) -> Offers:
    """Spans that cover all that each trip may do. With fewer copies than shifts, the outer spans are the wider."""
    offers = {}
    for number, trip in ((number, trip) for number, trip in enumerate(network.trips) if trip.is_movable):
        (least, most), near = trip.may_move, trip.least_shift
        sides = [(sign, reach) for sign, reach in ((-1, near - least), (1, most - near)) if reach]
        spans = [(near, near)] if most_copies > len(sides) else [(least, most)]
        for sign, reach in sides if most_copies > len(sides) else ():
            count = int(min(reach, (most_copies - 1) / len(sides)))
            edges = [max(rank, round(reach * (rank / count) ** 2)) for rank in range(count + 1)]
            ends = ((near + sign * (inner + 1), near + sign * outer) for inner, outer in pairwise(edges))
            spans += [(min(each), max(each)) for each in ends if each[0] * sign <= each[1] * sign]
        offers[number] = spans
    return offers


def with_copies(network: Network, offers: Offers) -> Network:
    """The copies come after the other trips. Where one stands for several shifts, no stand is too long or too full."""
    trips, originals = list(network.trips), {}
    for number, trip in ((number, trips[number]) for number in offers):
        for least, most in (span for span in offers[number] if span != (trip.shift, trip.shift)):
            originals[len(trips)] = number
            times_s = trip.moved(most).times_s[START], trip.moved(least).times_s[END]
            trips.append(trip._replace(times_s=times_s, shift=min(max(0, least), most)))
    copied = replace(network, trips=trips, originals=originals)
    copied.is_coarse = any(least < most for spans in offers.values() for least, most in spans)
    if copied.is_coarse:
        copied.reach = {places: reach._replace(most_s=math.inf) for places, reach in network.reach.items()}
        copied.stations = [station._replace(capacity_cars=math.inf) for station in network.stations]
    copied.trip_ways = network.trip_ways + [network.trip_ways[n] for n in originals.values() if network.trip_ways]
    copied.crowding = network.crowding + [network.crowding[n] for n in originals.values() if network.crowding]
    copied.through, copied.forbidden = (_AnyCopy.of(links, originals) for links in (network.through, network.forbidden))
    return reconnect(copied)


class _AnyCopy(frozenset[Link]):
    """It lists the links of the originals, and holds those of their copies too."""

    _originals: Mapping[int, int]

    @classmethod
    def of(cls, links: frozenset[Link], originals: Mapping[int, int]) -> frozenset[Link]:
        made = cls(links)
        made._originals = originals
        return made if links else links

    def __contains__(self, link: object) -> bool:
        return isinstance(link, tuple) and super().__contains__(tuple(self._originals.get(n, n) for n in link))
