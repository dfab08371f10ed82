"""Rule 7: at no moment do more cars stand at a place than it has room for."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import groupby

import pulp

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.clock import when
from unitplan.tasks.model.instance.itinerary import changes_along, stands
from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.mip.builder import Builder
from unitplan.tasks.model.mip.linear import AT_MOST, EXACTLY, Sum
from unitplan.tasks.model.rules.room import unit_rows
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.model.solution.stock import cars_by_place, fleet_cars, parked_cars
from unitplan.tasks.model.unit_model.program import UnitProgram

HOUR_S = 3600
NIGHT_S = 10**9  # stands for the night, at either end of a violation


class Room(Rule):
    """A violation is a stretch of time with too many cars: (real place, from, until, most cars over).

    Its amount is the sum of each hour's most cars over, so that a round gains by mending a part of it.
    """

    name, title = "room", "a limit on room"
    is_lazy = True
    counts = "car-hour{s} without room"
    binds_a_part, needs_times = False, True

    def is_used(self) -> bool:
        return bool(self.network.capped)

    def add_rows(self, model: Builder) -> None:
        """A running sum of the cars, with a row wherever an arrival may be followed by a departure.

        A period's loose program has none: a block may put off its run to the night's place for days.
        """
        network, types = self.network, self.network.types
        if model.is_loose and network.period:
            return
        events: dict[int, dict[float, Sum]] = defaultdict(lambda: defaultdict(Sum))
        for (place, time_s, sign), block, variable in model.movements():
            if place in network.capped:
                events[place][time_s].add(variable, sign * network.cars(block))
        nights = model.night_sums(lambda night, place, unit_type: ((night, place), types[unit_type].cars))
        frozen, standing = cars_by_place(network, model.frozen_stock()[self._first_night]), fleet_cars(network)
        for place in self._places():
            room = int(network.stations[place].capacity_cars)
            first = Sum(nights.get((self._first_night, place)), frozen[place])
            if standing[place]:  # those that never move take room too
                first, room = (first, 0) if standing[place] > room else (Sum(constant=standing[place]), room)
            timeline = [(-math.inf, first)]
            for copy, shift_s in self._days(place):
                timeline += [(time_s + shift_s, change) for time_s, change in events[copy].items()]
            self._add_running_sum(model, place, room, sorted(timeline, key=lambda event: event[0]))

    def _add_running_sum(self, model: Builder, place: int, room: int, timeline: list[tuple[float, Sum]]) -> None:
        label, (since_s, until_s) = (self.network.places[place],), self._watched_s
        moments = [(time_s, [change for _, change in group]) for time_s, group in groupby(timeline, lambda e: e[0])]
        over: dict[int, pulp.LpVariable] = {}  # by hour
        cars, has_risen = Sum(), False
        for (time_s, changes), (next_s, following) in zip(moments, [*moments[1:], (math.inf, [])], strict=True):
            for change in changes:
                cars.include(change)
                has_risen |= _has(change, 1)
            if next_s <= since_s or time_s >= until_s:
                continue
            may_fall = next_s >= until_s or any(_has(change, -1) for change in following)
            hours = self._hours(max(time_s, since_s), min(next_s, until_s))
            if (may_fall and has_risen) or (model.soft and (may_fall or self._hour(next_s) > hours[0])):
                standing = model.variable(("cars", *label), None if model.soft else room, integer=False)
                model.row((self.name, *label), [*cars.terms, (standing, -1)], EXACTLY, -cars.constant)
                cars, has_risen = Sum([(standing, 1)]), False
                for hour in hours if model.soft else ():
                    if hour not in over:
                        over[hour] = model.excess(("over", self.name, *label, hour))
                    model.row(("full", *label, hour), [(standing, 1), (over[hour], -1)], AT_MOST, room)

    def add_unit_rows(self, model: UnitProgram) -> None:
        network, moves, standing = self.network, unit_rows.movements(model), fleet_cars(self.network)
        for place in self._places():
            room, first = int(network.stations[place].capacity_cars), Sum(constant=standing[place])
            if not 0 < standing[place] <= room:  # where too many stand already, only those that move are at fault
                first = Sum.of(days.starts_at(place) * network.types[days.unit.unit_type].cars for days in model.units)
                room *= not standing[place]
            laps = [move._replace(time_s=move.time_s + shift_s) for shift_s in self._laps_s for move in moves[place]]
            unit_rows.add_running_sum(model, room, first, laps, self._watched_s)

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        network = self.network
        events: dict[int, Counter[float]] = defaultdict(Counter)
        for link, block in schedule.plan.items():
            for place, time_s, sign in changes_along(network, link):
                if place in network.capped:
                    events[place][time_s] += sign * network.cars(block)
        stock = schedule.stock
        first, parked = cars_by_place(network, stock[0]), parked_cars(network, stock[0])
        for place in self._places():
            timeline: Counter[float] = Counter({-math.inf: first[place]})
            for copy, shift_s in self._every_day(place):
                timeline.update({time_s + shift_s: cars for time_s, cars in events[copy].items()})
            yield from self._stretches(place, max(network.stations[place].capacity_cars - parked[place], 0), timeline)

    def _stretches(self, place: int, room: float, timeline: Mapping[float, int]) -> Iterator[Violation]:
        times, cars, (since_s, until_s) = sorted(timeline), 0, self._watched_s
        spans = []
        for time_s, next_s in zip(times, [*times[1:], math.inf], strict=True):
            cars += timeline[time_s]
            if next_s > since_s and time_s < until_s:
                spans.append((max(time_s, since_s), min(next_s, until_s), int(cars - room)))
        counted: Counter[int] = Counter()  # two stretches may share an hour
        for is_over, group in groupby(spans, lambda span: span[2] > 0):
            if is_over:
                stretch, before = list(group), counted.total()
                for start_s, end_s, over in stretch:
                    counted |= Counter(dict.fromkeys(self._hours(start_s, end_s), over))
                times_s = (int(max(stretch[0][0], -NIGHT_S)), int(min(stretch[-1][1], NIGHT_S)))
                yield Violation(
                    self.name, (place, *times_s, max(s[2] for s in stretch)), max(counted.total() - before, 1)
                )

    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        place, since_s, until_s, _ = violation.subject
        return [
            trip
            for copy, shift_s in self._days(place)
            for link in schedule.plan
            for stand in stands(self.network, link)
            if stand.place == copy and stand.since_s + shift_s < until_s and stand.until_s + shift_s > since_s
            for trip in link.trips
        ]

    def sentence(self, violation: Violation) -> str:
        place, since_s, until_s, cars = violation.subject
        since = "the night before" if since_s == -NIGHT_S else when(self.network, since_s)
        times = f"from {since} " + ("into the night" if until_s == NIGHT_S else f"to {when(self.network, until_s)}")
        has_yard = any(yard != place and (place, yard) in self.network.reach for yard in self.network.yards)
        more = f"{cars} more car{'s' * (cars > 1)}"
        return f"{self.network.places[place].name} needs room for {more} {times}{'' if has_yard else ', or a yard'}."

    def wants_night_moves(self, place: int) -> bool:
        return place in self.network.capped

    def _places(self) -> list[int]:
        return sorted({self.network.real(place) for place in self.network.capped})

    @property
    def _first_night(self) -> int:
        """The block model follows a cycle from the day before its first, which may run on into it."""
        period = self.network.period
        return len(period.days) - 1 if period and period.cyclic else 0

    def _days(self, place: int) -> list[tuple[int, int]]:
        """Each day's copy of a real place, with that day's midnight."""
        if (period := self.network.period) is None:
            return [(place, 0)]
        days = range(0, len(period.days) + 2) if period.cyclic else period.days
        return [(period.on_day(day, place), DAY_S * (day - 1)) for day in days]

    def _every_day(self, place: int) -> list[tuple[int, int]]:
        """The same for whole laps of a cycle, since the exact model may put a run off for days."""
        period = self.network.period
        days = [(period.on_day(day, place), DAY_S * (day - 1)) for day in period.days] if period else [(place, 0)]
        return [(copy, midnight_s + shift_s) for shift_s in self._laps_s for copy, midnight_s in days]

    @property
    def _laps_s(self) -> list[int]:
        period = self.network.period
        return [lap * DAY_S * len(period.days) for lap in range(-2, 3)] if period and period.cyclic else [0]

    @property
    def _watched_s(self) -> tuple[float, float]:
        """Once round a cycle, from a moment at which the day before yesterday is over. Never the past."""
        period, first_s = self.network.period, self.network.span_s[START]
        if period and period.cyclic:
            return first_s, first_s + DAY_S * len(period.days)
        return -math.inf if self.network.now_s is None else self.network.now_s, math.inf

    def _hour(self, time_s: float) -> int:
        """The nights at the two ends count with the first and the last hour."""
        first_s, last_s = self.network.span_s[START], self.network.span_s[END]
        days = len(self.network.period.days) - (not self.network.period.cyclic) if self.network.period else 0
        return int(min(max(time_s, first_s), last_s + DAY_S * days) // HOUR_S)

    def _hours(self, since_s: float, until_s: float) -> range:
        return range(self._hour(since_s), max(self._hour(until_s - 1), self._hour(since_s)) + 1)


def _has(change: Sum, sign: int) -> bool:
    return change.constant * sign > 0 or any(cars * sign > 0 for _, cars in change.terms)
