"""The stages of a search. One day has one. A period first keeps like days alike, and parts them only to save a unit."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from importlib import import_module
from itertools import permutations

from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.criteria import Score, ranks_before
from unitplan.tasks.model.kinds import carried, day_of, numbered, regrouped
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.period import Period
from unitplan.tasks.model.plan import Plan, is_workable, unrouted
from unitplan.tasks.roster.links import links_of
from unitplan.tasks.slim.answer import Answer
from unitplan.tasks.slim.bounds import Bound
from unitplan.tasks.slim.hooks import Executor, SearchHooks
from unitplan.tasks.slim.job import Context, Job, Outcome, Report
from unitplan.tasks.slim.journal import Journal
from unitplan.tasks.slim.loop import slim
from unitplan.tasks.slim.mending import with_mending
from unitplan.tasks.slim.result import StopReason
from unitplan.tasks.slim.running import RunningJobs
from unitplan.tasks.slim.servicing import LAST_ROSTER_S, Servicing, rostering
from unitplan.tasks.slim.state import Method, State
from unitplan.tasks.slim.stop import StopRules

METHODS = {"guided": ("guided.method", "Guided"), "paper": ("paper.method", "Paper"), "exact": ("exact", "Exact")}
ALIKE_SHARE = 0.6  # of the time limit, after which like days may be parted

_regrouped = lru_cache(maxsize=2)(regrouped)


@dataclass(eq=False, repr=False)
class _OnPeriod:
    """A Job for another layout of the period than the one that the workers hold."""

    job: Job
    period: Period
    heuristic: str
    size: int
    most_seconds: float

    def run(self, context: Context) -> Outcome:
        return self.job.run(context._replace(network=_regrouped(context.network, self.period)))


class _Relay:
    """An Executor that tells each job its stage's layout."""

    def __init__(self, executor: Executor) -> None:
        self._executor, self.cancel = executor, executor.cancel
        self.period: Period | None = None

    def submit(self, number: int, job: Job, seconds: float, report: Report, done: Report) -> None:
        if self.period:
            job = _OnPeriod(job, self.period, job.heuristic, job.size, job.most_seconds)
        self._executor.submit(number, job, seconds, report, done)


class Stages:
    """`journal.state` is the stage that holds the best plan."""

    def __init__(self, network: Network, settings: SearchSettings, hooks: SearchHooks, began: float) -> None:
        self._network, self._settings, self._hooks, self._began = network, settings, hooks, began
        self._methods: dict[State, Method] = {}
        first = self._stage(_first_layout(network, hooks.earlier, hooks.resume))
        self.journal = Journal(first, hooks, began)
        for steps in (hooks.resume, hooks.earlier):
            if (plan := links_of(first.network, steps or [])) and is_workable(first.network, plan):
                self.journal.rank(plan)
        best = first.ranked.best
        if best and first.earlier == unrouted(best.plan):  # no other plan has no changes
            first.bounds.add(Bound.proved("cost", best.score.cost, best.score))
        self._method(first)

    def run(self, executor: Executor) -> StopReason:
        self._relay = _Relay(executor)
        self._running = RunningJobs(self._relay)
        alike = self.journal.state
        period = alike.network.period
        if not (period and period.shares_days):
            return self._run(alike)
        parting_at = self._began + ALIKE_SHARE * self._settings.time_limit
        reason = self._run(alike, until=lambda: time.monotonic() > parting_at and _may_save(alike))
        if reason != "converged" or not _may_save(alike):
            return reason
        was_paused, best = time.monotonic() > parting_at, _answer(alike)
        apart = self._stage(replace(period, kinds=tuple(range(len(period.kinds)))))
        apart.bounds = alike.bounds
        self.journal.follow(apart, to_beat=best.score)
        self.journal.rank(carried(alike.network, alike.ranked.entries[0].plan, apart.network))
        reason = self._run(apart, until=lambda: not _may_save(alike))
        if _fleet(_answer(apart).score) < _fleet(best.score) and (apart.rostered or not apart.has_services):
            self._settle(apart, _made_alike(apart, period))
            return "converged" if reason == "optimal" and apart.bounds.first_open(_answer(apart).score) else reason
        self.journal.follow(alike)
        reason = "converged" if reason == "optimal" else reason
        return self._run(alike) if was_paused and reason == "converged" else reason

    def _settle(self, state: State, plan: Plan) -> None:
        """On a plan that needs no more units, unless its services cannot be done."""
        best = _answer(state)
        if not state.has_services:
            self.journal.settle_on(plan)
        elif plan != best.plan:
            job = rostering(state, self._hooks, plan, best)
            found = state.answer_of(job.roster(state.network, time.monotonic() + LAST_ROSTER_S))
            if _fleet(found.score) <= _fleet(best.score) and found.backlog <= best.backlog:
                self.journal.settle_on(found.plan, found.roster)

    def _stage(self, period: Period | None) -> State:
        network = regrouped(self._network, period) if period and period != self._network.period else self._network
        return State(
            network, self._settings, unrouted(links_of(network, self._hooks.earlier or [])), self._hooks.looks_ahead
        )

    def _method(self, state: State) -> Method:
        if state not in self._methods:
            module, name = METHODS[self._settings.method]
            method = getattr(import_module(f"unitplan.tasks.slim.{module}"), name)
            mending = with_mending(state, method(state))
            self._methods[state] = Servicing(state, mending, self._hooks) if state.has_services else mending
        return self._methods[state]

    def _run(self, state: State, until: Callable[[], bool] = lambda: False) -> StopReason:
        self._relay.period = None if state.network is self._network else state.network.period
        method, stop = self._method(state), StopRules(state, self._began, self._hooks.stop, until)
        try:
            reason = slim(state, method, self._running, stop, self.journal)
        finally:
            unfinished = self._running.cancel_all()
        for started in unfinished:
            if state.network.period:  # the stage may go on later
                method.absorb(started.job, Outcome("stopped"), True)
            self.journal.record(started, Outcome("stopped"))
        return reason


def _answer(state: State) -> Answer:
    assert state.answer
    return state.answer


def _fleet(score: Score) -> tuple[float, ...]:
    return score.up_to("units")


def _may_save(state: State) -> bool:
    """Whether a plan with fewer units, or a valid one at all, may exist."""
    if (best := state.answer) is None or state.bounds.impossible:
        return False
    return ranks_before(state.bounds.first_open(best.score) or "cost", "empty_runs")


def _first_layout(network: Network, *plans: list[Step] | None) -> Period | None:
    """Days that differ in a plan to start from stay apart. One that it does not cover goes with the last like it."""
    if (period := network.period) is None:
        return None
    labels, last = [], dict[int, object]()
    for day in period.days:
        work = [links_of(network, [step for step in steps or [] if step.day == day]) for steps in plans]
        if any(work):
            last[period.kind_of(day)] = tuple(frozenset(each.items()) for each in work)
        labels.append((period.kind_of(day), last.get(period.kind_of(day))))
    return replace(period, kinds=numbered(labels))


def _made_alike(state: State, alike: Period) -> Plan:
    """Give like days the same diagrams again, wherever that costs no unit."""
    network, (score, plan) = state.network, state.scored(_answer(state).plan)
    copied: set[int] = set()
    for day, twin in (pair for kind in alike.repeats for pair in permutations(alike.days_of(kind), 2)):
        if day in copied or twin in copied or twin < day:
            continue
        others = {link: block for link, block in plan.items() if network.kind_of_trip(link.trips[0]) != twin - 1}
        trial = state.scored(others | day_of(network, plan, day, network, twin))
        if _fleet(trial.score) <= _fleet(score):
            plan = trial.plan
            copied.add(twin)
    return plan
