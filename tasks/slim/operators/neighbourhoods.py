"""The trips around a chosen one, nearest first: by location, by time or by path, as in the paper's three heuristics."""

import heapq
from bisect import bisect_left
from collections import defaultdict
from functools import lru_cache
from random import Random

from unitplan.tasks.model.instance.link import END, START, is_trip, night_at
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.plan import Plan, links_by_end

KINDS = ("location", "time", "path")

# How many seconds of the day a second of travel between stations counts for. A large figure keeps to few stations
# all day; a small one takes a band of time across the network.
_DISTANCE_WEIGHT = {"region": 2000.0, "location": 12.0, "time": 0.7}
_FAR = 1e9
ACROSS_DAYS = 0.4  # of a period's rounds. Where one day's units end can change only with where another's start.


class Neighbourhoods:
    def __init__(self, network: Network, random: Random) -> None:
        self._trips, self._random = network.trips, random
        self._travel_s: dict[int, dict[int, int]] = defaultdict(dict)
        self._events: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
        self._twins: dict[int, list[int]] = {}  # a place on each day type
        for (here, there), window in network.reach.items():
            self._travel_s[here][there] = self._travel_s[there][here] = window.least_s
        for number, trip in enumerate(network.trips):
            here, there = trip.places
            self._travel_s[here][there] = self._travel_s[there][here] = trip.times_s[END] - trip.times_s[START]
            for end in (START, END):
                self._events[end, trip.places[end]].append((trip.times_s[end], number))
        for place, real in enumerate(map(network.real, range(len(network.places)))):
            self._twins[place] = [other for other in range(len(network.places)) if network.real(other) == real]
        for events in self._events.values():
            events.sort()

    def around(self, kind: str, centre: int, size: int, plan: Plan) -> list[int]:
        size = min(size, len(self._trips))
        return self._by_path(centre, size, plan) if kind == "path" else self._by_distance(kind, centre, size)

    def _by_distance(self, kind: str, centre: int, size: int) -> list[int]:
        end = self._random.choice((START, END))
        moment = self._trips[centre].times_s[end]
        away: dict[int, float] = {}
        frontier = [(0.0, first := self._trips[centre].places[end])]
        if len(self._twins[first]) > 1 and self._random.random() < ACROSS_DAYS:
            frontier = [(0.0, twin) for twin in self._twins[first]]
        while frontier:  # shortest paths, with noise so that no two rounds are alike
            distance, place = heapq.heappop(frontier)
            if place not in away:
                away[place] = distance
                for other, travel_s in self._travel_s[place].items():
                    step = travel_s * _DISTANCE_WEIGHT[kind] * self._random.uniform(0.3, 1.7)
                    heapq.heappush(frontier, (distance + step, other))
        distances = [
            min(away.get(here, _FAR) + abs(leaves - moment), away.get(there, _FAR) + abs(arrives - moment))
            for (here, there), (leaves, arrives) in ((trip.places, trip.times_s) for trip in self._trips)
        ]
        return sorted(range(len(distances)), key=distances.__getitem__)[:size]

    def _by_path(self, centre: int, size: int, plan: Plan) -> list[int]:
        """Whole diagrams, each of which could swap its work with one already taken."""
        links, random = links_by_end(plan), self._random
        taken: dict[int, None] = {}
        for attempt in range(20 * size):
            if len(taken) >= size:
                break
            through = self._swap_for(random.choice(list(taken))) if attempt else centre
            for end in (START, END) if through not in taken else ():
                trip = through
                while is_trip(trip):
                    taken[trip] = None
                    trip = random.choice(links[end][trip] or [(night_at(0),) * 2])[end]  # a cancelled trip has no link
        return list(taken)

    def _swap_for(self, trip: int) -> int:
        """A trip that leaves or arrives at the same station at about the same time."""
        end = self._random.choice((START, END))
        events = self._events[end, self._trips[trip].places[end]]
        position = bisect_left(events, (self._trips[trip].times_s[end], trip)) + round(self._random.gauss(0, 3))
        return events[max(0, min(position, len(events) - 1))][1]


neighbourhoods = lru_cache(maxsize=4)(Neighbourhoods)
