"""How plans rank: one ordered table, which the score, the weights, the bounds and the search's patience all read."""

from collections.abc import Mapping
from typing import Annotated, NamedTuple, get_type_hints

from unitplan.tasks.model.link import END, START
from unitplan.tasks.model.network import Network

# In a re-plan, a lost connection is 1 change. A connection worked by other units, or a new start or end
# of the day, counts for much less, but enough that an unchanged timetable keeps its plan whole.
MINOR_CHANGE = 1 / 64

Weights = Mapping[str, float]  # by criterion


class Criterion(NamedTuple):
    step: float  # between the values that it can take; 0 if it can take any
    weight: float  # in the one objective that steers a solve
    patience: int  # rounds without a gain, for each 500 trips, while this is the first that the bounds leave open
    tolerance: float = 1e-3  # of a solver's bound on it


class Score(NamedTuple):
    """Less is better, in this order. A plan is valid when its shortfall is 0."""

    shortfall: Annotated[int, Criterion(step=1, weight=2000, patience=150)]
    units: Annotated[int, Criterion(step=1, weight=100, patience=120)]
    empty_runs: Annotated[int, Criterion(step=1, weight=1, patience=60)]
    changes: Annotated[float, Criterion(step=MINOR_CHANGE, weight=0.04, patience=30)]
    cost: Annotated[float, Criterion(step=0, weight=0.3, patience=20, tolerance=5e-3)]  # weighs a unit's day

    def before(self, criterion: str) -> tuple[float, ...]:
        """Its values on all that ranks before a criterion, to compare with another score's."""
        return self[: self._fields.index(criterion)]

    def up_to(self, criterion: str) -> tuple[float, ...]:
        """The same, with the criterion itself."""
        return (*self.before(criterion), getattr(self, criterion))

    def held(self, criterion: str) -> dict[str, float]:
        """By name, what a valid plan must match before it can beat this score on a criterion."""
        return {name: getattr(self, name) for name in GOALS if ranks_before(name, criterion)}


CRITERIA: dict[str, Criterion] = {
    name: hint.__metadata__[0] for name, hint in get_type_hints(Score, include_extras=True).items()
}
GOALS = tuple(name for name in CRITERIA if name != "shortfall")  # those on which valid plans differ
REPLAN_COST_WEIGHT = 0.015  # so that cost ranks after the changes


def ranks_before(first: str, second: str) -> bool:
    return Score._fields.index(first) < Score._fields.index(second)


def weights_for(network: Network, replanning: bool = False) -> Weights:
    """The ranking as one objective. It steers a solve; plans are always compared by their true scores."""
    hours = sum(trip.times_s[END] - trip.times_s[START] for trip in network.trips) / 3600
    day_km = 10 * sum(trip.km for trip in network.trips) / hours  # a unit runs for some ten hours
    day_cost = max(kind.daily_cost + day_km * kind.cost_per_km for kind in network.types) + network.coupling_cost
    weights = {name: criterion.weight for name, criterion in CRITERIA.items()}
    return weights | {"cost": (REPLAN_COST_WEIGHT if replanning else weights["cost"]) / (day_cost or 1)}
