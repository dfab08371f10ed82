"""The railway's lines, as far as the timetable shows them, and the way that a train takes between two of its calls.

A hop between two calls is a piece of line, unless shorter pieces already join its ends by a way that is not much
longer: then the train runs over those without stopping. This is the greedy spanner of the graph of hops.
"""

import math
from itertools import accumulate, pairwise

import networkx as nx

from unitplan.tasks.common.database import Database, run_sql

STOP_S = 45  # that a train loses in braking for a stop, and again in leaving it
SLOWER = 2.5  # the most time that the pieces of a hop's way may take, over the hop's own
# The longest way that a hop is taken to follow, over its own length. That is km if all points have positions, or time.
LONGER = {True: 1.3, False: 1.6}
LONGER_IF_SKIP = {True: 1.8, False: SLOWER}  # where some train calls at both its ends and between them
RIVAL = {True: 2, False: 1.2}  # another way may be the real one up to this length: for a piece of line, or a longer hop
BESIDE = 1.1  # the detour within which a station lies beside a piece of line

Way = list[str]


class Lines:
    """Made from timetabled_calls. `hops` has the length of each, under its ends in order."""

    def __init__(self, db: Database) -> None:
        self.graph: nx.Graph[str] = nx.Graph()
        self.hops: dict[tuple[str, str], float] = {}
        self._ways: dict[tuple[str, str], Way | None] = {}
        placed = db.execute("select location, lat, lon from positions where lat + lon is not null").fetchall()
        self._positions = {place: (lat, lon) for place, lat, lon in placed}
        found = run_sql(db, "staging/resolve/hops", stop_s=STOP_S, slower=SLOWER, longer=LONGER_IF_SKIP[True])
        for one, other, length, seconds, takes_s, is_skip, by_km in found.fetchall():
            self.hops[one, other] = length
            self.graph.add_nodes_from((one, other))
            longest = (LONGER_IF_SKIP if is_skip else LONGER)[by_km] * length + (0 if by_km else STOP_S * is_skip)
            if not self._is_joined(one, other, longest, SLOWER * seconds + 2 * STOP_S):
                self.graph.add_edge(one, other, weight=length, seconds=seconds, takes_s=takes_s)

    def _is_joined(self, one: str, other: str, longest: float, slowest_s: float) -> bool:
        try:
            _, way = nx.single_source_dijkstra(self.graph, one, other, cutoff=longest)
        except nx.NetworkXNoPath:
            return False
        return bool(nx.path_weight(self.graph, way, "seconds") <= slowest_s)

    def way(self, one: str, other: str) -> Way | None:
        """The shortest, with both its ends. None if no line joins them."""
        if other < one:
            return (back := self.way(other, one)) and back[::-1]
        if (one, other) not in self._ways:
            try:
                is_piece = self.graph.has_edge(one, other)
                self._ways[one, other] = (
                    [one, other] if is_piece else nx.bidirectional_dijkstra(self.graph, one, other)[1]
                )
            except (nx.NetworkXNoPath, nx.NodeNotFound):
                self._ways[one, other] = None
        return self._ways[one, other]

    def along(self, way: Way, by: str = "weight") -> list[float]:
        """How far each of its points is from the first: in length, or by takes_s in a stopping train's running time."""
        return list(accumulate((self.graph[one][other][by] for one, other in pairwise(way)), initial=0))

    def place(self, station: str) -> None:
        """Put a station at which no train calls on the piece of line that runs past it, if the map shows one."""
        if station in self.graph:
            return
        detour, one, other = min(
            ((self._detour(a, station, b), a, b) for a, b in self.graph.edges), default=(2, "", "")
        )
        if detour <= BESIDE:
            before, after, whole = self._apart(one, station), self._apart(station, other), self.graph[one][other]
            self.graph.remove_edge(one, other)
            for end, part in ((one, before), (other, after)):
                shares = {name: value * part / (before + after) for name, value in whole.items()}
                self.graph.add_edge(end, station, **shares)
            self._ways.clear()

    def in_doubt(self, section: Way) -> list[tuple[str, str]]:
        """The hops of which it cannot be told whether they go over the section."""
        pieces = list(pairwise(section))
        rest = nx.restricted_view(self.graph, [], pieces)
        first, last = (nx.single_source_dijkstra_path_length(rest, section[end]) for end in (0, -1))

        def has_other_way(one: str, other: str, way: Way) -> bool:
            longest = RIVAL[len(way) == 2] * self.along(way)[-1]
            if not all(rest.has_edge(*piece) for piece in pairwise(way)):
                return len(way) > 2 and other in nx.single_source_dijkstra_path_length(rest, one, cutoff=longest)
            return any(
                first.get(a, math.inf) + length + last.get(b, math.inf) < longest
                and set(self.way(a, section[0]) or ()).isdisjoint(self.way(section[-1], b) or ())
                for a, b in ((one, other), (other, one))
            )

        # A branch's trains may run beside the section without a call that would show it.
        length, stations = self.along(section)[-1], set(section)
        beside = [
            (one, other)
            for one, other in rest.edges
            if any(self._detour(one, station, other) <= BESIDE for station in stations - {one, other})
            and any(min(self._detour(one, a, b, other), self._detour(one, b, a, other)) <= BESIDE for a, b in pieces)
        ]
        rivals = [hop for hop in self.hops if (way := self.way(*hop)) and has_other_way(*hop, way)]
        return sorted({(min(hop), max(hop)) for hop in beside + rivals})

    def _apart(self, one: str, other: str) -> float:
        """On the map, in degrees of latitude."""
        (lat, lon), (north, east) = self._positions[one], self._positions[other]
        return math.hypot(north - lat, (east - lon) * math.cos(math.radians(lat)))

    def _detour(self, *way: str) -> float:
        """The length of a way on the map, over that of the straight line between its ends."""
        if not all(each in self._positions for each in way) or not (direct := self._apart(way[0], way[-1])):
            return math.inf
        return sum(self._apart(*step) for step in pairwise(way)) / direct
