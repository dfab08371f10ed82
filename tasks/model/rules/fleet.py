"""Rule 5: no more units of a type than are available, nor more in all than a what-if allows."""

import math
from collections import Counter
from collections.abc import Collection, Iterator

from unitplan.tasks.model.builder import Builder
from unitplan.tasks.model.linear import AT_MOST, Sum, Terms
from unitplan.tasks.model.link import START
from unitplan.tasks.model.plan import Plan, formations
from unitplan.tasks.model.rules.rule import Rule, Shortfall
from unitplan.tasks.model.stock import Stock, night_stock


class Fleet(Rule):
    """A shortfall names its type, or none for the whole fleet."""

    name, title = "fleet", "the fleet limit"
    counts = "unit{s} over the fleet"
    lacks_units = True

    def is_used(self) -> bool:
        return self.network.most_units < math.inf or any(kind.available < math.inf for kind in self.network.types)

    def add_rows(self, model: Builder) -> None:
        frozen = _fleet(model.frozen_stock()[0])
        if model.nights:
            sums: dict[int, Terms] = {unit: [(v, 1) for v in each] for unit, each in model.nights.fleet.items()}
        else:
            sums = model.day_end_sums(lambda end, place, unit: (unit, int(end == START)))
        for unit, terms in sums.items():
            kind = self.network.types[unit]
            if kind.available < math.inf:
                model.limit((self.name, kind), terms, AT_MOST, kind.available - frozen[unit])
        if self.network.most_units < math.inf:
            whole = Sum([term for terms in sums.values() for term in terms])
            model.limit((self.name,), whole.terms, AT_MOST, self.network.most_units - frozen.total())

    def shortfalls(self, plan: Plan) -> Iterator[Shortfall]:
        fleet = _fleet(night_stock(self.network, plan)[0])
        for unit, count in sorted(fleet.items()):
            if (over := count - self.network.types[unit].available) > 0:
                yield Shortfall(self.name, (unit,), int(over))
        if (over := fleet.total() - self.network.most_units) > 0:
            yield Shortfall(self.name, (), int(over))

    def trips_near(self, plan: Plan, short: Shortfall) -> list[int]:
        return [trip for trip, formation in formations(plan).items() if set(short.subject) <= set(formation)]

    def types_near(self, short: Shortfall) -> Collection[int]:
        return short.subject

    def sentence(self, short: Shortfall) -> str:
        if not short.subject:
            more = f"{short.amount} more unit{'s' * (short.amount > 1)}"
            return f"It needs {more} than the {self.network.most_units:.0f} allowed."
        kind = self.network.types[short.subject[0]]
        return f"It needs {short.amount} more {kind.id} than the {kind.available:.0f} available."


def _fleet(stock: Stock) -> Counter[int]:
    return Counter(unit for _, unit in stock.elements())
