"""The railway's lines, as far as the timetable shows them, and the way that a train takes between two of its calls.

A hop between two calls is a piece of line, unless shorter pieces already join its ends by a way that is not much
longer: then the train runs over those without stopping. This is the greedy spanner of the graph of hops.
"""

import math
from collections.abc import Mapping
from itertools import accumulate, pairwise

import networkx as nx

from unitplan.tasks.common.database import Database, run_sql

STOP_S = 45  # that a train loses in braking for a stop, and again in leaving it
SLOWER = 2.5  # the most time that the pieces of a hop's way may take, over the hop's own
# The longest way that a hop is taken to follow, over its own length. That is km if all points have positions, or time.
LONGER = {True: 1.3, False: 1.6}
LONGER_IF_SKIP = {True: 1.8, False: SLOWER}  # where some train calls at both its ends and between them

Way = list[str]


class Lines:
    """Made from timetabled_calls. `hops` has the length of each, under its ends in order."""

    def __init__(self, db: Database) -> None:
        self.graph: nx.Graph[str] = nx.Graph()
        self.hops: dict[tuple[str, str], float] = {}
        self._ways: dict[tuple[str, str], Way | None] = {}
        found = run_sql(db, "staging/resolve/hops", stop_s=STOP_S, slower=SLOWER, longer=LONGER_IF_SKIP[True])
        for one, other, length, seconds, is_skip, by_km in found.fetchall():
            self.hops[one, other] = length
            self.graph.add_nodes_from((one, other))
            longest = (LONGER_IF_SKIP if is_skip else LONGER)[by_km] * length + (0 if by_km else STOP_S * is_skip)
            if not self._is_joined(one, other, longest, SLOWER * seconds + 2 * STOP_S):
                self.graph.add_edge(one, other, weight=length, seconds=seconds)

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

    def along(self, way: Way) -> list[float]:
        """How far each of its points is from the first."""
        return list(accumulate((self.graph[one][other]["weight"] for one, other in pairwise(way)), initial=0))

    def place(self, station: str, positions: Mapping[str, tuple[float, float]]) -> None:
        """Put a station at which no train calls on the piece of line that runs past it, if the map shows one."""
        if station in self.graph or station not in positions:
            return
        lat, lon = positions[station]
        flat = {
            each: (north - lat, (east - lon) * math.cos(math.radians(lat))) for each, (north, east) in positions.items()
        }
        detours = [
            (math.hypot(*flat[one]) + math.hypot(*flat[other]) - direct, direct, one, other)
            for one, other in self.graph.edges
            if one in flat and other in flat and (direct := math.dist(flat[one], flat[other]))
        ]
        detour, direct, one, other = min(detours, default=(1, 0, "", ""))
        if detour <= 0.1 * direct:
            share, whole = math.hypot(*flat[one]) / (direct + detour), self.graph[one][other]
            self.graph.remove_edge(one, other)
            for end, part in ((one, share), (other, 1 - share)):
                self.graph.add_edge(end, station, **{name: part * value for name, value in whole.items()})
            self._ways.clear()

    def rivals(self, section: Way) -> list[tuple[str, str]]:
        """The pieces of line that may really run over the section, which joins their ends in under twice the length."""
        rest = nx.restricted_view(self.graph, section[1:-1], list(pairwise(section)))
        first, last = (nx.single_source_dijkstra_path_length(rest, section[end]) for end in (0, -1))
        length = self.along(section)[-1]
        return [
            (one, other)
            for ends in rest.edges
            for one, other in (ends, ends[::-1])
            if one in first
            and other in last
            and first[one] + length + last[other] < 2 * self.graph[one][other]["weight"]
            and set(self.way(one, section[0]) or ()).isdisjoint(self.way(section[-1], other) or ())
        ]
