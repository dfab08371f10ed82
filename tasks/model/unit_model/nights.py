"""Joins a unit's days: whether it works, where it spends each night, and when it comes in and may leave again."""

from bisect import bisect_left
from collections import defaultdict
from typing import NamedTuple

import pulp

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.itinerary import empty_km
from unitplan.tasks.model.instance.link import END, START, is_trip
from unitplan.tasks.model.mip.conditional import ALWAYS
from unitplan.tasks.model.mip.linear import Sum
from unitplan.tasks.model.solution.stock import Spot
from unitplan.tasks.model.unit_model.arcs import Arc
from unitplan.tasks.model.unit_model.trains import Trains

DayEnds = dict[tuple[int, int], list[tuple[Arc, Sum]]]  # by end of the day, and day


class Stint(NamedTuple):
    km: Sum
    has_trip: Sum
    booking: int | None  # the trip that ends it, if the unit is aboard


class Days:
    """One unit's. Lists go by day, or by the night after it. Times count from the first day's midnight."""

    def __init__(self, model: Trains, rank: int, arcs: list[Arc]) -> None:
        self._model, self.unit, network = model, model.scope.units[rank], model.network
        self.is_actual = bool(network.period and any(each.id == self.unit.id for each in network.period.fleet))
        days = network.period.days if network.period else range(1, 2)
        self._ends: DayEnds = defaultdict(list)
        by_day: list[list[Arc]] = [[] for _ in range(len(days) + 1)]
        for arc in arcs:
            by_day[day := network.day_type_of_trip(arc.link.trips[0]) + 1].append(arc)
            for end in (end for end in (START, END) if not is_trip(arc.link[end])):
                self._ends[end, day].append((arc, arc.units[rank]))
        starts = (Sum.of(takes for _, takes in self._ends[START, day]) for day in days)
        self.works = [Sum(), *(model.named(("works",), each) for each in starts)]
        self.moves = self._any_of(self.works[1:])
        self.stints = [self._stints(rank, each, works) for each, works in zip(by_day, self.works, strict=True)]
        self.km = [Sum.of(stint.km for stint in stints) for stints in self.stints]
        self.has_trip = [self._any_of([stint.has_trip for stint in stints]) for stints in self.stints]
        self.works_a_trip = self._any_of(self.has_trip[1:]) if network.bookings else self.moves
        self.at: list[dict[int, Sum]] = []  # by real place; nowhere for a new unit that is not needed
        if network.period:
            self._add_places(rank in model.free)

    def starts_at(self, place: int) -> Sum:
        """1 if it moves, and stands at that real place before the first day."""
        if self.is_actual:
            return self.moves * (place == self.unit.spot[0])
        if self.at:
            return self.at[0].get(place, Sum())
        return Sum.of(takes for arc, takes in self._ends[START, 1] if arc.places[0] == place)

    def time_s(self, end: int, day: int) -> Sum | None:
        """When it leaves (START) or comes in (END), if it works that day. None if it cannot."""
        model = self._model
        choices = [
            (takes, time_s + DAY_S * (day - 1))
            for arc, takes in self._ends[end, day]
            if (time_s := model.leaves_s(arc, 0) if end == START else model.comes_s(arc, len(arc.places) - 1))
        ]
        return model.chosen(("day_end",), choices) if choices else None

    def _stints(self, rank: int, arcs: list[Arc], works: Sum) -> list[Stint]:
        """A day, parted at each booking that the unit may take. If it does, all before that is in the stints before."""
        model, trips = self._model, self._model.network.trips
        bookings = sorted({a.link.head for a in arcs} & model.network.bookings.keys(), key=lambda n: trips[n].times_s)
        starts_s = [trips[each].times_s[START] for each in bookings]
        kms, aboard = [Sum() for _ in range(len(bookings) + 1)], [dict[int, Sum]() for _ in range(len(bookings) + 1)]
        for arc in arcs:
            at, km = len(bookings), empty_km(model.network, arc.places)
            if (head := arc.link.head) in bookings:
                at = bookings.index(head)
            elif is_trip(head):
                at, km = bisect_left(starts_s, trips[head].times_s[START]), km + trips[head].km
                aboard[at][head] = model.aboard[head][rank]
            kms[at].include(arc.units[rank] * km)
        has_trip = [self._any_of([*each.values()] or [Sum()]) for each in aboard] if bookings else [works]
        return [Stint(*each) for each in zip(kms, has_trip, [*bookings, None], strict=True)]

    def _any_of(self, conditions: list[Sum]) -> Sum:
        if len(conditions) == 1 or not any(each.terms for each in conditions):
            return max(conditions, key=lambda each: each.constant)
        holds = self._model.binary(("moves",))
        self._model.require(("moves",), Sum.of(conditions) - holds)
        for each in conditions:
            self._model.require(("moves",), holds - each)
        return holds

    def _add_places(self, is_free: bool) -> None:
        model, days = self._model, range(1, len(self.works))
        by_place: dict[tuple[int, int], dict[int, Sum]] = defaultdict(lambda: defaultdict(Sum))
        for (end, day), ways in self._ends.items():
            for arc, takes in ways:
                by_place[end, day][model.network.real(arc.places[-end])].include(takes)
        if self.is_actual or not is_free:
            self.at = [{self.unit.spot[0]: ALWAYS}]
        else:
            homes = sorted({place for day in days for place in by_place[START, day]})
            self.at = [{place: model.binary(("home",)) for place in homes}]
            model.equate(("home",), Sum.of(self.at[0].values()), self.moves)
        for day in days:
            before, starts, ends, after = self.at[-1], by_place[START, day], by_place[END, day], {}
            for place in sorted({*before, *starts, *ends}):
                model.require(("starts_where_it_is",), stays := before.get(place, Sum()) - starts[place])
                after[place] = model.named(("at",), stays + ends[place])
            self.at.append({place: is_there for place, is_there in after.items() if is_there.most})


class UnitNights:
    """The units' days as counts by night, place and type, for the rules that only count."""

    def __init__(self, model: Trains, units: list[Days]) -> None:
        assert model.network.period
        self.sums: list[dict[Spot, Sum]] = [defaultdict(Sum) for _ in range(len(model.network.period.days) + 1)]
        for days in units:
            for sums, at in zip(self.sums, days.at, strict=True):
                for place, is_there in at.items():
                    sums[place, days.unit.unit_type].include(is_there)
                if days.is_actual:  # it counts only if it moves
                    sums[days.unit.spot].include(days.moves - 1)
        spots = sorted({spot for sums in self.sums for spot in sums})
        self.stock = [{spot: model.variable(("stands",), integer=False) for spot in spots} for _ in self.sums]
        for stock, sums in zip(self.stock, self.sums, strict=True):
            for spot, variable in stock.items():
                model.equate(("stands",), Sum([(variable, 1)]), sums[spot])
        self.fleet: dict[int, list[pulp.LpVariable]] = defaultdict(list)
        for unit_type in sorted({days.unit.unit_type for days in units}):
            self.fleet[unit_type].append(variable := model.variable(("fleet",), integer=False))
            working = Sum.of(days.works_a_trip for days in units if days.unit.unit_type == unit_type)
            model.equate(("fleet",), Sum([(variable, 1)]), working)
