"""The moves whose time matters: empty runs to or from a place with a limit on its room, and visits to yards (rule 7).

A *gate* is a timeline for the blocks that have left such a place empty, or have yet to come to it. It fixes the time
of a run, whatever its other end. A run with a limit at both ends, or a `max_wait`, is offered at a few fixed times.
A block enters a yard's timeline as soon as it is ready, and leaves it at the last moment.

So few times are a restriction. A *loose* program is a relaxation: in it a block that runs empty takes no room from the
moment that it could leave until the moment that it must be back.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import product

from unitplan.tasks.model.block_model.timeline import (
    GATE,
    YARD,
    ByBlock,
    Move,
    Places,
    Timeline,
    Transfer,
    lines_from,
    within_buffer,
)
from unitplan.tasks.model.instance.itinerary import (
    LONG_AGO_S,
    Change,
    Splitting,
    closed_runs,
    schedule,
    slack_s,
    while_open,
)
from unitplan.tasks.model.instance.link import END, START, EmptyRun, Link, Route, other
from unitplan.tasks.model.instance.network import Network, Trip

BEYOND_S = 1e9  # after all else in the day, but before the night


class TimedMoves:
    def __init__(self, network: Network, is_loose: bool, moves: list[Move]) -> None:
        self._network, self.is_loose, self._moves = network, is_loose, moves
        self.capped = frozenset() if is_loose and network.period else network.capped  # see rules/room.py
        self.gates: dict[tuple[int, int], ByBlock] = {}
        self.yards: dict[tuple[int, int], ByBlock] = {}
        self.transfers: list[Transfer] = []
        special = self.capped.union(network.yards, (at for leg in network.reach if self.is_closed(leg) for at in leg))
        runs = (places for places in network.reach if places[START] != places[END] and special.intersection(places))
        # A place's timeline cannot tell how long a block has stood.
        self.needs_own_lines = {place for places in runs for place in places if network.max_wait_s(place) < math.inf}

    def take(self, own: dict[tuple[int, int], ByBlock], shared: dict[tuple[int, int], ByBlock]) -> None:
        self._shared = shared
        self._own_at: dict[tuple[int, int], list[ByBlock]] = defaultdict(list)
        for (end, trip), lines in own.items():
            self._own_at[end, self._network.trips[trip].places[end]].append(lines)

    def matters(self, places: Places) -> bool:
        """Whether this is an empty run whose time matters."""
        return places[START] != places[END] and (not self.capped.isdisjoint(places) or self.is_closed(places))

    def is_closed(self, places: Places) -> bool:
        """Whether a closure falls within the day's hours. A loose program knows it only between two trips."""
        if self.is_loose or not self._network.closed:
            return False
        first_s, last_s = self._network.span_s
        return any(since_s <= last_s and until_s >= first_s for since_s, until_s in self._network.closed_s(*places))

    def until_open_s(self, end: int, places: Places, time: int) -> int:
        """What a closure adds to the stand before a run that would go at once, or after one at the last moment."""
        if not self._network.closed or places[START] == places[END]:
            return 0
        leaves_s, sign = run_at(self._network, end, places, time)[0].departure_s, 1 if end == END else -1
        return abs(self._network.when_open_s(*places, leaves_s, sign) - leaves_s)

    def needs_time(self, timeline: Timeline, places: Places) -> bool:
        """Whether a run between a timeline and the night must have a time of its own."""
        at_line = places[other(timeline.end)] in self.capped and timeline.role != GATE
        return at_line or (places[timeline.end] in self.capped and not self.is_loose)

    def gates_suffice(self, places: Places) -> bool:
        free = (place not in self.capped and self._network.max_wait_s(place) == math.inf for place in places)
        return self.is_loose or (all(free) if self.is_closed(places) else any(free))

    def fixed_lines(self, end: int, place: int) -> list[ByBlock]:
        """Those from which a block may run empty at once (END), or to which it may come at the last moment (START)."""
        if place in self.needs_own_lines:
            return self._own_at[end, place]
        return [self._shared[end, place]] if (end, place) in self._shared else []

    def gate(self, end: int, place: int) -> ByBlock:
        """The place's own timelines, if it has no limit."""
        if place not in self.capped:
            return self._shared[end, place]
        if (end, place) not in self.gates:
            points = list(self._points(end, place))
            events = ((end, place, timeline.block, time) for timeline, time in points)
            self.gates[end, place] = gates = lines_from(events, self._network.places, GATE).get((end, place), {})
            for timeline, time in points:
                changes = (self._at_once(end, place, time),)
                self.transfers.append(Transfer(timeline.exit(time), (gates[timeline.block], time), place, (), changes))
        return self.gates[end, place]

    def add_runs(self, places: Places) -> None:
        """A block waits at whichever end has no `max_wait`."""
        for end in (END, START):
            if self._network.max_wait_s(places[end]) == math.inf:
                self._add_fixed_runs(end, places, self._shared[other(end), places[end]])

    def add_yard_visits(self) -> None:
        """A yard with a `max_wait` has no timeline, but an arc for each visit."""
        network = self._network
        for yard in (each for each in network.yards if network.max_wait_s(each) == math.inf):
            legs = [
                (timeline, time, here, run_at(network, END, (here, yard), time + wait_s))
                for here, there in network.reach
                if there == yard != here
                for timeline, time in self._points(END, here)
                for wait_s in self._open_waits(timeline, (here, yard), time, [0])
            ]
            arrivals = [run.departure_s + network.running_s(here, yard) for *_, here, (run,) in legs]
            events = ((END, yard, leg[0].block, time) for leg, time in zip(legs, arrivals, strict=True))
            self.yards[END, yard] = lines = lines_from(events, network.places, YARD).get((END, yard), {})
            for (timeline, time, here, route), arrival_s in zip(legs, arrivals, strict=True):
                changes = self._changes(here, route, yard)
                self.transfers.append(
                    Transfer(timeline.exit(time), (lines[timeline.block], arrival_s), here, route, changes)
                )
            for places in network.reach:
                if places[START] == yard != places[END]:
                    self._add_fixed_runs(START, places, lines, yard)

    def add_own_arc(self, link: Link, stops: Sequence[int], ready: ByBlock, needed: ByBlock) -> None:
        """By one empty run, early or late, or by way of a yard.

        Times that suit a block from a long split suit one from a short split too, so that needs no arc of its own.
        """
        network, places = self._network, (stops[0], stops[-1])
        arrival_s, departure_s = network.trips[link.tail].times_s[END], network.trips[link.head].times_s[START]
        counted = None if link in network.through else link  # by a yard is no through working
        ways = cache(partial(self._ways, link, stops))
        if not ways((0, 0)):
            return
        for block in (block for block in ready if block in needed):
            times, needs = ready[block].standing, needed[block].standing
            roomy: list[int] = []  # the needs that later times make with all the buffer
            for time, need in product(reversed(times), reversed(needs)):
                if roomy and need <= max(roomy):
                    continue
                for route, changes, spare_s in ways((time - arrival_s, need + departure_s)):
                    if self.is_loose:
                        ends = (self._at_once(END, stops[0], times[0]), self._at_once(START, stops[-1], needs[0]))
                        changes = tuple(change for change in ends if change.place in self.capped)
                    source, target = ready[block].exit(time), needed[block].exit(need)
                    self._moves.append(Move(block, source, target, places, counted, route, changes, spare_s))
                    roomy += [need] * (spare_s >= network.buffer_s)

    def _ways(
        self, link: Link, stops: Sequence[int], splitting: Splitting
    ) -> list[tuple[Route, tuple[Change, ...], float]]:
        """Each route on offer, with what it does to the room and the time that it has to spare."""
        network, ranks = self._network, (1,) if len(stops) > 2 or self.is_loose else (1, 0)
        timed = dict.fromkeys(schedule(network, link, stops, splitting, rank) for rank in ranks)
        links = (while_open(network, link.by(route), splitting) for route in timed if route is not None)
        routes = [each.route for each in links if self.is_loose or not closed_runs(network, each)]
        return [(route, self._changes(stops[0], route), slack_s(network, link, stops, splitting)) for route in routes]

    def add_night_runs(self, timeline: Timeline, times: Sequence[int], places: Places, link: Link | None) -> None:
        """At once from each of a timeline's times; or as late as may be, where the night's place is short of room."""
        network, end, night = self._network, timeline.end, places[timeline.end]
        chances = [(time, 0) for time in times]
        if times and night in self.capped and not self.is_loose and not network.period:
            chances.append((times[-1], self._longest_wait_s(timeline, times[-1], places)))
        opened = (
            (time, each) for time, wait_s in chances for each in self._open_waits(timeline, places, time, [wait_s])
        )
        for time, wait_s in dict.fromkeys(opened):
            route = run_at(network, end, places, time + wait_s)
            changes = self._changes(places[START], route, night) + self.loose_night(end, night)
            source, target = (timeline.exit(time), None) if end == END else (None, timeline.exit(time))
            night_s = route[0].departure_s + (end == END) * (network.running_s(*places) + network.turn_s(night))
            self._moves.append(Move(timeline.block, source, target, places, link, route, changes, None, night_s))

    def loose_night(self, end: int, night: int) -> tuple[Change, ...]:
        """In a loose program a block that runs empty is at its night's place for the night alone."""
        if not self.is_loose or night not in self.capped:
            return ()
        return (Change(night, BEYOND_S, 1) if end == END else Change(night, -BEYOND_S, -1),)

    def _add_fixed_runs(self, end: int, places: Places, waiting: ByBlock, yard: int | None = None) -> None:
        """Runs that go at once from the timelines of one end, for blocks that wait on these timelines of the other."""
        network, least_s = self._network, self._network.reach[places].least_s
        for timeline, time in self._points(end, places[other(end)]):
            if (far := waiting.get(timeline.block)) is None:
                continue
            waits = {0}
            if yard is None and time == timeline.standing[-1] and isinstance(timeline.owner, Trip):
                waits.add(self._longest_wait_s(timeline, time, places))
            for wait_s in self._open_waits(timeline, places, time, sorted(waits)):
                route = run_at(network, end, places, time + wait_s)
                changes, made = self._changes(places[START], route, yard), -time - least_s - wait_s
                roomy = far.standing[: bisect_right(far.standing, min(made, -time - least_s - network.buffer_s))][-1:]
                for there in (*roomy, *within_buffer(time, far.standing, least_s, network.buffer_s)):
                    if there <= made:
                        source, target = (timeline.exit(time), far.exit(there))[:: 1 if end == END else -1]
                        spare_s = -there - time - least_s
                        self._moves.append(Move(timeline.block, source, target, places, None, route, changes, spare_s))

    def _open_waits(self, timeline: Timeline, places: Places, time: int, waits: Sequence[int]) -> Sequence[int]:
        """Each made longer, where the line is closed then. None that a `max_wait` may forbid, or that never ends."""
        if self.is_loose or not self._network.closed:
            return waits
        most_s: float = -LONG_AGO_S / 2
        if self._network.max_wait_s(places[other(timeline.end)]) < math.inf:
            most_s = self._longest_wait_s(timeline, time, places) if isinstance(timeline.owner, Trip) else 0
        longer = (wait_s + self.until_open_s(timeline.end, places, time + wait_s) for wait_s in waits)
        return [wait_s for wait_s in dict.fromkeys(longer) if wait_s <= most_s]

    def _longest_wait_s(self, timeline: Timeline, time: int, places: Places) -> int:
        """That a block may add before it runs empty: up to its `max_wait`, or until the far place is quiet."""
        network, end = self._network, timeline.end
        place, sign = places[other(end)], 1 if end == END else -1
        if isinstance(timeline.owner, Trip) and (most_s := network.max_wait_s(place)) < math.inf:
            is_rounded = end == START and (network.real(places[START]), network.real(place)) in network.rounded_runs
            return max(int(sign * timeline.owner.times_s[end] + most_s - network.turn_s(place) - time - is_rounded), 0)
        far = (sign * trip.times_s[other(end)] for trip in network.trips if trip.places[other(end)] == places[end])
        return max(max(far, default=time) - time - network.turn_s(place) - network.running_s(*places), 0)

    def _points(self, end: int, place: int) -> Iterator[tuple[Timeline, int]]:
        return (
            (timeline, t)
            for lines in self.fixed_lines(end, place)
            for timeline in lines.values()
            for t in timeline.standing
        )

    def _at_once(self, end: int, place: int, time: int) -> Change:
        moment_s = time + self._network.turn_s(place)
        return Change(place, moment_s, -1) if end == END else Change(place, -moment_s, 1)

    def _changes(self, here: int, route: Route, loose_at: int | None = None) -> tuple[Change, ...]:
        """A loose program leaves out those at one place."""
        found = []
        for there, departure_s in route:
            found += [
                Change(here, departure_s, -1),
                Change(there, departure_s + self._network.running_s(here, there), 1),
            ]
            here = there
        return tuple(c for c in found if c.place in self.capped and not (self.is_loose and c.place == loose_at))


def run_at(network: Network, end: int, places: Places, time: int) -> Route:
    """The empty run that leaves as soon as a block is ready (END), or arrives just as it is needed (START)."""
    if end == END:
        return (EmptyRun(places[END], time + network.turn_s(places[START])),)
    return (EmptyRun(places[END], -time - network.turn_s(places[END]) - network.running_s(*places)),)
