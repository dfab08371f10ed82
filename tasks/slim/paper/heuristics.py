"""The three heuristics that choose H, the arcs that a round adds (section 3.2.2)."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from random import Random
from typing import Protocol

from unitplan.tasks.model.instance.itinerary import link_places
from unitplan.tasks.model.instance.link import START, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.slim.paper.circular import CircularList
from unitplan.tasks.slim.paper.graphs import paths


class Heuristic(Protocol):
    name: str

    def choose(self, plan: Plan, max_arcs: int) -> list[Link]:
        """That many arcs that the plan does not use, or all of them if there are fewer."""


class _ByGroup:
    """Algorithm 2. A call begins at the group after the last one visited, and each group keeps its own place."""

    def __init__(self, groups: Iterable[list[Link]]) -> None:
        self.groups = CircularList(CircularList(arcs) for arcs in groups)

    def choose(self, plan: Plan, max_arcs: int) -> list[Link]:
        arcs = (arc for group in self.groups.lap() for arc in group.lap())
        return list(islice(_new(arcs, set(plan)), max_arcs))


class LocationBased(_ByGroup):
    """LBH: the arcs that begin or end at a location. The locations with the most arcs come first."""

    name = "location"

    def __init__(self, network: Network, arc_order: str, random: Random) -> None:
        by_place = _grouped(network, arc_order, random, lambda arc: set(link_places(network, arc)))
        super().__init__(by_place[place] for place in sorted(by_place, key=lambda at: (-len(by_place[at]), at)))


class TimeBased(_ByGroup):
    """TBH: the arcs into the trips that depart in one of k equal bands of the day."""

    name = "time"

    def __init__(self, network: Network, arc_order: str, random: Random, bands: int) -> None:
        departures = [trip.times_s[START] for trip in network.trips]
        first_s, span_s = min(departures), max(departures) - min(departures) + 1
        by_band = _grouped(network, arc_order, random, lambda arc: [(departures[arc.head] - first_s) * bands // span_s])
        super().__init__(by_band[band] for band in sorted(by_band))


class PathBased:
    """PBH, Algorithm 3: arcs into and out of each trip of randomly chosen paths, MaxArcsNd for each visit."""

    name = "path"

    def __init__(self, network: Network, random: Random, max_arcs_per_node: int) -> None:
        self._random, self._per_node = random, max_arcs_per_node
        inward = _grouped(network, "random", random, lambda arc: [arc.head])
        outward = _grouped(network, "random", random, lambda arc: [arc.tail])
        self._lists = [(CircularList(inward[trip]), CircularList(outward[trip])) for trip in range(len(network.trips))]

    def choose(self, plan: Plan, max_arcs: int) -> list[Link]:
        return list(islice(self._along(paths(plan), set(plan)), max_arcs))

    def _along(self, every_path: list[list[int]], taken: set[Link]) -> Iterator[Link]:
        """Takes the paths in random order, again and again until they have no arc left."""
        before = -1
        while before < len(taken):
            before = len(taken)
            for trip in chain.from_iterable(self._random.sample(every_path, len(every_path))):
                inward, outward = (_new(arcs.lap(), taken) for arcs in self._lists[trip])
                yield from islice(_in_turn(inward, outward), self._per_node)


def _in_turn(first: Iterator[Link], second: Iterator[Link]) -> Iterator[Link]:
    """One from each in turn, drawing none that is not asked for."""
    for arc in first:
        yield arc
        yield from islice(second, 1)
    yield from second


def _new(arcs: Iterable[Link], taken: set[Link]) -> Iterator[Link]:
    for arc in arcs:
        if arc not in taken:
            taken.add(arc)
            yield arc


def _grouped(
    network: Network, arc_order: str, random: Random, keys: Callable[[Link], Iterable[int]]
) -> dict[int, list[Link]]:
    """Each arc under each of its keys: in random order (Rd), or by rising gap, the paper's slack (Ln)."""
    arcs = [Link(tail, head) for tail, head in sorted(network.arcs.tolist())]
    if arc_order == "random":
        random.shuffle(arcs)
    else:
        arcs.sort(key=lambda arc: network.gap_s(arc.tail, arc.head))
    groups = defaultdict(list)
    for arc in arcs:
        for key in keys(arc):
            groups[key].append(arc)
    return groups
