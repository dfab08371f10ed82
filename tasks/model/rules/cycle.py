"""Rule 9 for a cyclic period: it ends with its units where it began with them, and every one of them works."""

from collections.abc import Collection, Iterator

from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.mip.builder import Builder
from unitplan.tasks.model.mip.conditional import ALWAYS
from unitplan.tasks.model.mip.linear import AT_MOST, EXACTLY, Sum
from unitplan.tasks.model.mip.night_lines import NightLines
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.solution.plan import day_ends, trips_by_night
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.model.unit_model.program import UnitProgram

DRIFTS, IDLE = 0, 1


class Cycle(Rule):
    """A violation is (real place, type, which of the two)."""

    name, title = "cycle", "the cycle"
    counts = "unit{s} out of place for the next cycle"
    binds_a_part, defeats_rounding = False, True

    def is_used(self) -> bool:
        return bool(self.network.period and self.network.period.cyclic)

    def add_rows(self, model: Builder) -> None:
        assert isinstance(model.nights, NightLines) and self.network.period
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

    def add_unit_rows(self, model: UnitProgram) -> None:
        """Each unit that works goes on as one that starts where it ends. Only a free unit's two links may change."""
        units, label = model.scope.units, (self.name,)
        rank_of = {unit.id: rank for rank, unit in enumerate(units) if unit.duties}
        now = {
            rank: rank_of[unit.next_id] for rank, unit in enumerate(units) if unit.next_id in rank_of and unit.duties
        }
        kept = {rank: successor for rank, successor in now.items() if model.free.isdisjoint((rank, successor))}
        model.successors = dict.fromkeys(kept.items(), ALWAYS)
        tails, heads = (sorted(model.free.union(rank_of.values()).difference(each)) for each in (kept, kept.values()))
        for rank, successor in ((a, b) for a in tails for b in heads if model.types[a] == model.types[b]):
            ends, starts = model.units[rank].at[-1], model.units[successor].at[0]
            if ends.keys() & starts.keys():
                model.successors[rank, successor] = follows = model.binary(label)
                for place, is_there in ends.items():
                    model.require(label, starts.get(place, Sum()) - is_there, follows)
        for side, ranks in enumerate((tails, heads)):
            for rank in ranks:
                links = Sum.of(follows for pair, follows in model.successors.items() if pair[side] == rank)
                model.equate(label, links + model.excess(label), model.units[rank].moves)
        assert model.nights
        for spot, first in model.nights.stock[0].items():  # implied by those, but not by their relaxation
            model.builder.limit(label, [(first, 1), (model.nights.stock[-1][spot], -1)], EXACTLY, 0)

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        if by_counts := list(self._by_counts(schedule)):
            return iter(by_counts)
        days = len(self.network.period.days) if self.network.period else 0
        lost = (unit for unit in schedule.working.values() if unit.next_id not in schedule.working)
        return (Violation(self.name, (*unit.spot_after(days), IDLE), 1) for unit in lost)

    def _by_counts(self, schedule: Schedule) -> Iterator[Violation]:
        period, stock, starts = self.network.period, schedule.stock, day_ends(schedule.plan)[START]
        assert period
        for (place, unit_type), count in sorted(stock[0].items()):
            if drift := count - stock[-1][place, unit_type]:
                yield Violation(self.name, (place, unit_type, DRIFTS), drift)
            if (idle := count - sum(starts[period.on_day(day, place), unit_type] for day in period.days)) > 0:
                yield Violation(self.name, (place, unit_type, IDLE), idle)

    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        return trips_by_night(self.network, schedule.plan, violation.subject[0])

    def types_near(self, violation: Violation) -> Collection[int]:
        return violation.subject[1:2]

    def sentence(self, violation: Violation) -> str:
        place, kind = self.network.places[violation.subject[0]], self.network.types[violation.subject[1]]
        if violation.subject[2] == IDLE:
            return f"{violation.amount} {kind.id} come to {place.name} too late for any start there in the next cycle."
        more, fewer = ("begin", "end") if violation.amount > 0 else ("end", "begin")
        return f"{abs(violation.amount)} more {kind.id} {more} the cycle at {place.name} than {fewer} it there."

    def remedy(self, violation: Violation) -> str:
        return "An empty run to or from there may close the cycle."
