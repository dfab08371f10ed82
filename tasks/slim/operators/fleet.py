"""The operator for a tight fleet. It looks only for a valid plan, and then for fewer units, with every link open.

Among plans with as many units it drifts freely, from a plan of its own: the pool would hold it to the cheapest, and it
does not count couplings.
"""

from collections.abc import Collection, Iterable
from itertools import islice

from unitplan.tasks.model.block_model.short_lists import short_list
from unitplan.tasks.model.evaluation import violations
from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.rules import rule_of
from unitplan.tasks.model.solution.criteria import CRITERIA, ranks_before
from unitplan.tasks.model.solution.plan import formations
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.slim.engine.guide import SHARE
from unitplan.tasks.slim.engine.job import Job, Outcome
from unitplan.tasks.slim.engine.patience import Patience
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.subsolve import UNITS_ONLY, SubSolve
from unitplan.tasks.slim.operators.neighbourhoods import KINDS, neighbourhoods
from unitplan.tasks.slim.operators.offers import guide_for, reconnected
from unitplan.tasks.slim.operators.operator import Operator, Size


class Fleet(Operator):
    """It frees the formations of a place, a time or some diagrams; or lets two or three types trade their work."""

    name = "fleet"

    def __init__(self, state: State, patience: Patience) -> None:
        super().__init__(state, patience)
        self._sizes = {kind: Size(80, 20, 600, 12_000, growth=1.3) for kind in KINDS}
        self._sizes["types"] = Size(400, 50, 2_000, 12_000, growth=1.3)
        self._current: Ranked | None = None
        self._rivals: dict[int, Block] = {}  # the formations of a gain that lost to another, for the next round to add

    def applies(self, best: Ranked) -> bool:
        """Blocks make it slow, so there it only takes up what the construction has left violated."""
        if self.state.network.replan or self.is_constructing:
            return False
        if self.state.aggregation is Aggregation.FREE_UNITS:
            return ranks_before(self.first_open(best), "moved_minutes")
        return bool(best.score.violation) and any(violations(self.network(best), best.plan))

    def job(self, best: Ranked) -> Job:
        if self._current is None or _fleet(best) < _fleet(self._current):
            self._current, self._rivals = best, {}
        current, kind = self._current, self.random.choice(list(self._sizes))
        offered, now = self._offers(current, kind), formations(current.plan)
        size = len(offered)
        for trip, rival in self._rivals.items():
            offered[trip] = sorted({now[trip], rival, *offered.get(trip, ())})
        job = self.sub_solve(f"fleet {kind}", size, reconnected(self.network(current), current.plan, offered), current)
        job.problem.aggregation, job.problem.earlier, self._rivals = Aggregation.FREE_UNITS, {}, {}
        job.fewest_units, job.gap, job.judged_up_to, job.most_seconds = 0, UNITS_ONLY, "units", job.most_seconds / 4
        if current.score.violation:  # units can wait
            job.gap = CRITERIA["violation"].weight / 2
        return job

    def learn(self, job: Job, outcome: Outcome, found: Ranked | None) -> None:
        assert isinstance(job, SubSolve) and job.incumbent and self._current
        self._sizes[job.heuristic.split()[1]].adapt(job.size, outcome)
        if found:
            self._current, loser = sorted((found, self._current), key=_fleet)
            if _fleet(loser) < _fleet(job.incumbent) and loser.period == job.incumbent.period == self._current.period:
                before, gained = formations(job.incumbent.plan), formations(loser.plan)
                self._rivals = {trip: each for trip, each in sorted(gained.items()) if each != before[trip]}

    def _offers(self, current: Ranked, kind: str) -> dict[int, list[Block]]:
        network, random, plan, guide = self.network(current), self.random, current.plan, guide_for(self.state, current)
        size, now, near = round(self._sizes[kind].trips), formations(plan), neighbourhoods(network, random)
        centres: list[int] = []
        types: Collection[int] = ()
        if current.score.violation and (broken := list(violations(network, plan))):
            rule = rule_of(network, violation := random.choice(broken))
            centres, types = rule.trips_near(Schedule(network, plan), violation), rule.types_near(violation)
        centre = random.choice(centres or range(len(network.trips)))

        def on_offer(trip: int) -> list[Block]:
            advised = [f for f, advice in guide.advice[trip].items() if advice.share > SHARE] if guide else []
            return sorted({*short_list(network.trips[trip].formations, now[trip]), *advised})

        if kind != "types":
            return {trip: on_offer(trip) for trip in near.around(kind, centre, size, plan)}
        trading = self._trading({*(types or [random.choice(now[centre] or range(len(network.types)))])})
        trades = (
            (trip, [each for each in on_offer(trip) if _others(each, trading) == _others(now[trip], trading)])
            for trip in near.around("location", centre, len(network.trips), plan)
        )
        return dict(islice(((trip, offers) for trip, offers in trades if len(offers) > 1), size))

    def _trading(self, types: set[int]) -> set[int]:
        """The types, and one or two more."""
        others = [each for each in range(len(self.state.network.types)) if each not in types]
        return types.union(self.random.sample(others, min(len(others), self.random.choice((1, 2, 2)))))


def _others(formation: Iterable[int], types: Collection[int]) -> list[int]:
    return [unit_type for unit_type in formation if unit_type not in types]


def _fleet(entry: Ranked) -> tuple[float, ...]:
    return entry.score.up_to("units")
