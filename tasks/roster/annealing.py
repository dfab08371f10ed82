"""Anneals a roster. Units that spend a night together swap their next days, and services come, go and move.

Where that leaves a fault, units that meet by day may exchange the rest of it too.
"""

import math
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from random import Random

from unitplan.tasks.model.solution.roster import Duty
from unitplan.tasks.model.solution.stock import Spot
from unitplan.tasks.roster.crossing import Crossing
from unitplan.tasks.roster.reference import ReferenceRoster
from unitplan.tasks.roster.unit_days import FAULT, UnitDay, UnitDays

HOT, WARM, COLD = 0.2 * FAULT, 0.4, 0.03  # while mending faults, and from the start to the end of the polish
NEAR_A_FAULT = 0.8  # of the moves that mend
BY_DAY = 0.7  # the share of exchanges by day, where those are allowed
MOST_DAYS_BACK = 10  # from a fault

Change = list[tuple[UnitDay, UnitDay | None, frozenset[int]]]  # unit days, each with its next unit day and its services


class Annealing:
    def __init__(self, unit_days: UnitDays, random: Random, deadline: float) -> None:
        self._unit_days, self._random, self._deadline = unit_days, random, deadline
        self._together: dict[tuple[int, Spot], list[UnitDay]] = defaultdict(list)  # by night
        self._at_depot: dict[tuple[int, int], list[UnitDay]] = defaultdict(list)  # by night and place
        self._booked: Counter[tuple[int, int, int]] = Counter()  # by night, place and service
        self._days = [unit_day for unit_day in unit_days.all if unit_day.day]
        self._working: dict[tuple[int, int], list[UnitDay]] = defaultdict(list)  # by day and type
        for unit_day in self._days:
            self._working[unit_day.day, unit_day.spot[1]] += [unit_day] if unit_day.duty else []
            self._together[unit_day.day, unit_day.spot].append(unit_day)
            self._at_depot[unit_day.day, unit_day.spot[0]].append(unit_day)
        for unit_day in () if unit_days.period.cyclic else unit_days.firsts.values():
            first = unit_day.after and unit_day.after.duty
            if not (first and unit_days.network.trips[first.diagram.trips[0]].departed):
                self._together[0, unit_day.spot].append(unit_day)
        self._moves: list[Callable[[UnitDay], Change]] = [self._swap, self._swap, self._toggle, self._shift]

    def book(self, reference: ReferenceRoster) -> None:
        """The services of another roster, where they still fit; or else all that fit, those most due first."""
        unit_days = self._unit_days
        for unit_day in sorted(self._days, key=lambda each: each.day):
            for rank in unit_days.needs(unit_day):
                if (unit_day.day, unit_day.priced.carried.unit, unit_days.services[rank].id) in reference.services:
                    self._try(self._added(unit_day, rank) if self._has_place(unit_day, rank) else [], math.inf)
        for night in sorted(self._at_depot) if unit_days.faulty else ():
            here = [(unit_day, rank) for unit_day in self._at_depot[night] for rank in unit_days.needs(unit_day)]
            for unit_day, rank in sorted(
                here, key=lambda e: -unit_days.days_over(e[1], e[0].priced.carried.clocks[e[1]])
            ):
                self._try(self._added(unit_day, rank) if self._has_place(unit_day, rank) else [], 0.0)

    def mend(self, patience: int, by_day: bool = False) -> None:
        """Until no fault is left, or that many moves in a row have gained nothing. It ends at the best that it met."""
        unit_days, random = self._unit_days, self._random
        crossing = Crossing(unit_days.network, (each.duty for each in self._days if each.duty)) if by_day else None
        least, best, duties, in_vain = unit_days.total, self._as_it_is(), [each.duty for each in self._days], 0
        while unit_days.faulty and in_vain < patience and time.monotonic() < self._deadline:
            unit_day = (
                random.choice(list(unit_days.faulty))
                if random.random() < NEAR_A_FAULT
                else random.choice(unit_days.all)
            )
            if crossing and random.random() < BY_DAY:
                self._cross(crossing, self._back_from(unit_day))
            else:
                self._step(self._back_from(unit_day), HOT)
            in_vain += 1
            if unit_days.total < least - 1 or not unit_days.faulty:
                least, best, duties, in_vain = unit_days.total, self._as_it_is(), [each.duty for each in self._days], 0
        self._apply(best)
        for unit_day, duty in zip(self._days, duties, strict=True):
            unit_day.duty = duty
        unit_days.price_all()

    def polish(self, moves: int) -> None:
        """Fewer units and services, less change and a more even spread. Last, every service to spare is dropped."""
        unit_days = self._unit_days
        for move in range(moves if unit_days.all else 0):
            if time.monotonic() > self._deadline:
                break
            self._step(self._random.choice(unit_days.all), WARM * (COLD / WARM) ** (move / moves))
        for unit_day in self._days:
            for rank in sorted(unit_day.services):
                self._try([(unit_day, unit_day.after, unit_day.services - {rank})], 0.0)

    def _back_from(self, unit_day: UnitDay) -> UnitDay:
        for _ in range(self._random.randrange(min(MOST_DAYS_BACK, len(self._unit_days.period.days) + 1) + 1)):
            unit_day = unit_day.before or unit_day
        return unit_day

    def _step(self, unit_day: UnitDay, heat: float) -> None:
        self._try(self._random.choice(self._moves)(unit_day), -heat * math.log(1 - self._random.random()))

    def _cross(self, crossing: Crossing, one: UnitDay) -> None:
        """Each of two unit days keeps its end, and takes the other's beginning with all that came before."""
        unit_days, random = self._unit_days, self._random
        other = random.choice(self._working[one.day, one.spot[1]] or [one])
        if other is one or not (one.duty and other.duty and one.before and other.before):
            return
        old, rank = (one.duty, other.duty), random.randrange(len(one.duty.diagram.links))
        if not (ranks := crossing.ranks(one.duty.diagram, rank, other.duty.diagram)):
            return
        ends = (one.duty.diagram, rank), (other.duty.diagram, random.choice(ranks))
        new, total = (crossing.crossed(*ends[1], *ends[0]), crossing.crossed(*ends[0], *ends[1])), unit_days.total

        def exchange(duties: tuple[Duty, Duty]) -> None:
            first, second, (one.duty, other.duty) = one.before, other.before, duties
            assert first and second
            first.lead_to(other)
            second.lead_to(one)

        exchange(new)
        unit_days.price_from(one)
        unit_days.price_from(other)
        if unit_days.total - total <= -HOT * math.log(1 - random.random()):
            unit_days.keep()
            for pair in zip(old, new, strict=True):
                crossing.note(*pair)
        else:
            exchange(old)
            unit_days.undo()

    def _try(self, change: Change, most_rise: float) -> None:
        if not change:
            return
        unit_days, total, was_valid = self._unit_days, self._unit_days.total, not self._unit_days.faulty
        before = self._apply(change)
        for (unit_day, after, services), (_, _, old_services) in zip(change, reversed(before), strict=True):
            unit_days.price_from(after if after and services == old_services else unit_day)
        if unit_days.total - total <= most_rise and not (was_valid and unit_days.faulty):
            unit_days.keep()
        else:
            self._apply(before)
            unit_days.undo()

    def _apply(self, change: Change) -> Change:
        """Returns the change that takes it back."""
        before = [(unit_day, unit_day.after, unit_day.services) for unit_day, _, _ in reversed(change)]
        for unit_day, after, services in change:
            for rank in unit_day.services ^ services:
                self._booked[unit_day.day, unit_day.spot[0], rank] += 1 if rank in services else -1
            unit_day.services = services
            if after:
                unit_day.lead_to(after)
        return before

    def _as_it_is(self) -> Change:
        return [(unit_day, unit_day.after, unit_day.services) for unit_day in self._unit_days.all]

    def _swap(self, unit_day: UnitDay) -> Change:
        other = self._random.choice(self._together.get((unit_day.day, unit_day.spot), [unit_day]))
        if other is unit_day or unit_day.after is None:
            return []
        return [(unit_day, other.after, unit_day.services), (other, unit_day.after, other.services)]

    def _toggle(self, unit_day: UnitDay) -> Change:
        if not (unit_day.day and (needs := self._unit_days.needs(unit_day))):
            return []
        rank = self._random.choice(needs)
        return (
            [(unit_day, unit_day.after, unit_day.services - {rank})]
            if rank in unit_day.services
            else self._added(unit_day, rank)
        )

    def _shift(self, unit_day: UnitDay) -> Change:
        """Give it a service in place of the unit's last or next."""
        if not (unit_day.day and (needs := self._unit_days.needs(unit_day))):
            return []
        rank, way = self._random.choice(needs), self._random.choice(("before", "after"))
        if not (change := self._added(unit_day, rank)):
            return []
        other = getattr(unit_day, way)
        while other and other is not unit_day and rank not in other.services:
            other = getattr(other, way)
        if other is None or any(other is each for each, _, _ in change):
            return change
        return [*change, (other, other.after, other.services - {rank})]

    def _added(self, unit_day: UnitDay, rank: int) -> Change:
        """Where the depot is full, another unit gives up its place."""
        if rank in unit_day.services or unit_day.spot[0] not in self._unit_days.services[rank].places:
            return []
        change: Change = [(unit_day, unit_day.after, unit_day.services | {rank})]
        if self._has_place(unit_day, rank):
            return change
        booked = [each for each in self._at_depot[unit_day.day, unit_day.spot[0]] if rank in each.services]
        if not booked:
            return []
        other = self._random.choice(booked)
        return [*change, (other, other.after, other.services - {rank})]

    def _has_place(self, unit_day: UnitDay, rank: int) -> bool:
        return self._booked[unit_day.day, unit_day.spot[0], rank] < self._unit_days.services[rank].units_per_night
