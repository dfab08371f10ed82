"""How plans rank: one ordered table, which the score, the weights, the bounds and the search's patience all read."""

from collections.abc import Mapping
from typing import NamedTuple

from unitplan.tasks.common.extensible import Extensible
from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.instance.network import Network

# In a re-plan, a lost connection is 1 change. A connection worked by other units, or a new start or end
# of the day, counts for much less, but enough that an unchanged timetable keeps its plan whole.
MINOR_CHANGE = 1 / 64

Weights = Mapping[str, float]  # by criterion


class Criterion(NamedTuple):
    step: float  # between the values that it can take; 0 if it can take any
    weight: float  # in the one objective that steers a solve
    patience: int  # rounds without a gain, for each 500 trips, while this is the first that the bounds leave open
    tolerance: float = 1e-3  # of a solver's bound on it


CRITERIA = {
    "violation": Criterion(step=1, weight=2000, patience=150),
    "cancelled": Criterion(step=1, weight=500_000, patience=150),
    "crowding": Criterion(step=0, weight=10, patience=150, tolerance=5e-3),  # for each seat and minute
    "price": Criterion(step=0, weight=1, patience=60, tolerance=5e-3),  # of a re-plan
    "backlog": Criterion(step=1, weight=300, patience=60),  # of services, in a chain of nights; it has no bound
    "units": Criterion(step=1, weight=100, patience=120),
    "moved_minutes": Criterion(step=1, weight=5, patience=80),
    "empty_runs": Criterion(step=1, weight=1, patience=60),
    "changes": Criterion(step=MINOR_CHANGE, weight=0.04, patience=30),
    "reassigned": Criterion(step=1, weight=0.002, patience=10),  # trips. Only a re-plan goes on for its sake.
    "cost": Criterion(step=0, weight=0.3, patience=20, tolerance=5e-3),  # weighs a unit's day
}
GOALS = tuple(name for name in CRITERIA if name not in ("violation", "backlog"))  # those that have bounds
SERVICE = ("cancelled", "crowding")  # those of a short fleet. No one objective can span them all, so rows hold these.
REPLAN_COST_WEIGHT = 0.015  # so that cost ranks after the changes
VIOLATION_OVER_SERVICE = 4  # times a cancelled trip's weight

_NAMES = tuple(CRITERIA)
_RANK = {name: rank for rank, name in enumerate(CRITERIA)}


class _Score(NamedTuple):
    violation: int
    units: int
    empty_runs: int
    changes: float
    cost: float


class Score(Extensible, _Score):
    """Less is better, in the order of CRITERIA. A plan is valid when its violation is 0."""

    further = (*SERVICE, "backlog", "price", "moved_minutes", "reassigned")
    cancelled: int | None = None  # None where the scenario allows none
    crowding: float | None = None
    backlog: int | None = None
    price: float | None = None
    moved_minutes: int | None = None
    reassigned: int | None = None

    def __lt__(self, other: "Score") -> bool:  # type: ignore[override]
        return self.up_to("cost") < other.up_to("cost")

    def __le__(self, other: "Score") -> bool:  # type: ignore[override]
        return self.up_to("cost") <= other.up_to("cost")

    def __gt__(self, other: "Score") -> bool:  # type: ignore[override]
        return other < self

    def __ge__(self, other: "Score") -> bool:  # type: ignore[override]
        return other <= self

    def before(self, criterion: str) -> tuple[float, ...]:
        """Its values on all that ranks before a criterion, to compare with another score's."""
        return self._first(_RANK[criterion])

    def up_to(self, criterion: str) -> tuple[float, ...]:
        """The same, with the criterion itself."""
        return self._first(_RANK[criterion] + 1)

    def _first(self, count: int) -> tuple[float, ...]:
        return tuple(value for name in _NAMES[:count] if (value := getattr(self, name)) is not None)

    @property
    def goals(self) -> tuple[str, ...]:
        """Those that its scenario has."""
        names = (name for name in GOALS if name != "reassigned" or self.price is not None)
        return tuple(name for name in names if getattr(self, name) is not None)

    def held(self, criterion: str) -> dict[str, float]:
        """By name, what a valid plan must match before it can beat this score on a criterion."""
        names = () if self.violation else self.goals
        return {name: getattr(self, name) for name in names if ranks_before(name, criterion)}


def ranks_before(first: str, second: str) -> bool:
    return _RANK[first] < _RANK[second]


def weights_for(network: Network, replanning: bool = False) -> Weights:
    """The ranking as one objective. It steers a solve; plans are always compared by their true scores."""
    hours = sum(trip.times_s[END] - trip.times_s[START] for trip in network.trips if not trip.booking) / 3600 or 1
    day_km = 10 * sum(trip.km for trip in network.trips) / hours  # a unit runs for some ten hours
    day_cost = max(kind.daily_cost + day_km * kind.cost_per_km for kind in network.types) + network.coupling_cost
    weights = {name: criterion.weight for name, criterion in CRITERIA.items()}
    if network.crowding:
        weights["violation"] = VIOLATION_OVER_SERVICE * weights["cancelled"]
    weights["cost"] = (REPLAN_COST_WEIGHT if replanning else weights["cost"]) / (day_cost or 1)
    if network.replan:
        weights["reassigned"] = weights["changes"]
    elif network.may_shift:  # a unit must outweigh all the minutes that save it
        weights |= {name: weights[name] / weights["moved_minutes"] for name in CRITERIA if ranks_before("units", name)}
    return weights
