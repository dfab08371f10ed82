"""Rule 10: only the actual units in service work, from where they stand and no sooner than they are ready."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.clock import when
from unitplan.tasks.model.instance.due import due_now
from unitplan.tasks.model.instance.link import START
from unitplan.tasks.model.mip.builder import Builder
from unitplan.tasks.model.mip.linear import AT_MOST, Sum
from unitplan.tasks.model.mip.night_lines import NightLines
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.solution.plan import trips_by_night
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.model.solution.stock import Spot, draws, night_times, spots
from unitplan.tasks.model.unit_model.program import UnitProgram


class ActualFleet(Rule):
    """A violation is (real place, type, the time by which they are needed)."""

    name, title = "actual_fleet", "the actual fleet's position"
    counts = "unit{s} needed where the fleet has none"
    binds_a_part, defeats_rounding, lacks_units = False, True, True

    def is_used(self) -> bool:
        return bool(self.network.period and self.network.period.fleet)

    def add_rows(self, model: Builder) -> None:
        assert isinstance(model.nights, NightLines) and self.network.period
        nights, ready_s = model.nights, self._ready_s
        for spot, twins in self._twins(nights.spots).items():
            label = (self.name, self.network.places[spot[0]], self.network.types[spot[1]])
            used = Sum.of(Sum([(nights.stock[0][n], 1)]) if nights.stock else nights.on_day(START, 1, n) for n in twins)
            model.limit(label, used.terms, AT_MOST, len(ready_s.get(spot, ())) - used.constant)
            for called, ready in (
                self._before_all_are_ready(nights, spot, twins, model.is_loose) if nights.stock else ()
            ):
                model.limit(label, called.terms, AT_MOST, ready - called.constant)
        for unit_type, [fleet] in () if nights.stock else nights.fleet.items():
            in_service = sum(
                len(times) for spot, times in ready_s.items() if self.network.real_type(spot[1]) == unit_type
            )
            model.limit((self.name, self.network.types[unit_type]), [(fleet, 1)], AT_MOST, in_service)

    @cached_property
    def _ready_s(self) -> dict[Spot, list[float]]:
        """Earliest first, by real place and twin."""
        assert self.network.period
        found = defaultdict(list)
        for unit in sorted(
            (each for each in self.network.period.fleet if each.may_work), key=lambda each: each.ready_s
        ):
            found[unit.place, self.network.twins.of_unit.get(unit.id, unit.unit_type)].append(unit.ready_s)
        return found

    def _twins(self, labelled: Iterable[Spot]) -> dict[Spot, list[Spot]]:
        """Units that work and units that stand by come from one fleet."""
        found = defaultdict(list)
        for place, unit_type in labelled:
            found[place, self.network.twins.standby.get(unit_type, unit_type)].append((place, unit_type))
        return found

    def _before_all_are_ready(
        self, nights: NightLines, spot: Spot, twins: list[Spot], is_loose: bool
    ) -> Iterator[tuple[Sum, int]]:
        """The units called on by a moment, and those that are ready then."""
        assert self.network.period
        ready_s = self._ready_s.get(spot, [])
        last_start_s = max(trip.times_s[START] for trip in self.network.trips)
        for day in self.network.period.days:
            times = [time_s - DAY_S * (day - 1) for time_s in ready_s]
            for time_s in sorted({moment for twin in twins for moment in nights.moments(day, twin, times)}):
                # One of the day before may have left later than this, and so may have been ready later.
                by_s = max(time_s, last_start_s - DAY_S) if is_loose and day > 1 else time_s
                if (ready := bisect_right(times, by_s)) < len(times):
                    gone = (Sum([(nights.stock[0][twin], 1), (nights.stock[day - 1][twin], -1)]) for twin in twins)
                    yield Sum.of([*gone, *(nights.called_on(day, twin, time_s) for twin in twins)]), ready

    def add_unit_rows(self, model: UnitProgram) -> None:
        for rank, days in enumerate(model.units):
            if not days.is_actual:
                model.require((self.name,), model.excess((self.name,)) - days.moves)
            for day in model.days if days.is_actual else ():
                leaves_s = model.day_ends_s.get((rank, START, day))
                if leaves_s and leaves_s.least < days.unit.ready_s:
                    is_early = model.excess((self.name,))
                    model.require((self.name,), leaves_s - days.unit.ready_s, days.works[day] - is_early)

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        assert self.network.period
        if schedule.roster is None:
            yield from self._by_counts(schedule)
        ready_s = {each.id: each.ready_s for each in self.network.period.fleet if each.may_work}
        lacking: dict[Spot, list[float]] = defaultdict(list)
        for unit in schedule.working.values():
            if (leaves_s := unit.duties[0].times_s[START]) < ready_s.get(unit.id, math.inf):
                lacking[unit.spot].append(leaves_s)
        yield from (Violation(self.name, (*spot, int(min(t))), len(t)) for spot, t in sorted(lacking.items()))

    def _by_counts(self, schedule: Schedule) -> Iterator[Violation]:
        assert self.network.period
        times = night_times(self.network, schedule.plan)
        for spot, twins in self._twins(spots(self.network, times)).items():
            ready_s, lacking = self._ready_s.get(spot, []), []
            every = ((d.time_s + DAY_S * (d.day - 1), d.units, n) for n in twins for d in draws(self.network, times, n))
            drawn = dict.fromkeys(twins, 0)
            for time_s, units, twin in sorted(every):
                drawn[twin] = max(drawn[twin], units)
                lacking.append((sum(drawn.values()) - bisect_right(ready_s, time_s), -time_s))
            if (worst := max(lacking, default=(0, -math.inf)))[0] > 0:
                yield Violation(self.name, (*spot, int(-worst[1])), worst[0])

    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        early = (unit for unit in schedule.working.values() if unit.spot == violation.subject[:2])
        return [unit.trips[0] for unit in early] or trips_by_night(self.network, schedule.plan, violation.subject[0])

    def types_near(self, violation: Violation) -> Collection[int]:
        return violation.subject[1:2]

    def sentence(self, violation: Violation) -> str:
        place, kind = self.network.places[violation.subject[0]], self.network.types[violation.subject[1]]
        by = when(self.network, violation.subject[2])
        period = self.network.period
        assert period
        held = (
            f" {actual.id} is overdue for {due[0].id}"
            + ("." if actual.place in due[0].places else ", and stands where it cannot have it.")
            for actual in period.fleet
            if actual.in_service
            and actual.unit_type == self.network.real_type(violation.subject[1])
            and (due := due_now(self.network, period, actual))
        )
        lack = f"{place.name} needs {violation.amount} more {kind.id} by {by} than the fleet has ready there."
        return lack + "".join(held)

    def remedy(self, violation: Violation) -> str:
        return "Check the fleet table, or add an empty run from where units stand."
