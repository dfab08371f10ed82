"""Rule 8: a block that another is in the way of needs time for a shunt. No program knows of it; see model/order."""

from collections.abc import Callable, Iterator

from unitplan.tasks.model.blocks import Cut
from unitplan.tasks.model.builder import Builder
from unitplan.tasks.model.clock import clock, on_days
from unitplan.tasks.model.link import END, START
from unitplan.tasks.model.order.arrange import Trains
from unitplan.tasks.model.order.mend import mend
from unitplan.tasks.model.plan import Plan
from unitplan.tasks.model.rules.rule import Rule, Shortfall


class UnitOrder(Rule):
    """A shortfall is (end, trip)."""

    name, title = "order", "the order of units"
    counts = "train{s} with a unit boxed in"
    has_rows = False

    def is_used(self) -> bool:
        return bool(self.network.trip_ways)

    def add_rows(self, model: Builder) -> None:
        """None."""

    def shortfalls(self, plan: Plan) -> Iterator[Shortfall]:
        trains = Trains(self.network, plan)
        for group in trains.groups(sorted(trains.links[START])):
            yield from (Shortfall(self.name, conflict, 1) for conflict in trains.conflicts(group))

    def mended(self, plan: Plan, priced_shortfall: Callable[[Plan], int]) -> Plan:
        return mend(self.network, plan, priced_shortfall)

    def mended_at_a_price(self, plan: Plan, priced_shortfall: Callable[[Plan], int]) -> Plan:
        return mend(self.network, plan, priced_shortfall, at_a_price=True)

    def trips_near(self, plan: Plan, short: Shortfall) -> list[int]:
        return [trip for _, trip, _ in self.cuts_to_blame(plan, short)]

    def cuts_to_blame(self, plan: Plan, short: Shortfall) -> list[tuple[int, int, Cut]]:
        """The one in conflict, and the one before it, which set the order."""
        trains, (last_end, last_trip) = Trains(self.network, plan), short.subject
        ends = ((end, trip) for group in trains.groups([last_trip]) for trip in group for end in (START, END))
        cut = [
            (end, trip)
            for end, trip in ends
            if len(trains.links[end][trip]) > 1 and (trip, end) <= (last_trip, last_end)
        ]
        return [(end, trip, tuple(sorted(plan[link] for link in trains.links[end][trip]))) for end, trip in cut[-2:]]

    def sentence(self, short: Shortfall) -> str:
        end, trip = short.subject[0], self.network.trips[short.subject[1]]
        place = trip.places[end]
        return (
            f"Trip {self.network.name_of(trip)} needs {self.network.stations[place].shunt_s / 60:g} min for a shunt "
            f"to {'part' if end == END else 'be formed'} at {self.network.places[place].name} at "
            f"{clock(trip.times_s[end])}{on_days(self.network, place)}: one of its blocks is in the way of another."
        )
