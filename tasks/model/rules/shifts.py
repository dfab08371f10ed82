"""Rule 13: legs that run through move together, and a trip moves alike on all its days.

How far a trip may move is in what is on offer: copies of it in the block model, and a variable in the exact one.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.builder import Builder
from unitplan.tasks.model.mip.conditional import ALWAYS
from unitplan.tasks.model.mip.linear import AT_LEAST, AT_MOST, Sum
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.solution.plan import formations
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.model.unit_model.program import UnitProgram


class Shifts(Rule):
    """A violation is two trips that move apart."""

    name, title = "shifts", "the shifts"
    counts = "train{s} moved in part"

    def is_used(self) -> bool:
        return any(trip.may_move != (0, 0) for trip in self.network.trips)

    def add_rows(self, model: Builder) -> None:
        for one, other in () if self.network.is_coarse else ties(self.network):
            for minutes, is_so in model.shifts(one):
                apart = is_so + Sum.of(each for shift, each in model.shifts(other) if shift != minutes)
                if apart.terms and apart.most > 1:  # a plan has no way to hold two shifts of one trip
                    add = model.limit if (one, other) in self.network.through else model.row
                    add((self.name, self.network.trips[one]), apart.terms, AT_MOST, 1 - apart.constant)
        for trips in _by_id(self.network):
            sizes = [Sum.of(is_so * abs(minutes) for minutes, is_so in model.shifts(trip)) for trip in trips]
            if len(sizes) > 1 and any(each.terms for each in sizes):
                most = Sum([(model.variable((self.name,), integer=False), 1)])
                for each in sizes:
                    model.row((self.name,), (most - each).terms, AT_LEAST, each.constant)
                sizes = [most]
            model.count("moved_minutes", sizes[0])

    def add_unit_rows(self, model: UnitProgram) -> None:
        label = (self.name,)
        for one, other in ties(self.network):
            if (apart := model.shifts[one] - model.shifts[other]).terms or apart.constant:
                broken = model.excess(label, (one, other) in self.network.through)
                both_run = ALWAYS - model.cancels(one) - model.cancels(other) - broken
                model.equate(label, apart, Sum(), both_run)
        for trips in _by_id(self.network):
            most = max(max(model.shifts[trip].most, -model.shifts[trip].least) for trip in trips)
            model.count("moved_minutes", size := model.ranged(label, 0, most))
            for trip, sign in ((trip, sign) for trip in trips for sign in (1, -1)):
                model.require(label, size - model.shifts[trip] * sign, ALWAYS - model.cancels(trip))

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        trips = self.network.trips
        apart = [pair for pair in ties(self.network) if trips[pair[0]].shift != trips[pair[1]].shift]
        running = formations(schedule.plan) if apart else {}
        return (Violation(self.name, pair, 1) for pair in apart if all(trip in running for trip in pair))

    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        return list(violation.subject)

    def sentence(self, violation: Violation) -> str:
        one, other = (self.network.name_of(self.network.trips[trip]) for trip in violation.subject)
        return f"Trip {one} would move by another time than {other}, which it runs through to."


def ties(network: Network) -> list[tuple[int, int]]:
    """The pairs of trips that must move alike, where both run."""
    legs = [(tail, head) for tail, head in sorted(network.through) if not network.trips[tail].departed]
    return legs + [pair for trips in _by_id(network) for pair in combinations(trips, 2)]


def moved_trips(schedule: Schedule) -> dict[str, int]:
    """The minutes of each that runs, by id."""
    trips = (schedule.network.trips[trip] for trip in formations(schedule.plan))
    return {trip.id: abs(trip.shift) for trip in trips if trip.shift}


def _by_id(network: Network) -> list[list[int]]:
    found = defaultdict(list)
    for number, trip in enumerate(network.trips):
        if trip.may_move != (0, 0) and number not in network.originals:
            found[trip.id].append(number)
    return list(found.values())
