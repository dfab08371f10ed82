"""Rule 11: each unit has its services in time, at a depot, in a night that is long enough."""

import math
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import groupby

from unitplan.tasks.model.instance.link import END
from unitplan.tasks.model.instance.period import Service
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.rules.services.clocks import Reading, readings
from unitplan.tasks.model.rules.services.precheck import cannot_keep_up
from unitplan.tasks.model.rules.services.unit_rows import ServiceRows
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.model.unit_model.program import UnitProgram

STEPS_A_TRIP = 4  # overdue kilometres count in these parts of a mean trip, so that a repair gains by a few of them
MOST_NAMED = 6


class Services(Rule):
    """A violation is (unit, day, its sentence). Its amount is the days worked overdue, and the kilometres in steps."""

    name, title = "services", "the services"
    counts = "step{s} overdue for a service"
    needs_roster = True

    def is_used(self) -> bool:
        return bool(self._services)

    def add_unit_rows(self, model: UnitProgram) -> None:
        ServiceRows(model, self._km_step).add()

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        for number, service in enumerate(self._services if schedule.roster else ()):
            walked = list(readings(schedule, number, list(schedule.working.values())))
            for unit, its in groupby(enumerate(walked), lambda each: each[1].unit):
                if over := [(rank, reading) for rank, reading in its if reading.km_over or reading.is_late]:
                    steps = math.ceil(sum(reading.km_over for _, reading in over) / self._km_step)
                    first, day = over[0][0], over[0][1].day
                    hint = self._hint(schedule, number, walked[first - day + 1 : first + 1])
                    words = f"{unit.id} would be overdue for {service.id} from day {day}. {hint}"
                    yield Violation(self.name, (unit.id, day, words), steps + sum(each.is_late for _, each in over))
            for reading, booking in ((each, booking) for each in walked for booking in each.lacking):
                words = (
                    f"{reading.unit.id} would come to booking {booking.id} with too little left before {service.id}."
                )
                yield Violation(self.name, (reading.unit.id, reading.day, words), 1)
        for unit, last, _, leaves_s, visits in schedule.rests():
            if visits and leaves_s - last.arrives_s < sum(self._services[number].duration_s for number in visits):
                place = self.network.places[last.spots[END][0]].name
                words = f"{unit.id}'s night at {place} after day {last.day} is too short for its services."
                yield Violation(self.name, (unit.id, last.day, words), 1)

    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        """Mostly those before a night, since it is a night at a depot that the unit lacks."""
        name, day, _ = violation.subject
        duties = schedule.working[name].duties
        nights = [duty.diagram.trips[-1] for duty in duties if duty.day < day or schedule.working[name].next_id]
        trips = [trip for duty in duties if duty.day <= day for trip in duty.diagram.trips]
        return trips + nights * (2 * len(trips) // max(len(nights), 1))

    def units_near(self, violation: Violation) -> Collection[str]:
        return violation.subject[:1]

    def sentence(self, violation: Violation) -> str:
        return str(violation.subject[2])

    def refusals(self) -> Collection[str]:
        return list(cannot_keep_up(self.network))

    @property
    def _services(self) -> tuple[Service, ...]:
        return self.network.period.services if self.network.period else ()

    @cached_property
    def _km_step(self) -> float:
        kms = [self.network.repeats(trip.places[END]) * [trip.km] for trip in self.network.trips]
        return sum(map(sum, kms)) / sum(map(len, kms)) / STEPS_A_TRIP or 1.0

    def _hint(self, schedule: Schedule, number: int, days: list[Reading]) -> str:
        """What may mend it, by where the unit spent its nights up to the day on which it falls overdue."""
        service, places, unit = self._services[number], self.network.places, days[-1].unit
        serviced = max([0, *(day for day, each, _ in unit.services if each == number and day < days[-1].day)])
        nights = [(each.day, unit.spot_after(each.day)[0]) for each in days[serviced:-1]]
        if not nights:
            start = places[unit.spot_after(days[-1].day - 1)[0]].name
            return f"A diagram from {start} goes past the limit within the day: another unit there may mend it."
        at_depot = [(day, place) for day, place in nights if place in service.places]
        for day, place in at_depot:
            if sum((day, number, place) in each.services for each in schedule.roster or ()) >= service.units_per_night:
                return f"A place more a night at {places[place].name} may mend it."
        if at_depot:
            name = places[at_depot[0][1]].name
            return f"The nights at {name} are too short for all that is due: shorter services may mend it."
        beds = sorted({places[place].name for _, place in nights})
        return f"Adding {' or '.join(beds[:MOST_NAMED])} to its locations, or an empty run to one of them, may mend it."
