"""Operators in the exact model of named units, which knows every rule."""

import math
from collections import Counter
from collections.abc import Collection, Mapping

from unitplan.tasks.model.evaluation import evaluate, violations
from unitplan.tasks.model.instance.day_types import days_apart
from unitplan.tasks.model.instance.itinerary import stops
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.rules import rule_of, sees_more_in_units
from unitplan.tasks.model.rules.rule import Violation
from unitplan.tasks.model.rules.services.backlog import waiting
from unitplan.tasks.model.solution.criteria import CRITERIA, ranks_before
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.slim.engine.job import Job, Outcome
from unitplan.tasks.slim.engine.patience import Patience
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.unit_solve import UnitSolve
from unitplan.tasks.slim.operators.offers import costly_trips
from unitplan.tasks.slim.operators.operator import Operator, Size
from unitplan.tasks.slim.operators.scopes import SMALLEST, scope_along, scope_around

BRIEF_S = 3.0  # for a solve, at first
IN_A_ROW = 3  # repairs that gain nothing, before another operator has a turn


class Exchange(Operator):
    """A few units exchange their work near an empty run or a change, or with one that adds to the backlog."""

    name = "exchange"

    def __init__(self, state: State, patience: Patience) -> None:
        super().__init__(state, patience)
        self._size = Size(SMALLEST, SMALLEST, 10**6, 20_000, growth=1.25)

    def applies(self, best: Ranked) -> bool:
        if best.score.violation:
            return False
        if best.score.backlog:
            return True
        if not ranks_before(self.first_open(best), "changes"):
            return bool(best.score.reassigned)
        network = self.state.network
        is_shared = bool(best.period and best.period.shares_days)  # it would part like days for any gain
        is_due = self.patience.has_rested or network.replan is not None  # blocks cut empty runs sooner
        return sees_more_in_units(network) and is_due and not is_shared

    def job(self, best: Ranked) -> Job:
        entry, schedule = self._apart(best)
        due = [unit for units in waiting(schedule) for unit in units] if best.score.backlog else []
        names = [self.random.choice(due).id] if due else []
        near = [trip for name in names if name in schedule.working for trip in schedule.working[name].trips]
        near = near or (self._reassigned(schedule) if self.random.random() < 0.5 else [])
        near = near or costly_trips(schedule.network, entry.plan)
        near = near or [link.trips[-1] for link in entry.plan if len(stops(schedule.network, link)) > 1]
        job = self._solve(entry, schedule, near, names, entry.score.held("price" if entry.score.price else "units"))
        job.most_seconds = job.most_seconds if self.patience.has_rested else BRIEF_S
        return job

    def learn(self, job: Job, outcome: Outcome, found: Ranked | None) -> None:
        self._size.adapt(job.size, outcome)

    def _reassigned(self, schedule: Schedule) -> list[int]:
        crews, trips = self.state.crews, schedule.network.trips
        work = (
            (unit.id, duty.day, n)
            for unit in schedule.working.values()
            for duty in unit.duties
            for n in duty.diagram.trips
        )
        return [trip for name, day, trip in work if name not in crews.get((day, trips[trip].id), (name,))]

    def _apart(self, entry: Ranked) -> tuple[Ranked, Schedule]:
        entry = self.state.moved(entry, days_apart(self.state.network).period)
        return entry, self.state.schedule(entry)

    def _solve(
        self, entry: Ranked, schedule: Schedule, near: list[int], names: Collection[str], most: Mapping[str, float]
    ) -> UnitSolve:
        network, size = schedule.network, min(round(self._size.trips), len(schedule.network.trips))
        centre = self.random.choice(near or range(len(network.trips)))
        scope = scope_around(network, schedule.roster or [], centre, names, size, self.random)
        earlier, seed = self.state.layout(entry.period)[1], self.random.randrange(2**31)
        nodes, seconds = self.parameters.day_nodes, self.parameters.round_s / 3
        return UnitSolve(
            self.name, size, scope, entry, earlier, self.state.names, most, seed, nodes, seconds, self.state.crews
        )


class Repair(Exchange):
    """Starts small at a violation, and widens while it finds that nothing within its scope will do.

    Its last and full size is the bound on the violation, which finds a plan or proves that there is none.
    """

    name = "repair"

    def __init__(self, state: State, patience: Patience) -> None:
        super().__init__(state, patience)
        self._began: dict[Job, Ranked] = {}
        self._trips: dict[tuple[float, ...], float] = {}  # the size that the repairs of each plan have come to
        self._tries: Counter[tuple[tuple[float, ...], Violation]] = Counter()
        self._in_vain = self._stuck = 0  # repairs of the candidate, and of any plan

    def applies(self, best: Ranked) -> bool:
        return bool(self._starts(best)) and (self.state.has_start or not self.is_constructing)

    def _starts(self, best: Ranked) -> list[Ranked]:
        """Where single units flow, a round can open the whole day, and mends all that it sees far sooner."""
        takes_all = self.state.aggregation is not Aggregation.FREE_UNITS or self.state.has_start
        return [*(self.state.ranked.to_repair if takes_all else ()), *self._unseen() * 3]

    def is_urgent(self, best: Ranked) -> bool:
        """While it makes headway. If no plan is valid, mostly for the violations that the block model cannot see."""
        if self._stuck < self.parameters.tries / 3:
            return self.lacks_a_first_plan(best) or bool(self._unseen())
        return bool(best.score.violation and self._unseen()) and self.state.taken[-IN_A_ROW:] != [self.name] * IN_A_ROW

    def _unseen(self) -> list[Ranked]:
        return [each for each in self.state.ranked.to_repair if not any(violations(self.network(each), each.plan))]

    def job(self, best: Ranked) -> Job:
        starts = self._starts(best)
        [start] = self.random.choices(starts, [self._trips_for(each) ** -2 for each in starts])
        return self.job_for(start, _to_beat(start, best))

    def job_for(self, start: Ranked, most: Mapping[str, float]) -> UnitSolve:
        """A repair of one of its violations, within these limits on the criteria."""
        self._size.trips, (entry, schedule) = self._trips_for(start), self._apart(start)
        violation = self.random.choice(found := evaluate(schedule).violations)
        rule = rule_of(schedule.network, violation)
        near, names = rule.trips_near(schedule, violation), rule.units_near(violation)
        job = self._solve(entry, schedule, near, names, most)
        turn, is_second = divmod(self._tries[key := (_key(start), violation)], 2)
        self._tries[key] += 1
        if is_second and turn < len(blamed := rule.links_to_blame(schedule, violation)):
            job.scope = scope_along(schedule.roster or [], blamed[turn])
        self._began[job], job.amount = start, abs(violation.amount)
        job.broken, job.most_seconds = {each.rule for each in found}, min(job.most_seconds, BRIEF_S + self._stuck / 2)
        return job

    def learn(self, job: Job, outcome: Outcome, found: Ranked | None) -> None:
        start, pool = self._began.pop(job), self.state.ranked
        self._stuck, self._size.trips = self._stuck + 1, job.size
        if found and found.score.violation < start.score.violation:
            self._stuck = self._in_vain = 0
            self._trips[_key(found)] = max(job.size / self._size.growth, SMALLEST)
            pool.mended(start, found)
            return
        self._size.adapt(job.size, outcome)
        if outcome.status == "infeasible" and outcome.work < self.parameters.setup_work:  # it was far too small
            self._size.adapt(round(self._size.trips), outcome)
        self._trips[_key(start)] = self._size.trips
        self._in_vain += pool.candidate is start
        if self._in_vain >= self.parameters.tries:
            self._in_vain, pool.candidate = 0, None

    def _trips_for(self, entry: Ranked) -> float:
        return self._trips.get(_key(entry), SMALLEST)


def _key(entry: Ranked) -> tuple[float, ...]:
    return entry.score.up_to("units")


def _to_beat(entry: Ranked, best: Ranked) -> dict[str, float]:
    """The limits within which a repaired plan is still better than the best."""
    most: dict[str, float] = {}
    for name in () if best.score.violation else list(CRITERIA)[1:]:
        if (value := getattr(best.score, name)) is not None:
            most[name] = value
            if getattr(entry.score, name) < value:
                most[name] -= CRITERIA[name].step or CRITERIA[name].tolerance
                break
    return {name: value for name, value in most.items() if value < math.inf}
