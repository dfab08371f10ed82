"""The arc table, compressed into timelines along which blocks wait.

A move takes blocks off a timeline of each end, or off one timeline to the day's start or end. So a unit makes one empty
run at most between trips, or visits a yard, and none can pass the day idle.

Each place has timelines. A trip has its own only if it has an arc that no place's can stand for, a forbidden link, a
time that matters by itself, or a split that outlasts `max_wait`. The blocks of such a split join too late to stand:
they run through, or stay for the night.
"""

import math
from collections.abc import Iterable, Iterator, Sequence

from unitplan.tasks.model.block_model.nights import ShortNights, night_places
from unitplan.tasks.model.block_model.stocks import keep_as_stock
from unitplan.tasks.model.block_model.timed_moves import TimedMoves
from unitplan.tasks.model.block_model.timeline import (
    ByBlock,
    Move,
    Places,
    Point,
    Timeline,
    last_chances,
    lines_from,
    within_buffer,
)
from unitplan.tasks.model.instance.itinerary import link_places
from unitplan.tasks.model.instance.link import END, START, Link, is_trip
from unitplan.tasks.model.instance.network import Network, Trip
from unitplan.tasks.model.mip.subproblem import LooseEnd, Subproblem
from unitplan.tasks.model.rules.rule import Rule


class Timelines:
    """Lines for the given ends, and the moves between them. With `soft`, days may end where they should not."""

    def __init__(
        self, network: Network, problem: Subproblem, ends: Iterable[LooseEnd], rules: Sequence[Rule], soft: bool
    ) -> None:
        self.network, self._problem, self._rules, self._soft = network, problem, rules, soft
        self._counted = {*problem.earlier, *(link for rule in rules for link in rule.counted_links())}
        self._counted |= {Link(tail, head) for tail, head, _ in network.replan.links} if network.replan else set()
        self.moves: list[Move] = []
        self.entry: dict[LooseEnd, Point] = {}
        self.handovers: list[tuple[Point, Point]] = []  # from a trip's own timeline to its place's
        self.timed, self._short = TimedMoves(network, problem.is_loose, self.moves), ShortNights(network)
        times = {loose: self._time(loose) for loose in ends}
        own_arcs = self._own_arcs(times)
        with_own = {(END, link.tail) for link in own_arcs} | {(START, link.head) for link in own_arcs}
        too_late = {loose for loose in times if self._outlasts_a_stand(loose)}
        with_own |= (with_late := {(loose.end, loose.trip) for loose in too_late})
        with_own |= {(e.end, e.trip) for e in times if self._is_barred(e.end, e.trip)}
        with_own |= {(e.end, e.trip) for e in times if self._place(e) in self.timed.needs_own_lines}
        own = ((e.end, e.trip, e.block, t) for e, t in times.items() if (e.end, e.trip) in with_own)
        shared = ((e.end, self._place(e), e.block, t) for e, t in times.items())
        self.own, self.shared = lines_from(own, network.trips), lines_from(shared, network.places)
        for loose, time in times.items():
            end, trip, _, block = loose
            self.entry[loose] = point = (self.shared[end, self._place(loose)][block], time)
            if (end, trip) in with_own:
                timeline = self.own[end, trip][block]
                self.entry[loose] = (timeline, time)
                if loose in too_late:
                    timeline.standing = [each for each in timeline.standing if each < time]
                elif problem.arcs is None and not self._is_barred(end, trip):
                    self.handovers.append((timeline.exit(time), point))
        self.timed.take({key: lines for key, lines in self.own.items() if not self._is_barred(*key)}, self.shared)
        for link in own_arcs:
            self._add_own_arc(link)
        if problem.arcs is None:
            self._add_shared_moves()
            for end, trip in sorted(with_late):
                if (place := network.trips[trip].places[end]) in night_places(network, rules, end, place, soft):
                    self._add_day_ends(end, self.own[end, trip], (place, place), None)
        if not network.period:  # in which an idle unit would pass for one that works
            keep_as_stock(self.moves, self.timed.transfers)

    def lines(self) -> Iterator[Timeline]:
        """Every timeline, before any that it hands over to."""
        groups = (self.own, self.shared, self.timed.gates, self.timed.yards)
        return (timeline for group in groups for lines in group.values() for timeline in lines.values())

    def _is_barred(self, end: int, trip: int) -> bool:
        return end == END and trip in self.network.barred

    def _place(self, loose: LooseEnd) -> int:
        return self.network.trips[loose.trip].places[loose.end]

    def _time(self, loose: LooseEnd) -> int:
        trip = self.network.trips[loose.trip]
        return self.network.splitting_s(*loose[:3]) + (trip.times_s[END] if loose.end == END else -trip.times_s[START])

    def _outlasts_a_stand(self, loose: LooseEnd) -> bool:
        return self.network.splitting_s(*loose[:3]) > self.network.most_splitting_s(self._place(loose))

    def _own_arcs(self, times: dict[LooseEnd, int]) -> list[Link]:
        problem, network = self._problem, self.network
        open_ends = {(loose.end, loose.trip) for loose in times}
        arcs: Iterable[tuple[int, ...]] | None = problem.arcs
        if arcs is None:
            tails = [trip for end, trip in open_ends if end == END]
            arcs = [each[:2] for link in self._counted for each in network.link_versions(link)]
            arcs += [(tail, head) for tail in tails for head in network.own_arcs.get(tail, ())]
            arcs += [(tail, head) for tail in tails for head in network.fixed_arcs.get(tail, ())]
            arcs += [
                Link.night(loose.end, night, loose.trip)
                for loose, time in times.items()
                if time >= self._short.from_s(loose.end, self._place(loose)) or self._is_barred(loose.end, loose.trip)
                for night in night_places(network, self._rules, loose.end, self._place(loose), self._soft)
            ]
        return [
            Link(tail, head)
            for tail, head in sorted({arc[:2] for arc in arcs})
            if (tail, head) not in network.forbidden
            if ((END, tail) in open_ends or not is_trip(tail)) and ((START, head) in open_ends or not is_trip(head))
        ]

    def _add_own_arc(self, link: Link) -> None:
        network, places = self.network, link_places(self.network, link)
        if not link.is_connection:
            end = START if link.trip(START) is None else END
            allowed = self._soft or all(rule.allows_night_at(places[end]) for rule in self._rules)
            if allowed and places in network.reach:
                self._add_day_ends(end, self.own[end, link.trips[0]], places, link)
            return
        ready, needed = self.own[END, link.tail], self.own[START, link.head]
        if (window := network.window(*link)) and network.gap_s(*link) <= window.most_s:
            if self.timed.matters(places):
                self.timed.add_own_arc(link, places, ready, needed)
            else:
                self._connect(ready, needed, window.least_s, places, link)
        is_counted = network.original(link) in self._counted
        has_no_line = self._problem.arcs is not None or is_counted or link.tail in network.fixed_arcs
        for yard in network.yards_between(*places, link.tail):
            if has_no_line or network.max_wait_s(yard) < math.inf:
                self.timed.add_own_arc(link, (places[START], yard, places[END]), ready, needed)

    def _add_shared_moves(self) -> None:
        timed = self.timed
        for places, window in self.network.reach.items():
            here, there = places
            if window.most_s == math.inf and (END, here) in self.shared and (START, there) in self.shared:
                if not timed.matters(places):
                    self._connect(self.shared[END, here], self.shared[START, there], window.least_s, places, None)
                elif timed.gates_suffice(places):
                    self._connect(timed.gate(END, here), timed.gate(START, there), window.least_s, places, None)
                else:
                    timed.add_runs(places)
        timed.add_yard_visits()
        for (end, place), lines in self.shared.items():
            for night in night_places(self.network, self._rules, end, place, self._soft):
                places = (night, place) if end == START else (place, night)
                if not timed.matters(places):
                    self._add_day_ends(end, lines, places, None)
                elif timed.is_loose or not (night in timed.capped or timed.is_closed(places)):
                    self._add_day_ends(end, timed.gate(end, place), places, None)
                else:
                    for each in timed.fixed_lines(end, place):
                        self._add_day_ends(end, each, places, None)

    def _add_day_ends(self, end: int, lines: ByBlock, places: Places, link: Link | None) -> None:
        stays, period = places[START] == places[END], self.network.period
        for block, timeline in lines.items():
            times, trip = (
                timeline.times if stays else timeline.standing,
                timeline.owner if isinstance(timeline.owner, Trip) else None,
            )
            if period and not trip:  # the others have arcs of their own
                times = [time for time in times if time < self._short.from_s(end, places[1 - end])]
            if not stays and (self.timed.needs_time(timeline, places) or (period and trip)):
                self.timed.add_night_runs(timeline, times, places, link)
                continue
            for time in times[-1:]:
                source, target = (timeline.exit(time), None) if end == END else (None, timeline.exit(time))
                night_s = trip.times_s[end] + (end == END) * self.network.turn_s(places[end]) if trip else None
                changes = () if stays else self.timed.loose_night(end, places[end])
                self.moves.append(Move(block, source, target, places, link, (), changes, None, night_s))

    def _connect(self, ready: ByBlock, needed: ByBlock, least_s: int, places: Places, link: Link | None) -> None:
        network, is_through = self.network, link in self.network.through
        buffer_s = 0 if is_through else network.buffer_s
        waits_freely = is_through or (link and places[START] == places[END] and network.is_booked(*link))
        for block, source in ready.items():
            if (target := needed.get(block)) is None:
                continue
            times, needs = (timeline.times if waits_freely else timeline.standing for timeline in (source, target))
            held_s = {time: self.timed.until_open_s(END, places, time) for time in times}
            for time, need in last_chances(times, needs, {t: least_s + max(buffer_s, s) for t, s in held_s.items()}):
                self.moves.append(Move(block, source.exit(time), target.exit(need), places, link))
            for time in times if buffer_s else ():
                for need in within_buffer(time, needs, least_s, buffer_s):
                    if (slack_s := -need - time - least_s) >= held_s[time]:
                        move = Move(block, source.exit(time), target.exit(need), places, link, slack_s=slack_s)
                        self.moves.append(move)
