"""A whole search, without Prefect: a network and settings in, the best valid plan out."""

import time
from contextlib import ExitStack

from unitplan.tasks.common.errors import InputError, NoPlanError, UnitplanError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.keeping_up import cannot_keep_up
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import unrouted
from unitplan.tasks.model.score import worth
from unitplan.tasks.slim.explain import explain
from unitplan.tasks.slim.fifo import fifo
from unitplan.tasks.slim.hooks import SearchHooks
from unitplan.tasks.slim.journal import Journal
from unitplan.tasks.slim.result import SearchResult, StopReason
from unitplan.tasks.slim.servicing import LAST_ROSTER_S, rostering
from unitplan.tasks.slim.stages import METHODS, Stages
from unitplan.tasks.slim.workers import WorkerPool

__all__ = ["METHODS", "refuse_method", "search"]


def search(network: Network, settings: SearchSettings, hooks: SearchHooks | None = None) -> SearchResult:
    """Raises NoPlanError, saying what is short, if it ends with no valid plan."""
    refuse_method(settings.method, network.period is not None)
    if reasons := list(cannot_keep_up(network)):
        raise NoPlanError("\n  - ".join(["No valid plan exists.", *reasons]))
    hooks = hooks or SearchHooks()
    stages = Stages(network, settings, hooks, time.monotonic())
    with ExitStack() as stack:
        reason = stages.run(hooks.executor or stack.enter_context(WorkerPool(network, settings.workers)))
    return _result(hooks, stages.journal, reason)


def refuse_method(method: str, has_period: bool) -> None:
    """Raise InputError if the method cannot take the scenario's rules."""
    if has_period and method != "guided":
        raise InputError(f"The {method} method takes no period, fleet table or services: use --method guided.")


def _result(hooks: SearchHooks, journal: Journal, reason: StopReason) -> SearchResult:
    state = journal.state
    if journal.iterations and all(row.solver_status == "crashed" for row in journal.iterations):
        raise UnitplanError("Internal fault: every sub-solve crashed. The log says why.")
    if state.ranked.best is None:  # stopped before the method's own start was ready
        journal.rank(fifo(state.network))
    if state.has_services:
        _roster_at_last(hooks, journal)
    answer = state.answer
    assert answer
    score, plan, roster, _ = answer
    if score.shortfall and reason == "interrupted":
        raise KeyboardInterrupt
    if score.shortfall:
        raise NoPlanError(
            explain(state.network, plan, state.bounds.impossible, reason, roster.sentences if roster else ())
        )
    bounds, pairs = state.bounds, unrouted(plan)
    closed = score.held(first_open) if (first_open := bounds.first_open(score)) else score.goals
    kept = [link in pairs for link in state.earlier if worth(link)]
    return SearchResult(
        steps=answer.steps(state.network, hooks.earlier),
        units=score.units,
        empty_runs=score.empty_runs,
        cost=round(score.cost, 2),
        units_bound=int(bounds.least("units", score)),
        empty_runs_bound=int(bounds.least("empty_runs", score)),
        # In a re-plan, cost ranks after the changes, so a cheaper plan may exist.
        proved=tuple(name for name in closed if name != "changes" and not (name == "cost" and state.earlier)),
        stop_reason=reason,
        iterations=journal.iterations,
        seconds_to_plan=min(journal.first_reached.values()),
        seconds_to_fleet=journal.first_reached[score.units],
        search_seconds=journal.elapsed,
        connections_kept=None if hooks.earlier is None else sum(kept),
        connections_changed=None if hooks.earlier is None else len(kept) - sum(kept),
        cancelled=score.cancelled or 0,
        crowding=round(score.crowding or 0, 2),
        cancelled_bound=int(bounds.least("cancelled", score)),
        crowding_bound=round(min(bounds.least("crowding", score), score.crowding or 0), 2),
        backlog=roster.backlog if roster else 0,
    )


def _roster_at_last(hooks: SearchHooks, journal: Journal) -> None:
    """The best plan, if the search ended before any had a roster. Then the greedy one, which has units to spare."""
    state = journal.state
    for score, plan in (*state.ranked.entries[: not state.rostered], state.scored(fifo(state.network))):
        if not score.shortfall and (not state.rostered or state.rostered.score.shortfall):
            journal.take(rostering(state, hooks, plan).roster(state.network, time.monotonic() + LAST_ROSTER_S))
