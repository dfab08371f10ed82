"""Ranks the plans that arrive, and keeps the record of the search."""

import logging
import time
from itertools import takewhile

from unitplan.tasks.model.solution.criteria import Score
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.slim.engine.explain import sentences, tally
from unitplan.tasks.slim.engine.hooks import SearchHooks
from unitplan.tasks.slim.engine.job import Outcome
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.result import Iteration, Nearest
from unitplan.tasks.slim.engine.running import RunningJob
from unitplan.tasks.slim.engine.state import State

log = logging.getLogger(__name__)

LOST = ("crashed", "overran", "failed")
MOST_LOST_SHARE, MOST_LOST_IN_A_ROW = 0.1, 30


class Journal:
    def __init__(self, state: State, hooks: SearchHooks, began: float) -> None:
        self.state, self._hooks, self._began = state, hooks, began
        self.iterations: list[Iteration] = []
        self.first_reached: dict[int, float] = {}  # seconds until a valid plan had this many units

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def has_lost_rounds(self) -> bool:
        """Whether so many since the last gain were lost that their finding nothing says little."""
        since = [row.solver_status in LOST for row in takewhile(lambda row: not row.improved, self.iterations[::-1])]
        return sum(since) > MOST_LOST_SHARE * len(since)

    @property
    def is_hopeless(self) -> bool:
        return sum(row.solver_status in LOST for row in self.iterations[-MOST_LOST_IN_A_ROW:]) == MOST_LOST_IN_A_ROW

    def rank(self, plan: Plan | Ranked, started: RunningJob | None = None) -> None:
        state, hooks = self.state, self._hooks
        entry, before = plan if isinstance(plan, Ranked) else state.scored(plan), state.ranked.best
        state.ranked.insert(entry)
        improved = before is None or entry.score < before.score
        if started:
            started.score = min(entry.score, started.score or entry.score)
            started.improved |= improved
        if improved and entry.score.violation and hooks.on_nearest:
            schedule = state.schedule(entry)
            hooks.on_nearest(Nearest(state.steps(entry), tally(schedule), sentences(schedule)))
        if improved and not entry.score.violation:
            self.first_reached.setdefault(entry.score.units, self.elapsed)
            if hooks.on_best:
                hooks.on_best(state.steps(entry))

    def record(self, started: RunningJob, outcome: Outcome) -> None:
        if outcome.status in ("crashed", "overran"):
            log.warning(
                "Sub-solve %d (%s) %s. %s", started.number, started.job.heuristic, outcome.status, outcome.message
            )
        elif outcome.status == "failed":
            log.warning("Sub-solve %d (%s) ended in a solver's error.", started.number, started.job.heuristic)
        elif outcome.message:
            log.info("%s", outcome.message)
        best = self.state.ranked.best.score if self.state.ranked.best else None
        self.iterations.append(
            Iteration(
                started.number,
                started.job.heuristic,
                started.job.size,
                outcome.status,
                time.monotonic() - started.began,
                self.elapsed,
                *_figures(started.score),
                started.improved,
                *_figures(best),
                self.state.units_bound,
                *(
                    (best.cancelled, best.crowding, best.price, best.moved_minutes)
                    if best and not best.violation
                    else ()
                ),
            )
        )
        if self._hooks.on_iteration:
            self._hooks.on_iteration(self.iterations[-1])


def _figures(score: Score | None) -> tuple[int | None, int | None, float | None]:
    if score is None or score.violation:
        return None, None, None
    return score.units, score.empty_runs, round(score.cost, 2)
