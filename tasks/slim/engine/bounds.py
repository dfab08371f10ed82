"""What is proved about the best possible plan."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from unitplan.tasks.model.evaluation import enough_units
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.rules import rules_of
from unitplan.tasks.model.solution.criteria import CRITERIA, Score

if TYPE_CHECKING:
    from unitplan.tasks.model.block_model.program import Program

IN_SINGLE_UNITS = ("violation", "cancelled", "crowding", "units", "moved_minutes")  # criteria that count no blocks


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
        if program.problem.aggregation is not Aggregation.BLOCKS and criterion not in IN_SINGLE_UNITS:
            raise ValueError(f"single units give no bound on {criterion}")
        return cls.proved(criterion, objective, held)


class Bounds:
    def __init__(self, network: Network) -> None:
        self._known = [Bound("units", 0 if network.replan else busiest_moment(network))]
        self._known += [Bound("price", network.replan.price_so_far)] if network.replan else []
        self._enough = {"units": enough_units(network)}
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
            least = max(self.least(criterion, score), self._enough.get(criterion, 0))
            if getattr(score, criterion) > least + CRITERIA[criterion].tolerance:
                return criterion
        return None


def busiest_moment(network: Network) -> int:
    """A bound that needs no solver: the most units that must be on trips at once."""
    change: Counter[tuple[int, int]] = Counter()
    for number, trip in enumerate(network.trips):
        leaves_s, arrives_s = trip.least_times_s
        change[network.day_type_of_trip(number), leaves_s] += len(trip.formations[0])
        change[network.day_type_of_trip(number), max(arrives_s, leaves_s)] -= len(trip.formations[0])
    running = most = 0
    for moment in sorted(change):
        running += change[moment]
        most = max(most, running)
    return most
