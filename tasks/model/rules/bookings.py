"""Rule 14: each required booking has one unit, which is the one that it names. The services see to what is in hand."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.clock import when
from unitplan.tasks.model.instance.link import END, START, Link, is_trip
from unitplan.tasks.model.instance.trip import Booking
from unitplan.tasks.model.mip.builder import Builder
from unitplan.tasks.model.mip.conditional import ALWAYS
from unitplan.tasks.model.mip.linear import AT_LEAST, AT_MOST, EXACTLY, Sum
from unitplan.tasks.model.rules.booking_causes import cause
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.solution.plan import formations
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.model.unit_model.program import UnitProgram


class Bookings(Rule):
    """A violation is (the booking, what it has in place of its unit)."""

    name, title = "bookings", "a booking"
    counts = "booking{s} not kept"
    binds_a_part = False

    def is_used(self) -> bool:
        return bool(self.network.bookings)

    def add_rows(self, model: Builder) -> None:
        self._add_counts(model)
        self._refund_days_without_a_trip(model)

    def add_unit_rows(self, model: UnitProgram) -> None:
        self._add_counts(model.builder)
        for booking, trips in self._trips.items():
            riders = ((model.scope.units[rank].id, each) for trip in trips for rank, each in model.aboard[trip].items())
            if booking.unit_id and (others := Sum.of(each for name, each in riders if name != booking.unit_id)).most:
                model.require((self.name,), model.excess((self.name,)) - others)

    def _add_counts(self, model: Builder) -> None:
        for booking, trips in self._trips.items():
            if (taken := Sum.of(ALWAYS - model.cancels(trip) for trip in trips)).terms:
                sense = EXACTLY if booking.is_required else AT_MOST
                model.limit((self.name, booking.id), taken.terms, sense, 1 - taken.constant)

    def _refund_days_without_a_trip(self, model: Builder) -> None:
        """A sign-on pays the daily cost. It is given back to a unit that goes by bookings alone to its sign-off."""
        network, label = self.network, ("no_trip",)
        passing: dict[int, Sum] = defaultdict(Sum)
        for link in self._links if any(each.daily_cost for each in network.types) else ():
            for unit_type, units in model.units_on(link).items():
                idle = Sum([(model.variable(label, 1, integer=False), 1)])
                model.row(label, (units - idle).terms, AT_LEAST, -units.constant)
                for end in (end for end in (START, END) if is_trip(link[end])):
                    passing[link[end]].include(idle * (1 if end == END else -1))
                model.count("cost", idle * (0 if is_trip(link.tail) else -network.types[unit_type].daily_cost))
        for net in passing.values():
            model.row(label, net.terms, EXACTLY, 0)

    def counted_links(self) -> Collection[Link]:
        return self._links if any(each.daily_cost for each in self.network.types) else ()

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        running = formations(schedule.plan)
        holders = {trip: unit.id for unit in schedule.working.values() for trip in unit.trips}
        for booking, trips in self._trips.items():
            taken = [trip for trip in trips if trip in running]
            if not booking.is_required <= len(taken) <= 1:
                yield Violation(self.name, (booking, "two units" if taken else "no unit"), 1)
            for name in (holders[trip] for trip in taken if booking.unit_id and trip in holders):
                yield from [Violation(self.name, (booking, name), 1)] if name != booking.unit_id else ()

    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        return self._trips[violation.subject[0]]

    def units_near(self, violation: Violation) -> Collection[str]:
        return [name] if (name := violation.subject[0].unit_id) else []

    def sentence(self, violation: Violation) -> str:
        booking, has = violation.subject
        wanted = f" is for {booking.unit_id}, but" * bool(booking.unit_id)
        return f"{self._words(booking)}{wanted} has {has}."

    def remedy(self, violation: Violation) -> str:
        return "No unit that may take it can be there in time, and leave the other work covered."

    def refusals(self) -> Collection[str]:
        required = {each: trips for each, trips in self._trips.items() if each.is_required}
        causes = {each: cause(self.network, each, required) for each in required}
        return [f"{self._words(each)} cannot be kept: {why}." for each, why in causes.items() if why]

    @cached_property
    def _trips(self) -> dict[Booking, list[int]]:
        found = defaultdict(list)
        for number, booking in self.network.bookings.items():
            found[booking].append(number)
        return found

    @cached_property
    def _links(self) -> list[Link]:
        """Those among bookings and the night."""
        network, links = self.network, []
        for one in network.bookings:
            place = network.trips[one].places[START]
            links += [Link.night(end, night, one) for end in (START, END) for night in network.night_places[end][place]]
            links += [Link(one, b) for b in network.bookings if network.window(one, b) and network.gap_s(one, b) >= 0]
        return links

    def _words(self, booking: Booking) -> str:
        number = self._trips[booking][-1]
        trip, midnight_s = self.network.trips[number], DAY_S * (self.network.first_day_of_trip(number) - 1)
        since, until = (when(self.network, time_s + midnight_s) for time_s in trip.times_s)
        return f"Booking {booking.id}, at {self.network.places[trip.places[START]].name} from {since} to {until},"
