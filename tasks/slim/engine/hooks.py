"""How a caller joins in a search: earlier plans, progress, stopping, and where sub-solves run."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol

from unitplan.tasks.common.steps import Step
from unitplan.tasks.slim.engine.job import Job, Report
from unitplan.tasks.slim.engine.result import Iteration, Nearest


class Executor(Protocol):
    """Runs jobs, by `run_job` on the search's network. The search keeps the time and limits how many are in flight."""

    def submit(self, number: int, job: Job, seconds: float, report: Report, done: Report) -> None:
        """Start a job. From any thread: call `report` with its interim outcomes, if possible, and `done` once.

        A job that fails is done with the status `crashed`.
        """

    def cancel(self, number: int) -> None:
        """Stop a job if possible. Its outcome is no longer wanted."""


@dataclass(eq=False, repr=False)
class SearchHooks:
    earlier: list[Step] | None = None  # the plan whose connections to keep, in today's trip ids
    resume: list[Step] | None = None  # a plan to go on from, and no more than that
    on_iteration: Callable[[Iteration], None] | None = None
    on_best: Callable[[list[Step]], None] | None = None  # each valid plan that beats all before it
    stop: threading.Event = field(default_factory=threading.Event)
    executor: Executor | None = None  # default: worker processes on this machine
    on_nearest: Callable[[Nearest], None] | None = None  # each plan that is not valid, but beats all before it
    looks_ahead: bool = False  # one of a chain of nights, which spends units and empty runs to leave no backlog
