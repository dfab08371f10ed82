"""Rule 5: no more units of a type than are available, nor more in all than a what-if allows."""

import math
from collections import Counter
from collections.abc import Collection, Iterator

from unitplan.tasks.model.instance.link import START
from unitplan.tasks.model.mip.builder import Builder
from unitplan.tasks.model.mip.linear import AT_MOST, Sum, Terms
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.solution.plan import formations
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.model.solution.stock import Stock


class Fleet(Rule):
    """A violation names its type, or none for the whole fleet."""

    name, title = "fleet", "the fleet limit"
    counts = "unit{s} over the fleet"
    lacks_units = True

    def is_used(self) -> bool:
        return self.network.most_units < math.inf or any(kind.available < math.inf for kind in self.network.types)

    def add_rows(self, model: Builder) -> None:
        frozen = _fleet(model.frozen_stock()[0])
        if model.nights:
            sums: dict[int, Terms] = {
                unit_type: [(v, 1) for v in each] for unit_type, each in model.nights.fleet.items()
            }
        else:
            sums = model.day_end_sums(lambda end, place, unit_type: (unit_type, int(end == START)))
        for unit_type, terms in sums.items():
            kind = self.network.types[unit_type]
            if kind.available < math.inf:
                model.limit((self.name, kind), terms, AT_MOST, kind.available - frozen[unit_type])
        if self.network.most_units < math.inf:
            whole = Sum([term for terms in sums.values() for term in terms])
            model.limit((self.name,), whole.terms, AT_MOST, self.network.most_units - frozen.total())

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        fleet = schedule.fleet
        for unit_type, count in sorted(fleet.items()):
            if (over := count - self.network.types[unit_type].available) > 0:
                yield Violation(self.name, (unit_type,), int(over))
        if (over := fleet.total() - self.network.most_units) > 0:
            yield Violation(self.name, (), int(over))

    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        return [
            trip for trip, formation in formations(schedule.plan).items() if set(violation.subject) <= set(formation)
        ]

    def types_near(self, violation: Violation) -> Collection[int]:
        return violation.subject

    def sentence(self, violation: Violation) -> str:
        if not violation.subject:
            more = f"{violation.amount} more unit{'s' * (violation.amount > 1)}"
            return f"It needs {more} than the {self.network.most_units:.0f} allowed."
        kind = self.network.types[violation.subject[0]]
        return f"It needs {violation.amount} more {kind.id} than the {kind.available:.0f} available."


def _fleet(stock: Stock) -> Counter[int]:
    return Counter(unit_type for _, unit_type in stock.elements())
