"""The trips around a chosen one, nearest first: by location, by time or by path, as in the paper's three heuristics."""

import heapq
from bisect import bisect_left
from collections import defaultdict
from random import Random

from unitplan.tasks.model.network import END, START, Network
from unitplan.tasks.model.plan import Plan, links_by_side

KINDS = ("location", "time", "path")

# How many seconds of the day a second of travel between stations counts for. A large figure keeps to few stations
# all day; a small one takes a band of time across the network.
_DISTANCE_WEIGHT = {"location": 12.0, "time": 0.7}
_FAR = 1e9


class Neighbourhoods:
    def __init__(self, network: Network, random: Random) -> None:
        self._trips, self._random = network.trips, random
        self._travel_s: dict[int, dict[int, int]] = defaultdict(dict)
        self._events: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
        for (here, there), window in network.reach.items():
            self._travel_s[here][there] = self._travel_s[there][here] = window.least_s
        for number, trip in enumerate(network.trips):
            here, there = trip.places
            self._travel_s[here][there] = self._travel_s[there][here] = trip.times_s[END] - trip.times_s[START]
            for side in (START, END):
                self._events[side, trip.places[side]].append((trip.times_s[side], number))
        for events in self._events.values():
            events.sort()

    def around(self, kind: str, centre: int, size: int, plan: Plan) -> list[int]:
        size = min(size, len(self._trips))
        return self._by_path(centre, size, plan) if kind == "path" else self._by_distance(kind, centre, size)

    def _by_distance(self, kind: str, centre: int, size: int) -> list[int]:
        side = self._random.choice((START, END))
        moment = self._trips[centre].times_s[side]
        away: dict[int, float] = {}
        frontier = [(0.0, self._trips[centre].places[side])]
        while frontier:  # shortest paths, with noise so that no two rounds are alike
            distance, place = heapq.heappop(frontier)
            if place not in away:
                away[place] = distance
                for other, travel_s in self._travel_s[place].items():
                    step = travel_s * _DISTANCE_WEIGHT[kind] * self._random.uniform(0.3, 1.7)
                    heapq.heappush(frontier, (distance + step, other))
        distances = [
            min(away.get(here, _FAR) + abs(leaves - moment), away.get(there, _FAR) + abs(arrives - moment))
            for _, (here, there), (leaves, arrives), _, _ in self._trips
        ]
        return sorted(range(len(distances)), key=distances.__getitem__)[:size]

    def _by_path(self, centre: int, size: int, plan: Plan) -> list[int]:
        """Whole diagrams, each of which could swap its work with one already taken."""
        sides, random = links_by_side(plan), self._random
        taken: dict[int, None] = {}
        for attempt in range(20 * size):
            if len(taken) >= size:
                break
            through = self._swap_for(random.choice(list(taken))) if attempt else centre
            for side in (START, END) if through not in taken else ():
                trip = through
                while trip >= 0:
                    taken[trip] = None
                    trip = random.choice(sides[side][trip])[side]
        return list(taken)

    def _swap_for(self, trip: int) -> int:
        """A trip that leaves or arrives at the same station at about the same time."""
        side = self._random.choice((START, END))
        events = self._events[side, self._trips[trip].places[side]]
        position = bisect_left(events, (self._trips[trip].times_s[side], trip)) + round(self._random.gauss(0, 3))
        return events[max(0, min(position, len(events) - 1))][1]
