"""The cluster's side of `--dask`. A worker solves in a child process, which can crash or be stopped without it."""

import asyncio
from typing import Any, cast

from distributed import SchedulerPlugin, Worker, WorkerPlugin, get_worker

from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.slim.engine.job import Job, Outcome
from unitplan.tasks.slim.engine.workers import WorkerPool


class Solver(WorkerPlugin):
    """One run's network on one worker."""

    def __init__(self, name: str, network: Network) -> None:
        self.name, self.network = name, network
        self.interims: dict[int, list[Outcome]] = {}

    def setup(self, worker: Worker) -> None:
        self.pool = WorkerPool(self.network, 0)

    def teardown(self, worker: Worker) -> None:
        self.pool.__exit__()


class Sweeper(SchedulerPlugin):
    """Takes a run's Solvers off the cluster when its client goes, even by `kill -9`."""

    def __init__(self, solver: str, client: str) -> None:
        self.name, self.solver, self.client = f"{solver}-sweeper", solver, client

    def remove_client(self, scheduler: Any, client: str) -> None:
        if client == self.client:
            scheduler.remove_plugin(self.name)
            if self.solver in scheduler.worker_plugins:
                self.sweeping = asyncio.ensure_future(scheduler.unregister_worker_plugin(None, self.solver))


def solve(name: str, number: int, job: Job, seconds: float) -> list[Outcome]:
    """The job's interim outcomes, and then its last."""
    solver = _solver(get_worker(), name)
    interims = solver.interims[number] = []
    try:
        outcome = solver.pool.run(number, job, seconds, interims.append)
        return [*interims, outcome]
    finally:
        del solver.interims[number]


def news(name: str, number: int, seen: int, dask_worker: Worker) -> list[Outcome]:
    """The job's further interim outcomes, if it is running on this worker."""
    return _solver(dask_worker, name).interims.get(number, [])[seen:]


def cancel(name: str, number: int, dask_worker: Worker) -> None:
    """Stop the job, or keep it from starting."""
    _solver(dask_worker, name).pool.cancel(number)


def _solver(worker: Worker, name: str) -> Solver:
    return cast(Solver, worker.plugins[name])
