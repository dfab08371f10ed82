"""Rule 5: no more units of a type than are available."""

import math
from collections import Counter
from collections.abc import Collection, Iterator

from unitplan.tasks.model.builder import AT_MOST, Builder
from unitplan.tasks.model.link import START
from unitplan.tasks.model.plan import Plan, day_ends, formations
from unitplan.tasks.model.rules.rule import Rule, Shortfall


class Fleet(Rule):
    name, title = "fleet", "the fleet limit"
    counts = "unit{s} over the fleet"

    def is_used(self) -> bool:
        return any(kind.available < math.inf for kind in self.network.types)

    def add_rows(self, model: Builder) -> None:
        frozen = _fleet(model.frozen)
        for unit, terms in model.day_end_sums(lambda end, place, unit: (unit, int(end == START))).items():
            kind = self.network.types[unit]
            if kind.available < math.inf:
                model.limit((self.name, kind), terms, AT_MOST, kind.available - frozen[unit])

    def shortfalls(self, plan: Plan) -> Iterator[Shortfall]:
        for unit, count in sorted(_fleet(plan).items()):
            if (over := count - self.network.types[unit].available) > 0:
                yield Shortfall(self.name, (unit,), int(over))

    def trips_near(self, plan: Plan, short: Shortfall) -> list[int]:
        return [trip for trip, formation in formations(plan).items() if short.subject[0] in formation]

    def types_near(self, short: Shortfall) -> Collection[int]:
        return short.subject

    def sentence(self, short: Shortfall) -> str:
        kind = self.network.types[short.subject[0]]
        return f"It needs {short.amount} more {kind.id} than the {kind.available:.0f} available."


def _fleet(plan: Plan) -> Counter[int]:
    return Counter(unit for _, unit in day_ends(plan)[START].elements())
