"""When the guided search has converged."""

from unitplan.tasks.model.score import Score
from unitplan.tasks.slim.state import State

# Rounds without a gain, for each 500 trips, by the first criterion that the bounds leave open.
ROUNDS = {"shortfall": 150, "units": 120, "empty_runs": 60, "changes": 30, "cost": 20}
COST_GAIN = 2e-4  # a smaller share of the cost is no reason to go on


class Patience:
    def __init__(self, state: State) -> None:
        self._state = state
        self._last_gain: Score | None = None
        self._rounds = 0

    def count_round(self) -> None:
        self._rounds += 1

    def spent(self, best: Score) -> bool:
        before, bounds = self._last_gain, self._state.bounds
        if before is None or best[:-1] < before[:-1] or best.cost < before.cost * (1 - COST_GAIN):
            self._last_gain, self._rounds = best, 0
        criterion = None if bounds.impossible else bounds.first_open(best)
        return self._rounds >= ROUNDS[criterion or "cost"] * max(1, len(self._state.network.trips) / 500)
