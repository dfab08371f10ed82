"""The arcs of a scope: each way on offer from a trip or the night to the next, and the empty runs along it.

An empty run belongs to the trip that it follows or, from the night or a yard, to the one that it precedes. The arcs
that could use it share its time, so the times to choose grow with the trips and not with their pairs.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.itinerary import link_places, schedule, slack_s, span_s, stops
from unitplan.tasks.model.instance.link import END, START, Link, is_trip
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.linear import Sum
from unitplan.tasks.model.unit_model.scope import Scope


class Run(NamedTuple):
    end: int
    trip: int
    far_place: int
    copy: int  # blocks of one train may run to one place apart


@dataclass(eq=False, repr=False)
class Arc:
    link: Link  # with its route, if its times are frozen
    places: tuple[int, ...]
    runs: tuple[Run, ...] = ()  # whose times are open
    riders: list[int] = field(default_factory=list)  # the units that take it now
    units: dict[int, Sum] = field(default_factory=dict)  # those that may: 1 if they do
    used: Sum = field(default_factory=Sum)
    departures_s: list[Sum] = field(default_factory=list)  # from its own day's midnight


def arcs_of(network: Network, scope: Scope) -> list[Arc]:
    """Those that the units take now, and new ones at the opened trips."""
    riders: dict[Link, list[int]] = defaultdict(list)
    for rank, unit in enumerate(scope.units):
        for link in (link for duty in unit.duties for link in duty.diagram.links):
            riders[link].append(rank)
    opened, free = set(scope.opened), set(scope.free)
    loose = [link for link in riders if opened.intersection(link.trips) and free.intersection(riders[link])]
    tails, heads = (opened | {link[end] for link in loose if is_trip(link[end])} for end in (START, END))

    arcs: dict[object, Arc] = {}
    copies: Counter[tuple[int, int, int]] = Counter()
    for link, ranks in riders.items():
        places = stops(network, link)
        if link.tail in tails or link.head in heads or not network.is_timed:
            runs = tuple(Run(*key, copies[key]) for key in _run_keys(link, places))
            copies.update(_run_keys(link, places))
            arcs[link.pair, places, runs] = Arc(link.pair, places, runs, ranks)
        else:
            arcs[link] = Arc(link, places, (), ranks)
    taken = {run for arc in arcs.values() if not free.issuperset(arc.riders) for run in arc.runs}

    def on_offer(key: tuple[int, int, int]) -> list[Run]:
        further = len(network.trips[key[1]].formations[-1]) if scope.is_whole else key[1] in scope.with_runs
        return [run for copy in range(copies[key] + further) if (run := Run(*key, copy)) not in taken]

    for link, places in _ways(network, sorted(tails), sorted(heads)):
        if link not in network.forbidden and _may_fit(network, link, places):
            for runs in product(*map(on_offer, _run_keys(link, places))):
                arcs.setdefault((link, places, runs), Arc(link, places, runs))
    return list(arcs.values())


def run_ranges(network: Network, scope: Scope, arcs: list[Arc]) -> dict[Run, tuple[float, float]]:
    """The earliest and the latest departure of each run."""
    ranges: dict[Run, tuple[float, float]] = {}
    for arc in arcs:
        (since_s, late_s), (early_s, until_s) = (_times_s(network, arc.link, end) for end in (START, END))
        for run, (here, there) in zip(arc.runs, pairwise(arc.places), strict=False):
            running_s, (before_s, after_s) = network.running_s(here, there), _nights_s(network, scope, run.trip)
            least_s = since_s + network.turn_s(here) if is_trip(arc.link.tail) else before_s - running_s
            most_s = until_s - network.turn_s(there) - running_s if is_trip(arc.link.head) else after_s
            if run.end == END and not network.is_booked(run.trip):
                most_s = min(most_s, late_s + network.max_wait_s(here))
            elif not network.is_booked(run.trip):
                least_s = max(least_s, early_s - network.max_wait_s(there) - running_s)
            known = ranges.get(run, (math.inf, -math.inf))
            ranges[run] = min(known[0], least_s), max(known[1], most_s)
    return ranges


def _times_s(network: Network, link: Link, end: int) -> tuple[float, float]:
    """The earliest and the latest that a link may begin (START) or end."""
    if not is_trip(link[end]):
        return (span_s(network, link)[end],) * 2
    trip = network.trips[link[end]]
    return trip.moved(trip.may_move[0]).times_s[1 - end], trip.moved(trip.may_move[1]).times_s[1 - end]


def _may_fit(network: Network, link: Link, places: tuple[int, ...]) -> bool:
    if link.is_connection and any(network.trips[trip].is_movable for trip in link.trips):
        give_s = _times_s(network, link, END)[1] - _times_s(network, link, START)[0] - network.gap_s(*link)
        return slack_s(network, link, places, (0, 0)) + give_s >= 0
    return schedule(network, link, places, (0, 0), waits_at=1) is not None


def _nights_s(network: Network, scope: Scope, trip: int) -> tuple[int, int]:
    """How early and how late a run to or from the night may be: a day beyond the trip's day, or beyond the period."""
    before = after = 1
    if scope.is_whole and (period := network.period):
        day, lap = network.day_type_of_trip(trip) + 1, len(period.days) * period.cyclic
        before, after = max(day, lap), max(len(period.days) - day + 1, lap)
    return network.span_s[START] - before * DAY_S, network.span_s[END] + after * DAY_S


def _run_keys(link: Link, places: tuple[int, ...]) -> list[tuple[int, int, int]]:
    return [
        (END, link.tail, there) if is_trip(link.tail) and not rank else (START, link.head, here)
        for rank, (here, there) in enumerate(pairwise(places))
    ]


def _ways(network: Network, tails: list[int], heads: list[int]) -> Iterator[tuple[Link, tuple[int, ...]]]:
    """Each link between these trips and their nights, with the places at which it could stand."""
    links = [Link(tail, head) for tail in tails for head in heads if tail != head]
    for end, trips in ((START, heads), (END, tails)):
        for trip in trips:
            here = network.trips[trip].places[end]
            links += [Link.night(end, night, trip) for night in sorted({here, *network.night_places[end][here]})]
    for link in links:
        here, there = link_places(network, link)
        if (here, there) in network.reach:
            yield link, stops(network, link)
        for yard in network.yards_between(here, there, link.tail) if link.is_connection else ():
            yield link, (here, yard, there)
