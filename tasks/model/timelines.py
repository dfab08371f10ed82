"""The arc table, compressed into timelines along which blocks wait.

A line holds one kind of block on one side of trips. On the END side, blocks join it when they are ready and wait
forwards in time. On the START side the same happens backwards, from the moment that they are needed, so those times
are held negated and both sides share all their code. A move takes blocks off a line of each side, or off one line
to the day's start or end. So a unit makes one empty run at most between trips, and none can pass the day idle.

Each place has lines. A trip has lines of its own only if it has an arc that no place's line can stand for.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from unitplan.tasks.model.blocks import Block
from unitplan.tasks.model.network import END, START, Network
from unitplan.tasks.model.plan import Link, link_places
from unitplan.tasks.model.subproblem import LooseEnd, Subproblem


class Line:
    """The times at which blocks can join, and those among them after which some can leave."""

    __slots__ = ("exits", "times")

    def __init__(self, times: Iterable[int]) -> None:
        self.times = sorted(set(times))
        self.exits = {self.times[-1]}


Point = tuple[Line, int]


class Move(NamedTuple):
    block: Block
    source: Point | None  # on an END line; None for a sign-on
    target: Point | None  # on a START line; None for a sign-off
    places: tuple[int, int]
    link: Link | None  # for a trip's own arc


class Timelines:
    """Lines for the given ends, and the moves between them. With `slack`, days may end where they should not."""

    def __init__(self, network: Network, problem: Subproblem, ends: Iterable[LooseEnd], slack: bool) -> None:
        self.network = network
        self.moves: list[Move] = []
        self.entry: dict[LooseEnd, Point] = {}
        self.handovers: list[tuple[Point, Point]] = []  # from a trip's own line to its place's
        times = {end: self._time(end) for end in ends}
        own_arcs = self._own_arcs(problem, {(end.side, end.trip) for end in times})
        with_own = {(END, tail) for tail, _ in own_arcs} | {(START, head) for _, head in own_arcs}
        self.own = _lines((e.side, e.trip, e.block, t) for e, t in times.items() if (e.side, e.trip) in with_own)
        self.shared = _lines((e.side, network.trips[e.trip].places[e.side], e.block, t) for e, t in times.items())
        for end, time in times.items():
            self.entry[end] = point = (self.shared[end.side, network.trips[end.trip].places[end.side]][end.block], time)
            if (end.side, end.trip) in with_own:
                line = self.own[end.side, end.trip][end.block]
                self.entry[end] = (line, time)
                if problem.arcs is None:
                    line.exits.add(time)
                    self.handovers.append(((line, time), point))
        for link in own_arcs:
            self._add_own_arc(link, slack)
        if problem.arcs is None:
            self._add_shared_moves(slack)

    def lines(self) -> Iterator[Line]:
        """Every line; a trip's own before the place's that it hands over to."""
        return (line for group in (self.own, self.shared) for lines in group.values() for line in lines.values())

    def _time(self, end: LooseEnd) -> int:
        trip = self.network.trips[end.trip]
        shift_s = end.operations * self.network.places[trip.places[end.side]].cut_s[end.side]
        return shift_s + (trip.times_s[END] if end.side == END else -trip.times_s[START])

    def _own_arcs(self, problem: Subproblem, open_sides: set[tuple[int, int]]) -> list[Link]:
        arcs = problem.arcs
        if arcs is None:
            tails = [trip for side, trip in open_sides if side == END]
            arcs = [*problem.earlier, *((tail, head) for tail in tails for head in self.network.own_arcs.get(tail, ()))]
        return sorted(
            {(t, h) for t, h in arcs if (t < 0 or (END, t) in open_sides) and (h < 0 or (START, h) in open_sides)}
        )

    def _add_own_arc(self, link: Link, slack: bool) -> None:
        tail, head = link
        places = link_places(self.network, link)
        if min(link) < 0:
            side = START if tail < 0 else END
            if places in self.network.reach and (slack or self.network.places[places[side]].room_cars):
                self._add_day_ends(side, self.own[side, max(link)], places, link)
        elif window := self.network.window(tail, head):
            gap_s = self.network.trips[head].times_s[START] - self.network.trips[tail].times_s[END]
            if gap_s <= window.most_s:
                self._connect(self.own[END, tail], self.own[START, head], window.least_s, places, link)

    def _add_shared_moves(self, slack: bool) -> None:
        for (here, there), window in self.network.reach.items():
            if window.most_s == math.inf and (END, here) in self.shared and (START, there) in self.shared:
                self._connect(self.shared[END, here], self.shared[START, there], window.least_s, (here, there), None)
        for (side, place), lines in self.shared.items():
            for yard in self._yards(side, place, slack):
                self._add_day_ends(side, lines, (yard, place) if side == START else (place, yard), None)

    def _yards(self, side: int, place: int, slack: bool) -> list[int]:
        """Where it may pay for the day to start or end. Never elsewhere, if nothing stands against staying put."""
        if self.network.places[place].room_cars == math.inf and not self.network.overnight_balance:
            return [place]
        yards = self.network.stabling[side][place]
        return [*yards, place] if slack and place not in yards else yards

    def _add_day_ends(self, side: int, lines: dict[Block, Line], places: tuple[int, int], link: Link | None) -> None:
        for block, line in lines.items():
            last = (line, line.times[-1])
            self.moves.append(Move(block, last if side == END else None, last if side == START else None, places, link))

    def _connect(
        self, ready: dict[Block, Line], needed: dict[Block, Line], least_s: int, places: Link, link: Link | None
    ) -> None:
        """Add a move from the last arrival that makes each departure, to the first departure that it makes."""
        for block, source in ready.items():
            if (target := needed.get(block)) is None:
                continue
            taken = 0
            for time in reversed(source.times):
                reachable = bisect_right(target.times, -time - least_s)
                if reachable > taken:
                    taken = reachable
                    source.exits.add(time)
                    target.exits.add(target.times[taken - 1])
                    self.moves.append(Move(block, (source, time), (target, target.times[taken - 1]), places, link))


def _lines(events: Iterable[tuple[int, int, Block, int]]) -> dict[tuple[int, int], dict[Block, Line]]:
    """Lines by (side, owner) and block, from (side, owner, block, time) events."""
    times: dict[tuple[int, int], dict[Block, list[int]]] = defaultdict(lambda: defaultdict(list))
    for side, owner, block, time in events:
        times[side, owner][block].append(time)
    return {owner: {block: Line(each) for block, each in blocks.items()} for owner, blocks in times.items()}
