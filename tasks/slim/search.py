"""A whole search, without Prefect: a network and settings in, the best valid plan out."""

import time
from contextlib import ExitStack
from importlib import import_module

from unitplan.tasks.common.errors import InputError, NoPlanError, UnitplanError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.evaluation import reassigned, worth
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.rules import rules_of
from unitplan.tasks.model.rules.services.backlog import backlog
from unitplan.tasks.model.rules.shifts import moved_trips
from unitplan.tasks.model.solution.criteria import ranks_before
from unitplan.tasks.model.solution.plan import unrouted
from unitplan.tasks.model.solution.price import UNRANKED
from unitplan.tasks.slim.engine.explain import explain
from unitplan.tasks.slim.engine.hooks import SearchHooks
from unitplan.tasks.slim.engine.job import Outcome
from unitplan.tasks.slim.engine.journal import Journal
from unitplan.tasks.slim.engine.loop import slim
from unitplan.tasks.slim.engine.parameters import Parameters
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.result import SearchResult, StopReason
from unitplan.tasks.slim.engine.running import RunningJobs
from unitplan.tasks.slim.engine.starting import opened
from unitplan.tasks.slim.engine.stop import StopRules
from unitplan.tasks.slim.engine.workers import WorkerPool
from unitplan.tasks.slim.jobs.fifo import fifo
from unitplan.tasks.slim.post_processing import with_regular_days, with_services_polished
from unitplan.tasks.slim.with_repair import WithRepair

METHODS = {"guided": ("guided.method", "Guided"), "paper": ("paper.method", "Paper"), "exact": ("exact", "Exact")}


def search(
    network: Network, settings: SearchSettings, hooks: SearchHooks | None = None, parameters: Parameters | None = None
) -> SearchResult:
    """Raises NoPlanError, saying what is violated, if it ends with no valid plan."""
    refuse_method(settings.method, network.period is not None, network.may_shift)
    if reasons := [reason for rule in rules_of(network) for reason in rule.refusals()]:
        raise NoPlanError("\n  - ".join(["No valid plan exists.", *reasons]))
    hooks, began = hooks or SearchHooks(), time.monotonic()
    journal = opened(network, settings, hooks, parameters or Parameters(), began)
    module, name = METHODS[settings.method]
    state, given = journal.state, journal.state.ranked.best
    method = getattr(import_module(f"unitplan.tasks.slim.{module}"), name)(state)
    method = method if settings.method == "guided" else WithRepair(method, state)
    with ExitStack() as stack:
        running = RunningJobs(hooks.executor or stack.enter_context(WorkerPool(network, settings.workers)))
        try:
            reason = slim(state, method, running, StopRules(state, began, hooks.stop), journal)
        finally:
            unfinished = running.cancel_all()
    for started in unfinished:
        journal.record(started, Outcome("stopped"))
    return _result(hooks, journal, _best(journal, reason, given), reason)


def refuse_method(method: str, has_period: bool, may_shift: bool = False) -> None:
    """Raise InputError if the method cannot take the scenario's rules."""
    if has_period and method != "guided":
        raise InputError(f"The {method} method takes no period, fleet table or services: use --method guided.")
    if may_shift and method != "guided":
        raise InputError(f"The {method} method moves no trips: use --method guided.")


def _best(journal: Journal, reason: StopReason, given: Ranked | None) -> Ranked:
    state = journal.state
    statuses = {row.solver_status for row in journal.iterations}
    if "crashed" in statuses and statuses <= {"crashed", "stopped"}:
        raise UnitplanError("Internal fault: every sub-solve crashed. The log says why.")
    if state.ranked.best is None or (state.ranked.best.score.violation and state.network.replan):
        journal.rank(fifo(state.network))
    best = state.ranked.entries[0]
    if best.score.violation and reason == "interrupted":
        raise KeyboardInterrupt
    if best.score.violation:
        raise NoPlanError(explain(state.network_of(best), best.plan, state.bounds.impossible, reason, best.roster))
    if given and given.score <= best.score:
        best = given
    else:
        best = with_services_polished(state, with_regular_days(state, best))
    journal.first_reached.setdefault(best.score.units, journal.elapsed)
    return best


def _result(hooks: SearchHooks, journal: Journal, best: Ranked, reason: StopReason) -> SearchResult:
    state, score, bounds = journal.state, best.score, journal.state.bounds
    closed = list(score.held(first_open) if (first_open := bounds.first_open(score)) else score.goals)
    (network, earlier), pairs = state.layout(best.period), unrouted(best.plan)
    kept = [link in pairs for link in earlier if worth(link)]
    schedule = state.schedule(best)
    units, units_bound = schedule.fleet.total() if score.units else 0, int(bounds.least("units", score))
    closed = closed if units_bound >= units else [name for name in closed if ranks_before(name, "units")]
    moved = moved_trips(schedule) if score.moved_minutes is not None else None
    unproved = ("changes", *(["cost"] if earlier else []), *(UNRANKED if network.replan else ()))
    return SearchResult(
        steps=state.steps(best),
        units=units,
        empty_runs=score.empty_runs,
        cost=round(score.cost, 2),
        units_bound=units_bound,
        empty_runs_bound=int(bounds.least("empty_runs", score)),
        # In a re-plan, cost ranks after the changes, so a cheaper plan may exist.
        proved=tuple(name for name in closed if name not in unproved),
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
        backlog=backlog(schedule) if network.period else 0,
        moved_trips=None if moved is None else len(moved),
        moved_minutes=score.moved_minutes,
        moved_minutes_bound=None if moved is None else int(bounds.least("moved_minutes", score)),
        price=score.price and round(score.price, 2),
        price_bound=score.price and round(min(bounds.least("price", score), score.price), 2),
        reassigned=reassigned(schedule, state.crews) if state.crews or network.replan else None,
    )
