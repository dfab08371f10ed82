"""A whole search, without Prefect: a network and settings in, the best valid plan out."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from importlib import import_module

from unitplan.tasks.common.errors import NoPlanError, UnitplanError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.criteria import GOALS
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import is_workable
from unitplan.tasks.model.score import worth
from unitplan.tasks.roster.diagrams import diagrams, links_of
from unitplan.tasks.slim.bounds import Bound
from unitplan.tasks.slim.explain import explain
from unitplan.tasks.slim.fifo import fifo
from unitplan.tasks.slim.hooks import SearchHooks
from unitplan.tasks.slim.job import Outcome
from unitplan.tasks.slim.journal import Journal
from unitplan.tasks.slim.loop import slim
from unitplan.tasks.slim.result import SearchResult, StopReason
from unitplan.tasks.slim.running import RunningJobs
from unitplan.tasks.slim.state import Method, State
from unitplan.tasks.slim.stop import StopRules
from unitplan.tasks.slim.workers import WorkerPool

METHODS = {"guided": ("guided.method", "Guided"), "paper": ("paper.method", "Paper"), "exact": ("exact", "Exact")}


def search(network: Network, settings: SearchSettings, hooks: SearchHooks | None = None) -> SearchResult:
    """Raises NoPlanError, saying what is short, if it ends with no valid plan."""
    began, hooks = time.monotonic(), hooks or SearchHooks()
    state = State(network, settings, links_of(network, hooks.earlier or []))
    journal = Journal(state, hooks, began)
    for plan in (links_of(network, hooks.resume or []), state.earlier):
        if plan and is_workable(network, plan):
            journal.rank(plan)
    if (best := state.ranked.best) and state.earlier == best.plan:  # no other plan has no changes
        state.bounds.add(Bound.proved("cost", best.score.cost, best.score))
    module, name = METHODS[settings.method]
    method: Callable[[State], Method] = getattr(import_module(f"unitplan.tasks.slim.{module}"), name)
    with ExitStack() as stack:
        running = RunningJobs(hooks.executor or stack.enter_context(WorkerPool(network, settings.workers)))
        try:
            reason = slim(state, method(state), running, StopRules(state, began, hooks.stop), journal)
        finally:
            unfinished = running.cancel_all()
    for started in unfinished:
        journal.record(started, Outcome("stopped"))
    return _result(state, hooks, journal, reason)


def _result(state: State, hooks: SearchHooks, journal: Journal, reason: StopReason) -> SearchResult:
    if journal.iterations and all(row.solver_status == "crashed" for row in journal.iterations):
        raise UnitplanError("Internal fault: every sub-solve crashed. The log says why.")
    if state.ranked.best is None:  # stopped before the method's own start was ready
        journal.rank(fifo(state.network))
    score, plan = state.ranked.entries[0]
    if score.shortfall and reason == "interrupted":
        raise KeyboardInterrupt
    if score.shortfall:
        raise NoPlanError(explain(state.network, plan, state.bounds.impossible, reason))
    first_open = state.bounds.first_open(score)
    closed = score.held(first_open) if first_open else GOALS
    kept = [link in plan for link in state.earlier if worth(link)]
    return SearchResult(
        steps=diagrams(state.network, plan, hooks.earlier),
        units=score.units,
        empty_runs=score.empty_runs,
        cost=round(score.cost, 2),
        units_bound=state.bounds.units,
        empty_runs_bound=int(state.bounds.least("empty_runs", score)),
        # In a re-plan, cost ranks after the changes, so a cheaper plan may exist.
        proved=tuple(name for name in closed if name != "changes" and not (name == "cost" and state.earlier)),
        stop_reason=reason,
        iterations=journal.iterations,
        seconds_to_plan=min(journal.first_reached.values()),
        seconds_to_fleet=journal.first_reached[score.units],
        search_seconds=journal.elapsed,
        connections_kept=None if hooks.earlier is None else sum(kept),
        connections_changed=None if hooks.earlier is None else len(kept) - sum(kept),
    )
