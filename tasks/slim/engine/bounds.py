"""What is proved about the best possible plan."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.rules import rules_of
from unitplan.tasks.model.solution.criteria import CRITERIA, Score, ranks_before

if TYPE_CHECKING:
    from unitplan.tasks.model.block_model.program import Program


class Bound(NamedTuple):
    """No valid plan that is within `given` on the criteria named there has less than `value` of this one."""

    criterion: str
    value: float
    given: Mapping[str, float] = {}

    @classmethod
    def proved(cls, criterion: str, objective: float, held: Score) -> "Bound":
        """From a least value of that criterion alone, with the earlier ones held to those of `held`."""
        step, tolerance = CRITERIA[criterion].step, CRITERIA[criterion].tolerance
        if step and math.isfinite(objective):
            objective = step * math.ceil((objective - tolerance - 1e-6 * abs(objective)) / step)
        return cls(criterion, objective, held.held(criterion))

    @classmethod
    def of(cls, program: "Program", criterion: str, objective: float, held: Score) -> "Bound":
        """The same, from a solver's bound on a program."""
        if not program.is_relaxation:
            raise ValueError("a restriction of the rules gives no bound")
        if program.problem.aggregation is not Aggregation.BLOCKS and ranks_before("units", criterion):
            raise ValueError(f"single units give no bound on {criterion}")
        return cls.proved(criterion, objective, held)


class Bounds:
    def __init__(self, network: Network) -> None:
        self._known = [Bound("units", busiest_moment(network))]
        self._known += [Bound("violation", len(rule.hopeless())) for rule in rules_of(network)]

    def add(self, bound: Bound) -> None:
        self._known.append(bound)

    @property
    def impossible(self) -> bool:
        """Whether it is proved that no valid plan exists."""
        return any(
            b.value > 0 if b.criterion == "violation" else b.value == math.inf for b in self._known if not b.given
        )

    @property
    def units(self) -> int:
        """The least units of any valid plan."""
        return int(max(b.value for b in self._known if b.criterion == "units" and not b.given and b.value < math.inf))

    def least(self, criterion: str, score: Score) -> float:
        """The least that a plan can have of a criterion, if it is as good as `score` on each earlier one."""
        holding = (
            bound.value
            for bound in self._known
            if bound.criterion == criterion and bound.value < math.inf
            if all(getattr(score, name) <= most for name, most in bound.given.items())
        )
        return max([0.0, *holding])

    def first_open(self, score: Score) -> str | None:
        """The first criterion on which a better plan may exist; None if the score is optimal."""
        if score.violation:
            return "violation"
        for criterion in score.goals:
            if getattr(score, criterion) > self.least(criterion, score) + CRITERIA[criterion].tolerance:
                return criterion
        return None


def busiest_moment(network: Network) -> int:
    """A bound that needs no solver: the most units that must be on trips at once."""
    change: Counter[tuple[int, int]] = Counter()
    for number, trip in enumerate(network.trips):
        change[network.day_type_of_trip(number), trip.times_s[START]] += len(trip.formations[0])
        change[network.day_type_of_trip(number), trip.times_s[END]] -= len(trip.formations[0])
    running = most = 0
    for moment in sorted(change):
        running += change[moment]
        most = max(most, running)
    return most
