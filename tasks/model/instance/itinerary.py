"""What a block does along one link: where it stands, for how long it must and may, and when its empty runs leave."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from unitplan.tasks.model.instance.link import END, START, EmptyRun, Link, Route, is_trip
from unitplan.tasks.model.instance.network import Network

Splitting = tuple[int, int]  # seconds: to part from the trip at a link's START, and to join the one at its END
Window = tuple[int, float]  # the least and the most of a stand
LONG_AGO_S = -(10**8)  # from which a line is closed, in a re-plan, until now


class Stand(NamedTuple):
    place: int
    since_s: float  # infinite at night
    until_s: float


class Change(NamedTuple):
    """A block comes to a place (1) or leaves it (-1)."""

    place: int
    time_s: float
    sign: int


def link_places(network: Network, link: Link) -> tuple[int, int]:
    """Where a link begins and ends."""
    return network.node_places[link[START]][END], network.node_places[link[END]][START]


def stops(network: Network, link: Link) -> tuple[int, ...]:
    """The places at which it stands, with an empty run from each to the next."""
    here, there = link_places(network, link)
    if link.route:
        return (here, *(run.destination for run in link.route))
    return (here,) if here == there else (here, there)


def empty_km(network: Network, places: Sequence[int]) -> float:
    return sum(network.reach[leg].km for leg in pairwise(places))


def span_s(network: Network, link: Link) -> tuple[float, float]:
    """From its first trip's arrival to its second's departure."""
    return (
        network.trips[link.tail].times_s[END] if is_trip(link.tail) else -math.inf,
        network.trips[link.head].times_s[START] if is_trip(link.head) else math.inf,
    )


def stands(network: Network, link: Link) -> list[Stand]:
    """Of a link that has its route, or needs none."""
    place, (since_s, until_s) = link_places(network, link)[START], span_s(network, link)
    found = []
    for destination, departure_s in link.route:
        found.append(Stand(place, since_s, departure_s))
        place, since_s = destination, departure_s + network.running_s(place, destination)
    return [*found, Stand(place, since_s, until_s)]


def changes_along(network: Network, link: Link) -> Iterator[Change]:
    """Its comings and goings, less those of the night."""
    for place, since_s, until_s in stands(network, link):
        if since_s > -math.inf:
            yield Change(place, since_s, 1)
        if until_s < math.inf:
            yield Change(place, until_s, -1)


def windows(network: Network, link: Link, places: Sequence[int], splitting: Splitting) -> list[Window]:
    """For each stand, by way of these places (rules 2 to 4). The night has no limits."""
    if len(places) == 1 and link[:2] in network.through:
        return [(sum(splitting), math.inf)]
    found: list[Window] = []
    for rank, place in enumerate(places):
        is_first, is_last = rank == 0, rank == len(places) - 1
        if (is_first and not is_trip(link.tail)) or (is_last and not is_trip(link.head)):
            found.append((0, math.inf))
            continue
        least_s, most_s = (
            network.turn_s(place) + is_first * splitting[START] + is_last * splitting[END],
            network.max_wait_s(place),
        )
        if (is_first and network.is_booked(link.tail)) or (is_last and network.is_booked(link.head)):
            most_s = math.inf
        if rank and least_s < most_s and (network.real(places[rank - 1]), network.real(place)) in network.rounded_runs:
            most_s -= 1
        found.append((least_s, most_s))
    return found


def slack_s(network: Network, link: Link, places: Sequence[int], splitting: Splitting) -> float:
    """Of a connection: its time, less its empty runs and its least stands."""
    least_s = sum(least for least, _ in windows(network, link, places, splitting))
    return network.gap_s(link.tail, link.head) - least_s - sum(network.running_s(*leg) for leg in pairwise(places))


def schedule(network: Network, link: Link, places: Sequence[int], splitting: Splitting, waits_at: int) -> Route | None:
    """Times for its empty runs, with as much of the waiting as may be in the stand of that rank. None if none fit."""
    limits = windows(network, link, places, splitting)
    lengths = [least for least, _ in limits]
    spare = slack_s(network, link, places, splitting) if link.is_connection else 0
    if spare < 0 or any(least > most for least, most in limits):
        return None
    for rank in sorted(range(len(places)), key=lambda rank: rank != waits_at):
        taken = int(min(spare, limits[rank][1] - lengths[rank]))
        lengths[rank], spare = lengths[rank] + taken, spare - taken
    if spare:
        return None
    running = [network.running_s(*leg) for leg in pairwise(places)]
    since_s, until_s = span_s(network, link)
    time_s, route = int(since_s if is_trip(link.tail) else until_s - sum(lengths) - sum(running)), []
    for destination, stand_s, run_s in zip(places[1:], lengths, running, strict=False):
        route.append(EmptyRun(destination, time_s + stand_s))
        time_s += stand_s + run_s
    return tuple(route)


def keeps_its_times(network: Network, link: Link, splitting: Splitting) -> bool:
    """Whether a link's route may be run, with every stand within its window."""
    places = stops(network, link)
    if places[-1] != link_places(network, link)[END] or len(places) > 2 + link.is_connection:
        return False
    if any(here == there or (here, there) not in network.reach for here, there in pairwise(places)):
        return False
    if len(places) == 3 and not network.stations[places[1]].is_yard:
        return False
    limits = windows(network, link, places, splitting)
    return all(
        least <= stand.until_s - stand.since_s <= most
        for stand, (least, most) in zip(stands(network, link), limits, strict=True)
    )


def closed_runs(network: Network, link: Link) -> list[tuple[int, int, int]]:
    """From, to and when, of its runs that leave while their line is closed."""
    legs = zip(pairwise(stops(network, link)), link.route, strict=True) if network.closed and link.route else ()
    return [
        (*leg, run.departure_s) for leg, run in legs if network.when_open_s(*leg, run.departure_s) != run.departure_s
    ]


def while_open(network: Network, link: Link, splitting: Splitting) -> Link:
    """With each such run put off or brought forward, if its stands allow that."""
    if not closed_runs(network, link):
        return link
    choices = (
        [EmptyRun(run.destination, network.when_open_s(*leg, run.departure_s, sign)) for sign in (1, -1)]
        for leg, run in zip(pairwise(stops(network, link)), link.route, strict=True)
    )
    routes = (route for route in product(*choices) if all(run.departure_s > LONG_AGO_S for run in route))
    return next((link.by(route) for route in routes if keeps_its_times(network, link.by(route), splitting)), link)
