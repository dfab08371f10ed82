"""The paper's list L: the best plans so far, in order (section 3), and extraction from it (section 3.2.1)."""

from bisect import insort_left
from random import Random
from typing import NamedTuple

from unitplan.tasks.model.criteria import Score
from unitplan.tasks.model.plan import Plan


class Ranked(NamedTuple):
    score: Score
    plan: Plan


class RankedList:
    """Holds at most `size` plans. Equal plans are all kept, since their number is the measure of convergence."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.entries: list[Ranked] = []

    @property
    def best(self) -> Ranked | None:
        return self.entries[0] if self.entries else None

    def insert(self, entry: Ranked) -> None:
        """A newcomer goes ahead of its equals, so that the search drifts across a plateau."""
        insort_left(self.entries, entry, key=lambda each: each.score)
        del self.entries[self.size :]

    def extract(self, rule: str, random: Random) -> Ranked | None:
        """`elite`: the best. `uniform`: any. `biased`: the plan of rank r with weight 1/r."""
        if rule == "elite" or not self.entries:
            return self.best
        weights = [1 / rank if rule == "biased" else 1 for rank in range(1, len(self.entries) + 1)]
        return random.choices(self.entries, weights)[0]

    def convergence(self) -> float:
        """The share of the list's places held by plans as good as the best."""
        return sum(entry.score == self.entries[0].score for entry in self.entries) / self.size
