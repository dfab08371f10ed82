"""What it would take to save one unit, two, and so on: which what-ifs to plan, and for how long."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from unitplan.tasks.common.errors import NoPlanError
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.publish.result import Run

log = logging.getLogger(__name__)

MOVE, SHORTEN = REMEDIES = ("move", "shorten")
FIGURE = {MOVE: "moved_minutes", SHORTEN: "crowding"}
LEAST_RUNGS = 3  # tried by shortening, even where moving trains saves fewer
BASE_SHARE, DEEPEST_SHARE = 0.15, 0.4  # of the time that is left
USEFUL_S = 4.0  # a shorter search is not worth a run's fixed time

# Plans a what-if for at most so many seconds, going on from a run. Raises NoPlanError.
Planner = Callable[[Overrides, float, Run | None], Run]


class Limit(NamedTuple):
    """A remedy has no plan with so few units."""

    remedy: str
    units: int
    reason: str  # impossible, which is proved; not found; or not tried, for want of time


@dataclass
class Ladder:
    """The plan of the timetable as it is, and for each remedy the plans with fewer units."""

    base: Run
    runs: dict[str, list[Run]] = field(default_factory=lambda: {remedy: [] for remedy in REMEDIES})
    limits: dict[str, Limit] = field(default_factory=dict)

    def fewest(self, remedy: str) -> int:
        return min(run.units for run in [self.base, *self.runs[remedy]])

    def rung(self, remedy: str, units: int) -> Run | None:
        """The plan with no more units that takes least of the remedy."""
        runs = (run for run in self.runs[remedy] if run.units <= units)
        return min(runs, key=lambda run: (run.metrics.get(FIGURE[remedy]) or 0, -run.units), default=None)

    def add(self, remedy: str, run: Run) -> bool:
        """Whether it counts. No remedy may cancel more trains, and moving them may not crowd them more."""
        is_crowded = remedy == MOVE and run.crowding > self.base.crowding + 0.011
        if is_fair := run.cancelled <= self.base.cancelled and not is_crowded:
            self.runs[remedy].append(run)
        return is_fair


class Climb:
    """One time limit covers all the runs, with what each spends outside its search."""

    def __init__(
        self, plan: Planner, moving: Overrides, seconds: float, clock: Callable[[], float] = time.monotonic
    ) -> None:
        """`moving` is the what-if that lets trains move, with those that all runs have."""
        self._plan, self._moving, self._clock = plan, moving, clock
        self._deadline, self._fixed_s = clock() + seconds, 0.0
        self.ladder: Ladder | None = None  # as far as it has come

    def run(self) -> Ladder:
        """The fewest units that moves allow come first. That plan is then a start for each rung above it."""
        fixed = replace(self._moving, max_shift=0)
        log.info("Planning the timetable as it is.")
        self.ladder = ladder = Ladder(base := self._timed(fixed, BASE_SHARE, None))
        ladder.limits = {remedy: Limit(remedy, base.units - 1, "not tried") for remedy in REMEDIES if base.units}
        if not base.units:
            return ladder
        log.info("That takes %s units. Planning for the fewest with trains moved.", base.units)
        deepest = self._timed(self._moving, DEEPEST_SHARE, base)
        is_proved = ladder.add(MOVE, deepest) and deepest.units_bound >= ladder.fewest(MOVE)
        ladder.limits[MOVE] = Limit(MOVE, ladder.fewest(MOVE) - 1, "impossible" if is_proved else "not found")
        lowest = max(min(ladder.fewest(MOVE), base.units - LEAST_RUNGS), 0)
        is_least = deepest.metrics.get("moved_minutes") == deepest.metrics.get("moved_minutes_bound")
        todo = [
            (remedy, units)
            for units in range(base.units - 1, lowest - 1, -1)
            for remedy in (SHORTEN, MOVE)  # if time runs out, a move's rung has the deepest plan to show
            if remedy == SHORTEN or units >= ladder.fewest(MOVE) + is_least
        ]
        shortening = replace(fixed, when_short="cancel" if base.cancelled else "shorten")
        while todo and (runs := min(len(todo), self._left() // (self._fixed_s + USEFUL_S))) >= 1:
            remedy, units = todo.pop(0)
            log.info("Planning for %s units, with trains %s.", units, "moved" if remedy == MOVE else "shortened")
            if remedy == MOVE:
                ladder.add(MOVE, self._timed(replace(self._moving, units=units), 1 / runs, ladder.rung(MOVE, units)))
            elif not self._shorten(ladder, replace(shortening, units=units), 1 / runs):
                todo = [each for each in todo if each[0] == MOVE]
        return ladder

    def _shorten(self, ladder: Ladder, what_if: Overrides, share: float) -> bool:
        assert what_if.units is not None
        try:
            run = self._timed(what_if, share, None)
            is_found = ladder.add(SHORTEN, run)
            is_proved = run.metrics["cancelled_bound"] > ladder.base.cancelled
        except NoPlanError as error:
            is_found, is_proved = False, str(error).startswith("No valid plan exists")
        reason = "not tried" if is_found else "impossible" if is_proved else "not found"
        ladder.limits[SHORTEN] = Limit(SHORTEN, ladder.fewest(SHORTEN) - 1 if is_found else what_if.units, reason)
        return is_found

    def _timed(self, what_if: Overrides, share: float, start: Run | None) -> Run:
        began = self._clock()
        run = self._plan(what_if, max(self._left() * share - self._fixed_s, 1.0), start)
        self._fixed_s = max(self._clock() - began - run.metrics["search_seconds"], 0.0)
        return run

    def _left(self) -> float:
        return self._deadline - self._clock()
