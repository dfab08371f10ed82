"""Sends sub-solves to a Dask cluster. Their Prefect tasks stay here, so the cluster needs neither disk nor API."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, cast

from unitplan.flows.runtime.executor import TaskExecutor
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.slim.engine.hooks import Executor
from unitplan.tasks.slim.engine.job import Job, Outcome, Report

log = logging.getLogger(__name__)

CONNECT_S = 15
POLL_S = 0.5  # how soon a job's interim plans and bounds are fetched


@contextmanager
def connected(address: str | None) -> Iterator["Cluster | None"]:
    """The cluster whose scheduler is at the address, if there is an address."""
    if not address:
        yield None
        return
    try:
        from prefect_dask.client import PrefectDaskClient
    except ImportError:
        raise InputError('--dask needs the dask extra: run `pip install ".[dask]"` in a clone of unitplan.') from None
    try:
        client = cast(Any, PrefectDaskClient)(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        yield Cluster(client, address)
    finally:
        with suppress(Exception):  # a cluster that has gone must not fail a published run
            client.close()


class Cluster:
    """Runs jobs as WorkerPool does, on the cluster's workers."""

    def __init__(self, client: Any, address: str) -> None:
        from unitplan.flows.runtime import dask_worker

        self._client, self._remote, self._address = client, dask_worker, address
        self._name = f"unitplan-{client.id}"
        self._cancelled: set[int] = set()
        try:
            client.wait_for_workers(1, timeout=CONNECT_S)
        except TimeoutError:
            raise InputError(f"The Dask cluster at {address} has no workers. Start one with `dask worker`.") from None
        self.threads: int = sum(client.nthreads().values())

    def executor(self, network: Network) -> Executor:
        """Send the network to each worker, once. One that joins later gets it from the scheduler."""
        try:
            self._client.register_plugin(self._remote.Sweeper(self._name, self._client.id))
            self._client.register_plugin(self._remote.Solver(self._name, network))
        except Exception as error:
            raise InputError(
                f"The Dask cluster at {self._address} cannot take sub-solves: {error!r}. "
                "Its scheduler and workers need the same unitplan and Dask as this machine."
            ) from error
        log.info("Sending sub-solves to the Dask cluster at %s.", self._address)
        return TaskExecutor(self)

    def run(self, number: int, job: Job, seconds: float, report: Report) -> Outcome:
        """Run a job on a worker, and wait for it."""
        try:
            return self._follow(number, job, seconds, report)
        except Exception as error:
            time.sleep(POLL_S)  # or a cluster that has gone would burn through rounds
            return Outcome("crashed", message=f"Dask could not run it: {error!r}")

    def cancel(self, number: int) -> None:
        """The job's own thread passes this on, so that the search never waits for the cluster."""
        self._cancelled.add(number)

    def _follow(self, number: int, job: Job, seconds: float, report: Report) -> Outcome:
        future = self._client.submit(self._remote.solve, self._name, number, job, seconds, key=f"{self._name}-{number}")
        ended, seen = threading.Event(), 0
        future.add_done_callback(lambda _: ended.set())
        while not ended.wait(POLL_S):
            if number in self._cancelled:
                self._client.run(self._remote.cancel, self._name, number, on_error="ignore")
                return Outcome("stopped")
            for news in self._client.run(self._remote.news, self._name, number, seen, on_error="ignore").values():
                for interim in news:
                    report(interim)
                    seen += 1
        outcomes: list[Outcome] = future.result()
        for interim in outcomes[seen:-1]:
            report(interim)
        return outcomes[-1]
