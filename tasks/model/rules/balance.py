"""Rule 6's overnight balance: as many units of each type end the day at each place as start it there."""

from collections import Counter
from collections.abc import Collection, Iterator

from unitplan.tasks.model.builder import Builder
from unitplan.tasks.model.clock import on_days
from unitplan.tasks.model.linear import EXACTLY
from unitplan.tasks.model.link import END, START
from unitplan.tasks.model.plan import Plan, day_ends, trips_by_night
from unitplan.tasks.model.rules.rule import Rule, Shortfall


class Balance(Rule):
    """A shortfall's amount is the units that start less those that end."""

    name, title = "balance", "the overnight balance"
    counts = "unit{s} too many or too few overnight"
    binds_a_part, defeats_rounding = False, True

    def is_used(self) -> bool:
        return self.network.overnight_balance

    def add_rows(self, model: Builder) -> None:
        frozen = _surplus(model.frozen)
        sums = model.day_end_sums(lambda end, place, unit: ((place, unit), 1 if end == START else -1))
        for (place, unit), terms in sums.items():
            label = (self.name, self.network.places[place], self.network.types[unit])
            model.limit(label, terms, EXACTLY, -frozen[place, unit])

    def shortfalls(self, plan: Plan) -> Iterator[Shortfall]:
        return (Shortfall(self.name, key, count) for key, count in sorted(_surplus(plan).items()) if count)

    def trips_near(self, plan: Plan, short: Shortfall) -> list[int]:
        return trips_by_night(self.network, plan, short.subject[0])

    def types_near(self, short: Shortfall) -> Collection[int]:
        return short.subject[1:]

    def sentence(self, short: Shortfall) -> str:
        place, kind = self.network.places[short.subject[0]], self.network.types[short.subject[1]]
        more, fewer = ("start", "end") if short.amount > 0 else ("end", "start")
        days = on_days(self.network, short.subject[0])
        return f"{abs(short.amount)} more {kind.id} {more} the day at {place.name} than {fewer} it there{days}."

    def remedy(self, short: Shortfall) -> str:
        return "An empty run to or from there may restore the overnight balance."

    def wants_night_moves(self, place: int) -> bool:
        return True


def _surplus(plan: Plan) -> Counter[tuple[int, int]]:
    """By place and type."""
    units = day_ends(plan)
    units[START].subtract(units[END])
    return units[START]
