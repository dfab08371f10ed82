"""When the guided search has converged."""

from unitplan.tasks.model.criteria import CRITERIA, Score
from unitplan.tasks.slim.state import State

COST_GAIN = 2e-4  # a smaller share of the cost is no reason to go on


class Patience:
    def __init__(self, state: State) -> None:
        self._state = state
        self._last_gain: Score | None = None
        self._rounds = 0

    def count_round(self) -> None:
        self._rounds += 1

    def note(self, best: Score) -> None:
        """Begin to count again, if the best score has gained."""
        last = self._last_gain
        if last is None or best.before("cost") < last.before("cost") or best.cost < last.cost * (1 - COST_GAIN):
            self._last_gain, self._rounds = best, 0

    def spent(self, best: Score) -> bool:
        bounds, trips = self._state.bounds, len(self._state.network.trips)
        criterion = None if bounds.impossible else bounds.first_open(best)
        return self._rounds >= CRITERIA[criterion or "cost"].patience * max(1, trips / 500)
