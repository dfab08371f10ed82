"""Rule 9 for a cyclic period: it ends with its units where it began with them, and every one of them works."""

from collections.abc import Collection, Iterator

from unitplan.tasks.model.builder import Builder
from unitplan.tasks.model.linear import AT_MOST, EXACTLY, Sum
from unitplan.tasks.model.link import END, START
from unitplan.tasks.model.plan import Plan, day_ends, trips_by_night
from unitplan.tasks.model.rules.rule import Rule, Shortfall
from unitplan.tasks.model.stock import night_stock

DRIFTS, IDLE = 0, 1


class Cycle(Rule):
    """A shortfall is (real place, type, which of the two)."""

    name, title = "cycle", "the cycle"
    counts = "unit{s} out of place for the next cycle"
    binds_a_part, defeats_rounding = False, True

    def is_used(self) -> bool:
        return bool(self.network.period and self.network.period.cyclic)

    def add_rows(self, model: Builder) -> None:
        assert model.nights and self.network.period
        nights, days = model.nights, self.network.period.days
        for spot in nights.spots:
            label = (self.network.places[spot[0]], self.network.types[spot[1]])
            if not nights.stock:
                starts, ends = (sum((nights.on_day(end, day, spot) for day in days), Sum()) for end in (START, END))
                model.limit((self.name, *label), (starts - ends).terms, EXACTLY, (ends - starts).constant)
                continue
            model.limit((self.name, *label), [(nights.stock[0][spot], 1), (nights.stock[-1][spot], -1)], EXACTLY, 0)
            if len(list(nights.moments(1, spot))) > 1:  # only a unit that comes in too late can be left without work
                idle = Sum([(nights.stock[0][spot], 1)]) - sum((nights.on_day(START, day, spot) for day in days), Sum())
                model.limit(("all_work", *label), idle.terms, AT_MOST, -idle.constant)

    def shortfalls(self, plan: Plan) -> Iterator[Shortfall]:
        period, stock, starts = self.network.period, night_stock(self.network, plan), day_ends(plan)[START]
        assert period
        for (place, unit), count in sorted(stock[0].items()):
            if drift := count - stock[-1][place, unit]:
                yield Shortfall(self.name, (place, unit, DRIFTS), drift)
            if (idle := count - sum(starts[period.on_day(day, place), unit] for day in period.days)) > 0:
                yield Shortfall(self.name, (place, unit, IDLE), idle)

    def trips_near(self, plan: Plan, short: Shortfall) -> list[int]:
        return trips_by_night(self.network, plan, short.subject[0])

    def types_near(self, short: Shortfall) -> Collection[int]:
        return short.subject[1:2]

    def sentence(self, short: Shortfall) -> str:
        place, kind = self.network.places[short.subject[0]], self.network.types[short.subject[1]]
        if short.subject[2] == IDLE:
            return f"{short.amount} {kind.id} come to {place.name} too late for any start there in the next cycle."
        more, fewer = ("begin", "end") if short.amount > 0 else ("end", "begin")
        return f"{abs(short.amount)} more {kind.id} {more} the cycle at {place.name} than {fewer} it there."

    def remedy(self, short: Shortfall) -> str:
        return "An empty run to or from there may close the cycle."
