"""Anneals a roster. Units that spend a night together swap their next days, and services come, go and move."""

import math
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from random import Random

from unitplan.tasks.model.stock import Spot
from unitplan.tasks.roster.habits import Habits
from unitplan.tasks.roster.turns import FAULT, Turn, Turns

HOT, WARM, COLD = 0.2 * FAULT, 0.4, 0.03  # while mending faults, and from the start to the end of the polish
NEAR_A_FAULT = 0.8  # of the moves that mend
MOST_DAYS_BACK = 10  # from a fault

Change = list[tuple[Turn, Turn | None, frozenset[int]]]  # turns, each with its next turn and its services


class Annealing:
    def __init__(self, turns: Turns, random: Random, deadline: float) -> None:
        self._turns, self._random, self._deadline = turns, random, deadline
        self._together: dict[tuple[int, Spot], list[Turn]] = defaultdict(list)  # by night
        self._at_depot: dict[tuple[int, int], list[Turn]] = defaultdict(list)  # by night and place
        self._booked: Counter[tuple[int, int, int]] = Counter()  # by night, place and service
        self._days = [turn for turn in turns.all if turn.day]
        for turn in self._days:
            self._together[turn.day, turn.spot].append(turn)
            self._at_depot[turn.day, turn.spot[0]].append(turn)
        for turn in () if turns.period.cyclic else turns.firsts.values():
            self._together[0, turn.spot].append(turn)
        self._moves: list[Callable[[Turn], Change]] = [self._swap, self._swap, self._toggle, self._shift]

    def book(self, habits: Habits) -> None:
        """The services of another roster, where they still fit; or else all that fit, those most due first."""
        turns = self._turns
        for turn in sorted(self._days, key=lambda each: each.day):
            for rank in turns.needs(turn):
                if (turn.day, turn.priced.carried.unit, turns.services[rank].id) in habits.services:
                    self._try(self._added(turn, rank) if self._has_place(turn, rank) else [], math.inf)
        for night in sorted(self._at_depot) if turns.faulty else ():
            here = [(turn, rank) for turn in self._at_depot[night] for rank in turns.needs(turn)]
            for turn, rank in sorted(here, key=lambda e: -turns.days_over(e[1], e[0].priced.carried.clocks[e[1]])):
                self._try(self._added(turn, rank) if self._has_place(turn, rank) else [], 0.0)

    def mend(self, patience: int) -> None:
        """Until no fault is left, or that many moves in a row have gained nothing. It ends at the best that it met."""
        turns, random = self._turns, self._random
        least, best, in_vain = turns.total, self._as_it_is(), 0
        while turns.faulty and in_vain < patience and time.monotonic() < self._deadline:
            turn = random.choice(list(turns.faulty)) if random.random() < NEAR_A_FAULT else random.choice(turns.all)
            self._step(self._back_from(turn), HOT)
            in_vain += 1
            if turns.total < least - 1 or not turns.faulty:
                least, best, in_vain = turns.total, self._as_it_is(), 0
        self._apply(best)
        turns.price_all()

    def polish(self, moves: int) -> None:
        """Fewer units and services, less change and a more even spread. Last, every service to spare is dropped."""
        turns = self._turns
        for move in range(moves if turns.all else 0):
            if time.monotonic() > self._deadline:
                break
            self._step(self._random.choice(turns.all), WARM * (COLD / WARM) ** (move / moves))
        for turn in self._days:
            for rank in sorted(turn.services):
                self._try([(turn, turn.after, turn.services - {rank})], 0.0)

    def _back_from(self, turn: Turn) -> Turn:
        for _ in range(self._random.randrange(min(MOST_DAYS_BACK, len(self._turns.period.days) + 1) + 1)):
            turn = turn.before or turn
        return turn

    def _step(self, turn: Turn, heat: float) -> None:
        self._try(self._random.choice(self._moves)(turn), -heat * math.log(1 - self._random.random()))

    def _try(self, change: Change, most_rise: float) -> None:
        if not change:
            return
        turns, total, was_valid = self._turns, self._turns.total, not self._turns.faulty
        before = self._apply(change)
        for (turn, after, services), (_, _, old_services) in zip(change, reversed(before), strict=True):
            turns.price_from(after if after and services == old_services else turn)
        if turns.total - total <= most_rise and not (was_valid and turns.faulty):
            turns.keep()
        else:
            self._apply(before)
            turns.undo()

    def _apply(self, change: Change) -> Change:
        """Returns the change that takes it back."""
        before = [(turn, turn.after, turn.services) for turn, _, _ in reversed(change)]
        for turn, after, services in change:
            for rank in turn.services ^ services:
                self._booked[turn.day, turn.spot[0], rank] += 1 if rank in services else -1
            turn.services = services
            if after:
                turn.lead_to(after)
        return before

    def _as_it_is(self) -> Change:
        return [(turn, turn.after, turn.services) for turn in self._turns.all]

    def _swap(self, turn: Turn) -> Change:
        other = self._random.choice(self._together.get((turn.day, turn.spot), [turn]))
        if other is turn or turn.after is None:
            return []
        return [(turn, other.after, turn.services), (other, turn.after, other.services)]

    def _toggle(self, turn: Turn) -> Change:
        if not (turn.day and (needs := self._turns.needs(turn))):
            return []
        rank = self._random.choice(needs)
        return [(turn, turn.after, turn.services - {rank})] if rank in turn.services else self._added(turn, rank)

    def _shift(self, turn: Turn) -> Change:
        """Give it a service in place of the unit's last or next."""
        if not (turn.day and (needs := self._turns.needs(turn))):
            return []
        rank, way = self._random.choice(needs), self._random.choice(("before", "after"))
        if not (change := self._added(turn, rank)):
            return []
        other = getattr(turn, way)
        while other and other is not turn and rank not in other.services:
            other = getattr(other, way)
        if other is None or any(other is each for each, _, _ in change):
            return change
        return [*change, (other, other.after, other.services - {rank})]

    def _added(self, turn: Turn, rank: int) -> Change:
        """Where the depot is full, another unit gives up its place."""
        if rank in turn.services or turn.spot[0] not in self._turns.services[rank].places:
            return []
        change: Change = [(turn, turn.after, turn.services | {rank})]
        if self._has_place(turn, rank):
            return change
        booked = [each for each in self._at_depot[turn.day, turn.spot[0]] if rank in each.services]
        if not booked:
            return []
        other = self._random.choice(booked)
        return [*change, (other, other.after, other.services - {rank})]

    def _has_place(self, turn: Turn, rank: int) -> bool:
        return self._booked[turn.day, turn.spot[0], rank] < self._turns.services[rank].units_per_night
