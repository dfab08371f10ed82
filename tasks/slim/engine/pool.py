"""The paper's list L: the best plans so far, in order (section 3), and extraction from it (section 3.2.1)."""

from bisect import insort_left
from random import Random
from typing import NamedTuple

from unitplan.tasks.common.extensible import Extensible
from unitplan.tasks.model.instance.period import Period
from unitplan.tasks.model.instance.shifts import Shifts
from unitplan.tasks.model.solution.criteria import Score
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.model.solution.roster import Roster


class _Ranked(NamedTuple):
    score: Score
    plan: Plan


class Ranked(Extensible, _Ranked):
    further = ("roster", "period", "shifts")
    roster: Roster | None = None  # if a rule follows single units
    period: Period | None = None  # the layout of the days that the plan's links are numbered in
    shifts: Shifts = frozenset()

    @property
    def promise(self) -> tuple[float, ...]:
        """How it would rank once repaired. A gain in cost alone is not worth a repair."""
        return self.score.before("reassigned")[1:]


class RankedList:
    """Holds at most `size` plans. Equal plans are all kept, since their number is the measure of convergence."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.entries: list[Ranked] = []
        self.candidate: Ranked | None = None  # the most promising of those that are not valid

    @property
    def best(self) -> Ranked | None:
        return self.entries[0] if self.entries else None

    @property
    def to_repair(self) -> list[Ranked]:
        """The plans that would be the best if they were valid."""
        best, candidate = self.entries[0], self.candidate
        promising = [candidate] if candidate and candidate is not best and candidate.promise < best.promise else []
        return [best, *promising] if best.score.violation else promising

    def insert(self, entry: Ranked) -> None:
        """A newcomer goes ahead of its equals, so that the search drifts across a plateau."""
        insort_left(self.entries, entry, key=lambda each: each.score)
        del self.entries[self.size :]
        if entry.score.violation:
            self.candidate = min(self.candidate or entry, entry, key=self._worth_repairing)

    def mended(self, start: Ranked, found: Ranked) -> None:
        """A candidate gives way to its repair, though that may promise less."""
        if self.candidate is start:
            self.candidate = found if found.score.violation else None

    def _worth_repairing(self, entry: Ranked) -> tuple[tuple[float, ...], Score]:
        """While no plan is valid, a few empty runs are no reason to give up one that is nearer to being so."""
        return entry.score.up_to("units")[1:] if self.entries[0].score.violation else entry.promise, entry.score

    def extract(self, rule: str, random: Random) -> Ranked | None:
        """`elite`: the best. `uniform`: any. `biased`: the plan of rank r with weight 1/r."""
        if rule == "elite" or not self.entries:
            return self.best
        weights = [1 / rank if rule == "biased" else 1 for rank in range(1, len(self.entries) + 1)]
        return random.choices(self.entries, weights)[0]

    def convergence(self) -> float:
        """The share of the list's places held by plans as good as the best."""
        return sum(entry.score == self.entries[0].score for entry in self.entries) / self.size
