"""Ranks the plans that arrive, and keeps the record of the search."""

import logging
import time

from unitplan.tasks.model.criteria import Score
from unitplan.tasks.model.plan import Plan
from unitplan.tasks.roster.servicing import Roster
from unitplan.tasks.slim.answer import Answer
from unitplan.tasks.slim.explain import sentences, tally
from unitplan.tasks.slim.hooks import SearchHooks
from unitplan.tasks.slim.job import Outcome
from unitplan.tasks.slim.result import Iteration, Nearest
from unitplan.tasks.slim.running import RunningJob
from unitplan.tasks.slim.state import State

log = logging.getLogger(__name__)


class Journal:
    def __init__(self, state: State, hooks: SearchHooks, began: float) -> None:
        self.state, self._hooks, self._began = state, hooks, began
        self._to_beat: Score | None = None
        self.iterations: list[Iteration] = []
        self.first_reached: dict[int, float] = {}  # seconds until a valid plan had this many units

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def follow(self, state: State, to_beat: Score | None = None) -> None:
        """Go on with another stage, whose plans count only if they need fewer units than one with that score."""
        self.state, self._to_beat = state, to_beat

    def settle_on(self, plan: Plan, roster: Roster | None = None) -> None:
        """Take a plan as the best, whatever its score."""
        self.state.ranked.entries.clear()
        self.state.rostered = None
        self.rank(plan)
        if roster:
            self.take(roster)

    def rank(self, plan: Plan, started: RunningJob | None = None) -> None:
        entry, before = self.state.scored(plan), self.state.ranked.best
        self.state.ranked.insert(entry)
        is_final = bool(entry.score.shortfall) or not self.state.has_services
        self._note(Answer(*entry), is_final and (before is None or entry.score < before.score), started)

    def take(self, roster: Roster, started: RunningJob | None = None) -> None:
        answer, before = self.state.answer_of(roster), self.state.rostered
        if improved := before is None or answer.rank < before.rank:
            self.state.rostered = answer
        self._note(answer, improved, started)

    def _note(self, answer: Answer, is_best: bool, started: RunningJob | None) -> None:
        network, improved = self.state.network, is_best and self._counts(answer.score)
        if started:
            started.score = min(answer.score, started.score or answer.score)
            started.improved |= improved
        if improved and answer.score.shortfall and self._hooks.on_nearest:
            overdue = answer.roster.sentences if answer.roster else []
            lacks = tally(network, answer.plan) or "units overdue for a service"
            self._hooks.on_nearest(Nearest(answer.steps(network), lacks, sentences(network, answer.plan) + overdue))
        if improved and not answer.score.shortfall:
            self.first_reached.setdefault(answer.score.units, self.elapsed)
            if self._hooks.on_best:
                self._hooks.on_best(answer.steps(network, self._hooks.earlier))

    def record(self, started: RunningJob, outcome: Outcome) -> None:
        if outcome.status in ("crashed", "overran"):
            log.warning(
                "Sub-solve %d (%s) %s. %s", started.number, started.job.heuristic, outcome.status, outcome.message
            )
        elif outcome.status == "failed":
            log.warning("Sub-solve %d (%s) ended in a solver's error.", started.number, started.job.heuristic)
        elif outcome.message:
            log.info("%s", outcome.message)
        best = self.state.answer.score if self.state.answer else None
        best = best if best and self._counts(best) else self._to_beat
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
                *((best.cancelled, best.crowding) if best and not best.shortfall else ()),
            )
        )
        if self._hooks.on_iteration:
            self._hooks.on_iteration(self.iterations[-1])

    def _counts(self, score: Score) -> bool:
        return self._to_beat is None or score.up_to("units") < self._to_beat.up_to("units")


def _figures(score: Score | None) -> tuple[int | None, int | None, float | None]:
    if score is None or score.shortfall:
        return None, None, None
    return score.units, score.empty_runs, round(score.cost, 2)
