"""Rule 6: days start and end only where stabling is allowed, and with no more cars than each place holds."""

import math
from collections.abc import Iterator

from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.mip.builder import Builder
from unitplan.tasks.model.mip.linear import AT_MOST, Sum
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.solution.plan import trips_by_night
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.model.solution.stock import cars_by_place, fleet_cars, parked_cars

_WHEN = {START: "start", END: "end"}


class Stabling(Rule):
    name, title = "stabling", "a stabling limit"
    counts = "car{s} without stabling"

    def is_used(self) -> bool:
        return any(place.stabling_cars < math.inf for place in self.network.places)

    def add_rows(self, model: Builder) -> None:
        network, standing = self.network, fleet_cars(self.network)
        frozen = [cars_by_place(network, stock) for stock in model.frozen_stock()]
        sums = model.night_sums(lambda night, at, unit_type: ((at, night), network.types[unit_type].cars))
        for (number, night), terms in sums.items():
            place = network.places[number]
            if place.stabling_cars == math.inf or night not in self._nights:
                continue
            label, cars = (self.name, place, _WHEN.get(night, night)), Sum(terms, frozen[night][number])
            if standing[number] and place.stabling_cars:
                parked = Sum(constant=standing[number]) - Sum(sums.get((number, 0)))
                cars += parked
                if standing[number] > place.stabling_cars:  # then the limit holds only while another unit is there
                    is_empty = model.variable(("empty", *label), 1)
                    model.row(label, [*terms, (is_empty, standing.total())], AT_MOST, standing.total())
                    cars.add(is_empty, -standing[number])
            model.limit(label, cars.terms, AT_MOST, place.stabling_cars - cars.constant)

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        stock = schedule.stock
        parked = parked_cars(self.network, stock[0])
        by_night = {night: cars_by_place(self.network, stock[night]) for night in self._nights}
        for place, night, cars in sorted((at, n, cars) for n, each in by_night.items() for at, cars in each.items()):
            if cars and (over := cars - max(self.network.places[place].stabling_cars - parked[place], 0)) > 0:
                yield Violation(self.name, (place, night), int(over))

    @property
    def _nights(self) -> range:
        """An actual fleet stands where it stands, and a cycle's first night is its last."""
        period, is_under_way = self.network.period, self.network.now_s is not None
        return range(bool(period.fleet or period.cyclic) + is_under_way, len(period.days) + 1) if period else range(2)

    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        return trips_by_night(self.network, schedule.plan, violation.subject[0])

    def sentence(self, violation: Violation) -> str:
        place, night, period = self.network.places[violation.subject[0]], violation.subject[1], self.network.period
        when, day = _WHEN[min(night, END)], f"day {max(night, 1)}" if period and len(period.days) > 1 else "the day"
        if not place.stabling_cars:
            return f"{violation.amount} cars must {when} {day} at {place.name}, which has no stabling."
        has = f"{place.stabling_cars:.0f}"
        return f"{place.name} needs room for {violation.amount} more cars at the {when} of {day} (it has {has})."

    def remedy(self, violation: Violation) -> str:
        if self.network.places[violation.subject[0]].stabling_cars:
            return ""
        return "Allow it, or add an empty run between it and a location with room."

    def wants_night_moves(self, place: int) -> bool:
        return self.network.places[place].stabling_cars < math.inf

    def allows_night_at(self, place: int) -> bool:
        period = self.network.period
        stood_at = {period.on_day(1, at) for at, _ in period.ready_s} if period else ()
        return self.network.places[place].stabling_cars > 0 or place in stood_at or self.network.now_s is not None
