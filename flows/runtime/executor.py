"""Runs each sub-solve as a Prefect task, on whatever pool of workers it is given."""

from dataclasses import dataclass
from typing import Any, Protocol

from prefect import task
from prefect.cache_policies import NO_CACHE

from unitplan.flows.runtime.recording import in_background, recorded
from unitplan.tasks.slim.engine.job import Job, Outcome, Report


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
        def follow() -> None:
            call = Opaque(lambda: self.pool.run(number, job, seconds, report))
            try:
                outcome = recorded(sub_solve, sub_solve_name(number, job), call).value
            except BaseException as error:  # Prefect's own signals are no Exceptions
                outcome = Outcome("crashed", message=str(error))
            done(outcome)

        in_background(follow)

    def cancel(self, number: int) -> None:
        self.pool.cancel(number)
