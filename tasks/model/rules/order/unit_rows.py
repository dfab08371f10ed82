"""Rule 8 in the exact model. Joining is parting with time run backwards, so one piece of code serves both ends."""

from collections import defaultdict
from itertools import combinations, permutations

from unitplan.tasks.model.instance.layout import SIDE_A, SIDE_B
from unitplan.tasks.model.instance.link import END, START, is_trip
from unitplan.tasks.model.instance.sides import flips, side
from unitplan.tasks.model.mip.conditional import ALWAYS
from unitplan.tasks.model.mip.linear import Sum
from unitplan.tasks.model.unit_model.arcs import Arc
from unitplan.tasks.model.unit_model.program import UnitProgram

LABEL = ("order",)


class OrderRows:
    def __init__(self, model: UnitProgram) -> None:
        self._model, self._network = model, model.network
        self._longest = [max(map(len, formed), default=0) for formed in model.formed]
        self._nearer_a: dict[tuple[int, int, int], Sum] = {}  # by trip and two units, as it leaves
        self._broken: dict[tuple[int, int], Sum] = defaultdict(lambda: model.excess(LABEL))  # by end and trip

    def add(self) -> None:
        model = self._model
        for trip in range(len(self._network.trips)):
            self._add_positions(trip)
        open_arcs = list(filter(model.is_open, model.arcs))
        for arc in open_arcs:
            self._keep_together(arc)
        for end, trip in sorted({(1 - end, arc.link[end]) for arc in open_arcs for end in (START, END)}):
            if is_trip(trip) and model.operations[end, trip].most >= 1:
                self._add_shunts(end, trip)
        self._keep_twins_apart(open_arcs)

    def _add_positions(self, trip: int) -> None:
        model, aboard, longest = self._model, self._model.aboard[trip], self._longest[trip]
        sign = -1 if self._network.trip_ways[trip].sides[START] else 1
        departed = self._network.trips[trip].departed
        for rank in aboard:
            if departed and departed.has_order:
                model.positions[trip, rank] = Sum(constant=sign * departed.units.index(model.scope.units[rank].id))
            elif trip in model.open_trips:
                model.positions[trip, rank] = model.ranged(LABEL, 0, longest - 1)
            else:
                now = (duty.diagram.positions.get(trip, 0) for duty in model.scope.units[rank].duties)
                model.positions[trip, rank] = Sum(constant=sign * max(now))
        for one, other in combinations(aboard, 2) if longest > 1 else ():
            gap = model.positions[trip, other] - model.positions[trip, one]
            nearer = model.binary(LABEL) if gap.terms else Sum(constant=gap.constant > 0)
            self._nearer_a[trip, one, other], self._nearer_a[trip, other, one] = nearer, ALWAYS - nearer
            model.require(LABEL, gap - 1, aboard[one] + aboard[other] + nearer - 2)
            model.require(LABEL, -gap - 1, aboard[one] + aboard[other] - nearer - 1)

    def _keep_together(self, arc: Arc) -> None:
        """Its units are next to each other in both trains, and in the same order."""
        model, link = self._model, arc.link
        longest = min(len(arc.units), *(self._longest[trip] for trip in link.trips))
        if longest < 2:
            return
        size = Sum.of(arc.units.values())
        for end, trip in ((END, link.tail), (START, link.head)):
            if is_trip(trip) and self._longest[trip] > 2:  # two in a train of two are always together
                first = model.ranged(LABEL, -self._longest[trip], self._longest[trip])
                for rank, takes in arc.units.items():
                    position, when = model.positions[trip, rank], takes - self._broken[end, trip]
                    model.require(LABEL, position - first, when)
                    model.require(LABEL, first + size - 1 - position, when)
        if link.is_connection:
            sign = -1 if self._network.trip_ways[link.tail].flips != flips(self._network, arc.places) else 1
            shifts = {n: model.positions[link.head, n] - model.positions[link.tail, n] * sign for n in arc.units}
            shift = model.ranged(LABEL, min(s.least for s in shifts.values()), max(s.most for s in shifts.values()))
            for rank, takes in arc.units.items():
                model.equate(LABEL, shifts[rank], shift, takes - self._broken[START, link.head])

    def _add_shunts(self, end: int, trip: int) -> None:
        """No unit that stays longer stands on the side by which another leaves, unless that has time to shunt."""
        model, aboard = self._model, self._model.aboard[trip]
        shunt_s = self._network.stations[self._network.trips[trip].places[end]].shunt_s
        ways = [(arc, *self._way_out(end, arc)) for arc in model.arcs_at[end, trip]]
        night_s = Sum(constant=max([0, *(gone_s.most for _, gone_s, _ in ways if gone_s)]) + 1)
        gone_s, hurries = {}, {rank: {SIDE_A: Sum(), SIDE_B: Sum()} for rank in aboard}
        for rank in aboard:
            its = [(arc, time_s, spare_s) for arc, time_s, spare_s in ways if rank in arc.units]
            gone_s[rank] = model.chosen(LABEL, [(a.units[rank], t or night_s) for a, t, _ in its] or [(Sum(), night_s)])
            tight = [(arc, spare_s) for arc, _, spare_s in its if spare_s and spare_s.least < shunt_s]
            shunts = model.binary(LABEL) if any(spare_s.most >= shunt_s for _, spare_s in tight) else Sum()
            for arc, spare_s in tight:
                model.require(LABEL, spare_s - shunt_s, arc.units[rank] + shunts - 1)
                hurries[rank][side(self._network, arc.link, arc.places, end)].include(arc.units[rank])
            hurries[rank] = {way: each - shunts for way, each in hurries[rank].items()}
        is_turned = end == END and self._network.trip_ways[trip].flips
        for rank, other in permutations(aboard, 2):
            for way, is_hurried in hurries[rank].items():
                pair = (other, rank) if (way == SIDE_A) != is_turned else (rank, other)
                when = is_hurried + aboard[other] + self._nearer_a[trip, *pair] - 2
                if when.most >= 1:
                    model.require(LABEL, gone_s[rank] - gone_s[other], when - self._broken[end, trip])

    def _way_out(self, end: int, arc: Arc) -> tuple[Sum | None, Sum | None]:
        """When a block has gone from its train, and the time that it has to spare. None for one that stays."""
        model, last = self._model, len(arc.places) - 1
        if end == END:
            return model.leaves_s(arc, 0), model.spare_s(arc, 0)
        comes_s = model.comes_s(arc, last)
        return comes_s and -comes_s, model.spare_s(arc, last)

    def _keep_twins_apart(self, arcs: list[Arc]) -> None:
        """Two blocks that went the same way at the same times would be one."""
        model = self._model
        twins: dict[object, list[Arc]] = defaultdict(list)
        for arc in arcs:
            twins[arc.link.pair, arc.places].append(arc)
        for one, other in (pair for each in twins.values() for pair in combinations(each, 2)):
            if set(one.runs).isdisjoint(other.runs):
                times = zip(one.departures_s, other.departures_s, strict=True)
                apart = Sum.of(-model.no_later(a, b) - model.no_later(b, a) + 2 for a, b in times)
                model.require(LABEL, apart - 1, one.used + other.used - 1)
