"""SLIM as a Prefect sub-flow, in which each sub-solve is a task."""

from contextlib import ExitStack
from dataclasses import replace

from prefect import flow

from unitplan.flows.runtime.executor import Opaque, TaskExecutor
from unitplan.flows.runtime.recording import recorded
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.slim.engine.hooks import SearchHooks
from unitplan.tasks.slim.engine.result import SearchResult
from unitplan.tasks.slim.engine.workers import WorkerPool
from unitplan.tasks.slim.search import search


@flow(name="slim", flow_run_name="{method} search", validate_parameters=False, persist_result=False)
def _slim(method: str, arguments: Opaque) -> Opaque:
    """Extract a plan, augment it, sub-solve and rank, until the plan is optimal, has converged or time is up."""
    network, settings, hooks = arguments.value
    with ExitStack() as stack:
        executor = hooks.executor or TaskExecutor(stack.enter_context(WorkerPool(network, settings.workers)))
        return Opaque(search(network, settings, replace(hooks, executor=executor)))


def slim_flow(network: Network, settings: SearchSettings, hooks: SearchHooks | None = None) -> SearchResult:
    """Run the search as a flow: a sub-flow, if called from one."""
    arguments = Opaque((network, settings, hooks or SearchHooks()))
    result: SearchResult = recorded(_slim, settings.method, arguments).value
    return result
