"""Gives a plan's diagrams to units so that each has its services in time (rule 11)."""

import math
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import NamedTuple

from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Plan
from unitplan.tasks.roster import overdue
from unitplan.tasks.roster.annealing import Annealing
from unitplan.tasks.roster.day_swaps import Diagrams, swapped
from unitplan.tasks.roster.diagrams import paths_as_before, period_steps
from unitplan.tasks.roster.habits import Habits
from unitplan.tasks.roster.nights import Unit, duties_of, roster, spares
from unitplan.tasks.roster.turns import BACKLOG, UNIT, Turns

# Moves for each turn: in vain before mending stops, the same after a swap by day, and of the polish.
PATIENCE, SHORT_PATIENCE, POLISH = 12, 2, 60
LEAST_TURNS = 40  # that those are counted for
SWAPS_IN_VAIN = 12


class Roster(NamedTuple):
    plan: Plan  # which swaps by day may have changed
    steps: list[Step]
    units: int  # that move. A spare may stand in for one that is due.
    fault: float  # by how much it breaks rule 11; 0 if it is valid
    backlog: int  # the units that will fall due after the period sooner than the depots can take them
    sentences: list[str]
    nights: list[overdue.Night]


class Rosterer(NamedTuple):
    earlier: Habits  # to keep to
    start: Habits  # to start from
    looks_ahead: bool = False  # whether a backlog is worse than another unit

    def roster(self, network: Network, plan: Plan, steps: list[Step], seed: int, deadline: float = math.inf) -> Roster:
        """Units of one train go their ways as in `steps`, where they can."""
        random, now = Random(seed), Diagrams(plan, paths_as_before(network, plan, steps))
        turns, annealing = self._mended(network, now, self.start, PATIENCE, random, deadline)
        in_vain = 0
        while turns.faulty and in_vain < SWAPS_IN_VAIN and time.monotonic() < deadline:
            in_vain += 1
            paths = [turn.duty.path for each in overdue.overdue(turns) for turn in each.turns if turn.duty]
            if paths and (trial := swapped(network, now, random.choice(paths), random)):
                start = Habits.of(period_steps(network, list(_units(turns))))
                tried = self._mended(network, trial, start, SHORT_PATIENCE, random, deadline)
                if tried[0].fault < turns.fault - 1e-6:
                    now, (turns, annealing), in_vain = trial, tried, 0
        annealing.mend(PATIENCE * max(len(turns.all), LEAST_TURNS))
        annealing.polish(0 if turns.faulty else POLISH * max(len(turns.all), LEAST_TURNS))
        units = list(_units(turns))
        working = Counter(unit.spot[1] for unit in units if unit.duties)
        by_type = sum(max(count - network.types[kind].available, 0) for kind, count in working.items())
        over = int(max(by_type, working.total() - network.most_units))
        return Roster(
            now.plan,
            period_steps(network, units),
            working.total(),
            (turns.fault if turns.faulty else 0.0) + over,
            turns.backlog,
            overdue.sentences(turns) + [f"The services need {over} more than the units allowed."] * bool(over),
            overdue.nights_of(overdue.overdue(turns) if turns.faulty else overdue.stranded(turns)),
        )

    def _mended(
        self, network: Network, now: Diagrams, start: Habits, patience: int, random: Random, deadline: float
    ) -> tuple[Turns, Annealing]:
        units = roster(network, now.plan, duties_of(network, now.paths), start)
        backlog_cost = BACKLOG + UNIT * self.looks_ahead
        turns = Turns(network, units + spares(network, units), self.earlier, backlog_cost)
        annealing = Annealing(turns, random, deadline)
        annealing.book(start)
        annealing.mend(patience * max(len(turns.all), LEAST_TURNS))
        return turns, annealing


def _units(turns: Turns) -> Iterator[Unit]:
    for first in turns.firsts.values():
        assert first.unit
        unit, turn = replace(first.unit, duties=[], services=[]), first.after
        while turn and turn.day:
            unit.duties += [turn.duty] if turn.duty else []
            unit.services += [(turn.day, rank, turn.spot[0]) for rank in sorted(turn.services)]
            turn = turn.after
        unit.next_id = turn.unit.id if turn and turn.unit else None
        yield unit
