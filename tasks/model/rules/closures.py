"""No empty run crosses a line while it is closed, or leaves before now in a re-plan.

The block model has no rows for it: its timelines offer no such run.
"""

from collections.abc import Iterator
from itertools import pairwise

from unitplan.tasks.model.instance.clock import clock, on_days
from unitplan.tasks.model.instance.itinerary import closed_runs
from unitplan.tasks.model.mip.builder import Builder
from unitplan.tasks.model.mip.linear import Sum
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.model.unit_model.program import UnitProgram


class Closures(Rule):
    """A violation is (a trip beside the run, from, to, its time)."""

    name, title = "closure", "a closure"
    counts = "empty run{s} over a closed line"
    needs_times = True

    def is_used(self) -> bool:
        return bool(self.network.closed)

    def add_rows(self, model: Builder) -> None:
        return

    def add_unit_rows(self, model: UnitProgram) -> None:
        for arc in filter(model.is_open, model.arcs):
            for leg, leaves_s in zip(pairwise(arc.places), arc.departures_s, strict=True):
                for first_s, last_s in self.network.closed_s(*leg):
                    if first_s <= leaves_s.most and leaves_s.least <= last_s:
                        is_before = model.no_later(leaves_s, Sum(constant=first_s - 1))
                        when = arc.used - is_before - model.excess((self.name,))
                        model.require((self.name,), leaves_s - last_s - 1, when)

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        for link in schedule.plan:
            yield from (Violation(self.name, (link.trips[-1], *run), 1) for run in closed_runs(self.network, link))

    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        return [violation.subject[0]]

    def sentence(self, violation: Violation) -> str:
        _, here, there, leaves_s = violation.subject
        return (
            f"An empty run from {self.network.places[here].name} to {self.network.places[there].name} is needed at "
            f"{clock(leaves_s)}{on_days(self.network, here)}, when the line is closed."
        )
