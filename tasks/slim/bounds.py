"""What is proved about the best possible plan."""

import math
from collections import Counter
from typing import NamedTuple

from unitplan.tasks.model.network import END, START, Network
from unitplan.tasks.model.score import MINOR_CHANGE, Score

CRITERIA = Score._fields[1:]
STEP = {"shortfall": 1, "units": 1, "empty_runs": 1, "changes": MINOR_CHANGE, "cost": 0}  # between possible values
TOLERANCE = {"shortfall": 1e-3, "units": 1e-3, "empty_runs": 1e-3, "changes": 1e-3, "cost": 5e-3}


class Bound(NamedTuple):
    """No valid plan that is within `given` on each earlier criterion has less than `value` of this one."""

    criterion: str
    value: float
    given: tuple[float, ...] = ()

    @classmethod
    def proved(cls, criterion: str, objective: float, held: Score) -> "Bound":
        """From a solver's bound on that criterion alone, with the earlier ones held to those of `held`."""
        if (step := STEP[criterion]) and math.isfinite(objective):
            objective = step * math.ceil((objective - TOLERANCE[criterion] - 1e-6 * abs(objective)) / step)
        return cls(criterion, objective, held[1 : Score._fields.index(criterion)])


class Bounds:
    def __init__(self, network: Network) -> None:
        self._known = [Bound("units", busiest_moment(network))]

    def add(self, bound: Bound) -> None:
        self._known.append(bound)

    @property
    def impossible(self) -> bool:
        """Whether it is proved that no valid plan exists."""
        return any(b.value > 0 if b.criterion == "shortfall" else b.value == math.inf for b in self._known)

    @property
    def units(self) -> int:
        return int(max(b.value for b in self._known if b.criterion == "units" and b.value < math.inf))

    def least(self, criterion: str, score: Score) -> float:
        """The least that a plan can have of a criterion, if it is as good as `score` on each earlier one."""
        holding = (
            bound.value
            for bound in self._known
            if bound.criterion == criterion and all(has <= most for has, most in zip(score[1:], bound.given))  # noqa: B905
        )
        return max([0.0, *holding])

    def first_open(self, score: Score) -> str | None:
        """The first criterion on which a better plan may exist; None if the score is optimal."""
        if score.shortfall:
            return "shortfall"
        for criterion in CRITERIA:
            if getattr(score, criterion) > self.least(criterion, score) + TOLERANCE[criterion]:
                return criterion
        return None


def busiest_moment(network: Network) -> int:
    """A bound that needs no solver: the most units that must be on trips at once."""
    change: Counter[int] = Counter()
    for trip in network.trips:
        change[trip.times_s[START]] += len(trip.formations[0])
        change[trip.times_s[END]] -= len(trip.formations[0])
    running = most = 0
    for moment in sorted(change):
        running += change[moment]
        most = max(most, running)
    return most
