"""Rule 8: a block's units stand together and keep their order, and one that another is in the way of needs a shunt."""

from collections import defaultdict
from collections.abc import Iterator

from unitplan.tasks.model.instance.clock import clock, on_days
from unitplan.tasks.model.instance.itinerary import stops
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.sides import flips
from unitplan.tasks.model.rules.order.unit_rows import OrderRows
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.solution.roster import Diagram
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.model.solution.shunting import leaving, precedences
from unitplan.tasks.model.unit_model.program import UnitProgram

Blocks = dict[Link, list[tuple[int, Diagram]]]  # at one end of a train: each unit, with its place from side a


class UnitOrder(Rule):
    """A violation is (end, trip), and counts once for each day."""

    name, title = "order", "the order of units"
    is_lazy = True
    counts = "train{s} with a unit boxed in"
    needs_roster = True

    def is_used(self) -> bool:
        return bool(self.network.trip_ways)

    def add_unit_rows(self, model: UnitProgram) -> None:
        OrderRows(model).add()

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        trains: dict[tuple[int, int, int], Blocks] = defaultdict(lambda: defaultdict(list))
        for duty in (duty for unit in schedule.working.values() for duty in unit.duties):
            for rank, trip in enumerate(duty.diagram.trips):
                for end in (START, END):
                    place = self._place(duty.diagram, end, trip)
                    trains[end, trip, duty.day][duty.diagram.links[rank + end]].append((place, duty.diagram))
        days: dict[tuple[int, int], int] = defaultdict(int)
        for (end, trip, _), blocks in trains.items():
            days[end, trip] += not self._is_in_order(schedule, end, blocks)
        for unit in schedule.working.values():
            first = (diagram := unit.duties[0].diagram).trips[0]
            if (departed := self.network.trips[first].departed) and departed.has_order:
                days[END, first] |= departed.units[diagram.positions[first] - 1] != unit.id
        return (Violation(self.name, key, count) for key, count in sorted(days.items()) if count)

    def _place(self, diagram: Diagram, end: int, trip: int) -> int:
        """Rises from side a, as the trip leaves (START) or has come in (END)."""
        way = self.network.trip_ways[trip]
        return diagram.positions[trip] * (-1 if way.sides[START] != (end == END and way.flips) else 1)

    def _is_in_order(self, schedule: Schedule, end: int, blocks: Blocks) -> bool:
        for link, units in blocks.items():
            units.sort(key=lambda each: each[0])
            if units[-1][0] - units[0][0] >= len(units):
                return False
            if end == START and link.is_connection and len(units) > 1:
                before = [self._place(diagram, END, link.tail) for _, diagram in units]
                if before != sorted(before, reverse=flips(self.network, stops(self.network, link))):
                    return False
        ways = [leaving(self.network, schedule.links, end, link) for link in blocks] if len(blocks) > 1 else []
        places = [units[0][0] for units in blocks.values()]
        return all(places[first] < places[second] for first, second in precedences(ways))

    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        return [violation.subject[1]]

    def links_to_blame(self, schedule: Schedule, violation: Violation) -> list[list[Link]]:
        """Wherever the train is formed or parted, or one whose order a block of mixed types ties to it."""
        tied = [violation.subject[1]]
        for trip in tied:
            links = (link for end in (START, END) for link in schedule.links[end][trip])
            tied += sorted({n for link in links if len(set(schedule.plan[link])) > 1 for n in link.trips} - {*tied})
        ends = dict.fromkeys([violation.subject, *((end, trip) for trip in tied for end in (END, START))])
        return [group for end, trip in ends if len(group := schedule.links[end][trip]) > 1]

    def sentence(self, violation: Violation) -> str:
        end, trip = violation.subject[0], self.network.trips[violation.subject[1]]
        place = trip.places[end]
        return (
            f"Trip {self.network.name_of(trip)} needs {self.network.stations[place].shunt_s / 60:g} min for a shunt "
            f"to {'part' if end == END else 'be formed'} at {self.network.places[place].name} at "
            f"{clock(trip.times_s[end])}{on_days(self.network, place)}: one of its blocks is in the way of another."
        )
