"""SLIM as a Prefect sub-flow, in which each sub-solve is a task."""

from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Any, Protocol

from prefect import flow, task
from prefect.cache_policies import NO_CACHE
from prefect.futures import PrefectFuture
from prefect.task_runners import ThreadPoolTaskRunner

from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.network import Network
from unitplan.tasks.slim.hooks import SearchHooks
from unitplan.tasks.slim.job import Job, Outcome, Report
from unitplan.tasks.slim.result import SearchResult
from unitplan.tasks.slim.search import search
from unitplan.tasks.slim.workers import WorkerPool


class Opaque:
    """Prefect walks through, copies and stores what it is given, unless that sits in a plain class."""

    def __init__(self, value: Any) -> None:
        self.value = value


class SubSolveFailed(Exception):
    """Shows a crashed sub-solve as a failed task. The search goes on."""


@task(name="sub-solve", task_run_name="{name}", cache_policy=NO_CACHE, persist_result=False)
def sub_solve(name: str, call: Opaque) -> Opaque:
    """Build a PuLP model and solve it with HiGHS, on a worker."""
    outcome: Outcome = call.value()
    if outcome.status == "crashed":
        raise SubSolveFailed(outcome.message)
    return Opaque(outcome)


def sub_solve_name(number: int, job: Job) -> str:
    return f"{number}: {job.heuristic}, size {job.size}"


class Pool(Protocol):
    """Workers that hold the network: processes on this machine, or a cluster."""

    def run(self, number: int, job: Job, seconds: float, report: Report) -> Outcome: ...

    def cancel(self, number: int) -> None: ...


@dataclass
class TaskExecutor:
    """Submits each job as a task, whose thread hands it to a worker process."""

    pool: Pool

    def submit(self, number: int, job: Job, seconds: float, report: Report, done: Report) -> None:
        def finish(future: PrefectFuture[Opaque]) -> None:
            result: Any = future.result(raise_on_failure=False)
            done(result.value if isinstance(result, Opaque) else Outcome("crashed", message=str(result)))

        call = Opaque(lambda: self.pool.run(number, job, seconds, report))
        sub_solve.submit(sub_solve_name(number, job), call).add_done_callback(finish)

    def cancel(self, number: int) -> None:
        self.pool.cancel(number)


@flow(name="slim", flow_run_name="{method} search", validate_parameters=False, persist_result=False)
def _slim(method: str, arguments: Opaque) -> Opaque:
    """Extract a plan, augment it, sub-solve and rank, until the plan is optimal, has converged or time is up."""
    network, settings, hooks = arguments.value
    with ExitStack() as stack:
        executor = hooks.executor or TaskExecutor(stack.enter_context(WorkerPool(network, settings.workers)))
        return Opaque(search(network, settings, replace(hooks, executor=executor)))


def slim_flow(network: Network, settings: SearchSettings, hooks: SearchHooks | None = None) -> SearchResult:
    """Run the search as a flow: a sub-flow, if called from one."""
    runner: Any = ThreadPoolTaskRunner(max_workers=2 * settings.workers)  # a cancelled task may take a moment to end
    arguments = Opaque((network, settings, hooks or SearchHooks()))
    result: SearchResult = _slim.with_options(task_runner=runner)(settings.method, arguments).value
    return result
