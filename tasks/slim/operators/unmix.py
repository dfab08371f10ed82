"""The operator for a plan that would be the best, but for the order of its units."""

import math
from collections import Counter

from unitplan.tasks.model.evaluation import evaluate
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.rules.order import UnitOrder
from unitplan.tasks.slim.engine.job import Job
from unitplan.tasks.slim.engine.patience import Patience
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.operators.operator import Operator
from unitplan.tasks.slim.operators.unmixing import SIZES, Unmixing

TRIES = 2  # for each plan


class Unmix(Operator):
    name, is_round = "unmix", False

    def __init__(self, state: State, patience: Patience) -> None:
        super().__init__(state, patience)
        self._tries: Counter[tuple[float, ...]] = Counter()  # by a plan's score, cost aside

    def applies(self, best: Ranked) -> bool:
        network, is_idle = self.state.network, self.name not in self.state.in_flight
        is_useful = bool(network.trip_ways) and self.state.aggregation is Aggregation.BLOCKS and not network.replan
        return is_useful and is_idle and not self.is_constructing and bool(self._starts())

    def is_urgent(self, best: Ranked) -> bool:
        return True

    def job(self, best: Ranked) -> Job:
        start, parameters = self._starts()[0], self.parameters
        self._tries[start.score.before("cost")] += 1
        to_beat = (math.inf,) if best.score.violation else best.promise
        seed = self.random.randrange(2**31)
        return Unmixing(self.name, SIZES[0], start, seed, parameters.kernel, to_beat, parameters.round_s)

    def _starts(self) -> list[Ranked]:
        fresh = (each for each in self.state.ranked.to_repair if self._tries[each.score.before("cost")] < TRIES)
        return [each for each in fresh if self._broken_rules(each) == {UnitOrder.name}]

    def _broken_rules(self, entry: Ranked) -> set[str]:
        return {violation.rule for violation in evaluate(self.state.schedule(entry)).violations}
