"""Guesses by which side of a station each train leaves and comes in, and where it reverses.

A station's neighbours are the stops just before and after it on any train. They are sorted onto its two sides by what
the trains and the map show, the surest evidence first. A train reverses where it leaves by the side that it came in by.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import combinations, groupby, pairwise
from typing import NamedTuple

from unitplan.tasks.ingest.timetable import Timetable

Path = tuple[tuple[str, bool], ...]  # each station on the way, and whether the train stands there
Pairs = Counter[tuple[str, str]]
_SHARP = 0.5  # the cosine of 60 degrees: a train that seems to bend more sharply at a station has reversed there


class Way(NamedTuple):
    """How a move leaves, comes in and turns."""

    origin_side: str = "a"
    destination_side: str = "a"
    reverses: bool = False


class Layout:
    """The sides of all the stations of some days' timetables, which were read with guess_sides."""

    def __init__(self, timetables: Iterable[Timetable]) -> None:
        self._paths: Counter[Path] = Counter()
        self._positions: dict[str, tuple[float, float]] = {}
        for timetable in timetables:
            self._paths.update(map(_without_repeats, timetable.paths.values()))
            self._positions |= timetable.positions
        self._calling: dict[str, list[tuple[list[str], int, Path]]] = defaultdict(list)
        for path in sorted(self._paths):
            stations = [station for station, _ in path]
            for at, station in enumerate(stations):
                self._calling[station].append((stations, at, path))
        self._on_b = {station: self._side_b(station) for station in self._calling}
        self._swapped: set[str] = set()

    def way(self, path: Path) -> Way:
        """The way of a train over these stations."""
        path = _without_repeats(path)
        if len(path) < 2:
            return Way()
        turns = sum(
            before == after or (stands and self._side(here, before) == self._side(here, after))
            for ((before, _), (here, stands)), (_, (after, _)) in pairwise(pairwise(path))
        )
        return Way(self._side(path[0][0], path[1][0]), self._side(path[-1][0], path[-2][0]), turns % 2 == 1)

    def between(self, origin: str, destination: str) -> Way | None:
        """The way of most trains that go from one station to the other, or else back. None if none does."""
        found: Counter[tuple[bool, Path]] = Counter()
        for stations, at, path in self._calling.get(origin, ()):
            if destination in stations[at + 1 :]:
                found[True, path[at : stations.index(destination, at + 1) + 1]] += self._paths[path]
            elif destination in stations[:at]:
                found[False, path[at::-1][: stations[at::-1].index(destination, 1) + 1]] += self._paths[path]
        return self.way(max(found, key=lambda each: (each[0], found[each]))[1]) if found else None

    def agree_with(self, moves: Iterable[Mapping[str, object]]) -> None:
        """Swap a station's a and b if most of these rows do: the names are arbitrary, and must last from day to day."""
        votes: Counter[str] = Counter()
        for move in moves:
            if way := self.between(str(move.get("origin")), str(move.get("destination"))):
                for end, guess in (("origin", way.origin_side), ("destination", way.destination_side)):
                    if side := move.get(f"{end}_side"):
                        votes[str(move[end])] += 1 if side != guess else -1
        self._swapped ^= {station for station, against in votes.items() if against > 0}

    def _side(self, station: str, neighbour: str) -> str:
        return "ab"[(neighbour in self._on_b[station]) != (station in self._swapped)]

    def _side_b(self, station: str) -> set[str]:
        """The neighbours on one side. The other, a, has the first by id, and all of a terminus's."""
        halves = [
            half for stations, at, _ in self._calling[station] for half in (stations[:at][::-1], stations[at + 1 :])
        ]
        neighbours = sorted({half[0] for half in halves if half})
        through: Pairs = Counter(
            (stations[at - 1], stations[at + 1])
            for stations, at, _ in self._calling[station]
            if 0 < at < len(stations) - 1
        )
        in_line: Pairs = Counter(
            (half[0], other) for half in halves if station not in half for other in half[1:] if other in neighbours
        )
        cosine = {(one, other): self._cosine(station, one, other) for one in neighbours for other in neighbours}
        mapped = [pair for pair in combinations(neighbours, 2) if cosine[pair]]
        evidence = [  # two neighbours, and whether they are on opposite sides
            *((pair, False) for pair, _ in in_line.most_common() if cosine[pair] > 0),
            *((pair, True) for pair, _ in through.most_common() if cosine[pair] < _SHARP),
            *((pair, cosine[pair] < 0) for pair in sorted(mapped, key=lambda pair: -abs(cosine[pair]))),
            *((pair, False) for pair, _ in in_line.most_common()),
            *((pair, False) for pair in pairwise(neighbours)),
        ]
        groups, across = {each: [each] for each in neighbours}, dict.fromkeys(neighbours, False)
        for (one, other), opposite in evidence:
            if groups[one] is not groups[other]:
                turned = (across[one] != across[other]) != opposite
                for each in groups[other]:
                    across[each] ^= turned
                    groups[one].append(each)
                    groups[each] = groups[one]
        return {each for each in neighbours if across[each] != across[neighbours[0]]}

    def _cosine(self, station: str, one: str, other: str) -> float:
        """Of the angle between two neighbours, seen from the station; 0 if the map does not show it."""
        if not all(each in self._positions for each in (station, one, other)):
            return 0
        (lat, lon), *ends = (self._positions[each] for each in (station, one, other))
        steps = [(north - lat, (east - lon) * math.cos(math.radians(lat))) for north, east in ends]
        return math.cos(math.atan2(*steps[0]) - math.atan2(*steps[1])) if all(map(any, steps)) else 0


def _without_repeats(path: Path) -> Path:
    """A station may have several timing points in a row."""
    return tuple(
        (station, any(stands for _, stands in calls)) for station, calls in groupby(path, lambda call: call[0])
    )
