"""How long a search has gone without a gain."""

from typing import TYPE_CHECKING

from unitplan.tasks.model.solution.criteria import CRITERIA, Score

if TYPE_CHECKING:
    from unitplan.tasks.slim.engine.state import State

COST_GAIN = 2e-4  # a smaller share of the cost is no reason to go on


class Patience:
    def __init__(self, state: "State") -> None:
        self._state, self.scale = state, max(1, len(state.network.trips) / 500)
        self._last_gain: Score | None = None
        self._rounds = self._rounds_on_fleet = 0

    def count_round(self) -> None:
        self._rounds += 1
        self._rounds_on_fleet += 1

    def note(self, best: Score) -> None:
        """Begin to count again, if the best score has gained."""
        last = self._last_gain
        if last is None or best.up_to("units") < last.up_to("units"):
            self._rounds_on_fleet = 0
        if last is None or best.before("cost") < last.before("cost") or best.cost < last.cost * (1 - COST_GAIN):
            self._last_gain, self._rounds = best, 0

    @property
    def has_rested(self) -> bool:
        """Whether the fleet, and all that ranks before it, has ceased to fall."""
        return self._rounds_on_fleet >= self._state.parameters.rest * self.scale

    def rounds_in_vain(self, best: Score) -> float:
        """For each 500 trips: those since the fleet last fell while that is open, and else since any gain."""
        is_for_fleet = self._state.bounds.first_open(best) in ("violation", "units")
        return (self._rounds_on_fleet if is_for_fleet else self._rounds) / self.scale

    def spent(self, best: Score) -> bool:
        """Whether the search has converged, but for its last proofs."""
        bounds = self._state.bounds
        criterion = None if bounds.impossible else "backlog" if best.backlog else bounds.first_open(best)
        return self._rounds >= CRITERIA[criterion or "cost"].patience * self.scale
