"""Rule 6's overnight balance: as many units of each type end the day at each place as start it there."""

from collections import Counter
from collections.abc import Collection, Iterator

from unitplan.tasks.model.instance.clock import on_days
from unitplan.tasks.model.instance.link import START
from unitplan.tasks.model.mip.builder import Builder
from unitplan.tasks.model.mip.linear import EXACTLY
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.solution.plan import Plan, day_ends, trips_by_night
from unitplan.tasks.model.solution.schedule import Schedule


class Balance(Rule):
    """A violation's amount is the units that start less those that end."""

    name, title = "balance", "the overnight balance"
    counts = "unit{s} too many or too few overnight"
    binds_a_part, defeats_rounding = False, True

    def is_used(self) -> bool:
        return self.network.overnight_balance

    def add_rows(self, model: Builder) -> None:
        frozen = self._surplus(model.frozen)
        sums = model.day_end_sums(self._share)
        for (place, unit_type), terms in sums.items():
            label = (self.name, self.network.places[place], self.network.types[unit_type])
            model.limit(label, terms, EXACTLY, -frozen[place, unit_type])

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        return (
            Violation(self.name, key, count) for key, count in sorted(self._surplus(schedule.plan).items()) if count
        )

    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        return trips_by_night(self.network, schedule.plan, violation.subject[0])

    def types_near(self, violation: Violation) -> Collection[int]:
        return violation.subject[1:]

    def sentence(self, violation: Violation) -> str:
        place, kind = self.network.places[violation.subject[0]], self.network.types[violation.subject[1]]
        more, fewer = ("start", "end") if violation.amount > 0 else ("end", "start")
        days = on_days(self.network, violation.subject[0])
        return f"{abs(violation.amount)} more {kind.id} {more} the day at {place.name} than {fewer} it there{days}."

    def remedy(self, violation: Violation) -> str:
        return "An empty run to or from there may restore the overnight balance."

    def wants_night_moves(self, place: int) -> bool:
        return True

    def _share(self, end: int, place: int, unit_type: int) -> tuple[tuple[int, int], int]:
        network = self.network
        is_off = network.now_s is not None and network.real(place) == place  # on a day that is under way
        return (place, network.real_type(unit_type)), 0 if is_off else 1 if end == START else -1

    def _surplus(self, plan: Plan) -> Counter[tuple[int, int]]:
        """By place and type."""
        surplus: Counter[tuple[int, int]] = Counter()
        for end, units in enumerate(day_ends(plan)):
            for spot, count in units.items():
                key, sign = self._share(end, *spot)
                surplus[key] += sign * count
        return surplus
