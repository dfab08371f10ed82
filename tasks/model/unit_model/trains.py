"""Rules 1 to 3 for named units: each takes a path of arcs, the trains are valid, and every stand has its time.

What is frozen is a constant, so it costs the solver nothing.
"""

import math
from collections import Counter, defaultdict
from itertools import pairwise

from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.instance.itinerary import windows
from unitplan.tasks.model.instance.link import END, START, is_trip
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.conditional import ALWAYS, Conditional
from unitplan.tasks.model.mip.linear import Sum
from unitplan.tasks.model.unit_model.arcs import Arc, Run, arcs_of, run_ranges
from unitplan.tasks.model.unit_model.scope import Scope


class Trains(Conditional):
    def __init__(self, network: Network, scope: Scope) -> None:
        super().__init__()
        self.network, self.scope, self.free = network, scope, set(scope.free)
        self.types = [unit.unit_type for unit in scope.units]
        arcs = arcs_of(network, scope)
        self.open_trips = {trip for rank in self.free for trip in scope.units[rank].trips}.union(scope.opened)
        self.shifts = [self._shift(number) for number in range(len(network.trips))]  # minutes
        self._offered = self._formations_on_offer(arcs)
        self.arcs = [arc for arc in arcs if self._add_arc(arc)]
        self.arcs_at: dict[tuple[int, int], list[Arc]] = defaultdict(list)  # by end and trip
        for arc in self.arcs:
            for end, trip in ((END, arc.link.tail), (START, arc.link.head)):
                if is_trip(trip):
                    self.arcs_at[end, trip].append(arc)
        self.aboard: list[dict[int, Sum]] = []  # by trip and unit
        self.formed: list[dict[Block, Sum]] = []  # by trip
        self.operations: dict[tuple[int, int], Sum] = {}  # couplings and decouplings, by end and trip
        for trip in range(len(network.trips)):
            self._add_train(trip)
        self._add_times()

    def is_open(self, arc: Arc) -> bool:
        """Whether anything about it can change."""
        return not self.open_trips.isdisjoint(arc.link.trips)

    def time_s(self, end: int, number: int) -> Sum:
        """When a trip leaves (START) or arrives (END)."""
        trip = self.network.trips[number]
        return (self.shifts[number] - trip.shift) * 60 + trip.times_s[end]

    def spare_s(self, arc: Arc, rank: int) -> Sum | None:
        """By how much a stand outlasts its least time; None for the night."""
        if (length_s := self._stand_s(arc, rank)) is None:
            return None
        spare_s = length_s - windows(self.network, arc.link, arc.places, (0, 0))[rank][0]
        for end, trip, at in ((END, arc.link.tail, 0), (START, arc.link.head, len(arc.places) - 1)):
            if rank == at and is_trip(trip):
                none_s, one_s = (self.network.splitting_s(end, trip, operations) for operations in (0, 1))
                spare_s -= self.operations[end, trip] * (one_s - none_s) + none_s
        return spare_s

    def comes_s(self, arc: Arc, rank: int) -> Sum | None:
        """When a block comes to the place of that rank; None if it has spent the night there."""
        if rank:
            return arc.departures_s[rank - 1] + self.network.running_s(*arc.places[rank - 1 : rank + 1])
        return self.time_s(END, arc.link.tail) if is_trip(arc.link.tail) else None

    def leaves_s(self, arc: Arc, rank: int) -> Sum | None:
        if rank < len(arc.places) - 1:
            return arc.departures_s[rank]
        return self.time_s(START, arc.link.head) if is_trip(arc.link.head) else None

    def _stand_s(self, arc: Arc, rank: int) -> Sum | None:
        since_s, until_s = self.comes_s(arc, rank), self.leaves_s(arc, rank)
        return None if since_s is None or until_s is None else until_s - since_s

    def _shift(self, number: int) -> Sum:
        trip = self.network.trips[number]
        if trip.is_movable and number in self.scope.opened:
            return self.ranged(("shift",), *trip.may_move, integer=True)
        return Sum(constant=trip.shift)

    def _formations_on_offer(self, arcs: list[Arc]) -> list[dict[Block, Counter[int]]]:
        """By trip: those that its frozen units and the free ones can make up, each with the free units that it has."""
        frozen: list[Counter[int]] = [Counter() for _ in self.network.trips]
        for arc in (arc for arc in arcs if is_trip(arc.link.head)):
            frozen[arc.link.head].update(self.types[rank] for rank in arc.riders if rank not in self.free)
        free, offered = Counter(self.types[rank] for rank in self.free), []
        for number, trip in enumerate(self.network.trips):
            valid = {tuple(sorted(frozen[number].elements())): None}
            if number in self.open_trips:
                valid = dict.fromkeys(map(self.network.real_block, trip.formations))
            further = {each: units - frozen[number] for each in valid if frozen[number] <= (units := Counter(each))}
            offered.append({each: units for each, units in further.items() if units <= free})
        self._takes = [{unit_type for units in each.values() for unit_type in units} for each in offered]
        return offered

    def _add_arc(self, arc: Arc) -> bool:
        """Whether any unit can take it."""
        frozen = [rank for rank in arc.riders if rank not in self.free]
        types = set.intersection(*(self._takes[trip] for trip in arc.link.trips))
        able = [rank for rank in sorted(self.free) if self.types[rank] in types]
        for departed in filter(None, (self.network.trips[trip].departed for trip in arc.link.trips)):
            able = [rank for rank in able if self.scope.units[rank].id in departed.units]
        arc.units = dict.fromkeys(frozen, ALWAYS) | {rank: self.binary(("takes",)) for rank in able}
        if frozen or len(able) <= 1:
            arc.used = next(iter(arc.units.values()), arc.used)
            return bool(arc.units)
        arc.used = self.binary(("block",))
        self.require(("block",), Sum.of(arc.units.values()) - arc.used)
        for takes in arc.units.values():
            self.require(("block",), arc.used - takes)
        return True

    def _add_train(self, number: int) -> None:
        offered = self._offered[number]
        sums: list[dict[int, Sum]] = [defaultdict(Sum), defaultdict(Sum)]
        for end in (START, END):
            for arc in self.arcs_at[end, number]:
                for rank, takes in arc.units.items():
                    sums[end][rank].include(takes)
        aboard = {rank: self.named(("aboard",), sums[START][rank]) for rank in sorted({*sums[START], *sums[END]})}
        for rank, is_aboard in aboard.items():
            self.equate(("goes_on",), is_aboard, sums[END][rank])
        formed = {each: self.binary(("formed",)) if len(offered) > 1 else ALWAYS for each in offered}
        self.equate(("one_formation",), Sum.of(formed.values()), ALWAYS)
        for unit_type in sorted(self._takes[number]):
            units = Sum.of(aboard[rank] for rank in aboard if rank in self.free and self.types[rank] == unit_type)
            self.equate(("formation",), units, Sum.of(formed[each] * offered[each][unit_type] for each in offered))
        for end in (START, END):
            most = max([1, *map(len, offered)]) - 1 if self.network.may_split(end, number) else 0
            blocks = Sum.of(arc.used for arc in self.arcs_at[end, number]) + formed.get((), Sum())
            self.operations[end, number] = self.named(("operations",), blocks - 1, 0, most)
        self.aboard.append(aboard)
        self.formed.append(formed)

    def _add_times(self) -> None:
        ranges = run_ranges(self.network, self.scope, self.arcs)
        departures_s = {run: self.ranged(("leaves",), *each) for run, each in ranges.items()}
        users: dict[Run, Sum] = defaultdict(Sum)
        for arc in self.arcs:
            frozen = [Sum(constant=run.departure_s) for run in arc.link.route]
            arc.departures_s = frozen or [departures_s[run] for run in arc.runs]
            for run in arc.runs:
                users[run].include(arc.used)
            limits = windows(self.network, arc.link, arc.places, (0, 0)) if self.is_open(arc) else []
            for rank, (_, most_s) in enumerate(limits):
                if (spare_s := self.spare_s(arc, rank)) is not None:
                    self.require(("least_stand",), spare_s, arc.used)
                if most_s < math.inf and (length_s := self._stand_s(arc, rank)) is not None:
                    self.require(("max_wait",), -length_s + most_s, arc.used)
        for used in users.values():
            self.require(("one_block_a_run",), ALWAYS - used)
        for run, twin in pairwise(sorted(users)) if self.scope.is_whole else ():
            if run[:-1] == twin[:-1]:
                self.require(("copies_in_turn",), users[run] - users[twin])
