"""When a search ends. Convergence is each method's own rule."""

import threading
import time

from unitplan.tasks.slim.engine.result import StopReason
from unitplan.tasks.slim.engine.running import RunningJobs
from unitplan.tasks.slim.engine.state import State

GRACE_S = 1.0  # after the time limit, for sub-solves to hand in what they have


class StopRules:
    def __init__(self, state: State, began: float, interrupt: threading.Event) -> None:
        self._state, self._interrupt = state, interrupt
        self._deadline = began + state.settings.time_limit

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def allows_another(self, running: RunningJobs) -> bool:
        return self.seconds_left > 0 and running.launched != self._state.settings.max_iterations

    def reason(self, running: RunningJobs) -> StopReason | None:
        best, settings = self._state.ranked.best, self._state.settings
        if best and not best.score.backlog and self._state.bounds.first_open(best.score) is None:
            return "optimal"
        if (
            best
            and settings.target_units
            and not any(best.score.before("units"))
            and best.score.units <= settings.target_units
        ):
            return "target"
        if self._interrupt.is_set():
            return "interrupted"
        if self.seconds_left <= (-GRACE_S if running else 0):
            return "time_limit"
        if running.launched == settings.max_iterations and not running:
            return "iteration_limit"
        return None
