"""Rule 6: days start and end only where stabling is allowed, and with no more cars than each place holds."""

import math
from collections import Counter
from collections.abc import Iterator

from unitplan.tasks.model.builder import AT_MOST, Builder
from unitplan.tasks.model.link import END, START
from unitplan.tasks.model.plan import Plan, day_ends, trips_by_night
from unitplan.tasks.model.rules.rule import Rule, Shortfall

_WHEN = {START: "start", END: "end"}


class Stabling(Rule):
    name, title = "stabling", "a stabling limit"
    counts = "car{s} without stabling"

    def is_used(self) -> bool:
        return any(place.stabling_cars < math.inf for place in self.network.places)

    def add_rows(self, model: Builder) -> None:
        frozen, types = self._cars(model.frozen), self.network.types
        for (number, end), terms in model.day_end_sums(lambda end, at, unit: ((at, end), types[unit].cars)).items():
            place = self.network.places[number]
            if place.stabling_cars < math.inf:
                model.limit((self.name, place, _WHEN[end]), terms, AT_MOST, place.stabling_cars - frozen[number, end])

    def shortfalls(self, plan: Plan) -> Iterator[Shortfall]:
        for (place, end), cars in sorted(self._cars(plan).items()):
            if (over := cars - self.network.places[place].stabling_cars) > 0:
                yield Shortfall(self.name, (place, end), int(over))

    def trips_near(self, plan: Plan, short: Shortfall) -> list[int]:
        return trips_by_night(plan, short.subject[0])

    def sentence(self, short: Shortfall) -> str:
        place, when = self.network.places[short.subject[0]], _WHEN[short.subject[1]]
        if not place.stabling_cars:
            return f"{short.amount} cars must {when} the day at {place.name}, which has no stabling."
        has = f"{place.stabling_cars:.0f}"
        return f"{place.name} needs room for {short.amount} more cars at the {when} of the day (it has {has})."

    def remedy(self, short: Shortfall) -> str:
        if self.allows_night_at(short.subject[0]):
            return ""
        return "Allow it, or add an empty run between it and a location with room."

    def wants_night_moves(self, place: int) -> bool:
        return self.network.places[place].stabling_cars < math.inf

    def allows_night_at(self, place: int) -> bool:
        return self.network.places[place].stabling_cars > 0

    def _cars(self, plan: Plan) -> Counter[tuple[int, int]]:
        """By place and end of the day."""
        cars: Counter[tuple[int, int]] = Counter()
        for end, units in enumerate(day_ends(plan)):
            for (place, unit), count in units.items():
                cars[place, end] += count * self.network.types[unit].cars
        return cars
