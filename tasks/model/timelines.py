"""The arc table, compressed into timelines along which blocks wait.

A line holds one kind of block at one end of trips. At the END, blocks join it when they are ready and wait forwards
in time. At the START the same happens backwards, from the moment that they are needed, so those times are held
negated and both kinds of line share all their code. A move takes blocks off a line of each kind, or off one line to
the day's start or end. So a unit makes one empty run at most between trips, and none can pass the day idle.

Each place has lines. A trip has lines of its own only if it has an arc that no place's line can stand for, or a cut
that outlasts `max_wait`. The blocks of such a cut join too late to stand: they run through, or stay for the night.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from unitplan.tasks.model.blocks import Block
from unitplan.tasks.model.link import END, START, Link, is_trip
from unitplan.tasks.model.network import Network, Place, Trip
from unitplan.tasks.model.nights import night_places
from unitplan.tasks.model.plan import link_places
from unitplan.tasks.model.rules.rule import Rule
from unitplan.tasks.model.subproblem import LooseEnd, Subproblem


class Line:
    """The times at which blocks can join, and those among them after which some can leave."""

    __slots__ = ("block", "end", "exits", "owner", "standing", "times")

    def __init__(self, times: Iterable[int], end: int, owner: Place | Trip, block: Block) -> None:
        self.end, self.owner, self.block = end, owner, block
        self.times = sorted(set(times))
        self.exits = {self.times[-1]}
        self.standing = self.times  # those of the blocks that may stand


Point = tuple[Line, int]
Places = tuple[int, int]


class Move(NamedTuple):
    block: Block
    source: Point | None  # on an END line; None for a sign-on
    target: Point | None  # on a START line; None for a sign-off
    places: Places
    link: Link | None  # for a trip's own arc


class Timelines:
    """Lines for the given ends, and the moves between them. With `soft`, days may end where they should not."""

    def __init__(
        self, network: Network, problem: Subproblem, ends: Iterable[LooseEnd], rules: Sequence[Rule], soft: bool
    ) -> None:
        self.network, self._rules, self._soft = network, rules, soft
        self.moves: list[Move] = []
        self.entry: dict[LooseEnd, Point] = {}
        self.handovers: list[tuple[Point, Point]] = []  # from a trip's own line to its place's
        times = {loose: self._time(loose) for loose in ends}
        own_arcs = self._own_arcs(problem, {(loose.end, loose.trip) for loose in times})
        with_own = {(END, link.tail) for link in own_arcs} | {(START, link.head) for link in own_arcs}
        too_late = {loose for loose in times if loose.operations and self._outlasts_a_stand(loose)}
        with_own |= (with_late := {(loose.end, loose.trip) for loose in too_late})
        own = ((e.end, e.trip, e.block, t) for e, t in times.items() if (e.end, e.trip) in with_own)
        shared = ((e.end, network.trips[e.trip].places[e.end], e.block, t) for e, t in times.items())
        self.own, self.shared = _lines(own, network.trips), _lines(shared, network.places)
        for loose, time in times.items():
            end, trip, _, block = loose
            self.entry[loose] = point = (self.shared[end, network.trips[trip].places[end]][block], time)
            if (end, trip) in with_own:
                line = self.own[end, trip][block]
                self.entry[loose] = (line, time)
                if loose in too_late:
                    line.standing = [each for each in line.standing if each < time]
                elif problem.arcs is None:
                    line.exits.add(time)
                    self.handovers.append(((line, time), point))
        for link in own_arcs:
            self._add_own_arc(link)
        if problem.arcs is None:
            self._add_shared_moves()
            for end, trip in sorted(with_late):
                if (place := network.trips[trip].places[end]) in night_places(network, rules, end, place, soft):
                    self._add_day_ends(end, self.own[end, trip], (place, place), None)

    def lines(self) -> Iterator[Line]:
        """Every line; a trip's own before the place's that it hands over to."""
        return (line for group in (self.own, self.shared) for lines in group.values() for line in lines.values())

    def _time(self, loose: LooseEnd) -> int:
        trip = self.network.trips[loose.trip]
        shift_s = loose.operations * self.network.places[trip.places[loose.end]].cut_s[loose.end]
        return shift_s + (trip.times_s[END] if loose.end == END else -trip.times_s[START])

    def _outlasts_a_stand(self, loose: LooseEnd) -> bool:
        place = self.network.trips[loose.trip].places[loose.end]
        return loose.operations * self.network.places[place].cut_s[loose.end] > self.network.most_cutting_s(place)

    def _own_arcs(self, problem: Subproblem, open_ends: set[tuple[int, int]]) -> list[Link]:
        arcs: Iterable[tuple[int, ...]] | None = problem.arcs
        if arcs is None:
            tails = [trip for end, trip in open_ends if end == END]
            arcs = [*problem.earlier, *((tail, head) for tail in tails for head in self.network.own_arcs.get(tail, ()))]
        return [
            Link(tail, head)
            for tail, head in sorted(set(arcs))
            if ((END, tail) in open_ends or not is_trip(tail)) and ((START, head) in open_ends or not is_trip(head))
        ]

    def _add_own_arc(self, link: Link) -> None:
        places = link_places(self.network, link)
        if not link.is_connection:
            end = START if link.trip(START) is None else END
            allowed = self._soft or all(rule.allows_night_at(places[end]) for rule in self._rules)
            if allowed and places in self.network.reach:
                self._add_day_ends(end, self.own[end, link.trips[0]], places, link)
        elif (window := self.network.window(*link)) and self.network.gap_s(*link) <= window.most_s:
            self._connect(self.own[END, link.tail], self.own[START, link.head], window.least_s, places, link)

    def _add_shared_moves(self) -> None:
        for (here, there), window in self.network.reach.items():
            if window.most_s == math.inf and (END, here) in self.shared and (START, there) in self.shared:
                self._connect(self.shared[END, here], self.shared[START, there], window.least_s, (here, there), None)
        for (end, place), lines in self.shared.items():
            for night in night_places(self.network, self._rules, end, place, self._soft):
                self._add_day_ends(end, lines, (night, place) if end == START else (place, night), None)

    def _add_day_ends(self, end: int, lines: dict[Block, Line], places: Places, link: Link | None) -> None:
        for block, line in lines.items():
            for time in (line.times if places[START] == places[END] else line.standing)[-1:]:
                line.exits.add(time)
                source, target = ((line, time), None) if end == END else (None, (line, time))
                self.moves.append(Move(block, source, target, places, link))

    def _connect(
        self, ready: dict[Block, Line], needed: dict[Block, Line], least_s: int, places: Places, link: Link | None
    ) -> None:
        """Add a move from the last arrival that makes each departure, to the first departure that it makes."""
        stands = link not in self.network.through
        for block, source in ready.items():
            if (target := needed.get(block)) is None:
                continue
            taken = 0
            for time in reversed(source.standing if stands else source.times):
                reachable = bisect_right(target.standing if stands else target.times, -time - least_s)
                if reachable > taken:
                    taken = reachable
                    source.exits.add(time)
                    target.exits.add(target.times[taken - 1])
                    self.moves.append(Move(block, (source, time), (target, target.times[taken - 1]), places, link))


def _lines(
    events: Iterable[tuple[int, int, Block, int]], owners: Sequence[Place | Trip]
) -> dict[tuple[int, int], dict[Block, Line]]:
    """Lines by (end, owner) and block, from (end, owner, block, time) events."""
    times: dict[tuple[int, int], dict[Block, list[int]]] = defaultdict(lambda: defaultdict(list))
    for end, owner, block, time in events:
        times[end, owner][block].append(time)
    return {
        (end, owner): {block: Line(each, end, owners[owner], block) for block, each in blocks.items()}
        for (end, owner), blocks in times.items()
    }
